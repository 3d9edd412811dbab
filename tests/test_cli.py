import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.shared import ROOT
from xlmort.cli import main
from xlmort.functions.catalogue import CATALOGUE

FILL = ["fill", "ages.csv", "--tmax", "18"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/simulated-ages.csv", "ages.csv")
    return tmp_path


def listing(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_fill_writes_once_and_replaces_only_when_asked(folder, capsys):
    assert main(FILL) == 0
    assert "Z = " in capsys.readouterr().out
    (folder / "ages-xlmort.xlsx").write_text("my edits")
    before = listing(folder)
    assert main(FILL) == 1
    assert "--force" in capsys.readouterr().err
    assert listing(folder) == before
    assert main([*FILL, "--force"]) == 0
    assert listing(folder)["ages-xlmort.xlsx"].startswith(b"PK")


def test_json_writes_no_workbook(folder, capsys):
    assert main([*FILL, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["groups"][0]["fish"] == 900
    assert list(listing(folder)) == ["ages.csv"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*FILL, "-o", "ages.csv", "--force"], "never changed"),
        ([*FILL, "-o", "open.xlsx", "--force"], "close it"),
        ([*FILL, "-o", "nowhere/out.xlsx"], "does not exist"),
        ([*FILL, "-o", "out.csv"], "end in .xlsx"),
        ([*FILL, "-o", "."], "folder"),
        (["fill", "absent.csv"], "no such file"),
        (["explain", "PAULI_M"], "Did you mean PAULY_M"),
    ],
)
def test_mistakes_get_a_message_and_change_nothing(arguments, words, folder, capsys):
    (folder / "open.xlsx").write_text("open")
    (folder / "~$open.xlsx").write_text("Excel's lock")
    before = listing(folder)
    assert main(arguments) == 1
    assert words in capsys.readouterr().err
    assert listing(folder) == before


def test_a_failed_write_leaves_nothing_behind(folder, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(os, "replace", locked)
    assert main(FILL) == 1
    assert "open in another program" in capsys.readouterr().err
    assert list(listing(folder)) == ["ages.csv"]


def test_templates_do_not_replace_a_users_edits(folder):
    (folder / "length-frequency.xlsx").write_text("my edits")
    assert main(["templates", "."]) == 1
    assert list(folder.glob("*.xlsx")) == [folder / "length-frequency.xlsx"]


def test_explain_and_functions(capsys):
    assert main(["explain", "CATCH_CURVE_Z", "1 2 3", "4 2 1", "", "", "", "steps"]) == 0
    assert "0.693147\tused" in capsys.readouterr().out
    assert main(["explain", "PAULY_M", "30", "-1", "27"]) == 1
    assert "K must be above 0" in capsys.readouterr().out
    assert main(["functions"]) == 0
    printed = capsys.readouterr().out
    assert all(name in printed for name in CATALOGUE)


def test_install_doctor_uninstall(folder, capsys):
    into = ["--into", "XL START é"]
    assert main(["doctor", "excel", *into]) == 1
    assert main(["install", "excel", *into]) == main(["doctor", *into]) == main(["uninstall", *into]) == 0
    assert "Removed" in capsys.readouterr().out
    assert not list((folder / into[1]).iterdir())


def test_a_console_without_unicode():
    done = subprocess.run(
        [sys.executable, "-m", "xlmort", "explain", "PAULY_M"],
        env=os.environ | {"PYTHONIOENCODING": "cp850"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
