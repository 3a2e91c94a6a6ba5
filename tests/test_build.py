"""A stale compiled module never runs, and `make dev` drops just those."""

import os
import shutil
import subprocess
import sys

import pytest

from qbfpre.freshness import MANIFEST, StaleError, manifest_of, require_fresh_build
from tests.support import ROOT

SOURCES = {
    "qbfpre/store.py": "from proofs.flat import FlatQbf\n",
    "techniques/search.py": "from qbfpre import store\n",
    "techniques/ve.py": "from techniques.search import Resolver\n",
    "techniques/bce.py": "from qbfpre.store import Store\n",
}
check = require_fresh_build.__wrapped__


@pytest.fixture
def checkout(tmp_path):
    """As after a build, with empty files for the compiled modules."""
    root = tmp_path / "checkout"
    for package in ("qbfpre", "techniques", "proofs"):
        (root / package).mkdir(parents=True)
    own = ["__init__", "errors", "freshness", "version"]
    for name in ["setup.py", "Makefile", "proofs/flat.py", *(f"qbfpre/{k}.py" for k in own)]:
        shutil.copy(ROOT / name, root / name)
    for name, text in SOURCES.items():
        (root / name).write_text(text)
        (root / name).with_suffix(".tag.so").touch()
    (root / "qbfpre/engine__mypyc.tag.so").touch()
    (root / MANIFEST).write_text(manifest_of(str(root), [*SOURCES, "proofs/flat.py"]))
    return root


def edit(path):
    path.write_text(path.read_text() + "\n")
    os.utime(path, (0, 0))


def test_a_copy_of_a_checkout_is_fresh_until_it_is_edited(checkout):
    copy = shutil.copytree(checkout, checkout.with_name("copy"), copy_function=shutil.copy)
    check(str(copy))
    edit(copy / "techniques/ve.py")
    with pytest.raises(StaleError, match=r"older than techniques/ve\.py; run `make dev`"):
        check(str(copy))


@pytest.mark.parametrize("name", [MANIFEST, "techniques/ve.py"])
def test_a_compiled_module_is_stale_without_its_source_or_the_manifest(checkout, name):
    (checkout / name).unlink()
    with pytest.raises(StaleError):
        check(str(checkout))


@pytest.mark.parametrize(
    ("edited", "left"),
    [
        ("techniques/ve.py", {"engine__mypyc", "store", "search", "bce"}),
        ("techniques/search.py", {"engine__mypyc", "store", "bce"}),
        ("proofs/flat.py", set()),
    ],
)
def test_make_dev_drops_what_rests_on_the_edit(checkout, edited, left):
    edit(checkout / edited)
    subprocess.run([sys.executable, "setup.py", "--quiet", "drop_stale"], cwd=checkout, check=True)
    assert {file.name.split(".")[0] for file in checkout.rglob("*.so")} == left
    check(str(checkout))
