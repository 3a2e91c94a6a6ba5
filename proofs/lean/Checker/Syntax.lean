import Checker.Reader
import Checker.Steps

/-! The lines of a hinted proof. Nothing is proved here, and nothing needs to be: whatever steps
come out, they are checked. -/
namespace Checker
open Rules Spec

@[inline] def isSpace (byte : UInt8) : Bool := byte == 32 || (9 ≤ byte && byte ≤ 13)

/-- The first place from `start` on whose byte is, or is not, a space; else `stop`. -/
def seek (bytes : ByteArray) (space : Bool) (start stop : Nat) : Nat :=
  if start < stop ∧ isSpace bytes[start]! != space then seek bytes space (start + 1) stop else start
termination_by stop - start

/-- The numbers from `start` up to `stop`, split at each 0. So the last list is empty if all are
closed. It reads backwards: `value` is a number's digits so far, and `weight` is that of the next
digit, 0 between numbers and -1 before a sign. -/
def scanLists (bytes : ByteArray) (start stop : Nat) (value weight : Int64 := 0)
    (list : List Int := []) (later : List (List Int) := []) : Option (List (List Int)) :=
  if stop < start ∨ stop = 0 then list :: later else
  let byte := if stop = start then 32 else bytes[stop - 1]!
  if byte - 48 < 10 then
    let weight := if weight == 0 then 1 else weight
    if weight < 0 ∨ weight ≥ 1000000000000000000 then none else
    scanLists bytes start (stop - 1) (value + weight * (byte - 48).toUInt64.toInt64)
      (10 * weight) list later
  else if isSpace byte then
    if weight == 0 then scanLists bytes start (stop - 1) 0 0 list later
    else if value == 0 then scanLists bytes start (stop - 1) 0 0 [] (list :: later)
    else scanLists bytes start (stop - 1) 0 0 (value.toInt :: list) later
  else if byte == 45 ∧ weight > 0 then scanLists bytes start (stop - 1) (-value) (-1) list later
  else none
termination_by stop

/-- Whether nothing follows the last 0. -/
def isClosed : List (List Int) → Bool
  | [] => false
  | [last] => last.isEmpty
  | _ :: rest => isClosed rest

/-- What follows FACTS. -/
def grounds? (reasons : List Int) : List (List Int) → Option Grounds
  | [] :: hints :: rest => if isClosed rest then some ⟨reasons, .implied hints⟩ else none
  | (pivot :: first) :: rest =>
    if isClosed (first :: rest) then some ⟨reasons, .pivot (encode pivot) (first :: rest)⟩ else none
  | _ => none

def step? : (kind : Char) → List (List Int) → Option Step
  | 'v', (v :: level :: _) :: _ => some (.declare v level)
  | 'v', [v] :: _ :: _ => some (.declare v 0)
  | 'v', [] :: _ :: _ => some (.declare 0 0)
  | 'a', (name :: numbers) :: reasons :: rest =>
    some (.add name.toNat numbers (grounds? reasons rest))
  | 'd', (name :: reasons) :: rest => some (.delete name.toNat (grounds? reasons rest))
  | 'u', (name :: old :: pivot :: reasons) :: cases =>
    if isClosed cases then some (.resolve name.toNat old.toNat (encode pivot) reasons cases)
    else none
  | 'x', (name :: old :: pivot :: _) :: _ => some (.walk name.toNat old.toNat (encode pivot))
  | 'r', [name :: old :: removed, []] => some (.reduce name.toNat old.toNat removed)
  | _, _ => none

structure Header where
  version : Nat
  claim : Claim

/-- The line's first word, unless the line is blank or a comment. -/
@[inline] def firstWord? (bytes : ByteArray) (start stop : Nat) : Option (Nat × Nat) :=
  let first := seek bytes false start stop
  let after := seek bytes true first stop
  if first = after ∨ after = first + 1 ∧ bytes[first]! == 'c'.toUInt8 then none else (first, after)

/-- With the variables that the proof itself freezes. -/
def readHeader (bytes : ByteArray) (start stop : Nat) : Check (Header × List Nat) := do
  let word (start : Nat) : ByteArray × Nat :=
    let first := seek bytes false start stop
    let after := seek bytes true first stop
    (bytes.extract first after, after)
  let (p, next) := word start
  let (format, next) := word next
  let (version, next) := word next
  let (claim, next) := word next
  require (!isCompressed p) "the proof is compressed; give it unpacked"
  require (p == "p".toUTF8 && format == "hinted".toUTF8) "this is no hinted proof"
  let some version := [1, 2].find? (fun n => version == (toString n).toUTF8)
    | throw "the proof has another version of the format"
  let some claim := [("true".toUTF8, Claim.isTrue), ("false".toUTF8, .isFalse),
    ("equivalent".toUTF8, .equivalent)].lookup claim | throw "the proof has no claim"
  let some frozen := scanLists bytes next stop | throw "the line is malformed"
  return (⟨version, claim⟩, frozen.flatten.map Int.natAbs)

/-- The line's first word goes from `first` up to `after`. -/
def readStep (version : Nat) (bytes : ByteArray) (first after stop : Nat) : Check Step := do
  let kind := Char.ofUInt8 bytes[first]!
  let isKnown := kind matches 'a' | 'd' | 'u' | 'x' | 'v' || kind == 'r' && version ≥ 2
  require (after == first + 1 && isKnown) "there is no such kind of line"
  let some step := scanLists bytes after stop >>= step? kind | throw "the line is malformed"
  return step

end Checker
