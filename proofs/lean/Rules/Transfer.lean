import Rules.Game

/-! Truth depends only on the variables that occur, and the universals that each one sees. -/
namespace Rules
open Spec

def Cnf.Occurs (F : Cnf) (v : Nat) : Prop := ∃ C, F C ∧ ∃ l ∈ C, var l = v

@[inline] def rename (f : Nat → Nat) (l : Lit) : Lit := literal (f (var l)) (sign l)

/-- The variable `v` of `F'` stands for `old v` of `F`. -/
theorem Game.True.transfer {G G' : Game} {F F' : Cnf} (h : G.True F) (old : Nat → Nat)
    (injective : ∀ v w, F'.Occurs v → F'.Occurs w → old v = old w → v = w)
    (alike : ∀ v, F'.Occurs v → G.level (old v) % 2 = G'.level v % 2 ∧
      G.frozen (old v) = G'.frozen v ∧ (G'.frozen v → G.values (old v) = G'.values v))
    (sees : ∀ u v, F'.Occurs u → F'.Occurs v → G'.level u % 2 = 1 → G'.level v % 2 = 0 →
      G.level (old u) ≤ G.level (old v) → G'.level u ≤ G'.level v)
    (covered : ∀ C', F' C' → ∃ C, F C ∧ ∀ l ∈ C, ∃ l' ∈ C', rename old l' = l) : G'.True F' := by
  classical
  obtain ⟨s, hs, wins⟩ := h
  let play (p : Assignment) : Assignment := fun u => decide (∃ v, F'.Occurs v ∧ old v = u ∧ p v)
  let s' (p : Assignment) : Assignment := fun v =>
    if G'.frozen v then G'.values v else if G'.level v % 2 = 1 then p v
    else if F'.Occurs v then s (play p) (old v) else false
  have same (p v) (hv : F'.Occurs v) : s' p v = s (play p) (old v) := by
    have := alike v hv
    have := hs.frozen (play p) (old v)
    have := hs.universal (play p) (old v)
    have : play p (old v) = p v := by
      rw [Bool.eq_iff_iff]
      simp only [play, decide_eq_true_eq]
      exact ⟨fun ⟨w, hw, e, hp⟩ => injective w v hw hv e ▸ hp, fun hp => ⟨v, hv, rfl, hp⟩⟩
    simp only [s']
    grind
  refine ⟨s', ⟨by grind, by grind, fun p q v agree => ?_⟩, fun p C' hC' => ?_⟩
  · simp only [s']
    split; rfl
    split; exact agree v ‹_› (Nat.le_refl _)
    split
    · refine hs.causal _ _ _ fun u odd le => ?_
      simp only [play, decide_eq_decide]
      refine exists_congr fun w => and_congr_right fun hw => and_congr_right fun e => ?_
      subst e
      have odd' := (alike w hw).1 ▸ odd
      rw [agree w odd' (sees w v hw ‹_› odd' (by omega) le)]
    · rfl
  · obtain ⟨C, hC, inside⟩ := covered C' hC'
    obtain ⟨l, hl, ht⟩ := wins (play p) C hC
    obtain ⟨l', hl', rfl⟩ := inside l hl
    refine ⟨l', hl', ?_⟩
    rw [holds, same p _ ⟨C', hC', l', hl', rfl⟩]
    simpa [holds, rename] using ht

theorem Game.True.relevel {G : Game} {F : Cnf} (h : G.True F) (level : Nat → Nat)
    (parity : ∀ v, F.Occurs v → G.level v % 2 = level v % 2)
    (sees : ∀ u v, F.Occurs u → F.Occurs v → level u % 2 = 1 → level v % 2 = 0 →
      G.level u ≤ G.level v → level u ≤ level v) : Game.True { G with level } F :=
  h.transfer id (fun _ _ _ _ => id) (fun v hv => ⟨parity v hv, rfl, fun _ => rfl⟩) sees
    fun C hC => ⟨C, hC, fun l hl => ⟨l, hl, by simp [rename]⟩⟩

end Rules
