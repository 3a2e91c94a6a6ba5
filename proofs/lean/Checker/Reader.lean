import Checker.Lines
import Checker.Prefix
import Checker.Refusal
import Rules.Adequacy

/-! Reading QDIMACS, with the levels of its variables. -/
namespace Checker
open Rules Spec

/-- Levels alternate from `level` on. Also gives the last. -/
def assignLevels : List (Quantifier × Nat) → (level : Nat) → Levels → Check (Nat × Levels)
  | [], level, levels => pure (level, levels)
  | (q, v) :: inner, level, levels => do
    require (levels.get v == 0) "a variable is quantified twice"
    let level := if level % 2 = 1 ↔ q = .all then level else level + 1
    assignLevels inner level (levels.set v (level + 1))

/-- Split the lines' numbers at each 0, in their own cells. `list` and `earlier` are reversed. -/
def splitNumbers : List Line → (numbers list : List Int) → (earlier : List (List Int)) →
    List (List Int)
  | [], [], list, earlier => (list.reverse :: earlier).reverse
  | line :: lines, [], list, earlier => splitNumbers lines line.numbers list earlier
  | lines, n :: numbers, list, earlier =>
    if n = 0 then splitNumbers lines numbers [] (list.reverse :: earlier)
    else splitNumbers lines numbers (n :: list) earlier

/-- Most formulas have none, and then no list is built. -/
def freeIn (qbf : Qbf) (levels : Levels) : List Nat :=
  if qbf.clauses.all (·.all (levels.get ·.natAbs != 0)) then []
  else qbf.occurring.filter (levels.get · == 0)

structure Formula where
  qbf : Qbf
  levels : Levels
  innermost : Nat
  free : List Nat

/-- By the first bytes of gzip, xz, bzip2 and zstd. -/
def isCompressed (bytes : ByteArray) : Bool :=
  [[0x1f, 0x8b], [0xfd, 0x37], [0x42, 0x5a], [0x28, 0xb5]].contains (bytes.extract 0 2).toList

def readFormula (bytes : ByteArray) : Check Formula := do
  require (!isCompressed bytes) "a formula is compressed; give it unpacked"
  let lines := readLines bytes
  require (!lines.any (· matches .strayReturn) && bytes[bytes.size - 1]? != some 13)
    "a formula has a stray carriage return or other space"
  let .header largest count :: body := lines | throw "a formula has no QDIMACS header"
  require (largest < 2 ^ 31) "a header has more variables than the limit, 2147483647"
  require (body.all (· matches .block .. | .literals ..))
    "a formula has a line that is neither a block nor literals"
  require ((body.dropWhile (· matches .block ..)).all (· matches .literals ..))
    "a formula has a block after a clause"
  let quantified := body.flatMap Line.quantified
  let (innermost, levels) ← assignLevels quantified 0 {}
  let lists := splitNumbers body [] [] []
  require (lists.getLast? == some []) "a list has no closing 0"
  let qbf : Qbf := ⟨quantified, lists.dropLast⟩
  require (qbf.clauses.length == count) "a header has the wrong count of clauses"
  require (qbf.bound.all (· ≤ largest) && qbf.clauses.all (·.all (·.natAbs ≤ largest)))
    "a variable is above the header's count"
  let free := freeIn qbf levels
  return ⟨qbf, free.foldl (fun levels v => levels.set v 1) levels, innermost, free⟩

structure Formula.Faithful (F : Formula) : Prop where
  ordered : Ordered F.levels.level F.qbf.quantified
  unbound : ∀ v, v ∉ F.qbf.bound → F.levels.level v = 0
  declared : ∀ v ∈ F.qbf.occurring, F.levels.get v ≠ 0
  free : F.free = F.qbf.free

theorem Formula.Faithful.adequate {F : Formula} (h : F.Faithful) (Z α) :
    F.qbf.TrueUnder Z α ↔ Game.True ⟨F.levels.level, Z, α⟩ (matrix F.qbf) :=
  adequacy (G := ⟨F.levels.level, Z, α⟩) h.ordered h.unbound

private theorem assignLevels_ok {P level last} {levels levels' : Levels}
    (h : assignLevels P level levels = .ok (last, levels')) : Ordered levels'.level P ∧
      (∀ v, v ∉ P.map (·.2) → levels'.get v = levels.get v) ∧
      ∀ x ∈ P, levels.get x.2 = 0 ∧ level < levels'.get x.2 := by
  induction P generalizing level levels with
  | nil => simp_all [assignLevels]; exact ⟨.nil, by simp⟩
  | cons x P ih =>
    obtain ⟨q, v⟩ := x
    simp only [assignLevels, bind_ok, require_ok, beq_iff_eq] at h
    obtain ⟨_, fresh, h⟩ := h
    generalize e : (if level % 2 = 1 ↔ q = .all then level else level + 1) = own at h
    obtain ⟨ordered, others, inner⟩ := ih h
    simp only [Table.get_set] at others inner
    have ne (x) (hx : x ∈ P) : v ≠ x.2 := by have := (inner x hx).1; grind
    have hv : levels'.get v = own + 1 := by rw [others v (by grind)]; simp
    refine ⟨⟨List.pairwise_cons.2 ⟨fun x hx => ⟨ne x hx, ?_⟩, ordered.sorted⟩,
      List.forall_mem_cons.2 ⟨?_, ordered.parity⟩⟩, fun w hw => ?_,
      List.forall_mem_cons.2 ⟨by grind, fun x hx => ?_⟩⟩
    · have := inner x hx; grind [Levels.level]
    · grind [Levels.level]
    · have := others w; grind
    · have := inner x hx; grind

private theorem splitNumbers_eq (body) :
    splitNumbers body [] [] [] = (body.flatMap Line.numbers).splitOn 0 := by
  suffices ∀ numbers list earlier, splitNumbers body numbers list earlier =
      earlier.reverse ++ (numbers ++ body.flatMap Line.numbers).splitOnPPrepend (· == 0) list from
        this ..
  intro numbers list earlier
  fun_induction splitNumbers body numbers list earlier <;>
    simp_all [List.splitOnPPrepend_cons_eq_if]

private theorem all_occurring {Q : Qbf} {p : Nat → Bool} (h : Q.clauses.all (·.all (p ·.natAbs))) :
    ∀ v ∈ Q.occurring, p v := by
  simp only [Qbf.occurring, List.mem_map, List.mem_flatten, List.all_eq_true] at *
  grind

private theorem freeIn_eq (Q levels) :
    freeIn Q levels = Q.occurring.filter (levels.get · == 0) := by
  unfold freeIn
  split
  · have := all_occurring (p := (levels.get · != 0)) ‹_›
    exact (List.filter_eq_nil_iff.2 (by simpa using this)).symm
  · rfl

theorem readFormula_ok {bytes F} (h : readFormula bytes = .ok F) :
    qdimacs bytes = some F.qbf ∧ F.Faithful := by
  simp only [readFormula, readLines_eq, splitNumbers_eq, freeIn_eq, bind_ok] at h
  obtain ⟨_, _, _, _, h⟩ := h
  split at h
  case h_2 => simp at h
  rename_i largest count body header
  simp only [bind_ok, require_ok, pure_ok] at h
  obtain ⟨_, small, _, _, _, order, ⟨last, levels⟩, assigned, _, closed, _, counted, _, bounded,
    rfl⟩ := h
  obtain ⟨ordered, others, inner⟩ := assignLevels_ok assigned
  constructor
  · simp only [qdimacs, header]
    rw [if_pos]
    refine ⟨order, by simpa using closed, by simpa using counted,
      List.pairwise_map.2 (ordered.sorted.imp (·.1)), by simpa using small, ?_⟩
    obtain ⟨bound, occurring⟩ := Bool.and_eq_true_iff.1 bounded
    exact List.forall_mem_append.2 ⟨by simpa using bound,
      by simpa using all_occurring (Q := ⟨_, _⟩) (p := (· ≤ largest)) occurring⟩
  generalize hQ : Qbf.mk _ _ = Q
  replace hQ : body.flatMap Line.quantified = Q.quantified := hQ ▸ rfl
  rw [hQ] at ordered others inner
  have unset (v) : levels.get v = 0 ↔ v ∉ Q.bound := by
    refine ⟨fun h hv => ?_, fun h => by simpa using others v h⟩
    obtain ⟨x, hx, rfl⟩ := List.mem_map.1 hv
    have := inner x hx; omega
  have get (vs : List Nat) (t : Levels) (v) :
      (vs.foldl (fun t v => t.set v 1) t).get v = if v ∈ vs then 1 else t.get v := by
    induction vs generalizing t <;> grind
  have level : Levels.level ((Q.occurring.filter (levels.get · == 0)).foldl
      (fun t v => t.set v 1) levels) = levels.level := by
    ext v; simp only [Levels.level, get, List.mem_filter]; grind
  refine ⟨by simpa only [level], fun v hv => ?_, fun v hv => ?_, List.filter_congr fun v _ => ?_⟩
  · simp only [level]; simp [Levels.level, (unset v).2 hv]
  · simp only [get, List.mem_filter] at hv ⊢; grind
  · have := unset v; grind

end Checker
