import Checker.Database

/-! The literals that unit propagation is known to imply. -/
namespace Checker
open Rules Spec

structure Facts where
  /-- By literal, the clause that gave it; 0 if it is no fact. -/
  reason : Table Nat := {}
  /-- By fact, the facts that were drawn from it, each with its reason. Some may be out of date. -/
  drawn : Table (List (Lit × Nat)) := {}

namespace Facts

@[inline] def has (facts : Facts) (l : Lit) : Bool := facts.reason.get l != 0

/-- The facts so far leave this clause one literal, which is a fact too. -/
def learnOne (db : Database) (facts : Facts) (number : Int) : Check Facts := do
  let name := number.toNat
  let C ← db.get name
  let [unit] := C.toList.filter fun l => !facts.has (neg l)
    | throw "the reason for a fact is not unit"
  require (!facts.has unit) "the fact is known already"
  let ⟨reason, drawn⟩ := facts
  return ⟨reason.set unit name,
    C.foldl (fun drawn l => if l = unit then drawn else drawn.modify (neg l) ((unit, name) :: ·)) drawn⟩

def learn (facts : Facts) (db : Database) (reasons : List Int) : Check Facts :=
  reasons.foldlM (learnOne db) facts

/-- Drop each of these facts that still has this reason, and all that were drawn from it. -/
def retract : Nat → List (Lit × Nat) → Facts → Check Facts
  | 0, _, _ => throw "the checker ran out of fuel"
  | _, [], facts => pure facts
  | fuel + 1, (l, name) :: pending, ⟨reason, drawn⟩ =>
    if reason.get l = name then retract fuel (drawn.get l ++ pending) ⟨reason.set l 0, drawn.set l []⟩
    else retract fuel pending ⟨reason, drawn⟩

/-- The clause `C` of this number goes. -/
def forget (facts : Facts) (name : Nat) (C : Clause) : Check Facts :=
  match C.find? (facts.reason.get · = name) with
  | none => pure facts
  | some _ => retract fuel (C.toList.map (·, name)) facts

/-- Each fact awaits retraction, or follows by a live clause from earlier facts that know of it. -/
def Founded (facts : Facts) (clauses : Named) (pending : List (Lit × Nat) := []) : Prop :=
  ∃ (rank : Lit → Nat) (bound : Nat), (∀ l, rank l < bound) ∧ ∀ g, facts.reason.get g ≠ 0 →
    (g, facts.reason.get g) ∈ pending ∨
    ∃ C, clauses[facts.reason.get g]? = some C ∧ g ∈ C ∧ ∀ k ∈ C, k ≠ g →
      facts.reason.get (neg k) ≠ 0 ∧ rank (neg k) < rank g ∧
      (g, facts.reason.get g) ∈ facts.drawn.get (neg k)

variable {facts facts' : Facts} {db : Database} {clauses : Named} {name : Nat} {C : Clause}

theorem Founded.empty : Founded {} clauses := ⟨fun _ => 0, 1, by simp, by simp⟩

theorem Founded.holds (h : facts.Founded db.clauses) {σ : Assignment}
    (model : ∀ C, db.cnf C → Satisfies σ C) {g} (fact : facts.has g) : holds σ g := by
  obtain ⟨rank, _, _, h⟩ := h
  induction e : rank g using Nat.strongRecOn generalizing g with | _ n ih
  obtain ⟨C, found, _, earlier⟩ := (h g (by simpa [has] using fact)).resolve_left (by simp)
  obtain ⟨k, hk, ht⟩ := model C ⟨_, found⟩
  refine Classical.byContradiction fun no => ?_
  obtain ⟨known, lt, _⟩ := earlier k hk (by grind)
  exact (holds_neg _ _).1 (ih _ (e ▸ lt) (by simpa [has] using known) rfl) ht

theorem Founded.insert (h : facts.Founded clauses) (free : clauses[name]? = none) :
    facts.Founded (clauses.insert name C) := by
  obtain ⟨rank, bound, below, h⟩ := h
  refine ⟨rank, bound, below, fun g hg => (h g hg).imp_right fun ⟨D, found, rest⟩ => ⟨D, ?_, rest⟩⟩
  grind

theorem Founded.learnOne {number} (h : facts.Founded db.clauses)
    (done : learnOne db facts number = .ok facts') : facts'.Founded db.clauses := by
  simp only [Facts.learnOne, bind_ok, Database.get_ok] at done
  generalize number.toNat = name at done
  obtain ⟨C, found, done⟩ := done
  split at done
  case h_2 => simp at done
  rename_i unit left
  simp only [bind_ok, require_ok, pure_ok, ← Array.foldl_toList] at done
  obtain ⟨_, fresh, rfl⟩ := done
  replace fresh : facts.reason.get unit = 0 := by simpa [has] using fresh
  replace left (k) : k ∈ C ∧ facts.reason.get (neg k) = 0 ↔ k = unit := by
    simpa [has] using congrArg (k ∈ ·) left
  have noted (x k) (ls : List Lit) (t : Table (List (Lit × Nat))) :
      x ∈ t.get (neg k) ∨ x = (unit, name) ∧ k ∈ ls ∧ k ≠ unit → x ∈ (ls.foldl
        (fun t l => if l = unit then t else t.modify (neg l) ((unit, name) :: ·)) t).get (neg k) := by
    induction ls generalizing t with
    | nil => simp
    | cons l ls ih => exact fun h => ih _ (by grind)
  obtain ⟨rank, bound, below, h⟩ := h
  refine ⟨fun l => if l = unit then bound else rank l, bound + 1, by grind, fun g hg => .inr ?_⟩
  by_cases e : g = unit
  · subst e
    refine ⟨C, by simpa, ((left g).2 rfl).1, fun k hk ne => ?_⟩
    have := left k
    exact ⟨by grind, by grind, noted _ _ _ _ (.inr (by simp [hk, ne]))⟩
  · simp only [Table.get_set, e, if_false] at hg ⊢
    obtain ⟨D, hD, inside, earlier⟩ := (h g hg).resolve_left (by simp)
    refine ⟨D, hD, inside, fun k hk ne => ?_⟩
    obtain ⟨_, _, listed⟩ := earlier k hk ne
    exact ⟨by grind, by grind, noted _ _ _ _ (.inl listed)⟩

theorem Founded.learn {reasons} (h : facts.Founded db.clauses)
    (done : facts.learn db reasons = .ok facts') : facts'.Founded db.clauses :=
  foldlM_invariant (·.Founded db.clauses) (fun _ _ _ h => h.learnOne) h done

theorem Founded.retract {fuel pending} (h : facts.Founded clauses pending)
    (done : retract fuel pending facts = .ok facts') : facts'.Founded clauses := by
  fun_induction Facts.retract fuel pending facts with
  | case1 => simp at done
  | case2 => simp_all
  | case3 _ l pending reason drawn ih =>
    obtain ⟨rank, bound, below, h⟩ := h
    refine ih ⟨rank, bound, below, fun g hg => ?_⟩ done
    have ne : g ≠ l := by grind
    simp only [Table.get_set, ne, if_false] at hg ⊢
    rcases h g hg with waiting | ⟨D, hD, inside, earlier⟩
    · grind
    · by_cases uses : (g, reason.get g) ∈ drawn.get l
      · simp [uses]
      · exact .inr ⟨D, hD, inside, fun k hk ne => by have := earlier k hk ne; grind⟩
  | case4 _ _ _ _ _ _ _ ih =>
    obtain ⟨rank, bound, below, h⟩ := h
    exact ih ⟨rank, bound, below, fun g hg => (h g hg).imp_left (by grind)⟩ done

theorem Founded.forget (h : facts.Founded clauses) (found : clauses[name]? = some C)
    (done : facts.forget name C = .ok facts') : facts'.Founded (clauses.erase name) := by
  have awaiting (pending) (all : ∀ g ∈ C, facts.reason.get g = name → (g, name) ∈ pending) :
      facts.Founded (clauses.erase name) pending := by
    obtain ⟨rank, bound, below, h⟩ := h
    refine ⟨rank, bound, below, fun g hg => ?_⟩
    obtain ⟨D, hD, inside, earlier⟩ := (h g hg).resolve_left (by simp)
    by_cases facts.reason.get g = name
    · exact .inl (by grind)
    · exact .inr ⟨D, by grind, inside, earlier⟩
  unfold Facts.forget at done
  split at done
  · exact pure_ok.1 done ▸ awaiting [] (by simp_all)
  · exact (awaiting _ (by simp +contextual)).retract done

end Checker.Facts
