import Checker.Table
import Rules.Game

/-! Counts of the formula's literals by some key, which show that none has a given key. -/
namespace Checker
open Rules

abbrev Named := Std.HashMap Nat Clause

@[inline] def countIn (key : Lit → Nat) (counts : Table Nat) (C : Clause) : Table Nat :=
  C.foldl (fun counts l => counts.modify (key l) (· + 1)) counts

@[inline] def countOut (key : Lit → Nat) (counts : Table Nat) (C : Clause) : Table Nat :=
  C.foldl (fun counts l => counts.modify (key l) (· - 1)) counts

private def share (key : Lit → Nat) (clauses : Named) (k name : Nat) : Nat :=
  (clauses.getD name #[]).toList.countP (key · = k)

/-- No choice of clauses has more literals of a key than are counted. -/
def Census (key : Lit → Nat) (clauses : Named) (counts : Table Nat) : Prop :=
  ∀ k (names : List Nat), names.Nodup → (names.map (share key clauses k)).sum ≤ counts.get k

variable {key : Lit → Nat} {clauses : Named} {counts : Table Nat} {name : Nat} {C : Clause}

private theorem sum_except {f g : Nat → Nat} {names : List Nat} (once : names.Nodup)
    (same : ∀ n, n ≠ name → g n = f n) : (names.map g).sum = (if name ∈ names then g name else 0) +
      ((names.filter (· ≠ name)).map f).sum := by
  induction names with
  | nil => simp
  | cons n rest ih => by_cases n = name <;> grind

theorem Census.empty : Census key {} {} := by
  intro k names _
  have : share key {} k = fun _ => 0 := by ext; simp [share]
  simp [this, List.map_const']

theorem Census.insert (h : Census key clauses counts) :
    Census key (clauses.insert name C) (countIn key counts C) := by
  intro k names once
  have counted : (countIn key counts C).get k = counts.get k + C.toList.countP (key · = k) := by
    rw [countIn, ← Array.foldl_toList]
    clear h
    induction C.toList generalizing counts with
    | nil => simp
    | cons l ls ih => rw [List.foldl_cons, ih]; clear ih; grind
  have := h k _ (once.filter (· ≠ name))
  rw [sum_except (name := name) (f := share key clauses k) once (by grind [share])]
  have : share key (clauses.insert name C) k name = C.toList.countP (key · = k) := by simp [share]
  split <;> omega

theorem Census.erase (h : Census key clauses counts) (found : clauses[name]? = some C) :
    Census key (clauses.erase name) (countOut key counts C) := by
  intro k names once
  have counted : (countOut key counts C).get k = counts.get k - C.toList.countP (key · = k) := by
    rw [countOut, ← Array.foldl_toList]
    clear h
    induction C.toList generalizing counts with
    | nil => simp
    | cons l ls ih => rw [List.foldl_cons, ih]; clear ih; grind
  have bound := h k (name :: names.filter (· ≠ name))
    (List.nodup_cons.2 ⟨by simp, once.filter _⟩)
  rw [List.map_cons, List.sum_cons] at bound
  rw [sum_except (name := name) (f := share key clauses k) once (by grind [share])]
  have : share key (clauses.erase name) k name = 0 := by simp [share]
  have : share key clauses k name = C.toList.countP (key · = k) := by
    simp [share, Std.HashMap.getD_eq_getD_getElem?, found]
  split <;> omega

theorem Census.counted (h : Census key clauses counts) (found : clauses[name]? = some C) {l}
    (hl : l ∈ C) : counts.get (key l) ≠ 0 := by
  have bound := h (key l) [name] (by simp)
  have : 0 < share key clauses (key l) name :=
    List.countP_pos_iff.2 ⟨l, by simp [Std.HashMap.getD_eq_getD_getElem?, found, hl], by simp⟩
  simp at bound
  omega

theorem Census.congr {key'} (h : Census key clauses counts)
    (same : ∀ (name : Nat) C, clauses[name]? = some C → ∀ l ∈ C, key' l = key l) :
    Census key' clauses counts := by
  have : share key' clauses = share key clauses := by
    ext k name
    refine List.countP_congr fun l hl => ?_
    rw [Std.HashMap.getD_eq_getD_getElem?] at hl
    cases found : clauses[name]? with
    | none => simp [found] at hl
    | some C => rw [same name C found l (by simpa [found] using hl)]
  rwa [Census, this]

end Checker
