import Rules.Transfer

/-! QRAT+ on an existential and on a universal pivot. -/
namespace Rules
open Spec

variable {G : Game} {F : Cnf} {C : Clause} {pivot : Lit} {stop : Nat}

/-- The pivot's block reaches to `stop`: no variable of the other quantifier occurs in between. -/
structure Game.BlockEnd (G : Game) (F : Cnf) (pivot : Lit) (stop : Nat) : Prop where
  le : G.level (var pivot) ≤ stop
  parity : stop % 2 = G.level (var pivot) % 2
  absent : ∀ v, F.Occurs v → G.level (var pivot) < G.level v → G.level v ≤ stop →
    G.level v % 2 = stop % 2

/-- `k` is in the outer part of the clause `D`. -/
def Game.Outer (G : Game) (pivot : Lit) (stop : Nat) (D : Clause) (k : Lit) : Prop :=
  k ∈ D ∧ k ≠ neg pivot ∧ G.level (var k) ≤ stop

/-- The outer part of every clause with the negated pivot, and without the pivot, is satisfied. -/
private def Guard (G : Game) (F : Cnf) (pivot : Lit) (stop : Nat) (σ : Assignment) : Prop :=
  ∀ D, F D → neg pivot ∈ D → pivot ∉ D → ∃ k, G.Outer pivot stop D k ∧ holds σ k

private theorem guard_congr {σ τ : Assignment} (agree : ∀ v, G.level v ≤ stop → σ v = τ v) :
    Guard G F pivot stop σ ↔ Guard G F pivot stop τ := by
  have (D k) (h : G.Outer pivot stop D k) : holds σ k ↔ holds τ k := by
    rw [holds, agree _ h.2.2, holds]
  simp only [Guard]
  grind

private theorem satisfies_of_both {σ : Assignment} {D : Clause} (h : pivot ∈ D)
    (h' : neg pivot ∈ D) : Satisfies σ D := by
  by_cases ht : holds σ pivot
  · exact ⟨_, h, ht⟩
  · exact ⟨_, h', by simpa⟩

theorem Game.existential_pivot (inside : pivot ∈ C) (even : G.level (var pivot) % 2 = 0)
    (free : G.frozen (var pivot) = false) (block : G.BlockEnd (F.add C) pivot stop)
    (resolvents : ∀ D, F D → neg pivot ∈ D → G.Entails F fun k => k ∈ C ∨ G.Outer pivot stop D k) :
    G.Redundant F C := by
  classical
  rintro ⟨s, hs, wins⟩
  obtain ⟨le, parity, absent⟩ := block
  -- The pivot moves to the end of its block, and is made true where that harms no clause.
  let G' : Game := { G with level := fun v => if v = var pivot then stop else G.level v }
  let s' (p : Assignment) : Assignment := fun v =>
    if v = var pivot ∧ Guard G F pivot stop (s p) then sign pivot else s p v
  have strategy : G'.Strategy s' := by
    refine ⟨fun p v => ?_, fun p v => ?_, fun p q v agree => ?_⟩
    · have := hs.frozen p v; grind
    · have := hs.universal p v; grind
    · have same (w) (hw : G.level w ≤ G'.level v) : s p w = s q w :=
        hs.causal p q w fun u odd _ => agree u (by grind) (by grind)
      by_cases e : v = var pivot
      · have := guard_congr (G := G) (F := F) (pivot := pivot) (stop := stop)
          fun w hw => same w (by grind)
        simp only [s', this, same v (by grind)]
      · simp only [s', e, false_and, if_false, same v (by grind)]
  have wins' : Wins s' (F.add C) := by
    intro p D hD
    by_cases guard : Guard G F pivot stop (s p)
    · by_cases hp : pivot ∈ D
      · exact ⟨pivot, hp, by simp [holds, s', guard]⟩
      have hD : F D := hD.resolve_left (by grind)
      obtain ⟨k, hk, ne, ht⟩ : ∃ k ∈ D, k ≠ neg pivot ∧ holds (s p) k := by
        by_cases hn : neg pivot ∈ D
        · obtain ⟨k, outer, ht⟩ := guard D hD hn hp
          exact ⟨k, outer.1, outer.2.1, ht⟩
        · obtain ⟨k, hk, ht⟩ := wins p D hD
          exact ⟨k, hk, by grind, ht⟩
      have : var k ≠ var pivot := fun e => by have := eq_or_neg e; grind
      exact ⟨k, hk, by simpa [holds, s', this] using ht⟩
    · rw [show s' p = s p by simp [s', guard]]
      rcases hD with rfl | hD
      · refine Classical.byContradiction fun unsatisfied => guard fun E hE hn _ => ?_
        obtain ⟨k, hk | hk, ht⟩ := resolvents E hE hn s hs wins p
        · exact absurd ⟨k, hk, ht⟩ unsatisfied
        · exact ⟨k, hk, ht⟩
      · exact wins p D hD
  refine Game.True.relevel (G := G') ⟨s', strategy, wins'⟩ G.level (by grind) fun u v hu _ => ?_
  have := absent u hu
  grind

theorem Game.universal_pivot {C' : Clause} (hC : F C) (single : neg pivot ∉ C)
    (odd : G.level (var pivot) % 2 = 1) (free : G.frozen (var pivot) = false)
    (block : G.BlockEnd F pivot stop) (rest : ∀ k ∈ C, k ≠ pivot → k ∈ C')
    (resolvents : ∀ D, F D → neg pivot ∈ D → G.Entails F fun k => k ∈ C' ∨ G.Outer pivot stop D k) :
    G.Redundant F C' := by
  classical
  rintro ⟨s, hs, wins⟩
  obtain ⟨le, parity, absent⟩ := block
  -- Where that harms no clause, the variables beyond the block answer as if the pivot were false.
  let flip (p : Assignment) : Assignment := p.set (var pivot) (!sign pivot)
  let s' (p : Assignment) : Assignment := fun v =>
    if stop < G.level v ∧ Guard G F pivot stop (s p) then s (flip p) v else s p v
  have flipped (p) : ¬ holds (s (flip p)) pivot := by
    simp [holds, hs.universal _ _ free odd, flip, Assignment.set]
  have unmoved (p v) (hv : F.Occurs v) (ne : v ≠ var pivot) (h : G.level v ≤ stop) :
      s (flip p) v = s p v := by
    cases hz : G.frozen v
    · by_cases hu : G.level v % 2 = 1
      · simp [hs.universal _ _ hz hu, flip, Assignment.set, ne]
      · have := absent v hv
        exact hs.causal _ _ _ fun u _ _ => by grind [Assignment.set]
    · rw [hs.frozen _ _ hz, hs.frozen _ _ hz]
  refine ⟨s', ⟨fun p v => ?_, fun p v => ?_, fun p q v agree => ?_⟩, fun p D hD => ?_⟩
  · have := hs.frozen p v; have := hs.frozen (flip p) v; grind
  · have := hs.universal p v; have := hs.universal (flip p) v; grind [Assignment.set]
  · have same (w) (hw : G.level w ≤ G.level v) : s p w = s q w :=
      hs.causal p q w fun u odd _ => agree u odd (by omega)
    by_cases deep : stop < G.level v
    · have := guard_congr (G := G) (F := F) (pivot := pivot) (stop := stop)
        fun w hw => same w (by omega)
      have moved := hs.causal (flip p) (flip q) v (by grind [Assignment.set])
      simp only [s', this, moved, same v (Nat.le_refl _)]
    · simp only [s', deep, false_and, if_false, same v (Nat.le_refl _)]
  by_cases guard : Guard G F pivot stop (s p)
  · have plain (E) (hE : F E) (hn : neg pivot ∉ E) : ∃ k ∈ E, k ≠ pivot ∧ holds (s' p) k := by
      obtain ⟨k, hk, ht⟩ := wins (flip p) E hE
      have ne : k ≠ pivot := fun e => flipped p (e ▸ ht)
      have := unmoved p (var k) ⟨E, hE, k, hk, rfl⟩ fun e => by have := eq_or_neg e; grind
      exact ⟨k, hk, ne, by grind [holds]⟩
    rcases hD with rfl | hD
    · obtain ⟨k, hk, ne, ht⟩ := plain C hC single
      exact ⟨k, rest k hk ne, ht⟩
    by_cases hn : neg pivot ∈ D
    · by_cases hp : pivot ∈ D
      · exact satisfies_of_both hp hn
      obtain ⟨k, ⟨hk, _, outer⟩, ht⟩ := guard D hD hn hp
      exact ⟨k, hk, by grind [holds]⟩
    · obtain ⟨k, hk, _, ht⟩ := plain D hD hn
      exact ⟨k, hk, ht⟩
  · rw [show s' p = s p by simp [s', guard]]
    rcases hD with rfl | hD
    · refine Classical.byContradiction fun unsatisfied => guard fun E hE hn _ => ?_
      obtain ⟨k, hk | hk, ht⟩ := resolvents E hE hn s hs wins p
      · exact absurd ⟨k, hk, ht⟩ unsatisfied
      · exact ⟨k, hk, ht⟩
    · exact wins p D hD

end Rules
