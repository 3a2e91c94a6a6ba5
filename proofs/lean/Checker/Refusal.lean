/-! A check gives its result, or the reason for refusing. -/
namespace Checker

abbrev Check := Except String

@[inline] def require (condition : Bool) (fault : String) : Check Unit :=
  if condition then .ok () else .error fault

/-- Work lists run on fuel, and refuse when it is gone, so that termination needs no proof. -/
@[irreducible] def fuel : Nat := 2 ^ 62

variable {α β : Type}

@[simp] theorem require_ok {c fault u} : require c fault = .ok u ↔ c = true := by
  cases c <;> simp [require]

@[simp] theorem bind_ok {x : Check α} {f : α → Check β} {b} :
    (x >>= f) = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem pure_ok {a b : α} : (pure a : Check α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

@[simp] theorem throw_ok {fault} {b : α} : (throw fault : Check α) = .ok b ↔ False := by
  simp [throw, throwThe, MonadExceptOf.throw]

theorem foldlM_invariant {f : β → α → Check β} (invariant : β → Prop)
    (step : ∀ b a b', invariant b → f b a = .ok b' → invariant b') {items : List α} {b b'}
    (start : invariant b) (h : items.foldlM f b = .ok b') : invariant b' := by
  induction items generalizing b with
  | nil => simp_all
  | cons a _ ih =>
    simp only [List.foldlM_cons, bind_ok] at h
    obtain ⟨c, first, rest⟩ := h
    exact ih (step b a c start first) rest

theorem foldlM_each {f : β → α → Check β} {items : List α} {b b'}
    (h : items.foldlM f b = .ok b') : ∀ a ∈ items, ∃ c c', f c a = .ok c' := by
  induction items generalizing b with
  | nil => simp
  | cons a _ ih =>
    simp only [List.foldlM_cons, bind_ok] at h
    obtain ⟨c, first, rest⟩ := h
    exact List.forall_mem_cons.2 ⟨⟨b, c, first⟩, ih rest⟩

theorem forM_each {f : α → Check Unit} {items : List α} {u} (h : items.forM f = .ok u) :
    ∀ a ∈ items, f a = .ok () := by
  induction items with
  | nil => simp
  | cons a _ ih =>
    simp only [List.forM, bind_ok] at h
    obtain ⟨_, first, rest⟩ := h
    exact List.forall_mem_cons.2 ⟨first, ih rest⟩

end Checker
