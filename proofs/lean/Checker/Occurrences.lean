import Std.Data.HashSet
import Checker.Census

/-! The numbers of the clauses that hold one literal. -/
namespace Checker
open Rules

/-- A long list keeps the numbers of deleted clauses, until they are half of it. -/
structure Occurrences where
  names : Array Nat := #[]
  stale : Nat := 0

instance : Inhabited Occurrences := ⟨{ names := .emptyWithCapacity 4 }⟩

namespace Occurrences

/-- Up to this length, a search through an array is cheaper than the alternative. -/
@[inline] def short : Nat := 64

def push : Occurrences → Nat → Occurrences
  | ⟨names, stale⟩, name => ⟨names.push name, stale⟩

/-- A number may be in use again. Then its clause lacks `l`, or it is listed twice. -/
def compact (clauses : Named) (l : Lit) (names : Array Nat) : Array Nat :=
  let live := names.filter fun name =>
    let C := clauses.getD name #[]
    C.size > short || C.any (· == l)
  if (live.size - 1).all fun i _ => live[i] < live[i + 1] then live
  else (Std.HashSet.ofList live.toList).toList.toArray

def indexOf (names : Array Nat) (name : Nat) (i : Nat := 0) : Nat :=
  if h : i < names.size then if names[i] = name then i else indexOf names name (i + 1) else i

/-- The clause of this number is gone from `clauses`. -/
def withdraw (clauses : Named) (l : Lit) (name : Nat) : Occurrences → Occurrences
  | ⟨names, stale⟩ =>
    if names.size ≤ short ∧ stale = 0 then
      let i := indexOf names name
      if h : ∃ _ : i < names.size, names[i] = name then
        ⟨(names.swap i (names.size - 1) h.1 (Nat.sub_one_lt_of_lt h.1)).pop, stale⟩
      else ⟨names, stale⟩
    else if 2 * stale < names.size then ⟨names, stale + 1⟩
    else ⟨compact clauses l names, 0⟩

@[simp, grind =] theorem mem_push (o : Occurrences) (name n) :
    n ∈ (o.push name).names ↔ n ∈ o.names ∨ n = name := by simp [push]

theorem mem_withdraw {o : Occurrences} {clauses : Named} {l name n C} (listed : n ∈ o.names)
    (ne : name ≠ n) (found : clauses[n]? = some C) (hl : l ∈ C) :
    n ∈ (o.withdraw clauses l name).names := by
  obtain ⟨names, stale⟩ := o
  simp only [withdraw]
  split
  · split
    · obtain ⟨_, _⟩ := ‹∃ _, _›
      obtain ⟨j, hj, e⟩ := Array.getElem_of_mem listed
      simp only at hj e
      have : j ≠ indexOf names name := by grind
      refine Array.mem_iff_getElem.2 ⟨if j = names.size - 1 then indexOf names name else j,
        by grind, ?_⟩
      grind
    · exact listed
  split
  · exact listed
  · have : n ∈ names.filter fun name => (clauses.getD name #[]).size > short ||
        (clauses.getD name #[]).any (· == l) := by
      refine Array.mem_filter.2 ⟨listed,
        Bool.or_eq_true_iff.2 (.inr (Array.any_eq_true'.2 ⟨l, ?_, by simp⟩))⟩
      simpa [Std.HashMap.getD_eq_getD_getElem?, found]
    simp only [compact]
    split
    · exact this
    · simpa only [List.mem_toArray, Std.HashSet.mem_toList, Std.HashSet.mem_ofList,
        List.contains_iff_mem, Array.mem_toList_iff]

end Checker.Occurrences
