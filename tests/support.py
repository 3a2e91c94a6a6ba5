"""What the tests share: brute force, random formulas, and the command line."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
SHARED = ROOT.parent / "shared"


def run_cli(*arguments, **keywords):
    """Run qbfpre in a process of its own, and capture its output as text."""
    keywords = {"text": True, "capture_output": True, "timeout": 300} | keywords
    if "input" not in keywords:
        keywords.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run([sys.executable, "-m", "qbfpre", *map(str, arguments)], **keywords)
    if isinstance(done.stderr, str):  # so that the same tests hold after `make interpreted`
        done.stderr = re.sub("qbfpre: warning: running interpreted.*\n", "", done.stderr)
    return done


def run_interpreted(module, *arguments):
    """What a module prints as a program, with every compiled module of the project passed over."""
    program = """if True:
        import os, runpy, sys
        from importlib.machinery import FileFinder, SourceFileLoader

        def sources_only(path):
            if os.path.relpath(path).split(os.sep)[0] not in ("qbfpre", "techniques", "proofs"):
                raise ImportError
            return FileFinder(path, (SourceFileLoader, [".py"]))

        sys.path_hooks.insert(0, sources_only)
        runpy.run_module(sys.argv.pop(1), run_name="__main__")"""
    argv = [sys.executable, "-c", program, module, *map(str, arguments)]
    done = subprocess.run(argv, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


def assign(clauses, *literals):
    """The clauses that are left when the literals are true."""
    true = set(literals)
    return [[k for k in clause if -k not in true] for clause in clauses if true.isdisjoint(clause)]


def truth(prefix, clauses):
    """The truth value, by trying both values of each variable in turn."""
    bound = [(quantifier, variable) for quantifier, block in prefix for variable in block]
    free = {abs(k) for clause in clauses for k in clause} - {variable for _, variable in bound}
    order = [("e", variable) for variable in sorted(free)] + bound

    def value(clauses, depth):
        if not clauses or not all(clauses):
            return not clauses
        occurring = {abs(k) for clause in clauses for k in clause}
        while order[depth][1] not in occurring:
            depth += 1
        quantifier, variable = order[depth]
        branches = (value(assign(clauses, k), depth + 1) for k in (variable, -variable))
        return all(branches) if quantifier == "a" else any(branches)

    return value([list(clause) for clause in clauses], 0)


def gate_clauses(kind, out, a, b, c):
    """`out` is a, a ∧ b, a ∧ b ∧ c, a ⊕ b, or if a then b else c."""
    return {
        "copy": [[-out, a], [out, -a]],
        "and": [[-out, a], [-out, b], [out, -a, -b]],
        "and3": [[-out, a], [-out, b], [-out, c], [out, -a, -b, -c]],
        "xor": [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]],
        "ite": [[-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c]],
    }[kind]


def random_qbf(rng, most=12):
    """A prefix and clauses: a few alternations, gates, free variables, now and then a repeat."""
    variables = rng.sample(range(1, most + 3), rng.randint(4, most))
    blocks = rng.randint(1, min(6, len(variables) - 1))
    cuts = [0, *sorted(rng.sample(range(1, len(variables) - 1), blocks - 1)), len(variables)]
    last = "a" if blocks > 1 and rng.random() < 0.05 else "e"
    prefix = [
        (last if (blocks - i) % 2 else "ae"[last == "a"], variables[cuts[i] : cuts[i + 1]])
        for i in range(blocks)
    ]
    existential = [v for quantifier, block in prefix if quantifier == "e" for v in block]

    def signed(chosen):
        return [v * rng.choice((1, -1)) for v in chosen]

    clauses = []
    outputs = [v for v in existential if variables.index(v) >= 3]
    kind = inputs = None
    for out in rng.sample(outputs, rng.randint(0, len(outputs)) if rng.random() < 0.6 else 0):
        if inputs is None or out in map(abs, inputs) or rng.random() < 0.8:
            pool = variables[: variables.index(out)] if rng.random() < 0.9 else variables
            inputs = signed(rng.sample([v for v in pool if v != out], 3))
            kind = rng.choice(["copy", "and", "and", "and3", "xor", "ite"])
        clauses += gate_clauses(kind, *signed([out]), *inputs)
    spare = max(1, int(len(existential) * rng.uniform(1, 5)) - len(clauses) * 2 // 3)
    for _ in range(spare):
        size = rng.choices([1, 2, 3, 4, 5], [1, 12, 50, 30, 7])[0]
        chosen = rng.sample(existential, min(len(existential), size, rng.choice((1, 2, 2, 2))))
        rest = [v for v in variables if v not in chosen]
        clause = signed(chosen + rng.sample(rest, min(len(rest), size - len(chosen))))
        if rng.random() < 0.02:
            clause += signed([clause[0]])
        clauses.append(clause)
    rng.shuffle(clauses)
    if prefix[0][0] == "e" and rng.random() < 0.3:
        prefix = prefix[1:]
    return prefix, clauses
