import Checker.Invariant
import Checker.Reader

/-! The state before the first step. -/
namespace Checker
open Rules Spec

def isRange (text : List Char) : Bool :=
  (range? text).any fun (first, last) => 0 < first ∧ first ≤ last

/-- Such as `1-4,9`. -/
def isVariableList (text : String) : Bool := (text.toList.splitOn ',').all isRange

/-- The variables that the caller freezes. -/
def frozenRanges (flags : Flags) (F : Formula) : List (Nat × Nat) :=
  if flags.outermost then
    let block := Std.HashSet.ofList (outermost F.free F.qbf.quantified)
    flags.ranges ++ block.toList.map fun v => (v, v)
  else flags.ranges

def load (P : Prefix) : List (List Int) → (name : Nat) → Database → Marks → Check (Database × Marks)
  | [], _, db, marks => pure (db, marks)
  | numbers :: later, name, db, marks => do
    let (marks, C) := marks.collect numbers
    load P later (name + 1) (← db.insert P name C) marks

def State.start (F : Formula) (ranges : List (Nat × Nat)) : Check State := do
  let ⟨⟨quantified, clauses⟩, levels, innermost, free⟩ := F
  let frozen := Ranges.ofList ranges
  let abstracted := quantified.foldl (init := 0) fun abstracted x =>
    if frozen.contains x.2 then max abstracted (levels.level x.2) else abstracted
  let outermost := if free.isEmpty then (quantified.head?.map (levels.level ·.2)).getD 0 else 0
  require (abstracted ≤ outermost) "a frozen variable is not outermost"
  let P : Prefix := { levels, innermost, frozen, abstracted }
  let (db, marks) ← load P clauses 1 {} .empty
  return { P, db, marks }

theorem frozenRanges_covers {flags : Flags} {F : Formula} (h : F.Faithful) (v)
    (hv : flags.frozen F.qbf v) : ∃ r ∈ frozenRanges flags F, r.1 ≤ v ∧ v ≤ r.2 := by
  simp only [Flags.frozen, decide_eq_true_eq, List.any_eq_true] at hv
  rcases hv with ⟨r, listed, inside⟩ | ⟨all, inside⟩
  · exact ⟨r, by unfold frozenRanges; split <;> simp [listed], inside⟩
  · exact ⟨(v, v), by simp [frozenRanges, all, h.free, inside], by simp⟩

private theorem load_ok {P lists name marks marks'} {db db' : Database} (indexed : db.Indexed P)
    (h : load P lists name db marks = .ok (db', marks')) : db'.Indexed P ∧
      (∀ C, db.cnf C → db'.cnf C) ∧
      (∀ C, db'.cnf C → db.cnf C ∨ ∃ numbers ∈ lists, ∀ l, l ∈ C ↔ l ∈ clauseOf numbers) ∧
      ∀ numbers ∈ lists, ∃ C, db'.cnf C ∧ ∀ l, l ∈ C ↔ l ∈ clauseOf numbers := by
  induction lists generalizing name db marks with
  | nil => simp_all [load]
  | cons numbers lists ih =>
    simp only [load, bind_ok] at h
    obtain ⟨_, inserted, h⟩ := h
    obtain ⟨indexed, stays, only, all⟩ := ih (indexed.insert inserted) h
    rw [Database.insert_cnf inserted] at stays only
    have same (l) : l ∈ (marks.collect numbers).2 ↔ l ∈ clauseOf numbers := by
      simp [Marks.mem_collect, clauseOf]
    refine ⟨indexed, fun C hC => stays C (.inr hC), fun C hC => ?_,
      List.forall_mem_cons.2 ⟨⟨_, stays _ (.inl rfl), same⟩, all⟩⟩
    rcases only C hC with (rfl | old) | ⟨other, listed, same⟩
    · exact .inr ⟨numbers, by simp, same⟩
    · exact .inl old
    · exact .inr ⟨other, by simp [listed], same⟩

theorem State.start_ok {F : Formula} (faithful : F.Faithful) {ranges s} {Z : Nat → Bool}
    (covers : ∀ v, Z v → ∃ r ∈ ranges, r.1 ≤ v ∧ v ≤ r.2) (h : State.start F ranges = .ok s)
      (claim α) :
    s.Keeps claim Z α (F.qbf.TrueUnder Z α) := by
  simp only [State.start, bind_ok, pure_ok] at h
  obtain ⟨_, -, ⟨db, marks⟩, loaded, rfl⟩ := h
  obtain ⟨indexed, -, only, all⟩ := load_ok .empty loaded
  replace only (C) (hC : db.cnf C) := (only C hC).resolve_left (by simp [Database.cnf])
  simp only [← Ranges.contains_ofList] at covers
  rw [faithful.adequate]
  refine ⟨⟨rfl, covers, fun v hz odd => ?_⟩, indexed, .empty, .empty, ?_,
    fun _ ht => ht.subsumed fun C hC => ?_, fun _ ht => Game.True.subsumed ht ?_⟩
  · have bound : v ∈ F.qbf.bound := Classical.byContradiction fun h => by
      simp [Prefix.game, faithful.unbound v h] at odd
    have deepest (xs : List (Quantifier × Nat)) (start)
        (h : F.levels.level v ≤ start ∨ v ∈ xs.map (·.2)) :
        F.levels.level v ≤ xs.foldl (init := start) fun abstracted x =>
          if (Ranges.ofList ranges).contains x.2 then max abstracted (F.levels.level x.2)
          else abstracted := by
      induction xs generalizing start with
      | nil => simpa using h
      | cons x xs ih =>
        rw [List.map_cons, List.mem_cons] at h
        exact ih _ (by have := covers v hz; grind)
    exact deepest _ _ (.inr bound)
  · rintro v ⟨C, hC, l, hl, e⟩
    obtain ⟨numbers, listed, same⟩ := only C hC
    simpa [Prefix.declares] using
      faithful.declared v (occurs_matrix.1 ⟨_, ⟨numbers, listed, rfl⟩, l, (same l).1 hl, e⟩)
  · obtain ⟨numbers, listed, same⟩ := only C hC
    exact ⟨_, ⟨numbers, listed, rfl⟩, fun l => (same l).2⟩
  · rintro _ ⟨numbers, listed, rfl⟩
    obtain ⟨C, hC, same⟩ := all numbers listed
    exact ⟨C, hC, fun l => (same l).1⟩

end Checker
