import Rules.Game

/-! Unit propagation with universal reduction. -/
namespace Rules
open Spec

variable {G : Game} {s : Assignment → Assignment}

/-- Some universals of a clause are set aside. Then a winning strategy satisfies another literal in
a play that differs from `p` only on those. -/
theorem Game.Strategy.reduce (hs : G.Strategy s) {C : Clause} (wins : ∀ p, Satisfies (s p) C)
    (aside : Lit → Prop) (p : Assignment)
    (universal : ∀ l, aside l → G.level (var l) % 2 = 1 ∧ G.frozen (var l) = false ∧
      ¬ aside (neg l)) :
    ∃ q : Assignment, (∀ u, p u = q u ∨ ∃ l, aside l ∧ var l = u) ∧
      ∃ k ∈ C, ¬ aside k ∧ holds (s q) k := by
  classical
  let q : Assignment := fun u =>
    if aside (literal u true) then false else if aside (literal u false) then true else p u
  obtain ⟨k, hk, ht⟩ := wins q
  refine ⟨q, fun u => ?_, k, hk, fun ha => ?_, ht⟩
  · have := var_literal u true
    have := var_literal u false
    grind
  · obtain ⟨odd, free, single⟩ := universal k ha
    rw [holds, hs.universal q _ free odd] at ht
    have := literal_self k
    have := literal_self (neg k)
    cases hsign : sign k <;> grind

/-- The literal is false in every play that agrees with `p` down to this depth. -/
def Game.Falsified (G : Game) (s : Assignment → Assignment) (p : Assignment) (depth : Nat)
    (l : Lit) : Prop :=
  ∀ q : Assignment, (∀ u, G.level u ≤ depth → p u = q u) → ¬ holds (s q) l

theorem Game.Strategy.falsified (hs : G.Strategy s) {p depth l} (h : ¬ holds (s p) l)
    (shallow : G.level (var l) ≤ depth) : G.Falsified s p depth l := by
  intro q agree
  rwa [holds, ← hs.causal p q _ fun u _ le => agree u (by omega)]

/-- Each literal of the clause is falsified, set aside or kept. Then one that is kept is true. -/
theorem Game.Strategy.propagate (hs : G.Strategy s) {C : Clause} (wins : ∀ p, Satisfies (s p) C)
    {p : Assignment} {depth : Nat} (aside kept : Lit → Prop)
    (parts : ∀ l ∈ C, G.Falsified s p depth l ∨ aside l ∨ kept l)
    (universal : ∀ l, aside l → G.level (var l) % 2 = 1 ∧ G.frozen (var l) = false ∧
      ¬ aside (neg l))
    (deep : ∀ l, aside l → depth < G.level (var l))
    (deeper : ∀ l k, aside l → kept k → G.level (var k) < G.level (var l))
    (q : Assignment) (agree : ∀ u, G.level u ≤ depth → p u = q u) :
      ∃ k, kept k ∧ holds (s q) k := by
  obtain ⟨q', near, k, hk, stays, ht⟩ := hs.reduce wins aside q universal
  rcases parts k hk with gone | ha | hkept
  · refine absurd ht (gone q' fun u le => ?_)
    rcases near u with e | ⟨l, hl, rfl⟩
    · rw [agree u le, e]
    · have := deep l hl; omega
  · contradiction
  · refine ⟨k, hkept, ?_⟩
    rwa [holds, hs.causal q q' _ fun u _ le => ?_]
    rcases near u with e | ⟨l, hl, rfl⟩
    · exact e
    · have := deeper l k hl hkept; omega

/-- Universal reduction, of any number of literals. -/
theorem Game.universal_reduction {F : Cnf} {C : Clause} (hC : F C) (removed : Lit → Prop)
    (universal : ∀ l, removed l → G.level (var l) % 2 = 1 ∧ G.frozen (var l) = false ∧ neg l ∉ C)
    (deeper : ∀ l, removed l → ∀ k ∈ C,
      G.level (var k) % 2 = 0 → G.level (var k) < G.level (var l)) :
    G.Entails F fun k => k ∈ C ∧ ¬ removed k := by
  intro s hs wins p
  obtain ⟨q, near, k, hk, stays, ht⟩ :=
    hs.reduce (wins · C hC) (fun l => removed l ∧ l ∈ C) p (by grind)
  refine ⟨k, ⟨hk, by grind⟩, ?_⟩
  suffices s p (var k) = s q (var k) by rwa [holds, this]
  by_cases even : G.level (var k) % 2 = 0
  · refine hs.causal _ _ _ fun u _ le => ?_
    rcases near u with e | ⟨l, hl, rfl⟩
    · exact e
    · have := deeper l hl.1 k hk even; omega
  · cases free : G.frozen (var k)
    · rw [hs.universal _ _ free (by omega), hs.universal _ _ free (by omega)]
      rcases near (var k) with e | ⟨l, hl, e⟩
      · exact e
      · have := eq_or_neg e.symm; grind
    · rw [hs.frozen _ _ free, hs.frozen _ _ free]

end Rules
