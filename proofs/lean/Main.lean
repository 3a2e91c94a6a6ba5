import Checker

/-! The command line. It sorts the arguments, reads the files and prints. -/
open Checker Spec

def usage := "usage: qbfpre-verified IN HINTED [OUT] [--freeze VARS] [-m] [--keep=0]"

def help := usage ++ "

Check a hinted proof about a QBF, with a checker that is proved correct in Lean.
IN and OUT are strict QDIMACS. No file may be compressed; - is standard input.

  --freeze VARS  the claim must hold for all values of these, such as 1-4,9
  -m             freeze the whole outermost block
  --keep=0       OUT is renumbered, its frozen variables too

Exits 0 after `s VERIFIED` and the claim, 1 after `s NOT VERIFIED`, and 2 for bad usage."

/-- The flags and the paths. -/
def readArguments (flags : Flags) (paths : List String) : List String → Check (Flags × List String)
  | [] => pure (flags, paths)
  | "--" :: rest => pure (flags, paths ++ rest)
  | "-m" :: rest => readArguments { flags with outermost := true } paths rest
  | "--freeze" :: text :: rest => do readArguments (← freeze text) paths rest
  | "--keep" :: text :: rest => do readArguments (← keep text) paths rest
  | word :: rest => do
    match word.splitOn "=" with
    | ["--freeze", text] => readArguments (← freeze text) paths rest
    | ["--keep", text] => readArguments (← keep text) paths rest
    | _ =>
      require (word == "-" || !word.startsWith "-") s!"unknown or incomplete option {word.quote}"
      readArguments flags (paths ++ [word]) rest
where
  freeze (text : String) : Check Flags := do
    require (isVariableList text)
      s!"--freeze takes variables and ranges, such as 1-4,9: {text.quote}"
    return { flags with freeze := text :: flags.freeze }
  keep (text : String) : Check Flags := do
    require (text == "0" || text == "1") s!"--keep takes 0 or 1: {text.quote}"
    return { flags with renumbered := text == "0" }

/-- An action that gives the file's next chunk, which is empty at the end. -/
def chunksOf (path : String) : IO (IO ByteArray) := do
  let named {α} (action : IO α) : IO α := action.adapt fun error =>
    .userError s!"cannot read {path.quote}: {(toString error).takeWhile (· != '\n')}"
  let stream ← if path == "-" then IO.getStdin
    else IO.FS.Stream.ofHandle <$> named (IO.FS.Handle.mk path .read)
  return named (stream.read 0x10000)

def readWhole (path : String) : IO ByteArray := do
  let next ← chunksOf path
  let mut bytes := ByteArray.empty
  let mut lineLength := 0
  for _ in [:fuel] do
    let chunk ← next
    if chunk.isEmpty then break
    let firstBreak := chunk.findIdx? (· == 10)
    if lineLength + (firstBreak.map (· + 1)).getD chunk.size > maxLine then
      throw (.userError tooLong)
    lineLength := chunk.foldl (fun length byte => if byte == 10 then 0 else length + 1) lineLength
    bytes := bytes ++ chunk
  return bytes

/-- Feed every chunk to the stream, and keep none. What is known of it, `reached`, stays so. -/
def feedAll (next : IO ByteArray) {reached : Stream → Prop}
    (kept : ∀ s chunk s', reached s → s.feed chunk = .ok s' → reached s') :
    Nat → { s // reached s } → IO { s // reached s }
  | 0, _ => throw (.userError "the checker ran out of fuel")
  | fuel + 1, ⟨stream, h⟩ => do
    let chunk ← next
    if chunk.isEmpty then return ⟨stream, h⟩
    match fed : stream.feed chunk with
    | .ok stream' => feedAll next kept fuel ⟨stream', kept _ _ _ h fed⟩
    | .error fault => throw (.userError fault)

/-- `check`, on the chunks as they come. By its type, it returns no claim that is not valid. -/
def verify (flags : Flags) (input : ByteArray) (next : IO ByteArray) (output : Option ByteArray) :
    IO { claim // Valid flags input output claim } := do
  match begun : begin flags input output with
  | .error fault => throw (.userError fault)
  | .ok (goal, start) =>
    let reached (s : Stream) := ∃ proof : List ByteArray, proof.foldlM Stream.feed start = .ok s
    have kept (s chunk s') : reached s → s.feed chunk = .ok s' → reached s' :=
      fun ⟨proof, before⟩ fed => ⟨proof ++ [chunk], by simp [before, fed]⟩
    let ⟨stream, fed⟩ ← feedAll next kept fuel ⟨start, [], rfl⟩
    match finished : stream.finish goal.output goal.fixed with
    | .error fault => throw (.userError fault)
    | .ok claim =>
      return ⟨claim, fed.elim fun proof fed =>
        check_sound _ _ proof _ _ (by simp [check, begun, fed, finished])⟩

def main (arguments : List String) : IO UInt32 := do
  let badUsage (fault : String) : IO UInt32 := do
    IO.eprintln s!"{usage}\nerror: {fault}"
    return 2
  if (arguments.takeWhile (· != "--")).any (· ∈ ["-h", "--help"]) then
    IO.println help
    return 0
  match readArguments {} [] arguments with
  | .error fault => badUsage fault
  | .ok (flags, paths) =>
    let (input :: proof :: rest) := paths | badUsage "IN and HINTED are required"
    if rest.length > 1 then return ← badUsage "there are more files than IN, HINTED and OUT"
    try
      let claim ← verify flags (← readWhole input) (← chunksOf proof) (← rest.head?.mapM readWhole)
      IO.println <| match claim.val with
        | .isTrue => "s VERIFIED TRUE"
        | .isFalse => "s VERIFIED FALSE"
        | .equivalent => "s VERIFIED EQUIVALENT"
      return 0
    catch fault =>
      IO.println "s NOT VERIFIED"
      IO.eprintln s!"error: {fault}"
      return 1
