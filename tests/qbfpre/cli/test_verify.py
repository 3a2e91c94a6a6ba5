"""`verify`, and the bytes that a claim is about."""

import os
import sys
from io import BytesIO

import pytest

import qbfpre
from proofs import kernel
from qbfpre import Formula, InputError, ProofError, check
from qbfpre.certificates.verifying import verify
from tests.support import DATA, run_cli

UNIT = b"p cnf 1 1\ne 1 0\n1 0\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a script on PATH as `qbfpre-verified`. Until then there is none."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def script(body):
        (tmp_path / "qbfpre-verified").write_text(f"#!{sys.executable}\nimport sys\n{body}\n")
        (tmp_path / "qbfpre-verified").chmod(0o755)

    return script


@pytest.mark.parametrize("checker", ["the kernel", "qbfpre-verified"])
def test_a_trace_gets_its_hints_on_the_way(tmp_path, install, checker):
    if checker != "the kernel":
        install(f"import runpy; runpy.run_path({kernel.__file__!r}, run_name='__main__')")
    source = DATA / "quparity-5.qdimacs"
    run_cli("--preset=light", "-m", "--keep=0", "--qratplus=trace", source, "out.gz", cwd=tmp_path)
    done = run_cli("verify", source, "trace", "out.gz", "-m", "--keep=0", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "s VERIFIED EQUIVALENT\n")
    assert done.stderr.startswith(f"c checked by {checker}\n")
    done = run_cli("verify", source, "-", input="p hinted 2 true\n\nd 1 0 0 0\n")
    assert (done.returncode, done.stdout) == (1, "s NOT VERIFIED\n")
    assert done.stderr == "qbfpre: error: <stdin>:3: the hints reach no conflict\n"
    with pytest.raises(ProofError, match="frozen"):
        verify(BytesIO(UNIT), BytesIO(b"p hinted 1 true\nd 1 0 1\n"), freeze=[1])


def test_the_checker_gets_the_bytes_of_a_strict_formula(tmp_path, install):
    install(f"open({str(tmp_path / 'seen')!r}, 'wb').write(open(sys.argv[1], 'rb').read())")
    loose = b"P CNF 1 1\nE 1 0\n+1 0\n"
    for given, seen in ((b"c\r\n" + UNIT + b"c end", None), (loose, UNIT)):
        with pytest.raises(qbfpre.Error, match="exited with 0 and gave no verdict"):
            verify(BytesIO(given), BytesIO(b"d 1 0\n"))
        assert (tmp_path / "seen").read_bytes() == (seen or given)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("print('s NOT VERIFIED'); sys.exit('error: no')", "qbfpre-verified refuses its hints: no"),
        ("print('s VERIFIED TRUE'); sys.exit(3)", "exited with 3"),
        ("import os; os.kill(os.getpid(), 9)", "ended by signal 9"),
    ],
)
def test_only_its_verdict_counts(install, body, message):
    install(body)
    many = range(1, 9000)  # more hints than a pipe holds
    trace = "".join(f"d {k} 0\n" for k in many).encode()
    with pytest.raises(qbfpre.Error, match=message):
        verify(Formula([], [[k] for k in many]), BytesIO(trace))


@pytest.mark.parametrize("kind", ["qrat", "qratplus"])
@pytest.mark.parametrize("rest", [[], [[1]], [[-1, 2], [-1, -2]]])
def test_a_run_of_reductions_is_one_line(install, kind, rest):
    universals = range(3, 200)
    formula = Formula([("e", [1, 2]), ("a", universals)], [[1, *universals], *rest])
    trace, hints = BytesIO(), BytesIO()
    output = qbfpre.preprocess(formula, only=["unit"] if rest else [], **{kind: trace}).formula
    claim = check(formula, BytesIO(trace.getvalue()), output, hints=hints).claim
    assert len(hints.getvalue()) < 1000 < len(trace.getvalue())
    assert verify(formula, BytesIO(hints.getvalue()), output).claim == claim


@pytest.mark.parametrize("function", [check, verify])
@pytest.mark.parametrize(
    "text",
    [
        b"p cnf 1 1\ne 1 1 0\n1 0\n",
        b"p cnf 1 1\re 1 0\r1 0\r",
        b"p cnf 1 1\ne 1 0\n1 0\nc\r-1 0\n",
        b"p cnf 1 1\ne 1 0\n1 0\n%\n0\n",
        b"p cnf 1 1\ne 1 0\n1 0 c -1 0\n",
        b"p cnf 1 1\ne 1 0\n01 0\n",
        b"p cnf 1 1\ne 1 0\n1 0\r",
        b"p cnf 1 1\ne 1 0\n1",
        b"p cnf 0 1\ne 1 0\n1 0\n",
        b"#QCIR-G14\nexists(1)\noutput(1)\n",
    ],
)
def test_out_must_be_strict(function, text):
    with pytest.raises(ProofError):
        function(BytesIO(UNIT), BytesIO(), BytesIO(text))
    with pytest.raises(kernel.Refused):
        kernel.read_formula(BytesIO(text))


@pytest.mark.parametrize("command", ["check", "verify"])
@pytest.mark.parametrize("text", [b"p cnf 1 2\ne 1 0 0\n1 0\n", b"p cnf 1 1\rc\ra 1 0\n1 0\n"])
def test_an_in_that_solvers_differ_over_needs_force(tmp_path, command, text):
    with pytest.raises(InputError, match="solvers differ"):
        check(BytesIO(text), BytesIO())
    (tmp_path / "in").write_bytes(text)
    assert run_cli(command, "in", os.devnull, cwd=tmp_path).returncode == 1
    assert (
        run_cli(command, "in", os.devnull, "--force", cwd=tmp_path).stdout == "s VERIFIED FALSE\n"
    )
