/-! A union of ranges, as a search tree. No range is ever expanded. -/
namespace Checker

inductive Ranges
  | few (ranges : List (Nat × Nat))
  /-- Numbers below `middle` are looked up on the left. -/
  | split (middle : Nat) (left right : Ranges)

namespace Ranges

def contains : Ranges → Nat → Bool
  | few ranges, v => ranges.any fun (first, last) => first ≤ v ∧ v ≤ last
  | split middle left right, v => if v < middle then left.contains v else right.contains v

/-- The tree for the `2 ^ height` numbers from `start`, and for any beyond the edges. -/
def build : (height start : Nat) → List (Nat × Nat) → Ranges
  | 0, _, ranges => few ranges
  | height + 1, start, ranges =>
    let middle := start + 2 ^ height
    let (covering, others) := ranges.partition fun r => r.1 ≤ start ∧ middle + 2 ^ height ≤ r.2 + 1
    if ranges.length ≤ 8 ∨ !covering.isEmpty then few (covering ++ others)
    else split middle (build height start (ranges.filter (·.1 < middle)))
      (build height middle (ranges.filter (middle ≤ ·.2)))

def ofList (ranges : List (Nat × Nat)) : Ranges := build 31 0 ranges

theorem contains_ofList (ranges v) :
    (ofList ranges).contains v ↔ ∃ r ∈ ranges, r.1 ≤ v ∧ v ≤ r.2 := by
  suffices ∀ height start, (build height start ranges).contains v ↔ ∃ r ∈ ranges, r.1 ≤ v ∧ v ≤ r.2
    from this _ _
  intro height
  induction height generalizing ranges with
  | zero => simp [build, contains]
  | succ height ih =>
    intro start
    simp only [build, List.partition_eq_filter_filter]
    split
    · simp only [contains, List.any_eq_true, List.mem_append, List.mem_filter]; grind
    · simp only [contains]; split <;> simp only [ih, List.mem_filter] <;> grind

end Checker.Ranges
