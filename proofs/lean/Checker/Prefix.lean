import Checker.Ranges
import Checker.Table
import Rules.Game

/-! The levels of the variables, and which are frozen. -/
namespace Checker
open Rules

/-- By variable, one more than its level; 0 if it is not declared. -/
abbrev Levels := Table Nat

@[inline] def Levels.level (levels : Levels) (v : Nat) : Nat := levels.get v - 1

structure Prefix where
  levels : Levels
  /-- The deepest level of IN. -/
  innermost : Nat
  frozen : Ranges
  /-- No universal up to this level is reduced while propagating. -/
  abstracted : Nat

namespace Prefix

@[inline] def depth (P : Prefix) (l : Lit) : Nat := P.levels.level (var l)
@[inline] def declares (P : Prefix) (v : Nat) : Bool := P.levels.get v != 0

/-- The checker may take more variables for frozen than the claim does. -/
structure Describes (P : Prefix) (G : Game) : Prop where
  level : G.level = P.levels.level
  frozen : ∀ v, G.frozen v → P.frozen.contains v
  abstracted : ∀ v, G.frozen v → G.level v % 2 = 1 → G.level v ≤ P.abstracted

theorem Describes.depth {P : Prefix} {G} (h : P.Describes G) (l) : P.depth l = G.level (var l) := by
  rw [h.level]; rfl

theorem Describes.free {P : Prefix} {G v} (h : P.Describes G) (hv : P.frozen.contains v = false) :
    G.frozen v = false := by
  have := h.frozen v; grind

end Checker.Prefix
