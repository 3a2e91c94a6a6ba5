import Checker.Conclusion
import Checker.Start
import Checker.Syntax

/-! The proof comes in chunks of any size, and only its unfinished last line is kept. -/
namespace Checker
open Rules Spec

inductive Phase
  | beforeHeader (F : Formula) (frozen : List (Nat × Nat))
  | steps (header : Header) (state : State)

def Phase.takeLine (bytes : ByteArray) (start stop : Nat) (phase : Phase) : Check Phase :=
  match firstWord? bytes start stop, phase with
  | none, phase => pure phase
  | some _, .beforeHeader F frozen => do
    let (header, own) ← readHeader bytes start stop
    return .steps header (← State.start F (frozen ++ own.map fun v => (v, v)))
  | some (first, after), .steps header state => do
    let step ← readStep header.version bytes first after stop
    return .steps header (← state.step header.claim step)

structure Stream where
  phase : Phase
  unfinished : ByteArray := .empty
  line : Nat := 1

/-- In bytes, with the line break. -/
def maxLine : Nat := 2 ^ 28
def tooLong := "a line is longer than the limit, 256 MiB"

def atLine (line : Nat) (fault : String) : String := s!"line {line} of the proof: {fault}"

/-- Line number `line` begins at `start`, and has no line break before `i`. -/
def takeLines (bytes : ByteArray) (start i line : Nat) (phase : Phase) : Check Stream :=
  if h : i < bytes.size then
    if bytes[i] != 10 then takeLines bytes start (i + 1) line phase
    else if i - start ≥ maxLine then throw (atLine line tooLong)
    else match phase.takeLine bytes start i with
      | .ok phase => takeLines bytes (i + 1) (i + 1) (line + 1) phase
      | .error fault => throw (atLine line fault)
  else if i - start > maxLine then throw (atLine line tooLong)
  else pure ⟨phase, if start = 0 then bytes else bytes.extract start i, line⟩
termination_by bytes.size - i

def Stream.feed : Stream → ByteArray → Check Stream
  | ⟨phase, unfinished, line⟩, chunk =>
    let bytes := unfinished ++ chunk
    takeLines bytes 0 (bytes.size - chunk.size) line phase

def Stream.finish (output : Option Formula) (fixed : Option Ranges) : Stream → Check Claim
  | ⟨phase, unfinished, line⟩ =>
    match phase.takeLine unfinished 0 unfinished.size with
    | .error fault => throw (atLine line fault)
    | .ok (.beforeHeader ..) => throw "this is no hinted proof"
    | .ok (.steps header state) => do
      conclude state.P.levels state.db.toList output fixed header.claim
      return header.claim

def Phase.Tracks (Q : Qbf) (Z : Nat → Bool) : Phase → Prop
  | .beforeHeader F frozen => F.qbf = Q ∧ F.Faithful ∧ ∀ v, Z v → ∃ r ∈ frozen, r.1 ≤ v ∧ v ≤ r.2
  | .steps header state => ∀ α, state.Keeps header.claim Z α (Q.TrueUnder Z α)

variable {Q : Qbf} {Z : Nat → Bool} {phase phase' : Phase}

theorem Phase.Tracks.takeLine {bytes start stop} (h : phase.Tracks Q Z)
    (done : phase.takeLine bytes start stop = .ok phase') : phase'.Tracks Q Z := by
  unfold Phase.takeLine at done
  split at done <;> simp only [bind_ok, pure_ok] at done
  · exact done ▸ h
  · obtain ⟨_, _, _, started, rfl⟩ := done
    obtain ⟨rfl, faithful, covers⟩ := h
    exact State.start_ok faithful
      (fun v hv => (covers v hv).imp fun r hr => ⟨List.mem_append_left _ hr.1, hr.2⟩) started _
  · obtain ⟨_, _, _, stepped, rfl⟩ := done
    exact fun α => State.step_ok (h α) stepped

theorem Phase.Tracks.takeLines {bytes start i line stream} (h : phase.Tracks Q Z)
    (done : takeLines bytes start i line phase = .ok stream) : stream.phase.Tracks Q Z := by
  fun_induction Checker.takeLines bytes start i line phase with
  | case1 _ _ _ _ _ _ ih => exact ih h done
  | case3 _ _ _ _ _ _ _ _ taken ih => exact ih (h.takeLine taken) done
  | case6 => exact pure_ok.1 done ▸ h
  | _ => simp at done

end Checker
