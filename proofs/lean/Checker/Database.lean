import Checker.Occurrences
import Checker.Prefix
import Checker.Refusal
import Rules.Pivots

/-! The numbered clauses, their occurrence lists, and the levels that occur in them. -/
namespace Checker
open Rules

/-- The levels of one quantifier, among 256 in a row, share a band. -/
@[inline] def band (level : Nat) : Nat := level / 256 * 2 + level % 2

structure Database where
  clauses : Named := {}
  occurrences : Table Occurrences := {}
  byLevel : Table Nat := {}
  byBand : Table Nat := {}

namespace Database

@[inline] def get (db : Database) (name : Nat) : Check Clause :=
  match db.clauses[name]? with
  | some C => pure C
  | none => throw "there is no clause of that number"

/-- Empty if there is none. -/
def clause (db : Database) (name : Nat) : Clause := db.clauses.getD name #[]

/-- The numbers of the clauses with this literal, of those that are wanted. -/
@[inline] def holding (db : Database) (l : Lit) (wanted : Clause → Bool := fun _ => true) :
    List Nat :=
  (db.occurrences.get l).names.foldl (init := []) fun found name =>
    let C := db.clause name
    if wanted C && C.any (· == l) then name :: found else found

def insert (db : Database) (P : Prefix) (name : Nat) (C : Clause) : Check Database := do
  require (name != 0 && !db.clauses.contains name) "the new clause's number is not free"
  let ⟨clauses, occurrences, byLevel, byBand⟩ := db
  return ⟨clauses.insert name C, C.foldl (fun t l => t.modify l (·.push name)) occurrences,
    countIn P.depth byLevel C, countIn (fun l => band (P.depth l)) byBand C⟩

/-- `C` is the clause of this number. -/
def erase (db : Database) (P : Prefix) (name : Nat) (C : Clause) : Database :=
  let ⟨clauses, occurrences, byLevel, byBand⟩ := db
  let clauses := clauses.erase name
  ⟨clauses, C.foldl (fun t l => t.modify l (·.withdraw clauses l name)) occurrences,
    countOut P.depth byLevel C, countOut (fun l => band (P.depth l)) byBand C⟩

/-- Skip the levels of one quantifier that do not occur. -/
def firstFrom (db : Database) (limit level : Nat) : Nat :=
  if limit ≤ level then limit
  else if db.byLevel.get level != 0 then level
  else if db.byBand.get (band level) != 0 then db.firstFrom limit (level + 2)
  else db.firstFrom limit ((level / 256 + 1) * 256 + level % 2)
termination_by limit - level

/-- The deepest level of the pivot's block, in the formula with this clause. -/
def blockEnd (db : Database) (P : Prefix) (C : Clause) (pivot : Lit) : Nat :=
  let next := P.depth pivot + 1
  let limit := C.foldl (init := next + (P.innermost + 2 - next) / 2 * 2) fun limit l =>
    if next ≤ P.depth l ∧ P.depth l % 2 = next % 2 then min limit (P.depth l) else limit
  db.firstFrom limit next - 1

def cnf (db : Database) : Cnf := fun C => ∃ name : Nat, db.clauses[name]? = some C

structure Indexed (db : Database) (P : Prefix) : Prop where
  listed : ∀ (name : Nat) C, db.clauses[name]? = some C → ∀ l ∈ C,
    name ∈ (db.occurrences.get l).names
  byLevel : Census P.depth db.clauses db.byLevel
  byBand : Census (fun l => band (P.depth l)) db.clauses db.byBand

variable {db db' : Database} {P : Prefix} {name : Nat} {C : Clause}

@[simp] theorem get_ok : db.get name = .ok C ↔ db.clauses[name]? = some C := by
  unfold get; split <;> simp [*]

theorem Indexed.empty : Indexed {} P := ⟨by simp, .empty, .empty⟩

theorem Indexed.holding (h : db.Indexed P) (hC : db.cnf C) {l} (hl : l ∈ C) {wanted : Clause → Bool}
    (hw : wanted C) : ∃ name ∈ db.holding l wanted, db.clause name = C := by
  obtain ⟨name, found⟩ := hC
  have e : db.clause name = C := by simp [clause, Std.HashMap.getD_eq_getD_getElem?, found]
  have collected (p : Nat → Bool) (hp : p name) (names found : List Nat) :
      name ∈ found ∨ name ∈ names → name ∈ names.foldl
          (fun ns n => if p n then n :: ns else ns) found := by
    induction names generalizing found with
    | nil => simp
    | cons n names ih => exact fun h => ih _ (by grind)
  refine ⟨name, ?_, e⟩
  simp only [Database.holding, ← Array.foldl_toList]
  refine collected _ ?_ _ _ (.inr (by simpa using h.listed name C found l hl))
  rw [e, hw]
  exact Array.any_eq_true'.2 ⟨l, hl, by simp⟩

theorem insert_clauses (h : db.insert P name C = .ok db') :
    db.clauses[name]? = none ∧ db'.clauses = db.clauses.insert name C := by
  simp only [insert, bind_ok, require_ok, pure_ok] at h
  obtain ⟨_, free, rfl⟩ := h
  simp_all

theorem insert_cnf (h : db.insert P name C = .ok db') : db'.cnf = db.cnf.add C := by
  obtain ⟨free, e⟩ := insert_clauses h
  ext D
  simp only [cnf, Cnf.add, e, Std.HashMap.getElem?_insert]
  constructor
  · grind
  · rintro (rfl | ⟨n, hn⟩)
    · exact ⟨name, by simp⟩
    · exact ⟨n, by grind⟩

theorem erase_cnf (found : db.clauses[name]? = some C) :
    db.cnf = (db.erase P name C).cnf.add C := by
  ext D
  simp only [cnf, Cnf.add, erase, Std.HashMap.getElem?_erase]
  constructor
  · rintro ⟨n, hn⟩
    by_cases name = n
    · grind
    · exact .inr ⟨n, by grind⟩
  · grind

theorem Indexed.insert (h : db.Indexed P) (done : db.insert P name C = .ok db') :
    db'.Indexed P := by
  simp only [Database.insert, bind_ok, pure_ok] at done
  obtain ⟨_, _, rfl⟩ := done
  refine ⟨fun n D found l hl => ?_, h.byLevel.insert, h.byBand.insert⟩
  have (ls : List Lit) (t : Table Occurrences) : n ∈ (t.get l).names ∨ n = name ∧ l ∈ ls →
      n ∈ ((ls.foldl (fun t l => t.modify l (·.push name)) t).get l).names := by
    induction ls generalizing t <;> grind
  simp only [← Array.foldl_toList]
  have := h.listed n D
  grind

theorem Indexed.erase (h : db.Indexed P) (found : db.clauses[name]? = some C) :
    (db.erase P name C).Indexed P := by
  refine ⟨fun n D hD l hl => ?_, h.byLevel.erase found, h.byBand.erase found⟩
  obtain ⟨ne, before⟩ : name ≠ n ∧ db.clauses[n]? = some D := by
    simpa [Database.erase, Std.HashMap.getElem?_erase] using hD
  have (ls : List Lit) (t : Table Occurrences) : n ∈ (t.get l).names →
      n ∈ ((ls.foldl (fun t l => t.modify l (·.withdraw (db.clauses.erase name) l name)) t).get
          l).names := by
    induction ls generalizing t with
    | nil => exact id
    | cons k ls ih =>
      refine fun listed => ih _ ?_
      rw [Table.get_modify]
      split
      · subst k; exact Occurrences.mem_withdraw listed ne hD hl
      · exact listed
  simpa only [Database.erase, ← Array.foldl_toList] using this _ _ (h.listed n D before l hl)

private theorem firstFrom_skips (limit level) (parity : limit % 2 = level % 2) :
    min level limit ≤ db.firstFrom limit level ∧ db.firstFrom limit level ≤ limit ∧
    db.firstFrom limit level % 2 = level % 2 ∧
    ∀ d, level ≤ d → d < db.firstFrom limit level → d % 2 = level % 2 →
      db.byLevel.get d = 0 ∨ db.byBand.get (band d) = 0 := by
  fun_induction firstFrom db limit level with
  | case1 | case2 => grind
  | case3 level _ _ _ ih =>
    obtain ⟨_, _, _, ih⟩ := ih (by omega)
    refine ⟨by omega, by omega, by omega, fun d _ _ _ => ?_⟩
    by_cases d = level
    · simp_all
    · exact ih d (by omega) ‹_› (by omega)
  | case4 level _ _ empty ih =>
    obtain ⟨_, _, _, ih⟩ := ih (by omega)
    refine ⟨by omega, by omega, by omega, fun d _ _ _ => ?_⟩
    by_cases e : band d = band level
    · exact .inr (by simpa [e] using empty)
    · exact ih d (by unfold band at e; omega) ‹_› (by omega)

theorem Indexed.blockEnd {G : Game} (h : db.Indexed P) (hP : P.Describes G) (C pivot) :
    G.BlockEnd (db.cnf.add C) pivot (db.blockEnd P C pivot) := by
  simp only [Database.blockEnd, ← Array.foldl_toList]
  generalize hnext : P.depth pivot + 1 = next
  generalize hlimit : List.foldl _ _ C.toList = limit
  have bounds (ls : List Lit) (start) (hs : next ≤ start ∧ start % 2 = next % 2)
      (e : ls.foldl (fun limit l => if next ≤ P.depth l ∧ P.depth l % 2 = next % 2
        then min limit (P.depth l) else limit) start = limit) :
      next ≤ limit ∧ limit ≤ start ∧ limit % 2 = next % 2 ∧
        ∀ l ∈ ls, next ≤ P.depth l → P.depth l % 2 = next % 2 → limit ≤ P.depth l := by
    clear hlimit
    induction ls generalizing start with
    | nil => grind
    | cons l ls ih => have := ih _ (by grind) e; grind
  obtain ⟨_, _, parity, own⟩ := bounds _ _ (by omega) hlimit
  obtain ⟨_, _, _, skipped⟩ := firstFrom_skips (db := db) limit next parity
  rw [hP.depth] at hnext
  refine ⟨by omega, by omega, ?_⟩
  rintro _ ⟨D, hD, l, hl, rfl⟩
  rw [← hP.depth l]
  rcases hD with rfl | ⟨name, found⟩
  · have := own l (by simpa); omega
  · have := h.byLevel.counted found hl
    have := h.byBand.counted found hl
    have := skipped (P.depth l)
    omega

end Checker.Database
