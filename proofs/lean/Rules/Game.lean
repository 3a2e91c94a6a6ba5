import Spec

/-! Truth as the existence of a winning strategy, over levels: the terms of the rules. -/
namespace Rules
open Spec

/-- `2 * v` is the variable `v`, and `2 * v + 1` its negation. -/
abbrev Lit := Nat
abbrev Clause := Array Lit
/-- A set of clauses. -/
abbrev Cnf := Clause → Prop

@[inline] def var (l : Lit) : Nat := l / 2
@[inline] def neg (l : Lit) : Lit := if l % 2 = 0 then l + 1 else l - 1
@[inline] def literal (v : Nat) (positive : Bool) : Lit := if positive then 2 * v else 2 * v + 1
@[inline] def sign (l : Lit) : Bool := l % 2 = 0
@[inline] def encode (number : Int) : Lit := literal number.natAbs (0 ≤ number)

@[simp, grind =] theorem neg_neg (l : Lit) : neg (neg l) = l := by grind [neg]
@[simp, grind =] theorem var_neg (l : Lit) : var (neg l) = var l := by grind [neg, var]
@[simp, grind =] theorem sign_neg (l : Lit) : sign (neg l) = !sign l := by grind [neg, sign]
@[simp, grind =] theorem var_literal (v b) : var (literal v b) = v := by grind [var, literal]
@[simp, grind =] theorem sign_literal (v b) : sign (literal v b) = b := by grind [sign, literal]
@[simp, grind =] theorem literal_self (l : Lit) : literal (var l) (sign l) = l := by
  grind [var, sign, literal]

theorem eq_or_neg {k l : Lit} (h : var k = var l) : k = l ∨ k = neg l := by grind [var, neg]

/-- The literal is true. -/
def holds (σ : Assignment) (l : Lit) : Prop := σ (var l) = sign l
def Satisfies (σ : Assignment) (C : Clause) : Prop := ∃ l ∈ C, holds σ l

@[simp, grind =] theorem holds_neg (σ l) : holds σ (neg l) ↔ ¬ holds σ l := by grind [holds]

/-- Odd levels are universal. The frozen variables are constants, whatever their level. -/
structure Game where
  level : Nat → Nat
  frozen : Nat → Bool
  values : Assignment

/-- A strategy completes a play, of which it reads only the universals. -/
structure Game.Strategy (G : Game) (s : Assignment → Assignment) : Prop where
  frozen : ∀ p v, G.frozen v → s p v = G.values v
  universal : ∀ p v, G.frozen v = false → G.level v % 2 = 1 → s p v = p v
  causal : ∀ p q v, (∀ u, G.level u % 2 = 1 → G.level u ≤ G.level v → p u = q u) → s p v = s q v

def Wins (s : Assignment → Assignment) (F : Cnf) : Prop := ∀ p C, F C → Satisfies (s p) C

def Game.True (G : Game) (F : Cnf) : Prop := ∃ s, G.Strategy s ∧ Wins s F

/-- Every strategy that wins `F` satisfies `R`. -/
def Game.Entails (G : Game) (F : Cnf) (R : Lit → Prop) : Prop :=
  ∀ s, G.Strategy s → Wins s F → ∀ p, ∃ l, R l ∧ holds (s p) l

def Cnf.add (F : Cnf) (C : Clause) : Cnf := fun D => D = C ∨ F D

/-- Adding the clause keeps the formula true. -/
def Game.Redundant (G : Game) (F : Cnf) (C : Clause) : Prop := G.True F → G.True (F.add C)

variable {G : Game} {F F' : Cnf}

theorem Game.True.subsumed (h : G.True F) (sub : ∀ C', F' C' → ∃ C, F C ∧ ∀ l ∈ C, l ∈ C') :
    G.True F' := by
  obtain ⟨s, hs, wins⟩ := h
  refine ⟨s, hs, fun p C' hC' => ?_⟩
  obtain ⟨C, hC, inside⟩ := sub C' hC'
  obtain ⟨l, hl, ht⟩ := wins p C hC
  exact ⟨l, inside l hl, ht⟩

theorem Game.True.mono (h : G.True F) (sub : ∀ C, F' C → F C) : G.True F' :=
  h.subsumed fun C hC => ⟨C, sub C hC, fun _ => id⟩

theorem Game.Entails.mono {R R' : Lit → Prop} (h : G.Entails F R) (sub : ∀ l, R l → R' l) :
    G.Entails F R' := fun s hs wins p =>
  (h s hs wins p).imp fun l hl => ⟨sub l hl.1, hl.2⟩

theorem Game.Entails.redundant {C : Clause} (h : G.Entails F (· ∈ C)) : G.Redundant F C := by
  rintro ⟨s, hs, wins⟩
  refine ⟨s, hs, ?_⟩
  rintro p D (rfl | hD)
  · exact h s hs wins p
  · exact wins p D hD

theorem Game.entails_tautology {R : Lit → Prop} {l} (h : R l) (h' : R (neg l)) : G.Entails F R := by
  intro s _ _ p
  by_cases ht : holds (s p) l
  · exact ⟨l, h, ht⟩
  · exact ⟨neg l, h', by simpa⟩

theorem Game.true_of_no_clause (h : ∀ C, ¬ F C) : G.True F := by
  refine ⟨fun p v => if G.frozen v then G.values v else G.level v % 2 = 1 && p v, ⟨?_, ?_, ?_⟩, ?_⟩
  all_goals grind [Wins]

theorem Game.false_of_empty_clause (h : F #[]) : ¬ G.True F := by
  rintro ⟨s, _, wins⟩
  simpa [Satisfies] using wins (fun _ => false) _ h

end Rules
