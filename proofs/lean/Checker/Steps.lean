import Checker.Paths
import Checker.Resolvents
import Rules.Adequacy

/-! The steps of a proof. A step that makes the formula stronger is checked unless the claim is
"true", and one that makes it weaker unless the claim is "false". -/
namespace Checker
open Rules Spec

structure Grounds where
  reasons : List Int
  why : Justification

inductive Step
  | declare (v level : Int)
  | add (name : Nat) (numbers : List Int) (grounds : Option Grounds)
  | delete (name : Nat) (grounds : Option Grounds)
  /-- `u` -/
  | resolve (name old : Nat) (pivot : Lit) (reasons : List Int) (cases : List (List Int))
  /-- `x` -/
  | walk (name old : Nat) (pivot : Lit)
  /-- `r` -/
  | reduce (name old : Nat) (removed : List Int)

structure State where
  P : Prefix
  db : Database
  units : Units := {}
  marks : Marks
  safe : Safe := {}

@[inline] def Prefix.declare (P : Prefix) (v level : Int) : Check Prefix := do
  require (0 < v && v < 2 ^ 31) "a new variable is out of range"
  require (!P.declares v.toNat) "the variable is not new"
  require (0 ≤ level && level.toNat % 2 == 0) "a new variable's level is not existential"
  let ⟨levels, innermost, frozen, abstracted⟩ := P
  return ⟨levels.set v.toNat (level.toNat + 1), innermost, frozen, abstracted⟩

def justify (P : Prefix) (db : Database) (units : Units) (marks : Marks) (C : Clause) :
    (checked : Bool) → Option Grounds → Check (Units × Marks)
  | false, _ => pure (units, marks)
  | true, none => throw "the line is malformed"
  | true, some ⟨reasons, why⟩ => do
    let units ← units.learn db reasons
    return (units, ← requireRedundant P db units marks C why)

/-- The marked literals are the clause's. -/
def requireRemovable (P : Prefix) (marks : Marks) (l : Lit) : Check Unit := do
  require (P.depth l % 2 == 1) "the literal to remove is not universal"
  require (!P.frozen.contains (var l)) "the literal to remove is frozen"
  require (!marks.has (neg l)) "the clause has the literal in both signs"

def requireReducible (P : Prefix) (marks : Marks) (C removed : Clause) : Check Unit :=
  let deepest := C.foldl (fun d l => if P.depth l % 2 = 0 then max d (P.depth l) else d) 0
  removed.toList.forM fun l => do
    requireRemovable P marks l
    require (deepest < P.depth l) "an existential is deeper than the literal"

/-- Each part of the state has one owner at a time, so that it is changed in place. -/
def State.step (claim : Claim) : State → Step → Check State
  | ⟨P, db, units, marks, _⟩, .declare v level => return ⟨← P.declare v level, db, units, marks, {}⟩
  | ⟨P, db, units, marks, _⟩, .add name numbers grounds => do
    let (marks, C) := marks.collect numbers
    require (C.all fun l => P.declares (var l)) "the line is malformed: a variable is not declared"
    let (units, marks) ← justify P db units marks C (claim != .isTrue) grounds
    return ⟨P, ← db.insert P name C, units, marks, {}⟩
  | ⟨P, db, units, marks, safe⟩, .delete name grounds => do
    let C ← db.get name
    let db := db.erase P name C
    let (units, marks) ← justify P db (← units.forget name C) marks C (claim != .isFalse) grounds
    return ⟨P, db, units, marks, safe⟩
  | ⟨P, db, units, marks, safe⟩, .resolve name old pivot reasons cases => do
    let C ← db.get old
    let marks := marks.only C
    requireRemovable P marks pivot
    let units ← units.learn db reasons
    let rest := C.filter (· != pivot)
    let marks ← requireResolvents P db units marks pivot (db.blockEnd P C pivot) none rest cases
    return ⟨P, ← db.insert P name rest, units, marks, safe⟩
  | ⟨P, db, units, marks, safe⟩, .walk name old pivot => do
    let C ← db.get old
    let marks := marks.only C
    requireRemovable P marks pivot
    let safe ← requireNoPath P db safe C pivot
    return ⟨P, ← db.insert P name (C.filter (· != pivot)), units, marks, safe⟩
  | ⟨P, db, units, marks, safe⟩, .reduce name old numbers => do
    let C ← db.get old
    let marks := marks.only C
    let removed := clauseOf numbers
    requireReducible P marks C removed
    let marks := marks.only removed
    return ⟨P, ← db.insert P name (C.filter (!marks.has ·)), units, marks, safe⟩

end Checker
