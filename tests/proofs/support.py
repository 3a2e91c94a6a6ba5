"""Random traces, valid and damaged, and the checker on literal text."""

import importlib.util
import io
import shutil
import subprocess

import pytest

from proofs.checker.checking.stepwise import StepChecker
from proofs.rejection import Rejected
from qbfpre.certificates.checking import ProofError, check
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula, flat
from tests.support import SHARED

needs_depqbf = pytest.mark.skipif(not shutil.which("depqbf"), reason="DepQBF is not installed")
QRP = ("--trace", "--dep-man=simple", "--no-qbce-dynamic", "--traditional-qcdcl")


def stream(trace):
    """A trace from text in which `|` stands for a line break, or from steps."""
    if not isinstance(trace, str):
        trace = "|".join(" ".join([kind, *map(str, clause), "0"]).strip() for kind, clause in trace)
    return io.BytesIO(trace.replace("|", "\n").encode() + b"\n")


def claim(formula, trace, output=None, **options):
    """The claim, or None if the trace is rejected."""
    try:
        return check(formula, stream(trace), output, **options).claim
    except ProofError:
        return None


def refusal(prefix, clauses, trace, plus=False):
    """Why the steps do not hold in both directions, or None if they do."""
    checker = StepChecker(flat(qbf(prefix, clauses + "|99")), plus)
    try:
        checker.feed(stream(trace).read())
    except Rejected as rejected:
        return str(rejected)
    return None


def reference_checker():
    path = SHARED / "tools" / "refcheck.py"
    if not path.exists():
        return None
    spec = importlib.util.spec_from_file_location("refcheck", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def small_qbf(rng):
    """Few clauses over a few short blocks, so that random steps are often valid."""
    names = rng.sample(range(1, 10), rng.randint(3, 8))
    prefix, quantifier = [], rng.choice("ae")
    for name in names:
        if not prefix or rng.random() < 0.55:
            quantifier = "ae"[quantifier == "a"]
            prefix.append((quantifier, []))
        prefix[-1][1].append(name)
    existential = [v for quantifier, block in prefix if quantifier == "e" for v in block] or names
    clauses = []
    for _ in range(rng.randint(2, 2 * len(names))):
        chosen = [rng.choice(existential), *rng.sample(names, rng.choice((0, 1, 1, 2, 2, 2, 3)))]
        chosen = chosen if rng.random() < 0.05 else dict.fromkeys(chosen)
        clauses.append([v * rng.choice((1, -1)) for v in chosen])
    return prefix, clauses


class Walk:
    """Proposes steps at random, and keeps those that the step checker passes."""

    def __init__(self, rng, prefix, clauses, plus):
        self.rng, self.plus, self.steps = rng, plus, []
        self.formula = Formula(prefix, clauses)
        self.clauses = [list(clause) for clause in clauses]
        self.levels = {}
        for depth, (_, block) in enumerate(prefix, prefix[0][0] == "a"):
            self.levels |= dict.fromkeys(block, depth)

    def run(self, length):
        for _ in range(length):
            if not self.clauses or not all(self.clauses):
                break
            proposal = self.propose()
            if self.passes(proposal):
                self.take(proposal)
        return self

    def passes(self, proposal):
        # A closing tautology keeps the checker from taking the steps for a one-sided last move.
        guard = [("", [min(self.levels), -min(self.levels)])]
        try:
            checker = StepChecker(flat(self.formula), self.plus)
            checker.feed(stream(self.steps + proposal + guard).read())
        except Rejected:
            return False
        return True

    def take(self, proposal):
        self.steps += proposal
        for kind, literals in proposal:
            fresh = [abs(k) for k in literals if abs(k) not in self.levels]
            depth = max((self.levels.get(abs(k), 0) for k in literals), default=0)
            self.levels |= dict.fromkeys(fresh, depth + depth % 2)
            if kind:
                self.clauses.remove(next(c for c in self.clauses if set(c) == set(literals)))
            if kind != "d":
                self.clauses.append([k for k in literals if not kind or k != literals[0]])

    def propose(self):
        rng = self.rng
        clause = list(rng.choice(self.clauses))
        rng.shuffle(clause)
        a, b, c = (v * rng.choice((1, -1)) for v in rng.sample(sorted(self.levels), 3))
        roll = rng.random()
        if roll < 0.35:
            return [("d", clause)]
        if roll < 0.6:
            clause.sort(key=lambda k: 1 - self.levels[abs(k)] % 2)
            return [("u", clause)] if roll < 0.5 else [("", clause), ("u", clause), ("d", clause)]
        if roll < 0.7:
            return [("", clause[1:]), ("d", clause)]
        if roll < 0.87:
            other = rng.choice([c for c in self.clauses if -clause[0] in c] or [[]])
            return [("", list(dict.fromkeys(clause[1:] + [k for k in other if k != -clause[0]])))]
        if roll < 0.97:
            return [("", [a, b, c][: rng.randint(1, 3)])]
        gate = max(self.levels) + 1
        return [("", [gate, -a, -b]), ("", [-gate, a]), ("", [-gate, b])]

    def output(self):
        depths = sorted(set(self.levels.values()))
        prefix = [("ea"[d % 2], [v for v in self.levels if self.levels[v] == d]) for d in depths]
        return Formula(prefix, self.clauses)


def damaged(rng, steps):
    """The steps with one dropped, flipped, moved or inserted."""
    steps = [(kind, list(literals)) for kind, literals in steps] or [("", [1])]
    at = rng.randrange(len(steps))
    kind, literals = steps[at]
    harm = rng.randrange(6)
    if harm == 0:
        del steps[at]
    elif harm == 1 and literals:
        literals[rng.randrange(len(literals))] *= -1
    elif harm == 2:
        steps.insert(rng.randrange(len(steps)), steps.pop(at))
    elif harm == 3:
        literals.reverse()
    elif harm == 4 and kind != "d":
        steps.insert(at, ("", literals[1:]))
    else:
        extra = [v * rng.choice((1, -1)) for v in rng.sample(range(1, 12), rng.randint(1, 2))]
        steps.insert(at, ("", extra))
        steps.insert(rng.randint(at + 1, len(steps)), ("d", extra[::-1]))
    return steps


def random_case(rng, harmed):
    """A formula, a trace, an output or None, and whether QRAT+ is allowed."""
    plus = rng.random() < 0.5
    walk = Walk(rng, *small_qbf(rng), plus).run(rng.choice((10, 30, 80)))
    decided = not walk.clauses or not all(walk.clauses)
    if harmed and not decided and rng.random() < 0.5:
        walk.take(walk.propose())  # well formed, and most likely invalid
        harmed = False
    steps = damaged(rng, walk.steps) if harmed else walk.steps
    output = None if decided and rng.random() < 0.7 else walk.output()
    return walk.formula, steps, output, plus != (rng.random() < 0.1 and harmed)


def qbf(prefix, clauses):
    """A formula from text such as `a 1|e 2 3` and `1 2|-2 3`."""
    blocks = [block.split() for block in prefix.split("|") if block]
    return Formula(
        [(quantifier, list(map(int, block))) for quantifier, *block in blocks],
        [list(map(int, clause.split())) for clause in clauses.split("|")] if clauses else [],
    )


def blocks_of(formula):
    """The prefix over the variables that occur, free ones included, with no empty block."""
    occurring = {abs(k) for clause in formula.clauses for k in clause}
    free = occurring - {v for _, block in formula.prefix for v in block}
    blocks = []
    for quantifier, block in [("e", sorted(free)), *formula.prefix]:
        block = [v for v in block if v in occurring]
        if blocks and blocks[-1][0] == quantifier:
            blocks[-1][1].extend(block)
        elif block:
            blocks.append((quantifier, block))
    return blocks


def depqbf(formula, *flags):
    """DepQBF's exit code and output."""
    text = io.BytesIO()
    write(formula, text)
    done = subprocess.run(["depqbf", *flags], input=text.getvalue(), capture_output=True)
    return done.returncode, done.stdout


def play(aag, inputs):
    """Evaluate ASCII AIGER: from the signed input variables to the signed outputs."""
    header, *lines = aag.decode().splitlines()
    count, _, outputs, gates = map(int, header.split()[2:])
    values = {0: False} | {abs(k): k > 0 for k in inputs}
    assert {int(line) // 2 for line in lines[:count]} == set(map(abs, inputs))
    for line in lines[count + outputs : count + outputs + gates]:
        gate, *signals = map(int, line.split())
        values[gate // 2] = all(values[signal // 2] != signal % 2 for signal in signals)
    names = [int(line) // 2 for line in lines[count : count + outputs]]
    return [name if values[name] else -name for name in names]
