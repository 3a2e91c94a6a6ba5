import Checker.Implied

/-! The grounds for a clause: it is implied, or each outer resolvent on a pivot is. -/
namespace Checker
open Rules

/-- By signed partner, its hints. -/
def byPartner (cases : List (List Int)) : Std.HashMap Int (List Int) :=
  cases.foldl (init := {}) fun
    | hints, partner :: rest => hints.insert partner rest
    | hints, [] => hints

/-- A positive case resolves with `whole`, and any other with `rest`, the clause without the pivot. -/
def requireResolvents (P : Prefix) (db : Database) (facts : Facts) (marks : Marks) (pivot : Lit)
    (stop : Nat) (whole : Option Clause) (rest : Clause) (cases : List (List Int)) : Check Marks :=
  let marks := marks.only rest
  let isOuter k := k != neg pivot && P.depth k ≤ stop
  let partners := (db.holding (neg pivot)).filter fun name =>
    !(db.clause name).any fun k => marks.has (neg k) && isOuter k
  if partners.isEmpty then pure marks else
  let hints := byPartner cases
  partners.foldlM (init := marks) fun marks name =>
    let outer := (db.clause name).filter isOuter
    match whole, hints[Int.ofNat name]? with
    | some whole, some positive => requireImplied P db facts marks (whole ++ outer) positive
    | _, _ => requireImplied P db facts marks (rest ++ outer) (hints.getD (-Int.ofNat name) [])

inductive Justification
  | implied (hints : List Int)
  | pivot (pivot : Lit) (cases : List (List Int))

/-- The clause, which is not in the formula, may come or go. -/
def requireRedundant (P : Prefix) (db : Database) (facts : Facts) (marks : Marks) (C : Clause) :
    Justification → Check Marks
  | .implied hints => requireImplied P db facts marks C hints
  | .pivot pivot cases => do
    require (C.contains pivot) "the pivot is not in the clause"
    require (P.depth pivot % 2 == 0) "the pivot is universal"
    require (!P.frozen.contains (var pivot)) "the pivot is frozen"
    requireResolvents P db facts marks pivot (db.blockEnd P C pivot) C (C.filter (· != pivot)) cases

variable {P : Prefix} {G : Game} {db : Database} {facts : Facts} {marks marks' : Marks}

theorem requireResolvents_ok (hP : P.Describes G) (indexed : db.Indexed P)
    (founded : facts.Founded db.clauses) {pivot stop whole rest cases} {C : Clause}
    (h : requireResolvents P db facts marks pivot stop whole rest cases = .ok marks')
    (hwhole : ∀ W, whole = some W → W = C) (hrest : ∀ k ∈ rest, k ∈ C) (D) (hD : db.cnf D)
    (partner : neg pivot ∈ D) : G.Entails db.cnf fun k => k ∈ C ∨ G.Outer pivot stop D k := by
  obtain ⟨name, listed, rfl⟩ := indexed.holding hD partner
  simp only [requireResolvents] at h
  generalize hpartners : List.filter _ (db.holding (neg pivot)) = partners at h
  by_cases checked : name ∈ partners
  · rw [if_neg (by grind)] at h
    obtain ⟨_, _, h⟩ := foldlM_each h name checked
    split at h <;> refine (requireImplied_ok hP founded h).mono fun k hk => ?_
    all_goals simp [hP.depth] at hk; grind [Game.Outer]
  · rw [← hpartners, List.mem_filter, Bool.not_eq_true', Bool.eq_false_iff] at checked
    obtain ⟨k, hk, clash⟩ := Array.any_eq_true'.1 (Classical.not_not.1 fun h => checked ⟨listed, h⟩)
    simp [hP.depth] at clash
    exact Game.entails_tautology (l := k) (.inr ⟨hk, clash.2⟩) (.inl (hrest _ clash.1))

theorem requireRedundant_ok (hP : P.Describes G) (indexed : db.Indexed P)
    (founded : facts.Founded db.clauses) {C why}
    (h : requireRedundant P db facts marks C why = .ok marks') : G.Redundant db.cnf C := by
  cases why with
  | implied => exact (requireImplied_ok hP founded h).redundant
  | pivot pivot cases =>
    simp only [requireRedundant, bind_ok, require_ok] at h
    obtain ⟨_, inside, _, even, _, free, h⟩ := h
    exact Game.existential_pivot (by simpa using inside) (by simpa [hP.depth] using even)
      (hP.free (by simpa using free)) (indexed.blockEnd hP C pivot)
      (requireResolvents_ok hP indexed founded h (by simp) (by simp +contextual))

end Checker
