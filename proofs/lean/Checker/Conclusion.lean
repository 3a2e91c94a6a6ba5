import Checker.Compare
import Checker.Invariant
import Checker.Reader

/-! What the last state must be, and what OUT must be. -/
namespace Checker
open Rules Spec

/-- From `theirs` to `ours` and back. They keep their numbers, or count from 1 in order. -/
def numbering (ours theirs : List Nat) : Std.HashMap Nat Nat × Std.HashMap Nat Nat :=
  if theirs != ours && theirs == List.range' 1 ours.length then
    -- `List.zip` would recurse as deep as the lists are long.
    (.ofList (theirs.zipWith Prod.mk ours), .ofList (ours.zipWith Prod.mk theirs))
  else ({}, {})

/-- OUT's variable `v` is our `old v`. A number of `fixed` names the same variable on both sides. -/
def requireMatch (A B : Levels) (left output : List Clause) (ours theirs : List Nat)
    (old new : Nat → Nat) (fixed : Option Ranges) : Check Unit := do
  require (covers left output old && covers output left new && increasing (theirs.map old)
      && theirs.all (fun v => new (old v) == v) && ours.all (fun v => old (new v) == v))
    "OUT's clauses are not those that the proof leaves"
  require (sameBlocks A B theirs old && sameBlocks B A ours new)
    "OUT's prefix is not the one that the proof leaves"
  require (fixed.all fun fixed =>
      let spares (f : Nat → Nat) v := f v == v || !fixed.contains v && !fixed.contains (f v)
      theirs.all (spares old) && ours.all (spares new))
    "OUT renumbers the frozen variables; if that is meant, pass --keep=0"

def requireEqual (levels : Levels) (left : List Clause) (output : Formula) (fixed : Option Ranges) :
    Check Unit :=
  let clauses := output.qbf.clauses.map clauseOf
  let (ours, theirs) := (variablesOf left, variablesOf clauses)
  let (old, new) := numbering ours theirs
  requireMatch levels output.levels left clauses ours theirs (fun v => old.getD v v)
    (fun v => new.getD v v) fixed

def conclude (levels : Levels) (left : List Clause) (output : Option Formula)
    (fixed : Option Ranges) : Claim → Check Unit
  | .isTrue => do
    require left.isEmpty "the proof leaves a clause"
    require (output.all (·.qbf.clauses.isEmpty)) "OUT has a clause"
  | .isFalse => do
    require (left.contains #[]) "the proof leaves no empty clause"
    require (output.all (·.qbf.clauses.contains [])) "OUT has no empty clause"
  | .equivalent =>
    match output with
    | none => throw "the proof is about an OUT, which must be given"
    | some output => requireEqual levels left output fixed

def Database.toList (db : Database) : List Clause := db.clauses.toList.map (·.2)

/-- What `Spec.Valid` says of OUT, if `truth α` is IN's. -/
def Mirrors (truth : Assignment → Prop) (Z : Nat → Bool) (keep : Prop) (G : Qbf) : Prop :=
  ∃ old : Nat → Nat, (keep → old = id) ∧
    (∀ v ∈ G.occurring, ∀ w ∈ G.occurring, v < w → old v < old w) ∧
    ∀ α, truth α ↔ G.TrueUnder (Z ∘ old) (α ∘ old)

variable {Z : Nat → Bool} {fixed : Option Ranges} {truth : Assignment → Prop}

private theorem requireEqual_ok {levels : Levels} {left output u}
    (faithful : Formula.Faithful output) (covered : ∀ ranges ∈ fixed, ∀ v, Z v → ranges.contains v)
    (same : ∀ α, truth α ↔ Game.True ⟨levels.level, Z, α⟩ (· ∈ left))
    (h : requireEqual levels left output fixed = .ok u) :
      Mirrors truth Z fixed.isSome output.qbf := by
  obtain ⟨old, new, h⟩ : ∃ old new, requireMatch levels output.levels left
    (output.qbf.clauses.map clauseOf)
    (variablesOf left) (variablesOf (output.qbf.clauses.map clauseOf)) old new fixed = .ok u :=
      ⟨_, _, h⟩
  have e : matrix output.qbf = (· ∈ output.qbf.clauses.map clauseOf) := by ext; simp [matrix]
  simp only [Mirrors, same, faithful.adequate, ← occurs_matrix, e, ← mem_variablesOf]
  simp only [requireMatch, bind_ok, require_ok, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at h
  obtain ⟨_, ⟨⟨⟨⟨there, back⟩, ordered⟩, newOld⟩, oldNew⟩, _, ⟨blocks, blocks'⟩, spared⟩ := h
  cases fixed with
  | none =>
    refine ⟨old, by simp, fun v hv w hw => increasing_ok ordered hv hw, fun α =>
      ⟨true_of_matching there blocks newOld (by simp), true_of_matching back blocks' oldNew ?_⟩⟩
    simp +contextual [oldNew]
  | some ranges =>
    have covered := covered ranges rfl
    simp only [Option.all_some, Bool.and_eq_true, List.all_eq_true] at spared
    refine ⟨id, fun _ => rfl, fun _ _ _ _ => id, fun α =>
      ⟨true_of_matching there blocks newOld fun v hv => ?_,
        true_of_matching back blocks' oldNew fun v hv => ?_⟩⟩
    · have := spared.1 v hv; have := covered v; have := covered (old v)
      simp only [Function.comp_id]; grind
    · have := spared.2 v hv; have := covered v; have := covered (new v)
      simp only [Function.comp_id]; grind

theorem conclude_ok {s : State} {claim output u} (keeps : ∀ α, s.Keeps claim Z α (truth α))
    (faithful : ∀ G ∈ output, Formula.Faithful G)
    (covered : ∀ ranges ∈ fixed, ∀ v, Z v → ranges.contains v)
    (h : conclude s.P.levels s.db.toList output fixed claim = .ok u) :
    (claim = .isTrue → ∀ α, truth α) ∧ (claim = .isFalse → ∀ α, ¬ truth α) ∧
      (claim = .equivalent → output.isSome) ∧ ∀ G ∈ output, Mirrors truth Z fixed.isSome G.qbf := by
  have e : s.db.cnf = (· ∈ s.db.toList) := by ext; simp [Database.cnf, Database.toList]
  have forward (α) := e ▸ (keeps α).forward
  have backward (α) := e ▸ (keeps α).backward
  cases claim <;> simp only [conclude, bind_ok, require_ok, Option.all_eq_true] at h
  · obtain ⟨_, none, out⟩ := h
    have holds (α) := backward α (by simp)
      (Game.true_of_no_clause (by simp [List.isEmpty_iff.1 none]))
    refine ⟨fun _ => holds, by simp, by simp, fun G hG =>
      ⟨id, fun _ => rfl, fun _ _ _ _ => id, fun α => ?_⟩⟩
    rw [(faithful G hG).adequate]
    exact iff_of_true (holds α) (Game.true_of_no_clause
      (by simp [matrix, List.isEmpty_iff.1 (out G hG)]))
  · obtain ⟨_, empty, out⟩ := h
    have fails (α) : ¬ truth α := fun h =>
      Game.false_of_empty_clause (List.contains_iff_mem.1 empty) (forward α (by simp) h)
    refine ⟨by simp, fun _ => fails, by simp, fun G hG =>
      ⟨id, fun _ => rfl, fun _ _ _ _ => id, fun α => ?_⟩⟩
    rw [(faithful G hG).adequate]
    exact iff_of_false (fails α) (Game.false_of_empty_clause ⟨[],
      List.contains_iff_mem.1 (out G hG), rfl⟩)
  · cases output with
    | none => simp at h
    | some G =>
      simpa using requireEqual_ok (faithful G rfl) covered
        (fun α => ⟨forward α (by simp), backward α (by simp)⟩) h

end Checker
