"""The command line of the verified checker, and inputs of awkward size."""

import gzip
import os
import subprocess

import pytest

from tests.proofs.lean.support import PROGRAM, REFUSED, by_kernel, files, needs_program, verified
from tests.proofs.test_kernel import NONE, X

pytestmark = needs_program

PROOF = "p hinted 2 true|d 1 0 2|d 2 0 -2"
TRUE = (0, "s VERIFIED TRUE\n", "")


def test_any_file_may_be_standard_input(tmp_path):
    paths = files(tmp_path, X, PROOF, NONE)
    for path in paths:
        arguments = ["-" if each == path else each for each in paths]
        assert verified(*arguments, stdin=path.read_bytes()) == TRUE


@pytest.mark.parametrize(
    "words", ["", "in", "a b c d", "a b --keep=2", "a b --keep", "a b --freeze", "a b -x"]
)
def test_bad_usage_exits_as_the_kernel_does(words):
    code, out, errors = verified(*words.split())
    assert (code, out) == by_kernel(*words.split())[:2] == (2, "")
    assert errors.startswith("usage: qbfpre-verified")


def test_help_names_every_flag():
    code, out, _ = verified("--help")
    assert code == 0
    assert all(f"  {flag}" in out for flag in ("--freeze", "-m", "--keep=0"))


def test_flags_may_stand_anywhere_and_add_up(tmp_path):
    source, proof = files(tmp_path, "p cnf 2 1|e 1 2 0|1 2 0", "p hinted 2 true|d 1 0 2")
    assert verified("--freeze", " 1 ,7-9", source, "--keep", "1", proof) == TRUE
    for flags in (["-m"], ["--freeze=2", "--freeze=1"]):
        assert verified(*flags, "--", source, proof)[2].endswith("the pivot is frozen\n")


def test_a_file_that_cannot_be_read_is_named(tmp_path):
    source, proof = files(tmp_path, X, PROOF)
    for bad in (tmp_path / "missing", tmp_path):
        for arguments in ([bad, proof], [source, bad], [source, proof, bad]):
            code, out, errors = verified(*arguments)
            assert (code, out) == REFUSED
            assert f'cannot read "{bad}"' in errors


def test_a_compressed_file_is_refused_as_such(tmp_path):
    paths = files(tmp_path, X, PROOF, NONE)
    for path in paths:
        arguments = ["-" if each == path else each for each in paths]
        code, out, errors = verified(*arguments, stdin=gzip.compress(path.read_bytes()))
        assert (code, out) == REFUSED
        assert "compressed" in errors


def test_a_fault_names_its_line_across_chunks(tmp_path):
    proof = "c " + "long " * 50_000 + "|c|" * 50_000 + "p hinted 2 true|d 1 0 2|d 1 0 2"
    errors = verified(*files(tmp_path, X, proof))[2]
    assert errors == "error: line 100003 of the proof: there is no clause of that number\n"


def test_an_endless_line_is_refused(tmp_path):
    source, proof = files(tmp_path, X, PROOF)
    for arguments in (["/dev/zero", proof], [source, "/dev/zero"]):
        assert verified(*arguments)[2].endswith("longer than the limit, 256 MiB\n")


def test_huge_numbers_cost_nothing(tmp_path):
    top, name = 2**31 - 1, 10**17
    source = f"p cnf {top} 1|a {top} 0|e 5 0|{top} 5 0"
    proof = f"p hinted 2 true|v {top - 1} {name}|a {name} {top - 1} 0|d {name} 0 {top - 1}|d 1 0 5"
    assert verified(*files(tmp_path, source, proof), f"--freeze=9-{top - 2},{top}-{10**30}") == TRUE


def numbers(values):
    return " ".join(map(str, values))


def long_clause(size):
    everything = numbers(range(1, size + 1))
    formula = f"p cnf {size} 1|a {everything} 0|{everything} 0"
    return formula, f"p hinted 2 false|r 2 1 {everything} 0|a 3 0 0 0 1 0"


def long_chain(size):
    """Each root-level unit is drawn from the last, and one deletion retracts them all."""
    formula = f"p cnf {size} {size}|1 0|" + "".join(f"-{v} {v + 1} 0|" for v in range(1, size))
    chain = numbers(range(1, size + 1))
    proof = f"p hinted 2 equivalent|a {size + 1} {size} 0 {chain} 0 0 0|d {size + 1} 0 0 0"
    return formula, f"{proof}|a {size + 1} 1 0 0 0 0|d 1 0 0 {size + 1} 0", formula


def deep_prefix(size):
    """Each deletion looks for the end of a block, over levels that no longer occur."""
    blocks = "".join(f"{'ae'[v % 2]} {v} 0|" for v in range(1, size + 1))
    proof = "".join(f"|d {name} 0 1" for name in range(1, size + 1))
    return f"p cnf {size} {size}|{blocks}" + "1 0|" * size, f"p hinted 2 true{proof}"


def long_paths(size):
    """Paths enter one long clause by each of its literals."""
    inner = range(2, size + 2)
    clauses = f"1 {numbers(inner)} 0|{numbers(-v for v in inner)} 0"
    formula = f"p cnf {size + 1} 2|a 1 0|e {numbers(inner)} 0|{clauses}"
    return formula, "p hinted 2 true|x 3 1 1|d 1 0 0 3 0|d 2 0 -2|d 3 0 2"


def renumbered(size):
    def units(variables):
        return f"p cnf {2 * size} {size}|" + "".join(f"{v} 0|" for v in variables)

    return units(range(2, 2 * size + 1, 2)), "p hinted 2 equivalent", units(range(1, size + 1))


@pytest.mark.parametrize("build", [long_clause, long_chain, deep_prefix, long_paths, renumbered])
def test_a_large_input_needs_no_stack(tmp_path, build):
    flags = ["-m", "--keep=0"] if build is renumbered else []
    small_stack = os.environ | {"LEAN_STACK_SIZE_KB": "512"}
    argv = [PROGRAM, *files(tmp_path, *build(50_000)), *flags]
    done = subprocess.run(argv, env=small_stack, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_reused_number_is_a_candidate_by_its_new_clause_alone(tmp_path):
    """A long occurrence list keeps the numbers of deleted clauses for a while."""
    size = 300
    source = f"p cnf 3 {size}|e 1 2 3 0|" + "-2 1 0|" * size
    replaced = "".join(f"|d {n}|a {n} 3 0 0 3" for n in range(1, size))
    pivot_on_2 = f"|a {size + 1} 2 0 0 2"
    for last, fault in (("", "no conflict"), (f"|d {size}", "leaves no empty clause")):
        paths = files(tmp_path, source, f"p hinted 2 false{replaced}{last}{pivot_on_2}")
        assert verified(*paths) == by_kernel(*paths)
        assert verified(*paths)[2].endswith(f"{fault}\n")
