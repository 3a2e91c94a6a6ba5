import Rules.Transfer

/-! A formula is true by the specification's recursion exactly if it has a winning strategy. -/
namespace Rules
open Spec

/-- The levels are those of this prefix. -/
structure Ordered (level : Nat → Nat) (P : List (Quantifier × Nat)) : Prop where
  sorted : P.Pairwise fun x y => x.2 ≠ y.2 ∧ level x.2 ≤ level y.2
  parity : ∀ x ∈ P, level x.2 % 2 = 1 ↔ x.1 = .all

/-- A strategy for the pending variables, after the others have got their values in `σ`. -/
private structure Partial (level : Nat → Nat) (pending : Nat → Prop) (σ : Assignment)
    (s : Assignment → Assignment) : Prop where
  settled : ∀ p v, ¬ pending v → s p v = σ v
  universal : ∀ p v, pending v → level v % 2 = 1 → s p v = p v
  causal : ∀ p q v, (∀ u, pending u → level u % 2 = 1 → level u ≤ level v → p u = q u) →
    s p v = s q v

section
variable {level : Nat → Nat} {pending : Nat → Prop} {v : Nat} {σ : Assignment}
  {goal : Assignment → Prop}

private theorem all_step (fresh : ¬ pending v) (first : ∀ u, pending u → level v ≤ level u)
    (odd : level v % 2 = 1) : (∀ b, ∃ s, Partial level pending (σ.set v b) s ∧ ∀ p, goal (s p)) ↔
      ∃ s, Partial level (fun u => u = v ∨ pending u) σ s ∧ ∀ p, goal (s p) := by
  constructor
  · intro h
    obtain ⟨s, hs⟩ := Classical.axiomOfChoice h
    refine ⟨fun p => s (p v) p, ⟨fun p w => ?_, fun p w => ?_, fun p q w agree => ?_⟩,
      fun p => (hs _).2 p⟩
    · have := (hs (p v)).1.settled p w; grind [Assignment.set]
    · have := (hs (p v)).1.settled p w; have := (hs (p v)).1.universal p w; grind [Assignment.set]
    · by_cases hw : pending w
      · rw [agree v (.inl rfl) odd (first w hw)]
        exact (hs _).1.causal p q w fun u hu => agree u (.inr hu)
      · rw [(hs _).1.settled p w hw, (hs _).1.settled q w hw]
        grind [Assignment.set]
  · rintro ⟨s, hs, wins⟩ b
    refine ⟨fun p => s (p.set v b), ⟨fun p w => ?_, fun p w => ?_, fun p q w agree => ?_⟩,
      fun p => wins _⟩
    · have := hs.settled (p.set v b) w; have := hs.universal (p.set v b) w; grind [Assignment.set]
    · have := hs.universal (p.set v b) w; grind [Assignment.set]
    · exact hs.causal _ _ w (by grind [Assignment.set])

private theorem exists_step (first : ∀ u, pending u → level v ≤ level u)
    (even : level v % 2 = 0) : (∃ b s, Partial level pending (σ.set v b) s ∧ ∀ p, goal (s p)) ↔
      ∃ s, Partial level (fun u => u = v ∨ pending u) σ s ∧ ∀ p, goal (s p) := by
  constructor
  · rintro ⟨b, s, hs, wins⟩
    refine ⟨s, ⟨fun p w => ?_, fun p w => ?_, fun p q w agree => ?_⟩, wins⟩
    · have := hs.settled p w; grind [Assignment.set]
    · have := hs.universal p w; grind
    · exact hs.causal p q w fun u hu => agree u (.inr hu)
  · rintro ⟨s, hs, wins⟩
    refine ⟨s σ v, s, ⟨fun p w => ?_, fun p w hw => hs.universal p w (.inr hw), ?_⟩, wins⟩
    · have := hs.settled p w
      have := hs.causal p σ v (by grind)
      grind [Assignment.set]
    · exact fun p q w agree => hs.causal p q w (by grind)
end

private theorem holds_iff {level clauses frozen P} (ordered : Ordered level P) (σ : Assignment) :
    Holds clauses frozen P σ ↔
      ∃ s, Partial level (fun v => frozen v = false ∧ v ∈ P.map (·.2)) σ s ∧
        ∀ p, Holds clauses frozen [] (s p) := by
  induction P generalizing σ with
  | nil =>
    refine ⟨fun h => ⟨fun _ => σ, ⟨by simp, by simp, by simp⟩, fun _ => h⟩, fun ⟨s, hs, wins⟩ => ?_⟩
    exact (funext fun v => hs.settled σ v (by simp) : s σ = σ) ▸ wins σ
  | cons x P ih =>
    obtain ⟨q, v⟩ := x
    obtain ⟨before, sorted⟩ := List.pairwise_cons.1 ordered.sorted
    have parity := ordered.parity (q, v) (by simp)
    replace ih := ih ⟨sorted, fun x hx => ordered.parity x (by simp [hx])⟩
    conv => lhs; unfold Holds
    split
    · rw [ih, show (fun u => frozen u = false ∧ u ∈ ((q, v) :: P).map (·.2)) =
        fun u => frozen u = false ∧ u ∈ P.map (·.2) by ext; grind]
    · rw [show (fun u => frozen u = false ∧ u ∈ ((q, v) :: P).map (·.2)) =
        fun u => u = v ∨ frozen u = false ∧ u ∈ P.map (·.2) by ext; grind]
      cases q <;> simp only [ih]
      · exact all_step (by grind) (by grind) (by grind)
      · exact exists_step (by grind) (by grind)

def clauseOf (numbers : List Int) : Clause := (numbers.map encode).toArray

def matrix (Q : Qbf) : Cnf := fun C => ∃ numbers ∈ Q.clauses, clauseOf numbers = C

theorem occurs_matrix {Q : Qbf} {v} : (matrix Q).Occurs v ↔ v ∈ Q.occurring := by
  simp only [Cnf.Occurs, matrix, Qbf.occurring, List.mem_map, List.mem_flatten]
  constructor
  · rintro ⟨_, ⟨numbers, h, rfl⟩, l, hl, rfl⟩
    obtain ⟨n, hn, rfl⟩ : ∃ n ∈ numbers, encode n = l := by simpa [clauseOf] using hl
    exact ⟨n, ⟨numbers, h, hn⟩, by simp [encode]⟩
  · rintro ⟨n, ⟨numbers, h, hn⟩, rfl⟩
    exact ⟨_, ⟨numbers, h, rfl⟩, encode n, by simp [clauseOf]; grind, by simp [encode]⟩

theorem adequacy {Q : Qbf} {G : Game} (ordered : Ordered G.level Q.quantified)
    (free : ∀ v, v ∉ Q.bound → G.level v = 0) :
    Q.TrueUnder G.frozen G.values ↔ G.True (matrix Q) := by
  have leaf (σ) : Holds Q.clauses G.frozen [] σ ↔ ∀ C, matrix Q C → Satisfies σ C := by
    have each (numbers : List Int) :
        Satisfies σ (clauseOf numbers) ↔ ∃ n ∈ numbers, holds σ (encode n) := by
      simp only [Satisfies, clauseOf, List.mem_toArray, List.mem_map]; grind
    simp [Holds, matrix, each, holds, encode]
  simp only [Qbf.TrueUnder, holds_iff ordered, leaf]
  simp only [Qbf.bound] at free
  constructor
  · rintro ⟨σ, fixed, s, hs, wins⟩
    refine ⟨s, ⟨fun p v hv => ?_, fun p v hv odd => ?_, fun p q v agree => ?_⟩, wins⟩
    · rw [hs.settled p v (by simp [hv]), fixed v hv]
    · exact hs.universal p v ⟨hv, Classical.byContradiction fun h => by simp [free v h] at odd⟩ odd
    · exact hs.causal p q v fun u _ => agree u
  · rintro ⟨s, hs, wins⟩
    let mask (p : Assignment) : Assignment := fun v => !G.frozen v && p v
    refine ⟨s G.values, hs.frozen _, fun p => s (mask p), ⟨fun p v hv => ?_, fun p v hv odd => ?_,
      fun p q v agree => hs.causal _ _ v fun u odd le => ?_⟩, fun p => wins _⟩
    · cases hz : G.frozen v
      · have := free v fun h => hv ⟨hz, h⟩
        exact hs.causal _ _ v fun u _ _ => by omega
      · rw [hs.frozen _ _ hz, hs.frozen _ _ hz]
    · simp [hs.universal _ v hv.1 odd, mask, hv.1]
    · cases hz : G.frozen u <;> simp [mask, hz]
      exact agree u ⟨hz, Classical.byContradiction fun h => by simp [free u h] at odd⟩ odd le

end Rules
