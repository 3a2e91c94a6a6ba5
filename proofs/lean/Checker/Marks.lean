import Checker.Table
import Rules.Game

/-! A set of literals that is emptied in constant time. One serves every step as scratch space. -/
namespace Checker
open Rules

structure Marks where
  stamps : Table Nat
  now : Nat
  past : ∀ l, stamps.get l ≤ now

namespace Marks

def empty : Marks := ⟨{}, 0, by simp⟩

@[inline] def has (m : Marks) (l : Lit) : Bool := m.stamps.get l == m.now

@[inline] def clear (m : Marks) : Marks :=
  ⟨m.stamps, m.now + 1, fun l => Nat.le_succ_of_le (m.past l)⟩

def add (m : Marks) (l : Lit) : Marks :=
  ⟨m.stamps.set l m.now, m.now, fun k => by have := m.past k; grind⟩

/-- Just the literals of this clause. -/
def only (m : Marks) (C : Clause) : Marks := C.foldl add m.clear

/-- The clause of these numbers, with each literal once. -/
def collect (m : Marks) (numbers : List Int) : Marks × Clause :=
  go numbers m.clear (.emptyWithCapacity numbers.length)
where
  go : List Int → Marks → Clause → Marks × Clause
    | [], m, C => (m, C)
    | number :: rest, m, C =>
      let l := encode number
      if m.has l then go rest m C else go rest (m.add l) (C.push l)

@[simp] theorem has_clear (m : Marks) (l) : m.clear.has l = false := by
  have := m.past l; grind [has, clear]

@[simp, grind =] theorem has_add (m : Marks) (l k) : (m.add l).has k = (k == l || m.has k) := by
  grind [has, add]

@[simp] theorem has_only (m : Marks) (C : Clause) (l) : (m.only C).has l = decide (l ∈ C) := by
  have (ls : List Lit) (m : Marks) : (ls.foldl add m).has l = (decide (l ∈ ls) || m.has l) := by
    induction ls generalizing m <;> grind
  simp [only, ← Array.foldl_toList, this]

theorem mem_collect (m : Marks) (numbers l) :
    l ∈ (m.collect numbers).2 ↔ l ∈ numbers.map encode := by
  have (m : Marks) (C : Clause) (h : ∀ k, m.has k → k ∈ C) :
      l ∈ (collect.go numbers m C).2 ↔ l ∈ C ∨ l ∈ numbers.map encode := by
    fun_induction collect.go numbers m C <;> grind
  rw [collect, this _ _ (by simp)]
  simp

end Checker.Marks
