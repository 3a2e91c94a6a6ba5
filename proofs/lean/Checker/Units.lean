import Checker.Database

/-! The root-level units: the literals that unit propagation is known to imply. -/
namespace Checker
open Rules Spec

structure Units where
  /-- By literal, the clause that gave it; 0 if it is no unit. -/
  reason : Table Nat := {}
  /-- By unit, the units that were drawn from it, each with its reason. Some may be out of date. -/
  drawn : Table (List (Lit × Nat)) := {}

namespace Units

@[inline] def has (units : Units) (l : Lit) : Bool := units.reason.get l != 0

/-- The units so far leave this clause one literal, which is a unit too. -/
def learnOne (db : Database) (units : Units) (number : Int) : Check Units := do
  let name := number.toNat
  let C ← db.get name
  let [unit] := C.toList.filter fun l => !units.has (neg l)
    | throw "the reason for a root-level unit is not unit"
  require (!units.has unit) "the root-level unit is known already"
  let ⟨reason, drawn⟩ := units
  return ⟨reason.set unit name, C.foldl (init := drawn) fun drawn l =>
    if l = unit then drawn else drawn.modify (neg l) ((unit, name) :: ·)⟩

def learn (units : Units) (db : Database) (reasons : List Int) : Check Units :=
  reasons.foldlM (learnOne db) units

/-- Drop each of these units that still has this reason, and all that were drawn from it. -/
def retract : Nat → List (Lit × Nat) → Units → Check Units
  | 0, _, _ => throw "the checker ran out of fuel"
  | _, [], units => pure units
  | fuel + 1, (l, name) :: pending, ⟨reason, drawn⟩ =>
    if reason.get l = name then
      retract fuel (drawn.get l ++ pending) ⟨reason.set l 0, drawn.set l []⟩
    else retract fuel pending ⟨reason, drawn⟩

/-- The clause `C` of this number goes. -/
def forget (units : Units) (name : Nat) (C : Clause) : Check Units :=
  if C.any (units.reason.get · = name) then retract fuel (C.toList.map (·, name)) units
  else pure units

/-- Each unit awaits retraction, or follows by a live clause from earlier units that know of it. -/
def Founded (units : Units) (clauses : Named) (pending : List (Lit × Nat) := []) : Prop :=
  ∃ (rank : Lit → Nat) (bound : Nat), (∀ l, rank l < bound) ∧ ∀ g, units.reason.get g ≠ 0 →
    (g, units.reason.get g) ∈ pending ∨
    ∃ C, clauses[units.reason.get g]? = some C ∧ g ∈ C ∧ ∀ k ∈ C, k ≠ g →
      units.reason.get (neg k) ≠ 0 ∧ rank (neg k) < rank g ∧
      (g, units.reason.get g) ∈ units.drawn.get (neg k)

variable {units units' : Units} {db : Database} {clauses : Named} {name : Nat} {C : Clause}

theorem Founded.empty : Founded {} clauses := ⟨fun _ => 0, 1, by simp, by simp⟩

theorem Founded.holds (h : units.Founded db.clauses) {σ : Assignment}
    (model : ∀ C, db.cnf C → Satisfies σ C) {g} (unit : units.has g) : holds σ g := by
  obtain ⟨rank, _, _, h⟩ := h
  induction e : rank g using Nat.strongRecOn generalizing g with | _ n ih
  obtain ⟨C, found, _, earlier⟩ := (h g (by simpa [has] using unit)).resolve_left (by simp)
  obtain ⟨k, hk, ht⟩ := model C ⟨_, found⟩
  refine Classical.byContradiction fun no => ?_
  obtain ⟨known, lt, _⟩ := earlier k hk (by grind)
  exact (holds_neg _ _).1 (ih _ (e ▸ lt) (by simpa [has] using known) rfl) ht

theorem Founded.insert (h : units.Founded clauses) (free : clauses[name]? = none) :
    units.Founded (clauses.insert name C) := by
  obtain ⟨rank, bound, below, h⟩ := h
  refine ⟨rank, bound, below, fun g hg => (h g hg).imp_right fun ⟨D, found, rest⟩ => ⟨D, ?_, rest⟩⟩
  grind

theorem Founded.learnOne {number} (h : units.Founded db.clauses)
    (done : learnOne db units number = .ok units') : units'.Founded db.clauses := by
  simp only [Units.learnOne, bind_ok, Database.get_ok] at done
  generalize number.toNat = name at done
  obtain ⟨C, found, done⟩ := done
  split at done
  case h_2 => simp at done
  rename_i unit left
  simp only [bind_ok, require_ok, pure_ok, ← Array.foldl_toList] at done
  obtain ⟨_, fresh, rfl⟩ := done
  replace fresh : units.reason.get unit = 0 := by simpa [has] using fresh
  replace left (k) : k ∈ C ∧ units.reason.get (neg k) = 0 ↔ k = unit := by
    simpa [has] using congrArg (k ∈ ·) left
  have noted (x k) (ls : List Lit) (t : Table (List (Lit × Nat))) :
      x ∈ t.get (neg k) ∨ x = (unit, name) ∧ k ∈ ls ∧ k ≠ unit → x ∈ (ls.foldl
        (fun t l => if l = unit then t else t.modify (neg l) ((unit, name) :: ·)) t).get
            (neg k) := by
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

theorem Founded.learn {reasons} (h : units.Founded db.clauses)
    (done : units.learn db reasons = .ok units') : units'.Founded db.clauses :=
  foldlM_invariant (·.Founded db.clauses) (fun _ _ _ h => h.learnOne) h done

theorem Founded.retract {fuel pending} (h : units.Founded clauses pending)
    (done : retract fuel pending units = .ok units') : units'.Founded clauses := by
  fun_induction Units.retract fuel pending units with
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

theorem Founded.forget (h : units.Founded clauses) (found : clauses[name]? = some C)
    (done : units.forget name C = .ok units') : units'.Founded (clauses.erase name) := by
  have awaiting (pending) (all : ∀ g ∈ C, units.reason.get g = name → (g, name) ∈ pending) :
      units.Founded (clauses.erase name) pending := by
    obtain ⟨rank, bound, below, h⟩ := h
    refine ⟨rank, bound, below, fun g hg => ?_⟩
    obtain ⟨D, hD, inside, earlier⟩ := (h g hg).resolve_left (by simp)
    by_cases units.reason.get g = name
    · exact .inl (by grind)
    · exact .inr ⟨D, by grind, inside, earlier⟩
  unfold Units.forget at done
  split at done
  · exact (awaiting _ (by simp +contextual)).retract done
  · rename_i none
    exact pure_ok.1 done ▸ awaiting [] fun g hg e =>
      (none (Array.any_eq_true'.2 ⟨g, hg, by simpa⟩)).elim

end Checker.Units
