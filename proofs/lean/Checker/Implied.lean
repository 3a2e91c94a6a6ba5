import Checker.Units
import Checker.Marks
import Rules.Propagation

/-! A clause is implied if making it false propagates along the hints to a conflict. -/
namespace Checker
open Rules Spec

/-- A universal that is deeper than the whole clause takes no value, and is reduced. -/
@[inline] def Prefix.setsAside (P : Prefix) (depth : Nat) (l : Lit) : Bool :=
  depth < P.depth l && P.depth l % 2 == 1

@[inline] def atMostOne : List Lit → Check (Option Lit)
  | [] => pure none
  | [l] => pure l
  | _ => throw "a hint is not unit"

/-- What universal reduction keeps of a hint's literals that are not false. -/
def reduceHint (P : Prefix) (depth : Nat) (left : List Lit) : Check (Option Lit) := do
  let present := Std.HashSet.ofList left
  require (left.all fun l => !present.contains (neg l)) "a hint is a tautology"
  let unit ← atMostOne (left.filter (!P.setsAside depth ·))
  require (unit.all fun k => left.all fun l => !P.setsAside depth l || P.depth k < P.depth l)
    "a hint has a universal that cannot be reduced"
  return unit

@[inline] def unitOf (P : Prefix) (depth : Nat) (left : List Lit) : Check (Option Lit) :=
  if left.any (P.setsAside depth) then reduceHint P depth left else atMostOne left

/-- With no list built: 0 if all literals are false, `l + 2` if all but `l` are, and else 1. -/
@[inline] def summary (isFalse : Lit → Bool) (C : Clause) : Nat :=
  C.foldr (fun l later => if isFalse l then later else if later = 0 then l + 2 else 1) 0

/-- The literals that are not false. -/
@[inline] def remaining (isFalse : Lit → Bool) (C : Clause) : List Lit :=
  C.foldr (fun l left => if isFalse l then left else l :: left) []

@[inline] def readHint (P : Prefix) (depth : Nat) (isFalse : Lit → Bool) (C : Clause) :
    Check (Option Lit) :=
  match summary isFalse C with
  | 0 => pure none
  | 1 => unitOf P depth (remaining isFalse C)
  | l + 2 => if P.setsAside depth l then pure none else pure (some l)

/-- The marked literals are false. -/
def propagate (P : Prefix) (db : Database) (units : Units) (depth : Nat) :
    List Int → Marks → Check Marks
  | [], _ => throw "the hints reach no conflict"
  | name :: hints, marks => do
    let C ← db.get name.toNat
    match ← readHint P depth (fun l => marks.has l || units.has (neg l)) C with
    | none => return marks
    | some unit => propagate P db units depth hints (marks.add (neg unit))

def requireImplied (P : Prefix) (db : Database) (units : Units) (marks : Marks) (C : Clause)
    (hints : List Int) : Check Marks :=
  let marks := marks.only C
  if C.any fun l => marks.has (neg l) || units.has l then pure marks
  else
    let depth := C.foldl (fun depth l => max depth (P.depth l)) P.abstracted
    propagate P db units depth hints marks

variable {P : Prefix} {G : Game} {db : Database} {units : Units} {marks marks' : Marks}

private theorem atMostOne_ok {left unit} (h : atMostOne left = .ok unit) :
    ∀ l ∈ left, unit = some l := by
  unfold atMostOne at h
  split at h <;> simp_all

private theorem unitOf_ok {depth left unit} (h : unitOf P depth left = .ok unit) (l)
    (hl : l ∈ left) :
    if P.setsAside depth l then neg l ∉ left ∧ ∀ k, unit = some k → P.depth k < P.depth l
    else unit = some l := by
  unfold unitOf at h
  split at h
  · simp only [reduceHint, bind_ok, require_ok, pure_ok] at h
    obtain ⟨_, single, _, kept, _, deeper, rfl⟩ := h
    have := atMostOne_ok kept l
    simp only [List.all_eq_true, Option.all_eq_true] at single deeper
    have := single l hl
    split
    · exact ⟨by simpa using this, fun k hk => by have := deeper k hk l hl; grind⟩
    · grind
  · have := atMostOne_ok h l hl
    grind

private theorem readHint_ok {depth isFalse C unit} (h : readHint P depth isFalse C = .ok unit) :
    ∃ left : List Lit, (∀ l ∈ C.toList, isFalse l ∨ l ∈ left) ∧ ∀ l ∈ left,
      if P.setsAside depth l then neg l ∉ left ∧ ∀ k, unit = some k → P.depth k < P.depth l
      else unit = some l := by
  have agree : (summary isFalse C = 0 → remaining isFalse C = []) ∧
      ∀ l, summary isFalse C = l + 2 → remaining isFalse C = [l] := by
    simp only [summary, remaining, ← Array.foldr_toList]
    induction C.toList with
    | nil => simp
    | cons k ks ih => simp only [List.foldr_cons]; grind
  refine ⟨remaining isFalse C, ?_, ?_⟩
  · simp only [remaining, ← Array.foldr_toList]
    induction C.toList <;> grind
  unfold readHint at h
  split at h
  · simp [agree.1 ‹_›]
  · exact unitOf_ok h
  · rename_i l e
    have : neg l ≠ l := by grind [neg]
    rw [agree.2 l e]
    split at h <;> cases pure_ok.1 h <;> simp [*]

private theorem propagate_ok (hP : P.Describes G) (founded : units.Founded db.clauses)
    {s p depth hints} (hs : G.Strategy s) (wins : Wins s db.cnf) (abstracted : P.abstracted ≤ depth)
    (marked : ∀ l, marks.has l → G.Falsified s p depth l) :
    propagate P db units depth hints marks ≠ .ok marks' := by
  induction hints generalizing marks with
  | nil => simp [propagate]
  | cons name hints ih =>
    simp only [propagate, ne_eq, bind_ok, Database.get_ok]
    rintro ⟨C, found, unit, hunit, rest⟩
    obtain ⟨left, inLeft, parts⟩ := readHint_ok hunit
    simp only [Bool.or_eq_true, or_assoc] at inLeft
    have aside (l) (h : P.setsAside depth l) :
        depth < G.level (var l) ∧ G.level (var l) % 2 = 1 := by
      simpa [Prefix.setsAside, hP.depth] using h
    have implied := hs.propagate (p := p) (depth := depth) (wins · C ⟨_, found⟩)
      (fun l => l ∈ left ∧ P.setsAside depth l) (unit = some ·)
      (fun l hl => by
        rcases inLeft l (by simpa) with h | h | h
        · exact .inl (marked l h)
        · exact .inl fun q _ => (holds_neg _ _).1 (founded.holds (wins q) h)
        · have := parts l h; exact .inr (by grind))
      (fun l hl => by
        have := parts l hl.1; have := aside l hl.2; have := hP.abstracted (var l); grind)
      (fun l hl => (aside l hl.2).1)
      (fun l k hl hk => by have := parts l hl.1; simp only [hP.depth] at this; grind)
    cases unit with
    | none => simpa using implied p fun _ _ => rfl
    | some unit =>
      refine ih (fun l hl => ?_) rest
      obtain rfl | hl : l = neg unit ∨ marks.has l := by simpa using hl
      · exact fun q agree => by simpa using implied q agree
      · exact marked l hl

theorem requireImplied_ok (hP : P.Describes G) (founded : units.Founded db.clauses) {C hints}
    (h : requireImplied P db units marks C hints = .ok marks') : G.Entails db.cnf (· ∈ C) := by
  simp only [requireImplied] at h
  split at h
  · rename_i clash
    obtain ⟨l, hl, clash⟩ := Array.any_eq_true'.1 clash
    obtain both | unit : neg l ∈ C ∨ units.has l := by simpa using clash
    · exact Game.entails_tautology hl both
    · exact fun s _ wins p => ⟨l, hl, founded.holds (wins p) unit⟩
  · intro s hs wins p
    have deepest (ls : List Lit) (start) : ∀ d, d ≤ start ∨ (∃ l ∈ ls, d = P.depth l) →
        d ≤ ls.foldl (fun depth l => max depth (P.depth l)) start := by
      induction ls generalizing start with
      | nil => simp
      | cons l ls ih => exact fun d h => ih _ d (by grind)
    rw [← Array.foldl_toList] at h
    refine Classical.byContradiction fun unsatisfied => ?_
    refine propagate_ok (p := p) hP founded hs wins (deepest _ _ _ (.inl (Nat.le_refl _)))
      (fun l hl => ?_) h
    replace hl : l ∈ C := by simpa using hl
    exact hs.falsified (fun ht => unsatisfied ⟨l, hl, ht⟩)
      (deepest _ _ _ (.inr ⟨l, by simpa, (hP.depth l).symm⟩))

end Checker
