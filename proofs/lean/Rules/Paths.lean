import Rules.Game

/-! Extended universal reduction: no resolution path leads to the negated pivot. -/
namespace Rules
open Spec

/-- A path may pass through this literal. -/
def Deep (level : Nat → Nat) (pivot k : Lit) : Prop :=
  level (var pivot) < level (var k) ∧ level (var k) % 2 = 0

/-- A path that leaves a clause by `k` can go on only within `S`, and meets no negated pivot. -/
def Blocked (level : Nat → Nat) (F : Cnf) (pivot : Lit) (S : Lit → Prop) (k : Lit) : Prop :=
  ∀ D, F D → neg k ∈ D → neg pivot ∉ D ∧ ∀ j ∈ D, Deep level pivot j → j ≠ neg k → S j

def Closed (level : Nat → Nat) (F : Cnf) (pivot : Lit) (S : Lit → Prop) : Prop :=
  ∀ k, S k → Blocked level F pivot S k

theorem Closed.subsumed {level F F' pivot S} (h : Closed level F pivot S)
    (sub : ∀ C', F' C' → ∃ C, F C ∧ ∀ l ∈ C', l ∈ C) : Closed level F' pivot S := by
  intro k hk D' hD' hn
  obtain ⟨D, hD, inside⟩ := sub D' hD'
  have := h k hk D hD (inside _ hn)
  grind

theorem Game.no_path {G : Game} {F : Cnf} {C C' : Clause} {pivot : Lit} {S : Lit → Prop} (hC : F C)
    (single : neg pivot ∉ C) (odd : G.level (var pivot) % 2 = 1)
    (free : G.frozen (var pivot) = false) (closed : Closed G.level F pivot S)
    (start : ∀ k ∈ C, Deep G.level pivot k → S k) (rest : ∀ k ∈ C, k ≠ pivot → k ∈ C') :
    G.Redundant F C' := by
  classical
  rintro ⟨s, hs, wins⟩
  -- A literal that a path reaches is true if it would be with the pivot false.
  let flip (p : Assignment) : Assignment := p.set (var pivot) (!sign pivot)
  let T (k : Lit) := S k ∧ Deep G.level pivot k
  let s' (p : Assignment) : Assignment := fun v =>
    if T (literal v (s (flip p) v)) then s (flip p) v else s p v
  have shallow (p k) (h : ¬ Deep G.level pivot k) (ne : var k ≠ var pivot) :
      s (flip p) (var k) = s p (var k) := by
    cases hz : G.frozen (var k)
    · by_cases hu : G.level (var k) % 2 = 1
      · simp [hs.universal _ _ hz hu, flip, Assignment.set, ne]
      · exact hs.causal _ _ _ fun u _ _ => by grind [Assignment.set, Deep]
    · rw [hs.frozen _ _ hz, hs.frozen _ _ hz]
  refine ⟨s', ⟨fun p v => ?_, fun p v hz hu => ?_, fun p q v agree => ?_⟩, fun p D hD => ?_⟩
  · have := hs.frozen p v; have := hs.frozen (flip p) v; grind
  · simp [s', T, Deep, hu, hs.universal p v hz hu]
  · have moved := hs.causal (flip p) (flip q) v (by grind [Assignment.set])
    simp only [s', moved, hs.causal p q v agree]
  have reached (j) (hj : T j) (ht : holds (s (flip p)) j) : holds (s' p) j := by
    simp only [holds] at ht; simp [holds, s', ht, hj]
  have both (j) (h0 : holds (s (flip p)) j) (h1 : holds (s p) j) : holds (s' p) j := by
    simp only [holds] at h0 h1; simp [holds, s', h0, h1]
  have unentered (j) (hj : ¬ T (neg j)) (ht : holds (s p) j) : holds (s' p) j := by
    by_cases h0 : holds (s (flip p)) j
    · exact both j h0 ht
    · have h0 := (holds_neg _ _).2 h0
      have e := literal_self (neg j)
      rw [← h0, var_neg] at e
      simpa only [holds, s', e, hj, if_false] using ht
  have plain (E) (hE : F E) (hn : neg pivot ∉ E) : ∃ j ∈ E, j ≠ pivot ∧ holds (s (flip p)) j ∧
      ((Deep G.level pivot j → S j) → holds (s' p) j) := by
    obtain ⟨j, hj, ht⟩ := wins (flip p) E hE
    have ne : j ≠ pivot := by
      rintro rfl
      simp [holds, hs.universal _ _ free odd, flip, Assignment.set] at ht
    refine ⟨j, hj, ne, ht, fun hS => ?_⟩
    by_cases deep : Deep G.level pivot j
    · exact reached j ⟨hS deep, deep⟩ ht
    · refine both j ht ?_
      rwa [holds, ← shallow p j deep fun e => by have := eq_or_neg e; grind]
  rcases hD with rfl | hD
  · obtain ⟨j, hj, ne, _, ht⟩ := plain C hC single
    exact ⟨j, rest j hj ne, ht (start j hj)⟩
  obtain ⟨i, hi, h1⟩ := wins p D hD
  by_cases entry : T (neg i)
  · obtain ⟨hn, onward⟩ := closed _ entry.1 D hD (by simpa)
    obtain ⟨j, hj, _, h0, ht⟩ := plain D hD hn
    by_cases e : j = i
    · exact ⟨i, hi, both i (e ▸ h0) h1⟩
    · exact ⟨j, hj, ht fun deep => onward j hj deep (by simpa)⟩
  · exact ⟨i, hi, unentered i entry h1⟩

end Rules
