"""An output is what its name says, and only a formula replaces a formula."""

import gzip
import os
from io import BytesIO

import pytest

import qbfpre
from qbfpre.formats.files import open_input, open_output
from tests.support import DATA, run_cli

TEXT = b"p cnf 1 2\ne 1 0\n1 0\n-1 0\n"
FALSE = qbfpre.read(BytesIO(TEXT))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_bytes(TEXT)
    return tmp_path


@pytest.mark.parametrize("text", [b"", TEXT * 1000])
def test_zstd_is_written_and_read(folder, text):
    with open_output("out.zst") as stream:
        stream.writelines(text.splitlines(keepends=True))
    packed = (folder / "out.zst").read_bytes()
    assert packed.startswith(b"\x28\xb5\x2f\xfd")
    skippable = b"\x50\x2a\x4d\x18\x01\0\0\0?"
    with open_input(BytesIO(skippable + packed + packed)) as stream:
        assert stream.read() == 2 * text
    with pytest.raises(qbfpre.InputError, match="damaged zstd"):
        qbfpre.read(BytesIO(packed[:-2]))


@pytest.mark.parametrize(("head", "name"), [(b"\x04\x22\x4d\x18", "lz4"), (b"PK\x03\x04", "zip")])
def test_another_compression_is_named(head, name):
    with pytest.raises(qbfpre.InputError, match=f"this is {name},"):
        qbfpre.read(BytesIO(head + TEXT))


@pytest.mark.parametrize(
    "line",
    [
        "convert in out.qcir",
        "convert in out.lz4",
        "in out.QCIR.gz",
        "in out.tar.gz",
        "generate kbkf 2 out.aag",
        "--qrat trace.qdimacs in",
        "--stats-json statistics.zip in",
        "solve in --herbrand plan.blif",
    ],
)
def test_a_command_refuses_a_misleading_name(line):
    done = run_cli(*line.split())
    assert done.returncode == 2 and "the name says" in done.stderr
    assert os.listdir() == ["in"]


def test_so_does_the_library():
    with pytest.raises(qbfpre.OptionError, match="the name says QCIR"):
        qbfpre.write(FALSE, "out.qcir")
    assert os.listdir() == ["in"]


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        b"c comment\n" * 200_000 + TEXT,
        b"c comment\r" + TEXT.replace(b"\n", b"\r"),
        b"c 10%\r20%\n" + TEXT,
        gzip.compress(TEXT),
        TEXT.decode().encode("utf-16"),
        (DATA / "majority.qcir").read_bytes(),
        b"# no header\nforall(a)\noutput(a)\n",
    ],
    ids=range(8),
)
def test_no_function_writes_over_a_formula(folder, content):
    (folder / "mine").write_bytes(content)
    for call in (
        lambda: qbfpre.preprocess(FALSE, qrat="mine"),
        lambda: qbfpre.solve(FALSE, herbrand="mine"),
        lambda: qbfpre.check(FALSE, BytesIO(b"0\n"), hints="mine"),
        lambda: qbfpre.translate(FALSE, BytesIO(), "mine"),
    ):
        with pytest.raises(qbfpre.OptionError, match="would overwrite a formula"):
            call()
    assert (folder / "mine").read_bytes() == content


@pytest.mark.parametrize("flag", ["--qrat", "--map", "--stats-json"])
def test_a_forgotten_name_loses_nothing(folder, flag):
    (folder / "old").write_bytes(TEXT)
    assert run_cli(flag, "in", "old").returncode == 2
    assert (folder / "in").read_bytes() == TEXT


def test_an_output_replaces_its_own_kind():
    for _ in range(2):
        assert run_cli("--qrat", "trace", "--stats-json", "json", "in", "out").returncode == 20


@pytest.mark.parametrize(("name", "head"), [("plan.aig.zst", b"aig"), ("plan.aag.zst", b"aag")])
def test_a_compressed_strategy_has_the_format_of_its_name(name, head):
    qbfpre.solve(FALSE, herbrand=name)
    with open_input(name) as stream:
        assert stream.read(3) == head
