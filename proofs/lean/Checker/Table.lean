import Std.Data.HashMap

/-! Maps from all numbers: as fast as arrays for small keys, and no larger for huge ones. -/
namespace Checker

/-- The keys below `dense.size` are in the array. Each new key beyond it lengthens the array by a
constant, so memory follows the count of keys, and the array soon covers keys that lie close. -/
structure Table (α : Type) where
  dense : Array α := #[]
  sparse : Std.HashMap Nat α := {}

namespace Table
variable {α : Type} [Inhabited α]

-- The slow paths take `blank`, and no instance: Lean would not specialize the hash map for them.
@[noinline] def getSparse (blank : α) (sparse : Std.HashMap Nat α) (key : Nat) : α :=
  sparse.getD key blank

@[inline] def get (t : Table α) (key : Nat) : α :=
  if h : key < t.dense.size then t.dense[key] else getSparse default t.sparse key

def lengthen (blank : α) : Nat → Array α → Std.HashMap Nat α → Table α
  | 0, dense, sparse => ⟨dense, sparse⟩
  | n + 1, dense, sparse =>
    let key := dense.size
    lengthen blank n (dense.push (getSparse blank sparse key)) (sparse.erase key)

@[noinline] def modifySparse (blank : α) (t : Table α) (key : Nat) (f : α → α) : Table α :=
  let ⟨dense, sparse⟩ := t
  lengthen blank (if sparse.contains key then 0 else 16) dense
    (sparse.alter key fun old => f (old.getD blank))

/-- Not inlined: within a larger function, Lean allocates the table's record anew. -/
@[specialize] def modify (t : Table α) (key : Nat) (f : α → α) : Table α :=
  if key < t.dense.size then { t with dense := t.dense.modify key f }
  else t.modifySparse default key f

@[inline] def set (t : Table α) (key : Nat) (value : α) : Table α := t.modify key fun _ => value

@[simp] theorem get_empty (key) : ({} : Table α).get key = default := by simp [get, getSparse]

theorem get_lengthen (n dense sparse key) :
    (lengthen (default : α) n dense sparse).get key = get ⟨dense, sparse⟩ key := by
  induction n generalizing dense sparse with
  | zero => rfl
  | succ n ih => rw [lengthen, ih]; grind [get, getSparse]

@[simp, grind =] theorem get_modify (t : Table α) (key f other) :
    (t.modify key f).get other = if other = key then f (t.get key) else t.get other := by
  unfold modify
  split
  · grind [get]
  · simp only [modifySparse, get_lengthen]
    simp only [get, getSparse, Std.HashMap.getD_eq_getD_getElem?, Std.HashMap.getElem?_alter]
    grind

@[simp, grind =] theorem get_set (t : Table α) (key value other) :
    (t.set key value).get other = if other = key then value else t.get other := get_modify ..

end Checker.Table
