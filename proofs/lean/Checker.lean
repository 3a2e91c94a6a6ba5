import Checker.Stream

/-! The checker as one function of bytes and flags, and its theorem. -/
namespace Checker
open Spec

/-- What is known before the proof is read, and needed after it. -/
structure Goal where
  output : Option Formula
  /-- The frozen variables, if OUT must keep their numbers. -/
  fixed : Option Ranges

def begin (flags : Flags) (input : ByteArray) (output : Option ByteArray) :
    Check (Goal × Stream) := do
  require (flags.freeze.all isVariableList) "--freeze takes variables and ranges, such as 1-4,9"
  let F ← readFormula input
  let output ← output.mapM readFormula
  let frozen := frozenRanges flags F
  let fixed := if flags.renumbered then none else some (Ranges.ofList frozen)
  return (⟨output, fixed⟩, { phase := .beforeHeader F frozen })

/-- `proof` is the bytes of the proof, cut into chunks anywhere. -/
def check (flags : Flags) (input : ByteArray) (proof : List ByteArray) (output : Option ByteArray) :
    Except String Claim := do
  let (goal, stream) ← begin flags input output
  (← proof.foldlM Stream.feed stream).finish goal.output goal.fixed

theorem check_sound (flags input proof output claim)
    (accepted : check flags input proof output = .ok claim) : Valid flags input output claim := by
  simp only [check, begin, bind_ok, pure_ok] at accepted
  obtain ⟨_, ⟨_, _, F, read, out, readOut, rfl⟩, stream, fed, finished⟩ := accepted
  obtain ⟨denotes, faithful⟩ := readFormula_ok read
  have covers := frozenRanges_covers (flags := flags) faithful
  have tracks : stream.phase.Tracks F.qbf (flags.frozen F.qbf) :=
    foldlM_invariant (fun s : Stream => s.phase.Tracks F.qbf (flags.frozen F.qbf))
      (fun _ _ _ h => h.takeLines) (by exact ⟨rfl, faithful, covers⟩) fed
  have outputs : out.isSome = output.isSome ∧ (∀ G ∈ out, G.Faithful) ∧
      ∀ bytes ∈ output, ∃ G ∈ out, qdimacs bytes = some G.qbf := by
    cases output with
    | none => obtain rfl : none = out := pure_ok.1 readOut; simp
    | some bytes =>
      rw [Option.mapM_some, map_eq_pure_bind] at readOut
      simp only [bind_ok, pure_ok] at readOut
      obtain ⟨G, read, rfl⟩ := readOut
      simpa using (readFormula_ok read).symm
  simp only [Stream.finish] at finished
  split at finished <;> simp only [throw_ok, bind_ok, pure_ok] at finished
  rename_i taken
  obtain ⟨_, concluded, rfl⟩ := finished
  obtain ⟨isTrue, isFalse, given, mirrors⟩ := conclude_ok (tracks.takeLine taken) outputs.2.1
    (by simp only [Option.mem_def, Option.ite_none_left_eq_some, Option.some.injEq]
        rintro _ ⟨_, rfl⟩
        simpa only [Ranges.contains_ofList] using covers) concluded
  refine ⟨F.qbf, denotes, isTrue, isFalse, outputs.1 ▸ given, fun bytes hb => ?_⟩
  obtain ⟨G, hG, denotes⟩ := outputs.2.2 bytes hb
  obtain ⟨old, kept, rest⟩ := mirrors G hG
  exact ⟨G.qbf, old, denotes, fun keep => kept (by simp [keep]), rest⟩

end Checker
