"""The audit that `lake build` runs finds each way around the theorem."""

import os
import shutil
import subprocess

import pytest

from tests.support import ROOT

PROJECT = ROOT / "proofs" / "lean"
#: A declaration, and what the audit says of it.
CHEATS = {
    "theorem unfinished : False := sorry": "unfinished rests on the axiom sorryAx",
    "axiom assumed : False": "assumed rests on the axiom assumed",
    "theorem computed : 2 < 3 := by native_decide": "computed rests on the axiom",
    "unsafe def unchecked := 1": "unchecked is unsafe",
    "partial def endless (n : Nat) : Nat := endless n": "endless is partial",
    "@[implemented_by unchecked] def replaced := 2": "replaced has implemented_by",
    '@[extern "abs"] def foreign (n : UInt32) := n': "foreign is extern",
    "@[export lean_other] def renamed (n : Nat) := n": "renamed is exported",
    "initialize pure ()": "runs at start-up",
}
HONEST = "def honest (n : Nat) : Nat := if n < 9 then honest (n + 1) else n"


@pytest.mark.skipif(not shutil.which("lean"), reason="needs Lean")
def test_the_audit_reports_every_cheat(tmp_path):
    def lean(*arguments):
        environment = os.environ | {"LEAN_PATH": str(tmp_path)}
        return subprocess.run(
            ["lean", *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    for name in ("Audit.lean", "lean-toolchain"):
        shutil.copy(PROJECT / name, tmp_path)
    (tmp_path / "Main.lean").write_text("\n".join([*CHEATS, HONEST]))
    assert lean("Main.lean", "-o", "Main.olean").returncode == 0
    audit = lean("Audit.lean")
    assert audit.returncode == 1
    assert [fault for fault in CHEATS.values() if fault not in audit.stdout] == []
    assert "honest" not in audit.stdout


def test_the_manual_shows_the_claim_and_the_theorem_as_they_stand():
    manual = (ROOT / "docs" / "verified.md").read_text()
    source = (PROJECT / "Spec.lean").read_text() + (PROJECT / "Checker.lean").read_text()
    shown = [block.split("```")[0].strip() for block in manual.split("```lean\n")[1:]]
    assert any("theorem check_sound" in block for block in shown)
    assert [block for block in shown if block not in source] == []
