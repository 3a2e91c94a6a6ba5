"""Both checkers of hinted proofs, called alike."""

import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from unittest.mock import patch

import pytest

from proofs import kernel
from tests.support import ROOT

PROGRAM = shutil.which("qbfpre-verified", path=ROOT / "build") or shutil.which("qbfpre-verified")
needs_program = pytest.mark.skipif(not PROGRAM, reason="needs `make verified`")
REFUSED = (1, "s NOT VERIFIED\n")


def verified(*arguments, stdin=b""):
    """The exit code, the output and the errors."""
    argv = [PROGRAM, *map(str, arguments)]
    done = subprocess.run(argv, input=stdin, capture_output=True, timeout=120)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def by_kernel(*arguments):
    out, errors = StringIO(), StringIO()
    argv = ["kernel.py", *map(str, arguments)]
    with patch.object(sys, "argv", argv), redirect_stdout(out), redirect_stderr(errors):
        try:
            code = kernel.main()
        except SystemExit as stop:
            code = stop.code
    return code, out.getvalue(), errors.getvalue()


def files(folder, *texts):
    """The paths of IN, the proof and perhaps OUT. In a string, `|` is a line break."""
    paths = []
    for name, text in zip(("in", "proof", "out"), filter(None, texts), strict=False):
        paths.append(folder / name)
        paths[-1].write_bytes(text.replace("|", "\n").encode() if isinstance(text, str) else text)
    return paths
