import Checker.Steps

/-! Every step keeps the formula's truth, in the directions that the claim needs. -/
namespace Checker
open Rules Spec

def Prefix.game (P : Prefix) (Z : Nat → Bool) (α : Assignment) : Game := ⟨P.levels.level, Z, α⟩

/-- `original` is IN's truth when the variables `Z` have the values `α`. -/
structure Invariant (claim : Claim) (Z : Nat → Bool) (α : Assignment) (original : Prop)
    (P : Prefix) (db : Database) (units : Units) (safe : Safe) : Prop where
  describes : P.Describes (P.game Z α)
  indexed : db.Indexed P
  founded : units.Founded db.clauses
  closed : safe.Closed P db.cnf
  declared : ∀ v, db.cnf.Occurs v → P.declares v
  forward : claim ≠ .isTrue → original → (P.game Z α).True db.cnf
  backward : claim ≠ .isFalse → (P.game Z α).True db.cnf → original

variable {claim : Claim} {Z : Nat → Bool} {α : Assignment} {original : Prop} {P : Prefix} {G : Game}
  {db db' : Database} {units units' : Units} {marks marks' : Marks} {safe safe' : Safe} {name : Nat}
  {C C' : Clause}

private theorem justify_ok (hP : P.Describes G) (indexed : db.Indexed P)
    (founded : units.Founded db.clauses) {checked grounds}
    (h : justify P db units marks C checked grounds = .ok (units', marks')) :
    units'.Founded db.clauses ∧ (checked → G.Redundant db.cnf C) := by
  unfold justify at h
  split at h
  · simp_all
  · simp at h
  · simp only [bind_ok, pure_ok, Prod.mk.injEq] at h
    obtain ⟨_, learnt, _, h, rfl, _⟩ := h
    exact ⟨founded.learn learnt, fun _ => requireRedundant_ok hP indexed (founded.learn learnt) h⟩

private theorem requireRemovable_ok (hP : P.Describes G) {l u}
    (h : requireRemovable P (marks.only C) l = .ok u) :
    G.level (var l) % 2 = 1 ∧ G.frozen (var l) = false ∧ neg l ∉ C := by
  simp [requireRemovable, hP.depth] at h
  exact ⟨h.1, hP.free h.2.1, h.2.2⟩

private theorem requireReducible_ok (hP : P.Describes G) {F : Cnf} (hC : F C) {removed u}
    (h : requireReducible P (marks.only C) C removed = .ok u) :
    G.Entails F fun k => k ∈ C ∧ k ∉ removed := by
  have each (l) (hl : l ∈ removed) := bind_ok.1 (forM_each h l (by simpa))
  refine Game.universal_reduction hC (· ∈ removed) (fun l hl => ?_) fun l hl k hk even => ?_
  all_goals obtain ⟨_, removable, deeper⟩ := each l hl
  · exact requireRemovable_ok hP removable
  · have deepest (ls : List Lit) (start) (h : P.depth k ≤ start ∨ k ∈ ls) : P.depth k ≤
        ls.foldl (fun d l => if P.depth l % 2 = 0 then max d (P.depth l) else d) start := by
      induction ls generalizing start with
      | nil => simpa using h
      | cons l ls ih => exact ih _ (by have := hP.depth k; grind)
    rw [require_ok, decide_eq_true_eq, ← Array.foldl_toList] at deeper
    rw [← hP.depth, ← hP.depth]
    exact Nat.lt_of_le_of_lt (deepest _ _ (.inr (by simpa))) deeper

private theorem Invariant.declare (h : Invariant claim Z α original P db units safe) {v level P'}
    (done : P.declare v level = .ok P') : Invariant claim Z α original P' db units {} := by
  simp only [Prefix.declare, bind_ok, require_ok, pure_ok] at done
  obtain ⟨_, _, _, fresh, _, even, e⟩ := done
  have get (w) : P'.levels.get w = if w = v.toNat then level.toNat + 1 else P.levels.get w := by
    simp [← e]
  have same (w) (hw : db.cnf.Occurs w) : P'.levels.level w = P.levels.level w := by
    have := h.declared w hw
    grind [Levels.level]
  have depth (name : Nat) (C) (found : db.clauses[name]? = some C) (l) (hl : l ∈ C) :
      P'.depth l = P.depth l := same _ ⟨C, ⟨name, found⟩, l, hl, rfl⟩
  refine ⟨⟨rfl, e ▸ h.describes.frozen, fun w hz => ?_⟩,
    ⟨h.indexed.listed, h.indexed.byLevel.congr depth,
      h.indexed.byBand.congr fun n C found l hl => by rw [depth n C found l hl]⟩,
    h.founded, .empty, fun w hw => ?_, fun hc ho => ?_, fun hc ht => h.backward hc ?_⟩
  · have := h.describes.abstracted w hz
    have : P'.abstracted = P.abstracted := e ▸ rfl
    simp only [Prefix.game, Levels.level] at *
    grind
  · have := h.declared w hw
    grind [Prefix.declares]
  · exact (h.forward hc ho).relevel P'.levels.level
      (by simp +contextual [Prefix.game, same]) (by simp +contextual [Prefix.game, same])
  · exact ht.relevel P.levels.level
      (by simp +contextual [Prefix.game, same]) (by simp +contextual [Prefix.game, same])

private theorem Invariant.insert (h : Invariant claim Z α original P db units safe)
    (done : db.insert P name C = .ok db') (founded : units'.Founded db.clauses)
    (closed : safe'.Closed P (db.cnf.add C)) (declared : ∀ l ∈ C, P.declares (var l))
    (redundant : claim ≠ .isTrue → (P.game Z α).Redundant db.cnf C) :
    Invariant claim Z α original P db' units' safe' := by
  obtain ⟨free, clauses⟩ := Database.insert_clauses done
  refine ⟨h.describes, h.indexed.insert done, clauses ▸ founded.insert free, ?_, ?_, ?_, ?_⟩
  all_goals rw [Database.insert_cnf done]
  · exact closed
  · rintro _ ⟨D, rfl | hD, l, hl, rfl⟩
    · exact declared l hl
    · exact h.declared _ ⟨D, hD, l, hl, rfl⟩
  · exact fun hc ho => redundant hc (h.forward hc ho)
  · exact fun hc ht => h.backward hc (ht.mono fun _ => .inr)

/-- A part of a live clause opens no new path. -/
private theorem Invariant.shorten (h : Invariant claim Z α original P db units safe) {keep}
    (done : db.insert P name (C.filter keep) = .ok db') (hC : db.cnf C)
    (founded : units'.Founded db.clauses) (closed : safe'.Closed P db.cnf)
    (redundant : (P.game Z α).Redundant db.cnf (C.filter keep)) :
    Invariant claim Z α original P db' units' safe' := by
  refine h.insert done founded (closed.subsumed ?_)
    (fun l hl => h.declared _ ⟨C, hC, l, (Array.mem_filter.1 hl).1, rfl⟩) fun _ => redundant
  rintro D (rfl | hD)
  · exact ⟨C, hC, fun l hl => (Array.mem_filter.1 hl).1⟩
  · exact ⟨D, hD, fun _ => id⟩

private theorem Invariant.delete (h : Invariant claim Z α original P db units safe) {left grounds}
    (found : db.clauses[name]? = some C) (forgotten : units.forget name C = .ok left)
    (justified : justify P (db.erase P name C) left marks C (claim != .isFalse) grounds
      = .ok (units', marks')) : Invariant claim Z α original P (db.erase P name C) units' safe := by
  have indexed := h.indexed.erase found
  obtain ⟨founded, redundant⟩ :=
    justify_ok h.describes indexed (h.founded.forget found forgotten) justified
  have e := Database.erase_cnf (P := P) found
  have sub (D) (hD : (db.erase P name C).cnf D) : db.cnf D := e ▸ .inr hD
  exact ⟨h.describes, indexed, founded, h.closed.subsumed fun D hD => ⟨D, sub D hD, fun _ => id⟩,
    fun v ⟨D, hD, rest⟩ => h.declared v ⟨D, sub D hD, rest⟩,
    fun hc ho => (h.forward hc ho).mono sub,
    fun hc ht => h.backward hc (e ▸ redundant (by simpa) ht)⟩

abbrev State.Keeps (s : State) (claim : Claim) (Z : Nat → Bool) (α : Assignment)
    (original : Prop) :=
  Invariant claim Z α original s.P s.db s.units s.safe

theorem State.step_ok {s s' : State} {step} (h : s.Keeps claim Z α original)
    (done : s.step claim step = .ok s') : s'.Keeps claim Z α original := by
  obtain ⟨P, db, units, marks, safe⟩ := s
  have hP := h.describes
  cases step <;> simp only [State.step, bind_ok, pure_ok, require_ok, Database.get_ok] at done
  case declare =>
    obtain ⟨_, done, rfl⟩ := done
    exact Invariant.declare h done
  case add =>
    obtain ⟨_, declared, ⟨_, _⟩, justified, _, done, rfl⟩ := done
    obtain ⟨founded, redundant⟩ := justify_ok hP h.indexed h.founded justified
    exact Invariant.insert h done founded .empty (Array.all_eq_true'.1 declared)
      fun hc => redundant (by simpa)
  case delete =>
    obtain ⟨C, found, _, forgotten, ⟨_, _⟩, justified, rfl⟩ := done
    exact Invariant.delete h found forgotten justified
  case resolve pivot _ _ =>
    obtain ⟨C, found, _, removable, _, learnt, _, resolved, _, done, rfl⟩ := done
    obtain ⟨odd, free, single⟩ := requireRemovable_ok hP removable
    have founded := h.founded.learn learnt
    have block := h.indexed.blockEnd hP C pivot
    exact Invariant.shorten h done ⟨_, found⟩ founded h.closed <|
      Game.universal_pivot ⟨_, found⟩ single odd free
        ⟨block.le, block.parity, fun v ⟨D, hD, rest⟩ => block.absent v ⟨D, .inr hD, rest⟩⟩
        (by simp +contextual)
        (requireResolvents_ok hP h.indexed founded resolved (by simp) fun _ => id)
  case walk =>
    obtain ⟨C, found, _, removable, _, walked, _, done, rfl⟩ := done
    obtain ⟨odd, free, single⟩ := requireRemovable_ok hP removable
    obtain ⟨closed, S, closedS, start⟩ := requireNoPath_ok h.indexed h.closed walked
    exact Invariant.shorten h done ⟨_, found⟩ h.founded closed <|
      Game.no_path ⟨_, found⟩ single odd free closedS start (by simp +contextual)
  case reduce =>
    obtain ⟨C, found, _, reducible, _, done, rfl⟩ := done
    exact Invariant.shorten h done ⟨_, found⟩ h.founded h.closed
      ((requireReducible_ok hP ⟨_, found⟩ reducible).mono (by simp +contextual)).redundant

end Checker
