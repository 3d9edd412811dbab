"""`doctor` on an Excel that is stood in for, which records what is done to it."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.hosts.windows import ERRORS
from xlmort.cli import main
from xlmort.hosts import doctor
from xlmort.hosts.excel import trial

RIGHT = [*(ERRORS.get(value, value) for value in doctor.KNOWN.values()), "PAULY_M(L, K, T)"]
UNLOADED = [ERRORS["#NAME?"]] * len(RIGHT)
NO_PYTHON = [*[ERRORS["#N/A"]] * len(doctor.KNOWN), "Python did not answer. Run xlmort doctor. Access is denied"]


class Excel:
    Version, Build, OperatingSystem, AutomationSecurity = "16.0", 1, "Windows", 1

    def __init__(self, stored, entered, others=0):
        self.stored, self.entered, self.cells, self.quit, self.Visible = stored, entered, {}, False, False
        self.Workbooks = SimpleNamespace(Open=self._open, Count=others)

    def _open(self, path):
        assert self.AutomationSecurity == 2
        assert Path(path).exists()
        self.Workbooks.Count += path.endswith(".xlsx")  # an add-in is not counted
        return SimpleNamespace(Worksheets=lambda _: SimpleNamespace(Range=self._range), Close=self._close)

    def _close(self, save):
        assert not save
        self.Workbooks.Count -= 1

    def _range(self, address):
        if ":" not in address:
            return self.cells.setdefault(address, SimpleNamespace())
        values = (self.entered if self.cells else self.stored)[: int(address.partition(":A")[2])]
        return SimpleNamespace(Value=tuple((value,) for value in values))

    def CalculateFull(self):
        pass

    def Quit(self):
        self.quit = True


@pytest.fixture
def examine(add_in, tmp_path, monkeypatch):
    def run(excel):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(doctor.excel, "is_present", lambda: True)
        monkeypatch.setattr(trial, "start_excel", lambda: excel)
        status = main(["doctor", "excel", "--into", str(add_in.parent)])
        return status, (tmp_path / doctor.REPORT).read_text(encoding="utf-8")

    return run


def test_stored_formulas_that_do_not_bind_do_not_fail_a_healthy_install(examine):
    status, report = examine(excel := Excel(UNLOADED, RIGHT))
    assert (status, excel.quit) == (0, True)
    assert excel.cells["A1"].Formula == "=PAULY_M(1,1,1)"
    assert "gave the right result" in report
    assert "stored in a file did not work" in report
    assert "xlwings 0." in report


def test_an_excel_in_which_the_user_opened_something_is_left_to_them(examine):
    assert examine(excel := Excel(RIGHT, RIGHT, others=1))[0] == 0
    assert (excel.quit, excel.Visible) == (False, True)


def test_macros_that_are_off_are_named(examine):
    status, report = examine(Excel(UNLOADED, UNLOADED))
    assert (status, "Trust Center" in report) == (1, True)


def test_defender_is_named_only_if_python_starts_by_itself(examine, monkeypatch):
    monkeypatch.setattr(trial, "why_python_fails", lambda: "")
    status, report = examine(Excel(NO_PYTHON, NO_PYTHON))
    assert status == 1
    assert "Access is denied" in report
    assert "Block all Office applications from creating child processes" in report


def test_the_reason_why_python_does_not_start_is_printed(examine, monkeypatch):
    monkeypatch.setattr(trial, "PYTHON_FLAGS", ("-I", "-S"))  # which hides every library
    _, report = examine(Excel(NO_PYTHON, NO_PYTHON))
    assert "No module named 'xlwings'" in report
    assert "Defender" not in report


@pytest.mark.skipif(sys.platform != "win32", reason="xlwings' server runs only on Windows")
def test_a_healthy_python_has_nothing_to_say():
    assert trial.why_python_fails() == ""


def test_doctor_does_not_load_xlwings_which_ends_other_excels():
    code = "import sys, xlmort.hosts.doctor; sys.exit('xlwings' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0


def test_an_earlier_report_is_kept(examine, tmp_path):
    (tmp_path / doctor.REPORT).write_text("mine")
    assert examine(Excel(RIGHT, RIGHT))[1] == "mine"
    assert (tmp_path / "xlmort-doctor-2.txt").exists()
