import Std.Data.HashSet
import Checker.Marks
import Checker.Prefix
import Rules.Transfer

/-! Whether one formula is another under a renumbering, tested in one direction at a time. -/
namespace Checker
open Rules Spec

/-- The variables that occur, in order. -/
def variablesOf (clauses : List Clause) : List Nat :=
  (clauses.foldl (fun seen C => C.foldl (fun seen l => seen.insert (var l)) seen)
    ({} : Std.HashSet Nat)).toList.mergeSort

/-- A hash that is the same for two clauses with the same literals. -/
def fingerprint (marks : Marks) (C : Clause) : Marks × Nat :=
  C.foldl (init := (marks.clear, 0)) fun (marks, sum) l =>
    if marks.has l then (marks, sum)
    else (marks.add l, (sum + (mixHash (hash l) (hash l) >>> 4).toNat) % 0x1000000000000000)

abbrev Index (source : List Clause) := Std.HashMap Nat (List { C // C ∈ source })

def findAll {source} (index : Index source) (old : Nat → Nat) : List Clause → Marks → Bool
  | [], _ => true
  | C :: rest, marks =>
    let C := C.map (rename old)
    let (marks, key) := fingerprint marks C
    let marks := marks.only C
    (index.getD key []).any (·.val.all marks.has) && findAll index old rest marks

/-- Each clause of `target`, renamed, is one of `source`. -/
def covers (source target : List Clause) (old : Nat → Nat) : Bool :=
  let (marks, index) := source.attach.foldl (init := (Marks.empty, ({} : Index source)))
    fun (marks, index) C =>
      let (marks, key) := fingerprint marks C.val
      (marks, index.alter key fun others => C :: others.getD [])
  findAll index old target marks

/-- In each pair the quantifiers agree, and the second level is beyond all earlier ones of the other
quantifier. -/
def alternates : List (Nat × Nat) → (even odd : Nat) → Bool
  | [], _, _ => true
  | (a, b) :: rest, even, odd =>
    if a % 2 ≠ b % 2 then false
    else if b % 2 = 0 then odd ≤ b && alternates rest (max even b) odd
    else even ≤ b && alternates rest even (max odd b)

/-- These variables of the target stand in the same blocks as their originals. -/
def sameBlocks (source target : Levels) (vs : List Nat) (old : Nat → Nat) : Bool :=
  alternates ((vs.map fun v => (source.level (old v), target.level v)).mergeSort (·.1 ≤ ·.1)) 0 0

def increasing : List Nat → Bool
  | a :: b :: rest => a < b && increasing (b :: rest)
  | _ => true

theorem mem_variablesOf {clauses v} : v ∈ variablesOf clauses ↔ Cnf.Occurs (· ∈ clauses) v := by
  have one (ls : List Lit) (seen : Std.HashSet Nat) :
      v ∈ ls.foldl (fun seen l => seen.insert (var l)) seen ↔ v ∈ seen ∨ ∃ l ∈ ls, var l = v := by
    induction ls generalizing seen <;> simp [*]; grind
  have all (seen : Std.HashSet Nat) :
      v ∈ clauses.foldl (fun seen C =>
        C.toList.foldl (fun seen l => seen.insert (var l)) seen) seen ↔
        v ∈ seen ∨ ∃ C ∈ clauses, ∃ l ∈ C, var l = v := by
    induction clauses generalizing seen with
    | nil => simp
    | cons C rest ih => rw [List.foldl_cons, ih, one]; simp [or_assoc]
  simp only [variablesOf, List.mem_mergeSort, Std.HashSet.mem_toList, ← Array.foldl_toList, all]
  simp [Cnf.Occurs]

private theorem covers_ok {source target old} (h : covers source target old) (C')
    (hC' : C' ∈ target) : ∃ C, C ∈ source ∧ ∀ l ∈ C, ∃ l' ∈ C', rename old l' = l := by
  obtain ⟨index, marks, found⟩ : ∃ (index : Index source) (marks : Marks),
    findAll index old target marks := ⟨_, _, h⟩
  clear h
  induction target generalizing marks with
  | nil => simp at hC'
  | cons D rest ih =>
    simp only [findAll, Bool.and_eq_true, List.any_eq_true, Array.all_eq_true'] at found
    rcases List.mem_cons.1 hC' with rfl | later
    · obtain ⟨C, _, inside⟩ := found.1
      exact ⟨C, C.property, fun l hl => by simpa using inside l hl⟩
    · exact ih later _ found.2

private theorem either_order {α} {R : α → α → Prop} {xs : List α} (h : xs.Pairwise R) {x y}
    (hx : x ∈ xs) (hy : y ∈ xs) : x = y ∨ R x y ∨ R y x := by
  induction h <;> grind

private theorem alternates_ok {pairs even odd} (h : alternates pairs even odd) :
    (∀ x ∈ pairs, x.1 % 2 = x.2 % 2 ∧ (x.2 % 2 = 0 → odd ≤ x.2) ∧ (x.2 % 2 = 1 → even ≤ x.2)) ∧
      pairs.Pairwise fun x y => x.2 % 2 ≠ y.2 % 2 → x.2 ≤ y.2 := by
  fun_induction alternates pairs even odd with
  | case1 => simp
  | case2 => simp at h
  | case3 _ _ _ _ _ _ _ ih | case4 _ _ _ _ _ _ _ ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    obtain ⟨each, ordered⟩ := ih h.2
    refine ⟨List.forall_mem_cons.2 ⟨by omega, fun x hx => ?_⟩,
      List.pairwise_cons.2 ⟨fun x hx => ?_, ordered⟩⟩ <;> have := each x hx <;> omega

theorem increasing_ok {vs : List Nat} {old : Nat → Nat} (h : increasing ((vs.mergeSort).map old))
    {v w} (hv : v ∈ vs.mergeSort) (hw : w ∈ vs.mergeSort) (lt : v < w) : old v < old w := by
  have chain (xs : List Nat) (h : increasing xs) : xs.Pairwise (· < ·) := by
    fun_induction increasing xs with
    | case1 a b rest ih =>
      simp only [Bool.and_eq_true, decide_eq_true_eq] at h
      have later := (List.pairwise_cons.1 (ih h.2)).1
      exact .cons (List.forall_mem_cons.2 ⟨h.1, fun c hc => Nat.lt_trans h.1 (later c hc)⟩) (ih h.2)
    | case2 xs short => match xs with
      | [] | [_] => simp
      | a :: b :: rest => exact (short a b rest rfl).elim
  have sorted := List.pairwise_mergeSort (le := fun a b : Nat => a ≤ b) (by grind) (by grind) vs
  have := either_order (sorted.and (List.pairwise_map.1 (chain _ h))) hv hw
  grind

theorem true_of_matching {source target : List Clause} {A B : Levels} {old new : Nat → Nat}
    {Z Z' : Nat → Bool} {α α' : Assignment} (clauses : covers source target old)
    (blocks : sameBlocks A B (variablesOf target) old)
    (inverse : ∀ v ∈ variablesOf target, new (old v) = v)
    (frozen : ∀ v ∈ variablesOf target, Z (old v) = Z' v ∧ (Z' v → α (old v) = α' v))
    (h : Game.True ⟨A.level, Z, α⟩ (· ∈ source)) : Game.True ⟨B.level, Z', α'⟩ (· ∈ target) := by
  obtain ⟨each, ordered⟩ := alternates_ok blocks
  replace ordered := ordered.and (List.pairwise_mergeSort (by grind) (by grind) _)
  have listed (v) (hv : Cnf.Occurs (· ∈ target) v) : (A.level (old v), B.level v) ∈
      ((variablesOf target).map fun v => (A.level (old v), B.level v)).mergeSort (·.1 ≤ ·.1) :=
    List.mem_mergeSort.2 (List.mem_map.2 ⟨v, mem_variablesOf.2 hv, rfl⟩)
  simp only [mem_variablesOf] at inverse frozen
  refine h.transfer old (fun v w hv hw e => by rw [← inverse v hv, e, inverse w hw])
    (fun v hv => ⟨(each _ (listed v hv)).1, frozen v hv⟩) (fun u v hu hv => ?_) (covers_ok clauses)
  have := (each _ (listed u hu)).1
  have := (each _ (listed v hv)).1
  have := either_order ordered (listed u hu) (listed v hv)
  simp only [Prod.mk.injEq, decide_eq_true_eq] at *
  omega

end Checker
