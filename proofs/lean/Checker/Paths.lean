import Checker.Database
import Rules.Paths

/-! The walk along resolution paths, and its cache. -/
namespace Checker
open Rules

@[inline] def Prefix.isDeep (P : Prefix) (pivot k : Lit) : Bool :=
  P.depth pivot < P.depth k && P.depth k % 2 == 0

structure Walk where
  seen : Std.HashSet Lit
  todo : List Lit

/-- Leave the clause by each of these exits that is new. -/
@[inline] def Walk.leave (walk : Walk) (C : Clause) (isExit : Lit → Bool) : Walk :=
  C.foldl (init := walk) fun ⟨seen, todo⟩ k =>
    if isExit k && !seen.contains k then ⟨seen.insert k, k :: todo⟩ else ⟨seen, todo⟩

def Walk.enter (P : Prefix) (db : Database) (pivot entry : Lit) (walk : Walk) (name : Nat) :
    Check Walk := do
  let D := db.clause name
  require (!D.any (· == neg pivot)) "a resolution path leads to the negated literal"
  return walk.leave D fun k => k != entry && P.isDeep pivot k

def Walk.run (P : Prefix) (db : Database) (pivot : Lit) : Nat → Walk → Check (Std.HashSet Lit)
  | 0, _ => throw "the checker ran out of fuel"
  | _, ⟨seen, []⟩ => pure seen
  | fuel + 1, ⟨seen, k :: todo⟩ => do
    run P db pivot fuel (← (db.holding (neg k)).foldlM (enter P db pivot (neg k)) ⟨seen, todo⟩)

/-- For both signs of the last pivot, the literals from which no path leads to its negation. -/
structure Safe where
  pivot : Lit := 0
  same : Std.HashSet Lit := {}
  opposite : Std.HashSet Lit := {}

def Safe.turnTo (safe : Safe) (pivot : Lit) : Safe :=
  if safe.pivot = pivot then safe
  else if safe.pivot = neg pivot then ⟨pivot, safe.opposite, safe.same⟩ else { pivot }

def requireNoPath (P : Prefix) (db : Database) (safe : Safe) (C : Clause) (pivot : Lit) :
    Check Safe :=
  if !C.any (P.isDeep pivot) then pure safe else do
    let ⟨_, same, opposite⟩ := safe.turnTo pivot
    return ⟨pivot, ← Walk.run P db pivot fuel (Walk.leave ⟨same, []⟩ C (P.isDeep pivot)), opposite⟩

def Safe.Closed (safe : Safe) (P : Prefix) (F : Cnf) : Prop :=
  Rules.Closed P.levels.level F safe.pivot (· ∈ safe.same) ∧
  Rules.Closed P.levels.level F (neg safe.pivot) (· ∈ safe.opposite)

variable {P : Prefix} {db : Database} {pivot : Lit}

theorem Safe.Closed.empty {F} : Safe.Closed { pivot } P F := by simp [Safe.Closed, Rules.Closed]

theorem Safe.Closed.subsumed {safe : Safe} {F F' : Cnf} (h : safe.Closed P F)
    (sub : ∀ C', F' C' → ∃ C, F C ∧ ∀ l ∈ C', l ∈ C) : safe.Closed P F' :=
  ⟨h.1.subsumed sub, h.2.subsumed sub⟩

private theorem isDeep_iff {k} : P.isDeep pivot k ↔ Deep P.levels.level pivot k := by
  simp only [Prefix.isDeep, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq]
  rfl

/-- Nothing is lost, and all that is newly seen is still to do. -/
private def Grows (a b : Walk) : Prop :=
  ∀ k, (k ∈ a.seen → k ∈ b.seen) ∧ (k ∈ a.todo → k ∈ b.todo) ∧
    (k ∈ b.seen → k ∈ a.seen ∨ k ∈ b.todo)

private theorem leave_grows (walk : Walk) (C isExit) :
    Grows walk (walk.leave C isExit) ∧ ∀ k ∈ C.toList,
        isExit k → k ∈ (walk.leave C isExit).seen := by
  simp only [Walk.leave, ← Array.foldl_toList]
  induction C.toList generalizing walk with
  | nil => grind [Grows]
  | cons k ks ih =>
    simp only [List.foldl_cons]
    split
    · have := ih ⟨walk.seen.insert k, k :: walk.todo⟩; grind [Grows]
    · have := ih ⟨walk.seen, walk.todo⟩; grind [Grows]

private theorem enter_grows {entry} {names : List Nat} {a b : Walk}
    (h : names.foldlM (Walk.enter P db pivot entry) a = .ok b) : Grows a b ∧ ∀ name ∈ names,
      neg pivot ∉ db.clause name ∧ ∀ k ∈ db.clause name,
          P.isDeep pivot k → k ≠ entry → k ∈ b.seen := by
  induction names generalizing a with
  | nil => simp at h; grind [Grows]
  | cons name names ih =>
    simp only [List.foldlM_cons, bind_ok] at h
    obtain ⟨c, first, rest⟩ := h
    simp only [Walk.enter, bind_ok, require_ok, pure_ok] at first
    obtain ⟨_, lacks, e⟩ := first
    obtain ⟨grows, exits⟩ := e ▸ leave_grows a _ _
    obtain ⟨further, others⟩ := ih rest
    refine ⟨fun k => by have := grows k; have := further k; grind,
      List.forall_mem_cons.2 ⟨⟨?_, ?_⟩, others⟩⟩
    · exact fun h => by
        rw [(Array.any_eq_true' (p := (· == neg pivot))).2 ⟨_, h, by simp⟩] at lacks; cases lacks
    · exact fun k hk deep ne => (further k).1 (exits k (by simpa) (by simp [deep, ne]))

private theorem run_ok (indexed : db.Indexed P) {fuel walk seen}
    (h : Walk.run P db pivot fuel walk = .ok seen) (invariant : ∀ k ∈ walk.seen, k ∈ walk.todo ∨
      Blocked P.levels.level db.cnf pivot (· ∈ walk.seen) k) :
    Closed P.levels.level db.cnf pivot (· ∈ seen) ∧ ∀ k ∈ walk.seen, k ∈ seen := by
  induction fuel generalizing walk with
  | zero => simp [Walk.run] at h
  | succ fuel ih =>
    obtain ⟨old, _ | ⟨k, todo⟩⟩ := walk
    · obtain rfl : old = seen := by simpa [Walk.run] using h
      exact ⟨fun k hk => by simpa using invariant k hk, fun _ => id⟩
    simp only [Walk.run, bind_ok] at h
    obtain ⟨next, entered, h⟩ := h
    obtain ⟨grows, entered⟩ := enter_grows entered
    refine (ih h fun j hj => ?_).imp_right fun all j hj => all j ((grows j).1 hj)
    rcases (grows j).2.2 hj with hj | waiting
    · rcases invariant j hj with waiting | blocked
      · rcases List.mem_cons.1 waiting with rfl | waiting
        · refine .inr fun D hD hn => ?_
          obtain ⟨name, listed, rfl⟩ := indexed.holding hD hn (wanted := fun _ => true) rfl
          simpa only [isDeep_iff] using entered name listed
        · exact .inl ((grows j).2.1 waiting)
      · exact .inr fun D hD hn => (blocked D hD hn).imp_right
          fun onward i hi deep ne => (grows i).1 (onward i hi deep ne)
    · exact .inl waiting

theorem requireNoPath_ok (indexed : db.Indexed P) {safe safe' : Safe} {C}
    (closed : safe.Closed P db.cnf)
    (h : requireNoPath P db safe C pivot = .ok safe') : safe'.Closed P db.cnf ∧
      ∃ S, Closed P.levels.level db.cnf pivot S ∧ ∀ k ∈ C, Deep P.levels.level pivot k → S k := by
  unfold requireNoPath at h
  split at h
  · rename_i none
    refine ⟨pure_ok.1 h ▸ closed, fun _ => False, by simp [Closed], fun k hk deep => ?_⟩
    simp [Array.any_eq_true'.2 ⟨k, hk, isDeep_iff.2 deep⟩] at none
  have turned : (safe.turnTo pivot).Closed P db.cnf ∧ (safe.turnTo pivot).pivot = pivot := by
    unfold Safe.turnTo
    split; exact ⟨closed, ‹_›⟩
    split
    · simp_all [Safe.Closed]
    · exact ⟨.empty, rfl⟩
  generalize safe.turnTo pivot = safe at h turned
  obtain ⟨⟨same, opposite⟩, rfl⟩ := turned
  simp only [bind_ok, pure_ok] at h
  obtain ⟨seen, h, rfl⟩ := h
  obtain ⟨grows, exits⟩ := leave_grows ⟨safe.same, []⟩ C (P.isDeep safe.pivot)
  obtain ⟨closed, all⟩ := run_ok indexed h fun k hk => ((grows k).2.2 hk).symm.imp_right
    fun hk D hD hn => (same k hk D hD hn).imp_right
      fun onward i hi deep ne => (grows i).1 (onward i hi deep ne)
  exact ⟨⟨closed, opposite⟩, _, closed, fun k hk deep =>
    all k (exits k (by simpa) (isDeep_iff.2 deep))⟩

end Checker
