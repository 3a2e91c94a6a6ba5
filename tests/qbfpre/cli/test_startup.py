"""What a command loads before it starts to work, and how it finds the techniques cheaply."""

import importlib.metadata
import os
import re
import subprocess
import sys
import zipfile
from importlib.machinery import PathFinder

import pytest

from qbfpre import PluginWarning
from qbfpre.pipeline import entry_points, registry
from tests.support import DATA, run_cli

EXAMPLE = DATA / "example.qdimacs"
HEAVY = {"argparse", "difflib", "gzip", "importlib.metadata", "json", "pysat", "rich", "subprocess"}
HEAVY |= {"typer"}
DECLARED = "[other]\na = b\n\n[sample]\n# none\n one =  os.path : join [extra]\ntwo=os\n"


def imported(*arguments):
    """Beyond what the interpreter loads by itself."""
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    bare = subprocess.run([sys.executable, "-c", ""], env=env, capture_output=True, text=True)
    done = run_cli(*arguments, env=env)
    assert done.returncode in (0, 10)
    ours, others = (set(re.findall(r"\| +(\S+)$", each.stderr, re.M)) for each in (done, bare))
    return ours - others


def test_a_plain_run_and_its_check_load_nothing_heavy(tmp_path):
    run = imported("--preset=bloqqer", "--qrat", tmp_path / "trace", EXAMPLE)
    assert "qbfpre.pipeline.preprocessing" in run
    assert not run & (HEAVY | {"proofs.checker.claims", "shutil", "tempfile"})
    assert not imported("check", EXAMPLE, tmp_path / "trace") & {
        "pysat",
        "rich",
        "qbfpre.pipeline.registry",
    }


@pytest.fixture
def path(monkeypatch):
    """Undo what `importlib_metadata` does on import: its finder replaces the standard one."""
    finders = [f for f in sys.meta_path if f is PathFinder or not hasattr(f, "find_distributions")]
    standard = importlib.metadata.MetadataPathFinder.find_distributions
    monkeypatch.setattr(PathFinder, "find_distributions", standard, raising=False)
    monkeypatch.setattr(sys, "meta_path", finders)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return sys.path


def found(group):
    """The entry points, which must be those that the standard library finds."""
    ours = sorted(entry_points.entry_points(group))
    assert ours == sorted((e.name, e.value) for e in importlib.metadata.entry_points(group=group))
    return ours


def install(folder, text=DECLARED):
    folder.mkdir(parents=True)
    (folder / "METADATA").write_text("Name: sample\n")
    (folder / "entry_points.txt").write_text(text)


def test_the_first_package_of_a_name_hides_the_others(tmp_path, path):
    install(tmp_path / "a" / "My.Plugin-2.dist-info")
    install(tmp_path / "b" / "my_plugin.egg-info", "[sample]\nhidden = os\n")
    install(tmp_path / "b" / "more-1.egg-info", "[sample]\nthree = os:sep\n")
    (tmp_path / "b" / "single-1.egg-info").write_text("Name: single\n")
    path += [str(tmp_path / name) for name in ("a", "missing", "b")]
    assert [entry_points.load(target) for _, target in found("sample")] == [os.path.join, "/", os]
    assert len(found(registry.GROUP)) >= 21


def test_an_egg_and_an_archive(tmp_path, path):
    install(tmp_path / "sample-1.egg" / "EGG-INFO")
    path.append(str(tmp_path / "sample-1.egg"))
    assert len(found("sample")) == 2
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        archive.writestr("packed-1.dist-info/entry_points.txt", DECLARED)
        archive.writestr("packed-1.dist-info/METADATA", "Name: packed\n")
    path[-1] = str(tmp_path / "packed.zip")
    assert len(found("sample")) == 2


def test_a_target_that_is_no_technique_is_named(monkeypatch):
    monkeypatch.setattr(registry, "entry_points", lambda _: [("odd", "os:sep")])
    with pytest.warns(PluginWarning, match="odd .* not made by"):
        assert registry.techniques.__wrapped__() == {}


def test_no_technique_is_dropped_for_want_of_memory(monkeypatch):
    monkeypatch.setattr(registry, "load", lambda _: bytes(2**62))
    with pytest.raises(MemoryError):
        registry.techniques.__wrapped__()


def test_another_finder(tmp_path, path):
    class Finder:
        def find_spec(self, *_):
            return None

        def find_distributions(self, _):
            return [importlib.metadata.Distribution.at(tmp_path / "elsewhere-1.dist-info")]

    install(tmp_path / "elsewhere-1.dist-info")
    sys.meta_path.append(Finder())
    assert len(found("sample")) == 2
