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
  /-- The clauses that have no exit left. So no walk reads a clause more than twice. -/
  spent : Std.HashSet Nat := {}

/-- Leave the clause by each of these exits that is new. -/
@[inline] def Walk.leave (walk : Walk) (C : Clause) (isExit : Lit → Bool) : Walk :=
  C.foldl (init := walk) fun ⟨seen, todo, spent⟩ k =>
    if isExit k && !seen.contains k then ⟨seen.insert k, k :: todo, spent⟩ else ⟨seen, todo, spent⟩

def Walk.enter (P : Prefix) (db : Database) (pivot entry : Lit) (walk : Walk) (name : Nat) :
    Check Walk :=
  if walk.spent.contains name || !(db.clause name).any (· == entry) then pure walk else do
    let D := db.clause name
    require (!D.any (· == neg pivot)) "a resolution path leads to the negated literal"
    let ⟨seen, todo, spent⟩ := walk.leave D fun k => k != entry && P.isDeep pivot k
    return ⟨seen, todo, if seen.contains entry then spent.insert name else spent⟩

def Walk.run (P : Prefix) (db : Database) (pivot : Lit) : Nat → Walk → Check (Std.HashSet Lit)
  | 0, _ => throw "the checker ran out of fuel"
  | _, ⟨seen, [], _⟩ => pure seen
  | fuel + 1, ⟨seen, k :: todo, spent⟩ => do
    let names := (db.occurrences.get (neg k)).names
    run P db pivot fuel (← names.foldlM (enter P db pivot (neg k)) ⟨seen, todo, spent⟩)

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
    let start := Walk.leave ⟨same, [], {}⟩ C (P.isDeep pivot)
    return ⟨pivot, ← Walk.run P db pivot fuel start, opposite⟩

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

private def Spent (P : Prefix) (db : Database) (pivot : Lit) (walk : Walk) : Prop :=
  ∀ name ∈ walk.spent,
    neg pivot ∉ db.clause name ∧ ∀ k ∈ db.clause name, P.isDeep pivot k → k ∈ walk.seen

private theorem leave_grows (walk : Walk) (C isExit) :
    Grows walk (walk.leave C isExit) ∧ (walk.leave C isExit).spent = walk.spent ∧
      ∀ k ∈ C.toList, isExit k → k ∈ (walk.leave C isExit).seen := by
  simp only [Walk.leave, ← Array.foldl_toList]
  induction C.toList generalizing walk with
  | nil => grind [Grows]
  | cons k ks ih =>
    simp only [List.foldl_cons]
    split
    · have := ih ⟨walk.seen.insert k, k :: walk.todo, walk.spent⟩; grind [Grows]
    · have := ih ⟨walk.seen, walk.todo, walk.spent⟩; grind [Grows]

/-- A path that enters this clause goes on only to literals that are seen. -/
private def Entered (P : Prefix) (pivot entry : Lit) (D : Clause) (walk : Walk) : Prop :=
  entry ∈ D → neg pivot ∉ D ∧ ∀ k ∈ D, P.isDeep pivot k → k ≠ entry → k ∈ walk.seen

private theorem enter_ok {entry name} {a b : Walk} (h : a.enter P db pivot entry name = .ok b)
    (spent : Spent P db pivot a) :
    Grows a b ∧ Spent P db pivot b ∧ Entered P pivot entry (db.clause name) b := by
  have has (l) : (db.clause name).any (· == l) ↔ l ∈ db.clause name := by
    rw [Array.any_eq_true']; simp
  unfold Walk.enter at h
  split at h
  · obtain rfl := pure_ok.1 h
    refine ⟨by grind [Grows], spent, fun inside => ?_⟩
    have := spent name (by have := (has entry).2 inside; grind)
    exact ⟨this.1, fun k hk deep _ => this.2 k hk deep⟩
  simp only [bind_ok, require_ok, pure_ok, Bool.not_eq_true', Bool.eq_false_iff, ne_eq, has] at h
  obtain ⟨_, lacks, rfl⟩ := h
  obtain ⟨grows, same, exits⟩ :=
    leave_grows a (db.clause name) fun k => k != entry && P.isDeep pivot k
  generalize a.leave _ _ = c at grows same exits ⊢
  replace exits (k) (hk : k ∈ db.clause name) (deep : P.isDeep pivot k) (ne : k ≠ entry) :=
    exits k (by simpa) (by simp [deep, ne])
  refine ⟨grows, fun n hn => ?_, fun _ => ⟨lacks, exits⟩⟩
  obtain old | ⟨rfl, seen⟩ : n ∈ a.spent ∨ name = n ∧ entry ∈ c.seen := by
    simp only [same] at hn; split at hn <;> grind
  · exact (spent n old).imp_right fun all k hk deep => (grows k).1 (all k hk deep)
  · exact ⟨lacks, fun k hk deep => if e : k = entry then e ▸ seen else exits k hk deep e⟩

private theorem enter_all {entry} {names : List Nat} {a b : Walk}
    (h : names.foldlM (Walk.enter P db pivot entry) a = .ok b) (spent : Spent P db pivot a) :
    Grows a b ∧ Spent P db pivot b ∧ ∀ name ∈ names, Entered P pivot entry (db.clause name) b := by
  induction names generalizing a with
  | nil => obtain rfl := pure_ok.1 h; exact ⟨by grind [Grows], spent, by simp⟩
  | cons name names ih =>
    simp only [List.foldlM_cons, bind_ok] at h
    obtain ⟨c, first, rest⟩ := h
    obtain ⟨grows, spent, entered⟩ := enter_ok first spent
    obtain ⟨further, spent, others⟩ := ih rest spent
    refine ⟨fun k => by have := grows k; have := further k; grind, spent, ?_⟩
    exact List.forall_mem_cons.2 ⟨fun inside => (entered inside).imp_right
      fun all k hk deep ne => (further k).1 (all k hk deep ne), others⟩

private theorem run_ok (indexed : db.Indexed P) {fuel walk seen}
    (h : Walk.run P db pivot fuel walk = .ok seen) (spent : Spent P db pivot walk)
    (invariant : ∀ k ∈ walk.seen,
      k ∈ walk.todo ∨ Blocked P.levels.level db.cnf pivot (· ∈ walk.seen) k) :
    Closed P.levels.level db.cnf pivot (· ∈ seen) ∧ ∀ k ∈ walk.seen, k ∈ seen := by
  induction fuel generalizing walk with
  | zero => simp [Walk.run] at h
  | succ fuel ih =>
    obtain ⟨old, _ | ⟨k, todo⟩, _⟩ := walk
    · obtain rfl : old = seen := by simpa [Walk.run] using h
      exact ⟨fun k hk => by simpa using invariant k hk, fun _ => id⟩
    simp only [Walk.run, bind_ok, ← Array.foldlM_toList] at h
    obtain ⟨next, entered, h⟩ := h
    obtain ⟨grows, spent, entered⟩ := enter_all entered spent
    refine (ih h spent fun j hj => ?_).imp_right fun all j hj => all j ((grows j).1 hj)
    rcases (grows j).2.2 hj with hj | waiting
    · rcases invariant j hj with waiting | blocked
      · rcases List.mem_cons.1 waiting with rfl | waiting
        · refine .inr fun D ⟨name, found⟩ hn => ?_
          have := entered name (by simpa using indexed.listed name D found _ hn)
          rw [Database.clause, Std.HashMap.getD_eq_getD_getElem?, found] at this
          simpa only [isDeep_iff, Option.getD_some] using this hn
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
  obtain ⟨grows, fresh, exits⟩ := leave_grows ⟨safe.same, [], {}⟩ C (P.isDeep safe.pivot)
  obtain ⟨closed, all⟩ := run_ok indexed h (by simp [Spent, fresh])
    fun k hk => ((grows k).2.2 hk).symm.imp_right fun hk D hD hn => (same k hk D hD hn).imp_right
      fun onward i hi deep ne => (grows i).1 (onward i hi deep ne)
  exact ⟨⟨closed, opposite⟩, _, closed, fun k hk deep =>
    all k (exits k (by simpa) (isDeep_iff.2 deep))⟩

end Checker
