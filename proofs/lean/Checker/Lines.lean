import Spec

/-! The lines of a QDIMACS text. One of literals and spaces is scanned in place, and any other goes
to the specification's own `line`. -/
namespace Checker
open Spec

def slice (bytes : ByteArray) (start stop : Nat) : List Char :=
  (bytes.extract start stop).data.toList.map Char.ofUInt8

/-- The number being read has this sign, and so far `length` digits of this `value`. -/
def scanLiterals (bytes : ByteArray) (i stop : Nat) (negative : Bool) (length value : Nat)
    (earlier : List Int) : Option (List Int) :=
  if stop < i then if length = 0 ∧ !negative then earlier.reverse else none else
  let c := if i = stop then ' ' else Char.ofUInt8 bytes[i]!
  if c.isDigit then
    if length ≥ 18 ∨ length > 0 ∧ value = 0 then none
    else scanLiterals bytes (i + 1) stop negative (length + 1) (10 * value + (c.toNat - 48)) earlier
  else if c = ' ' then
    if negative ∧ value = 0 then none
    else if length = 0 then scanLiterals bytes (i + 1) stop negative 0 0 earlier
    else scanLiterals bytes (i + 1) stop false 0 0
      ((if negative then -(value : Int) else value) :: earlier)
  else if c = '-' ∧ length = 0 ∧ !negative then scanLiterals bytes (i + 1) stop true 0 0 earlier
  else none
termination_by stop + 1 - i

def consLine (bytes : ByteArray) (start stop : Nat) (later : List Line) : List Line :=
  match scanLiterals bytes start stop false 0 0 [] with
  | some numbers@(_ :: _) => .literals numbers :: later
  | _ =>
    let first := line (slice bytes start stop)
    if first matches .blank then later else first :: later

/-- From the end backwards. The present line ends at `stop`, and begins no later than `start`. -/
def scanLines (bytes : ByteArray) : (start stop : Nat) → List Line → List Line
  | 0, stop, later => consLine bytes 0 stop later
  | i + 1, stop, later =>
    if Char.ofUInt8 bytes[i]! = '\n' then scanLines bytes i i (consLine bytes (i + 1) stop later)
    else scanLines bytes i stop later

def readLines (bytes : ByteArray) : List Line := scanLines bytes bytes.size bytes.size []

variable {bytes : ByteArray} {i stop : Nat}

private theorem slice_eq : slice bytes i stop =
    ((bytes.data.toList.take stop).drop i).map Char.ofUInt8 := by
  simp [slice, List.drop_take]

private theorem slice_self : slice bytes i i = [] := by simp [slice_eq]

private theorem slice_cons (lt : i < stop) (le : stop ≤ bytes.size) :
    slice bytes i stop = Char.ofUInt8 bytes[i]! :: slice bytes (i + 1) stop := by
  have : i < bytes.size := by omega
  rw [slice_eq, slice_eq, List.drop_eq_getElem_cons (by simp; omega), getElem!_pos bytes i this]
  simp only [List.map_cons, List.getElem_take]
  rfl

private theorem words_append_space (a b : List Char) :
    words (a ++ ' ' :: b) = words a ++ words b := by
  rw [words, List.splitOnP_append_cons _ _ (by simp)]
  simp [words]

private def IsPlain (c : Char) : Prop := c.isDigit ∨ c = '-' ∨ c = ' '

/-- The text has only digits, signs and spaces, and spells these numbers. -/
private def Spells (text : List Char) (numbers : List Int) : Prop :=
  (∀ c ∈ text, IsPlain c) ∧ (words text).mapM integer? = some numbers

private theorem Spells.line {text first rest} (h : Spells text (first :: rest)) :
    line text = .literals (first :: rest) := by
  obtain ⟨plain, spelt⟩ := h
  have noReturn : '\r' ∉ text := fun h => by simpa [IsPlain] using plain _ h
  have : text.getLast? ≠ some '\r' := fun h => noReturn (List.mem_of_getLast? h)
  simp only [Spec.line, this, if_false, List.contains_iff_mem, noReturn]
  split <;> simp_all [integer?, natural?, decimal?]

private def signed (negative : Bool) (digits : List Char) :=
  if negative then '-' :: digits else digits

private structure Digits (digits : List Char) (length value : Nat) : Prop where
  all : ∀ c ∈ digits, c.isDigit
  length : digits.length = length ∧ length ≤ 18
  zero : digits.head? = some '0' → digits.length = 1 ∧ value = 0
  value : digits.foldl (fun n digit => 10 * n + (digit.toNat - 48)) 0 = value

private theorem Digits.nil : Digits [] 0 0 := ⟨by simp, by simp, by simp, rfl⟩

private theorem Digits.spells {digits length value negative text numbers}
    (h : Digits digits length value)
    (begun : length ≠ 0) (nonzero : ¬ (negative = true ∧ value = 0)) (rest : Spells text numbers) :
    Spells (signed negative digits ++ ' ' :: text)
        ((if negative then -(value : Int) else value) :: numbers) := by
  obtain ⟨all, ⟨rfl, short⟩, zero, rfl⟩ := h
  have plain (c) (hc : c ∈ signed negative digits) : c.isDigit ∨ c = '-' := by grind [signed]
  have natural : natural? digits = .some
      (digits.foldl (fun n digit => 10 * n + (digit.toNat - 48)) 0) := by
    rw [natural?, if_neg (by grind), decimal?, if_neg (by simp; grind)]; rfl
  have word : words (signed negative digits) = [signed negative digits] := by
    rw [words, List.splitOnP_eq_singleton fun c hc => ?_]
    · simp; grind [signed]
    · have := plain c hc
      simp only [decide_eq_false_iff_not]
      rintro (rfl | rfl) <;> simp at this
  refine ⟨fun c hc => by have := rest.1 c; have := plain c; grind [IsPlain], ?_⟩
  rw [words_append_space, word, List.singleton_append, List.mapM_cons, rest.2]
  cases negative
  · rw [show signed false digits = digits from rfl, integer?, natural]
    · rfl
    · rintro _ rfl; simpa using all '-' (by simp)
  · simp_all [signed, integer?, Option.filter]

private theorem scanLiterals_ok {negative length value earlier numbers} (le : stop ≤ bytes.size)
    (h : scanLiterals bytes i stop negative length value earlier = some numbers) {digits}
    (hd : Digits digits length value) : ∃ later, numbers = earlier.reverse ++ later ∧
      Spells (signed negative digits ++ if stop < i then [] else slice bytes i stop ++ [' '])
          later := by
  have next {i} (h : ¬ stop < i) : slice bytes i stop ++ [' '] =
    (if i = stop then ' ' else Char.ofUInt8 bytes[i]!)
      :: if stop < i + 1 then [] else slice bytes (i + 1) stop ++ [' '] := by
    by_cases e : i = stop
    · simp [e, slice_self]
    · rw [slice_cons (by omega) le, if_neg e, if_neg (by omega)]; rfl
  have empty {digits value} (h : Digits digits 0 value) : digits = [] ∧ value = 0 := by
    obtain rfl := List.length_eq_zero_iff.1 h.length.1
    exact ⟨rfl, h.value.symm⟩
  fun_induction scanLiterals bytes i stop negative length value earlier generalizing digits with
  | case1 _ _ _ _ _ past done =>
    obtain ⟨rfl, done⟩ := done
    exact ⟨[], by simpa using h.symm, by simp_all [(empty hd).1, signed, Spells, words]⟩
  | case4 i negative length value _ inside c digit fits ih =>
    have : Digits (digits ++ [c]) (length + 1) (10 * value + (c.toNat - 48)) := by
      obtain ⟨all, _, zero, rfl⟩ := hd
      refine ⟨by grind, by grind, ?_, by simp⟩
      cases digits with
      | nil => simp +contextual
      | cons => grind
    rw [if_neg inside, next inside]
    cases negative <;> simpa [signed, c] using ih h this
  | case6 i negative value _ inside c _ space sign ih =>
    obtain ⟨rfl, rfl⟩ := empty hd
    obtain rfl : negative = false := by simpa using sign
    obtain ⟨later, e, plain, spelt⟩ := ih h .nil
    rw [if_neg inside, next inside, show (if i = stop then _ else _) = ' ' from space]
    exact ⟨later, e, List.forall_mem_cons.2 ⟨by simp [IsPlain], plain⟩,
      (congrArg (List.mapM integer?) (words_append_space [] _)).trans spelt⟩
  | case7 i negative length value _ inside c _ space sign begun ih =>
    obtain ⟨later, e, spells⟩ := ih h .nil
    rw [if_neg inside, next inside, show (if i = stop then _ else _) = ' ' from space]
    exact ⟨_, by simpa using e, hd.spells begun sign spells⟩
  | case8 i negative length value _ inside c _ _ minus ih =>
    obtain ⟨minus, rfl, positive⟩ := minus
    obtain rfl : negative = false := by simpa using positive
    rw [if_neg inside, next inside, show (if i = stop then _ else _) = '-' from minus, (empty hd).1]
    exact ih h .nil
  | _ => simp at h

private def keep (text : List Char) (later : List Line) : List Line :=
  if line text matches .blank then later else line text :: later

private theorem consLine_eq {later} (ordered : i ≤ stop) (le : stop ≤ bytes.size) :
    consLine bytes i stop later = keep (slice bytes i stop) later := by
  unfold consLine
  split
  · rename_i scanned
    obtain ⟨_, rfl, plain, spelt⟩ := scanLiterals_ok le scanned .nil
    simp only [signed, Nat.not_lt.2 ordered, if_false, Bool.false_eq_true, List.nil_append]
      at plain spelt
    rw [words_append_space, show words [] = [] from by simp [words], List.append_nil] at spelt
    rw [keep, Spells.line ⟨fun c hc => plain c (by simp [hc]), spelt⟩]
    rfl
  · rfl

theorem readLines_eq (bytes : ByteArray) : readLines bytes = lines bytes := by
  have (i stop later) (ordered : i ≤ stop) (le : stop ≤ bytes.size)
      (single : '\n' ∉ slice bytes i stop) :
      scanLines bytes i stop later = ((slice bytes 0 stop).splitOn '\n').foldr keep later := by
    induction i generalizing stop later with
    | zero => simp [scanLines, List.splitOn_eq_singleton single, consLine_eq ordered le]
    | succ i ih =>
      rw [scanLines]
      split
      · rename_i newline
        have : slice bytes 0 stop = slice bytes 0 i ++ slice bytes i stop := by
          simp only [slice_eq, ← List.map_append, List.drop_zero]
          rw [← Nat.min_eq_left (Nat.le_of_succ_le ordered), ← List.take_take,
            Nat.min_eq_left (Nat.le_of_succ_le ordered), List.take_append_drop]
        rw [ih _ _ (Nat.le_refl _) (by omega) (by simp [slice_self]), this, slice_cons ordered le,
          newline,
          List.splitOn_append_cons_self, List.splitOn_eq_singleton single, consLine_eq ordered le]
        simp
      · exact ih _ _ (by omega) le (by rw [slice_cons ordered le]; grind)
  rw [readLines, this _ _ _ (Nat.le_refl _) (Nat.le_refl _) (by simp [slice_self]), slice_eq,
    List.take_of_length_le (by simp), List.drop_zero, lines]
  induction List.splitOn '\n' _ with
  | nil => rfl
  | cons text _ ih =>
    rw [List.foldr_cons, ih, keep, List.map_cons]
    cases line text <;> rfl

end Checker
