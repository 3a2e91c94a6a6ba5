"""The verified checker and the kernel give one verdict, on real proofs and on damaged files."""

import random
from collections import Counter
from io import BytesIO

import qbfpre
from tests.proofs.lean.support import by_kernel, files, needs_program, verified
from tests.proofs.test_kernel import hinted
from tests.support import random_qbf
from tests.techniques.test_properties import random_case

pytestmark = needs_program

WORDS = b"0 0 1 -1 2 -2 3 -3 a e d u x r v c true false equivalent - 2147483648".split()
BYTES = b"0123456789-  \n\n\t\r\vcaex\0"
FLAGS = [[], [], [], ["-m"], ["-m", "--keep=0"], ["--freeze=1"], ["--freeze", "2-3,40"]]


def text_of(formula):
    text = BytesIO()
    qbfpre.write(formula, text)
    return text.getvalue()


def damaged(text, rng):
    if rng.random() < 0.15:
        at = rng.randrange(len(text))
        return text[:at] + bytes([rng.choice(BYTES)]) + text[at + rng.randrange(2) :]
    lines = [line.split() for line in text.splitlines() if line.strip()]
    row, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    words, at = lines[row], rng.randrange(len(lines[row]))
    match rng.randrange(7):
        case 0:
            del lines[row]
        case 1:
            lines[row], lines[other] = lines[other], words
        case 2:
            del words[at]
        case 3:
            words.insert(at, rng.choice(lines[other]))
        case 4:
            words[at] = rng.choice(lines[other])
        case 5:
            words[at] = rng.choice(WORDS)
        case 6:
            words[at] = words[at][1:] if words[at].startswith(b"-") else b"-" + words[at]
    return b"".join(b" ".join(words) + b"\n" for words in lines) or b"\n"


def agreed(folder, texts, flags):
    arguments = [*files(folder, *texts), *flags]
    verdict = verified(*arguments)
    assert verdict[:2] == by_kernel(*arguments)[:2], (texts, flags, verdict)
    return verdict[1]


def compare(folder, seeds, damages):
    """How often each verdict was given on damaged files, and each kind of line was met."""
    verdicts, kinds = Counter(), Counter()
    for seed in seeds:
        rng = random.Random(seed)
        formula, options = random_case(seed)
        if seed % 3 == 0:
            formula = qbfpre.Formula(*random_qbf(rng, 30))
        claim, proof, output = hinted(formula, seed % 4 == 0, **options)
        texts = [text_of(formula), b"\n".join(proof), text_of(output)]
        assert agreed(folder, texts, []) == f"s VERIFIED {claim}\n", seed
        kinds.update(line[:1].decode() for line in proof)
        for _ in range(damages):
            changed, which = list(texts), rng.choice([0, 1, 1, 1, 2])
            changed[which] = damaged(texts[which], rng)
            verdicts[agreed(folder, changed, rng.choice(FLAGS))] += 1
    return verdicts, kinds


def test_both_checkers_give_the_same_verdict(tmp_path):
    verdicts, kinds = compare(tmp_path, range(60), 6)
    assert len(verdicts) == 4
    assert min(verdicts.values()) >= 5
    assert set("aduv") <= set(kinds)


def random_step(rng, clauses, name):
    """A line without hints, which may or may not hold."""
    old = rng.randrange(len(clauses))
    pivot, kind = rng.choice(clauses[old] or [1]), rng.choice("xxxurd")
    if kind == "d":
        return f"d {old + 1} 0 {pivot}", None
    tail = "" if kind == "x" else " 0"
    return f"{kind} {name} {old + 1} {pivot}{tail}", [k for k in clauses[old] if k != pivot]


def test_both_checkers_allow_the_same_steps(tmp_path):
    """qbfpre seldom writes a path or a universal pivot, so these steps are drawn at random."""
    kept = Counter()
    for seed in range(40):
        rng = random.Random(seed)
        prefix = [("ae"[at % 2], [2 * at + 1, 2 * at + 2]) for at in range(5)]
        clauses = [[rng.choice([v, -v]) for v in rng.sample(range(1, 11), 4)] for _ in range(7)]
        source, proof = text_of(qbfpre.Formula(prefix, clauses)), ["p hinted 2 equivalent"]
        for count in range(40):
            step, added = random_step(rng, clauses, len(clauses) + 1)
            paths = files(tmp_path, source, "|".join([*proof, step]))
            verdict = by_kernel(*paths)
            if count % 8 == 7:
                assert verified(*paths) == verdict, (source, proof, step)
            if "OUT" in verdict[2]:  # no step was at fault
                proof.append(step)
                clauses += [] if added is None else [added]
                kept[step[0]] += 1
    assert all(kept[kind] >= 20 for kind in "xurd"), kept
