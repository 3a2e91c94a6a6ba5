import Checker.Implied

/-! The grounds for a clause: it is implied, or each outer resolvent on a pivot is. -/
namespace Checker
open Rules

/-- The literals of `C` to keep, after those of `start`. It allocates once. -/
@[inline] def joined (start C : Clause) (keep : Lit → Bool) : Clause :=
  C.foldl (fun R l => if keep l then R.push l else R)
    (start.foldl (fun R l => R.push l) (.emptyWithCapacity (start.size + C.size)))

@[simp] theorem mem_joined {start C keep l} :
    l ∈ joined start C keep ↔ l ∈ start ∨ l ∈ C ∧ keep l := by
  have (ls : List Lit) (R : Clause) :
      l ∈ ls.foldl (fun R l => if keep l then R.push l else R) R ↔ l ∈ R ∨ l ∈ ls ∧ keep l := by
    induction ls generalizing R <;> grind
  have copied (ls : List Lit) (R : Clause) :
      l ∈ ls.foldl (fun R l => R.push l) R ↔ l ∈ R ∨ l ∈ ls := by
    induction ls generalizing R <;> grind
  rw [joined, ← Array.foldl_toList, this, ← Array.foldl_toList, copied]
  simp

/-- By signed candidate, its hints. -/
def byCandidate (cases : List (List Int)) : Std.HashMap Int (List Int) :=
  cases.foldl (init := {}) fun
    | hints, candidate :: rest => hints.insert candidate rest
    | hints, [] => hints

/-- A positive case resolves with `whole`, and any other with `rest`, which lacks the pivot. -/
def requireResolvents (P : Prefix) (db : Database) (units : Units) (marks : Marks) (pivot : Lit)
    (stop : Nat) (whole : Option Clause) (rest : Clause) (cases : List (List Int)) : Check Marks :=
  let marks := marks.only rest
  let isOuter k := k != neg pivot && P.depth k ≤ stop
  let candidates := db.holding (neg pivot) fun D => !D.any fun k => marks.has (neg k) && isOuter k
  if candidates.isEmpty then pure marks else
  let hints := byCandidate cases
  candidates.foldlM (init := marks) fun marks name =>
    let resolvent (own : Clause) := joined own (db.clause name) isOuter
    match whole, hints[Int.ofNat name]? with
    | some whole, some positive => requireImplied P db units marks (resolvent whole) positive
    | _, _ => requireImplied P db units marks (resolvent rest) (hints.getD (-Int.ofNat name) [])

inductive Justification
  | implied (hints : List Int)
  | pivot (pivot : Lit) (cases : List (List Int))

/-- The clause, which is not in the formula, may come or go. -/
def requireRedundant (P : Prefix) (db : Database) (units : Units) (marks : Marks) (C : Clause) :
    Justification → Check Marks
  | .implied hints => requireImplied P db units marks C hints
  | .pivot pivot cases => do
    require (C.contains pivot) "the pivot is not in the clause"
    require (P.depth pivot % 2 == 0) "the pivot is universal"
    require (!P.frozen.contains (var pivot)) "the pivot is frozen"
    requireResolvents P db units marks pivot (db.blockEnd P C pivot) C
      (joined #[] C (· != pivot)) cases

variable {P : Prefix} {G : Game} {db : Database} {units : Units} {marks marks' : Marks}

theorem requireResolvents_ok (hP : P.Describes G) (indexed : db.Indexed P)
    (founded : units.Founded db.clauses) {pivot stop whole rest cases} {C : Clause}
    (h : requireResolvents P db units marks pivot stop whole rest cases = .ok marks')
    (hwhole : ∀ W, whole = some W → W = C) (hrest : ∀ k ∈ rest, k ∈ C) (D) (hD : db.cnf D)
    (candidate : neg pivot ∈ D) : G.Entails db.cnf fun k => k ∈ C ∨ G.Outer pivot stop D k := by
  simp only [requireResolvents] at h
  generalize e : (fun D : Clause => !D.any _) = wanted at h
  cases checked : wanted D
  · rw [← e, Bool.not_eq_false', Array.any_eq_true'] at checked
    obtain ⟨k, hk, clash⟩ := checked
    simp [hP.depth] at clash
    exact Game.entails_tautology (l := k) (.inr ⟨hk, clash.2⟩) (.inl (hrest _ clash.1))
  · obtain ⟨name, listed, rfl⟩ := indexed.holding hD candidate checked
    rw [if_neg (by grind)] at h
    obtain ⟨_, _, h⟩ := foldlM_each h name listed
    split at h <;> refine (requireImplied_ok hP founded h).mono fun k hk => ?_
    all_goals simp [hP.depth] at hk; grind [Game.Outer]

theorem requireRedundant_ok (hP : P.Describes G) (indexed : db.Indexed P)
    (founded : units.Founded db.clauses) {C why}
    (h : requireRedundant P db units marks C why = .ok marks') : G.Redundant db.cnf C := by
  cases why with
  | implied => exact (requireImplied_ok hP founded h).redundant
  | pivot pivot cases =>
    simp only [requireRedundant, bind_ok, require_ok] at h
    obtain ⟨_, inside, _, even, _, free, h⟩ := h
    exact Game.existential_pivot (by simpa using inside) (by simpa [hP.depth] using even)
      (hP.free (by simpa using free)) (indexed.blockEnd hP C pivot)
      (requireResolvents_ok hP indexed founded h (by simp) (by simp +contextual))

end Checker
