"""Reading and writing QDIMACS."""

import bz2
import codecs
import gzip
import lzma
import random
import warnings
from io import BytesIO, StringIO

import pytest

import qbfpre
from qbfpre.formats import text as reader

TEXT = b"p cnf 12 3\ne 1 0\na 2 0\ne 3 12 0\n1 2 3 0\n-1 -2 12 0\n-3 -12 0\n"
FORMULA = qbfpre.Formula(
    [("e", [1]), ("a", [2]), ("e", [3, 12])], [[1, 2, 3], [-1, -2, 12], [-3, -12]]
)


def parse(data, **keywords):
    return qbfpre.read(BytesIO(data), **keywords)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "data",
    [
        TEXT,
        TEXT.replace(b"\n", b"\r\n"),
        TEXT.replace(b"\n", b"\r"),
        TEXT.replace(b" ", b" \t "),
        TEXT.replace(b"\n", b"\n\n  "),
        TEXT.replace(b"\n", b"\nc \xff\xfe 1 0 e\n"),
        TEXT.replace(b"\n", b"\ncomment\n"),
        TEXT.replace(b" 0\n", b" 0 c 5 6\n"),
        TEXT.replace(b"3 0\n-1", b"3\n0 -1"),
        TEXT.replace(b"e 3 12 0", b"e 3 0\na 0\ne 12 3 0"),
        TEXT.upper(),
        TEXT.rstrip(),
        TEXT + b"%\n0\n",
        TEXT + b"\x1a",
        codecs.BOM_UTF8 + TEXT,
        TEXT.decode().encode("utf-16"),
        TEXT.decode().encode("utf-16-be"),
        TEXT.decode().encode("utf-32"),
        gzip.compress(TEXT, mtime=0),
        lzma.compress(TEXT),
        bz2.compress(TEXT),
    ],
)
def test_harmless_forms_are_read_silently(data):
    assert parse(data) == FORMULA


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TEXT.replace(b"12 3\n", b"3 3\n"), "variable 12 is above"),
        (TEXT.replace(b"12 3\n", b"12 2\n"), "promises 2 clauses, but 3"),
        (TEXT[:-2], "no closing 0"),
    ],
)
def test_clear_faults_are_warnings(data, message):
    with pytest.warns(qbfpre.InputWarning, match=message):
        formula = parse(data)
    assert (formula, formula.num_variables) == (FORMULA, 12)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b"c only\n1 2 0\n", ":2: no header"),
        (b"p cnf 2\n1 0\n", ":1: a malformed header"),
        (b"p cnf 2147483648 0\n", "above the limit"),
        (TEXT + b"p cnf 1 1\n", ":8: a second header"),
        (TEXT.replace(b"a 2", b"a 2 1"), ":3: variable 1 is in two different blocks"),
        (TEXT.replace(b"a 2", b"a -2"), ":3: the prefix takes variables"),
        (TEXT.replace(b"a 2 0", b"a 2"), ":3: the prefix line has no closing 0"),
        (TEXT + b"e 4 0\n", ":8: a prefix line after a clause"),
        (
            TEXT.replace(b"\n", b"\r\n").replace(b"-3", b"-3x"),
            ":7: expected a literal, found '-3x'",
        ),
        (TEXT.replace(b"-3", b"-0"), ":7: expected a literal"),
        (TEXT.replace(b"-3", b"\x1b[2J"), r"found '\\x1b\[2J'"),
        (TEXT.replace(b"-3", b"4294967297"), ":7: the number is above"),
        (TEXT + b"%\n1 0\n", ":8: expected a literal, found '%'"),
        (TEXT.replace(b"12 3\n", b"12 4\n"), "may be cut off"),
        (gzip.compress(TEXT, mtime=0)[:-9], "damaged gzip"),
        (lzma.compress(TEXT)[:-9], "damaged xz"),
        (b"BZh9" + TEXT, "damaged bzip2"),
        (TEXT.decode().encode("utf-16")[:-1], "damaged UTF-16"),
        (b"aag 1 1 0 1 0\n", "AIGER"),
        (b"p wcnf 1 1 5\n5 1 0\n", "WCNF"),
        (b"p cnf 2 1\na 1 0\nd 2 1 0\n1 2 0\n", ":3: .*DQDIMACS"),
    ],
)
def test_errors_name_the_line_and_the_cause(data, message):
    with pytest.raises(qbfpre.InputError, match=message):
        parse(data)


def test_force_accepts_a_cut_off_file():
    with pytest.warns(qbfpre.InputWarning):
        assert parse(TEXT.replace(b"12 3\n", b"12 4\n"), force=True) == FORMULA


def test_unreadable_files(tmp_path):
    for file, message in [(tmp_path / "none", "No such"), (tmp_path, "directory")]:
        with pytest.raises(qbfpre.InputError, match=message):
            qbfpre.read(file)
    with pytest.raises(qbfpre.InputError, match="binary mode"):
        qbfpre.read(StringIO("p cnf 0 0"))


def test_a_failing_disk_is_not_blamed_on_the_compression():
    class Failing(BytesIO):
        def read(self, size):
            if self.tell():
                raise OSError("bad sector")
            return super().read(size)

    with pytest.raises(qbfpre.InputError, match=r"^<stream>: cannot read: bad sector"):
        qbfpre.read(Failing(gzip.compress(TEXT)))


def test_the_decompressed_size_has_a_limit(monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 10_000)
    with pytest.raises(qbfpre.InputError, match="longer than the limit"):
        parse(gzip.compress(TEXT + b" " * 20_000))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_text_in_many_chunks(monkeypatch, encoding):
    text = ("c \N{MATHEMATICAL BOLD CAPITAL A}" * 30 + "\n") * 3 + TEXT.decode() + " " * 999
    for size in range(250, 800, 7):
        monkeypatch.setattr(reader, "_CHUNK", size)
        formula = parse(text.encode(encoding))
        assert (formula, formula.comments) == (FORMULA, [text[2:90]] * 3)


@pytest.mark.parametrize("opening", [b"", TEXT, b"#QCIR-G14\n"])
@pytest.mark.parametrize("filler", [b" ", b"\n", b"1 "])
def test_a_compressed_bomb_is_refused(opening, filler):
    with pytest.raises(qbfpre.InputError, match=r"unpacks to over|no header"):
        parse(gzip.compress(opening + filler * (40 << 20), 4))


@pytest.mark.parametrize("opening", [b"c ", TEXT, b"output("])
def test_an_endless_line_is_refused(monkeypatch, opening):
    monkeypatch.setattr(reader, "MAX_LINE", 1 << 20)
    with pytest.raises(qbfpre.InputError, match="the limit, 1048576 bytes"):
        parse(opening + b"1 " * (2 << 20))


def test_a_fault_far_down_has_its_line(monkeypatch):
    monkeypatch.setattr(reader, "_CHUNK", 300)
    with pytest.raises(qbfpre.InputError, match=":1008: expected a literal"):
        parse(TEXT + b"1 0\r\n" * 1000 + b"x")
    with pytest.raises(qbfpre.InputError, match=":2: the prefix line has no closing 0"):
        parse(b"p cnf 1 0\ne" + b" 1\n" * 1000)


def test_what_is_no_formula_is_not_read_to_its_end():
    with pytest.raises(qbfpre.InputError, match=":1: no header"):
        qbfpre.read("/dev/zero")


def test_damaged_text_gives_a_formula_or_a_clear_error():
    rng, outcomes = random.Random(0), set()
    for _ in range(5000):
        data = bytearray(TEXT)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 2)] = rng.choices(
                b"0129- \n\rcaepd%\0\xff", k=rng.randint(0, 3)
            )
        try:
            with warnings.catch_warnings(action="ignore"):
                formula = parse(bytes(data))
        except qbfpre.InputError:
            outcomes.add("error")
        else:
            outcomes.add(qbfpre.preprocess(formula, preset="bloqqer").verdict)
    assert outcomes == {"error", True, False}


@pytest.mark.parametrize("suffix", ["", ".gz", ".xz", ".bz2"])
def test_what_is_written_is_read_back(tmp_path, suffix):
    formula = qbfpre.Formula(
        FORMULA.prefix, [[100, -2147483647], []], comments=["a\np cnf 0 0", ""]
    )
    path = tmp_path / f"out{suffix}"
    qbfpre.write(formula, path)
    assert path.read_bytes().startswith(b"c a\n") == (suffix == "")
    assert qbfpre.read(path) == formula
    assert qbfpre.read(path).comments == ["a", "p cnf 0 0", ""]


def test_only_a_formula_within_the_limits_is_written():
    with pytest.raises(qbfpre.InputError, match="not list"):
        qbfpre.write([[1]], BytesIO())
    with pytest.raises(qbfpre.InputError, match="from 0 to 2147483647"):
        qbfpre.Formula(num_variables=2**31)


def test_the_exact_text():
    out = BytesIO()
    qbfpre.write(FORMULA, out)
    assert out.getvalue() == TEXT
