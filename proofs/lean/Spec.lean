/-! What a verdict means. This file imports nothing, and is all that a reader has to audit. -/
namespace Spec

/-! ## Formulas and their truth -/

inductive Quantifier | all | exists
  deriving DecidableEq

/-- The prefix goes from the outermost variable inwards. The literal `-v` negates `v`. -/
structure Qbf where
  quantified : List (Quantifier × Nat)
  clauses : List (List Int)

abbrev Assignment := Nat → Bool

def Assignment.set (σ : Assignment) (v : Nat) (value : Bool) : Assignment :=
  fun w => if w = v then value else σ w

/-- The recursion over the prefix. A frozen variable keeps the value that it has. -/
def Holds (clauses : List (List Int)) (frozen : Nat → Bool) :
    List (Quantifier × Nat) → Assignment → Prop
  | [], σ => ∀ clause ∈ clauses, ∃ literal ∈ clause, σ literal.natAbs = decide (0 ≤ literal)
  | (q, v) :: inner, σ =>
    if frozen v then Holds clauses frozen inner σ
    else match q with
      | .all => ∀ value, Holds clauses frozen inner (σ.set v value)
      | .exists => ∃ value, Holds clauses frozen inner (σ.set v value)

/-- `α` gives the frozen variables their values. Free variables are outermost and existential. -/
def Qbf.TrueUnder (F : Qbf) (frozen : Nat → Bool) (α : Assignment) : Prop :=
  ∃ σ : Assignment, (∀ v, frozen v → σ v = α v) ∧ Holds F.clauses frozen F.quantified σ

def Qbf.bound (F : Qbf) : List Nat := F.quantified.map (·.2)
def Qbf.occurring (F : Qbf) : List Nat := F.clauses.flatten.map Int.natAbs
def Qbf.free (F : Qbf) : List Nat := F.occurring.filter (· ∉ F.bound)

/-- The outermost block of a prefix, with these free variables in front of it. -/
def outermost (free : List Nat) (quantified : List (Quantifier × Nat)) : List Nat :=
  let full := free.map (Quantifier.exists, ·) ++ quantified
  (full.takeWhile (·.1 = full.head?.map (·.1))).map (·.2)

/-! ## What a QDIMACS text denotes -/

def words (text : List Char) : List (List Char) :=
  (text.splitOnP fun c => c = ' ' ∨ c = '\t').filter (· ≠ [])

def decimal? (word : List Char) : Option Nat :=
  if word = [] ∨ !word.all Char.isDigit then none
  else some (word.foldl (fun n digit => 10 * n + (digit.toNat - '0'.toNat)) 0)

def natural? (word : List Char) : Option Nat :=
  if word.length > 20 ∨ word.length > 1 ∧ word.head? = '0' then none else decimal? word

def integer? : List Char → Option Int
  | '-' :: word => ((natural? word).filter (· ≠ 0)).map (-Int.ofNat ·)
  | word => (natural? word).map Int.ofNat

inductive Line
  | blank | strayReturn | malformed
  | header (variables clauses : Nat)
  | block (quantifier : Quantifier) (variables : List Nat)
  | literals (numbers : List Int)

def line (text : List Char) : Line :=
  let text := if text.getLast? = '\r' then text.dropLast else text
  let block q (rest : List (List Char)) := do
    let [variables, []] := (← rest.mapM natural?).splitOn 0 | none
    return Line.block q variables
  if text.contains '\r' then .strayReturn else
  Option.getD (dflt := .malformed) <| match words text with
    | [] | ('c' :: _) :: _ => some .blank
    | [['p'], ['c', 'n', 'f'], v, c] => return .header (← natural? v) (← natural? c)
    | ['a'] :: rest => block .all rest
    | ['e'] :: rest => block .exists rest
    | numbers => return .literals (← numbers.mapM integer?)

def lines (bytes : ByteArray) : List Line :=
  (((bytes.data.toList.map Char.ofUInt8).splitOn '\n').map line).filter (!· matches .blank)

def Line.quantified : Line → List (Quantifier × Nat) | .block q vs => vs.map (q, ·) | _ => []
def Line.numbers : Line → List Int | .literals numbers => numbers | _ => []

/-- The formula that these bytes denote, if they are strict QDIMACS. -/
def qdimacs (bytes : ByteArray) : Option Qbf := do
  let .header largest count :: body := lines bytes | none
  let lists := (body.flatMap Line.numbers).splitOn 0
  let F : Qbf := { quantified := body.flatMap Line.quantified, clauses := lists.dropLast }
  if (body.dropWhile (· matches .block ..)).all (· matches .literals ..)
    ∧ lists.getLast? = some [] ∧ F.clauses.length = count ∧ F.bound.Nodup
    ∧ largest < 2 ^ 31 ∧ ∀ v ∈ F.bound ++ F.occurring, v ≤ largest
  then F else none

/-! ## The claim -/

structure Flags where
  /-- The text of each `--freeze`, such as `1-4,9`. -/
  freeze : List String := []
  /-- `-m` -/
  outermost : Bool := false
  /-- `--keep=0` -/
  renumbered : Bool := false

def range? (text : List Char) : Option (Nat × Nat) := do
  let [word] := words text | none
  match ← (word.splitOn '-').mapM decimal? with
  | [v] => (v, v) | [first, last] => (first, last) | _ => none

def Flags.ranges (flags : Flags) : List (Nat × Nat) :=
  (flags.freeze.flatMap (·.toList.splitOn ',')).filterMap range?

def Flags.frozen (flags : Flags) (F : Qbf) (v : Nat) : Bool :=
  flags.ranges.any (fun (first, last) => first ≤ v ∧ v ≤ last)
    ∨ flags.outermost ∧ v ∈ Spec.outermost F.free F.quantified

inductive Claim | isTrue | isFalse | equivalent
  deriving DecidableEq

/-- IN and OUT are strict QDIMACS, and the claim holds for all values `α` of the frozen variables.
OUT, if given, has IN's truth value. Its variable `v` is IN's `old v`, which without `--keep=0`
is `v` itself. -/
def Valid (flags : Flags) (input : ByteArray) (output : Option ByteArray) (claim : Claim) : Prop :=
  ∃ F, qdimacs input = some F ∧
    (claim = .isTrue → ∀ α, F.TrueUnder (flags.frozen F) α) ∧
    (claim = .isFalse → ∀ α, ¬ F.TrueUnder (flags.frozen F) α) ∧
    (claim = .equivalent → output.isSome) ∧
    ∀ bytes ∈ output, ∃ (G : Qbf) (old : Nat → Nat), qdimacs bytes = some G ∧
      (flags.renumbered = false → old = id) ∧
      (∀ v ∈ G.occurring, ∀ w ∈ G.occurring, v < w → old v < old w) ∧
      ∀ α, F.TrueUnder (flags.frozen F) α ↔ G.TrueUnder (flags.frozen F ∘ old) (α ∘ old)

end Spec
