"""results.jsonl: a row a line, appended as it arrives, each with the number of its format.

Every format that was ever written stays readable; the tests keep a file of each old one.
"""

import errno
import fcntl
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO, Literal, get_args, get_origin, get_type_hints

from qbfpre.bench.rows import Row, Setup
from qbfpre.errors import InputError, OutputError
from qbfpre.formats.files import display_name, open_input
from qbfpre.pipeline.results import TechniqueStatistics

FORMAT = 3  # 2 lacks the stops and the techniques, and 1 the setup's total_limit too
NAME = "results.jsonl"
_LINE_START = b'{"format": '
_TYPES = get_type_hints(Row) | get_type_hints(Setup)
_STATISTICS_TYPES = get_type_hints(TechniqueStatistics)


def load(folder: str | os.PathLike[str]) -> list[Row]:
    """Every row that was ever saved in the folder, oldest first."""
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"results are loaded from a folder, not from {type(folder).__name__}")
    path = Path(folder, NAME)
    with open_input(path) as stream:
        return _parse(stream.read(), display_name(path))[0]


class Journal:
    """The results of one folder, open for appending."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        stream.seek(0)
        content = stream.read()
        self.rows, length = _parse(content, display_name(stream))
        stream.truncate(length)
        if length and not content[:length].endswith(b"\n"):
            stream.write(b"\n")

    def append(self, row: Row) -> None:
        line = json.dumps({"format": FORMAT, **asdict(row)}).encode() + b"\n"
        with _saving(display_name(self._stream)):
            while line:
                line = line[self._stream.write(line) :]
            os.fsync(self._stream.fileno())
        self.rows.append(row)


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    """Make the folder if need be, and keep other experiments out of it meanwhile."""
    name = display_name(folder)
    with _saving(name):
        folder.mkdir(parents=True, exist_ok=True)
        stream = open(folder / NAME, "a+b", buffering=0)  # noqa: SIM115
    with stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # some cluster file systems have no locks at all
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise OutputError(f"{name}: another experiment is writing here") from None
        with _saving(name):
            journal = Journal(stream)
        yield journal


@contextmanager
def _saving(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"{name}: cannot save results: {error.strerror}") from error


def _parse(content: bytes, name: str) -> tuple[list[Row], int]:
    """Return the rows, and the length of the content without a line that a crash cut short."""
    rows: list[Row] = []
    lines = re.split(rb"\r\n?|\n", content)
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except ValueError:
            if number == len(lines) and _LINE_START.startswith(line[: len(_LINE_START)]):
                return rows, len(content) - len(line)
            record = None
        rows.append(_row(record, f"{name}:{number}"))
    return rows, len(content)


def _row(record: Any, place: str) -> Row:
    try:
        version = record.pop("format")
        if version > FORMAT:
            raise InputError(f"{place}: results of format {version} need a newer qbfpre")
        setup, techniques = record.pop("setup"), record.pop("techniques", None)
        if techniques is not None:
            techniques = {name: _statistics(each) for name, each in techniques.items()}
        if all(_fits(value, _TYPES[name]) for name, value in (record | setup).items()):
            return Row(setup=Setup(**setup), techniques=techniques, **record)
    except (AttributeError, KeyError, TypeError):
        pass
    raise InputError(f"{place}: not a row of results; mend or remove that line")


def _statistics(record: Any) -> TechniqueStatistics:
    if not all(_fits(value, _STATISTICS_TYPES[name]) for name, value in record.items()):
        raise TypeError
    return TechniqueStatistics(**record)


def _fits(value: object, kind: Any) -> bool:
    if get_origin(kind) is dict:
        return isinstance(value, dict) and all(_fits(v, get_args(kind)[1]) for v in value.values())
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_args(kind):
        return any(_fits(value, option) for option in get_args(kind))
    return isinstance(value, int | float if kind is float else kind)
