"""The LibreOffice add-in, in real LibreOffice."""

import math
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.calc import recompute, same
from xlmort import CellError, call
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts import doctor
from xlmort.hosts.calc import basic, calc_script, libreoffice

posix = pytest.mark.skipif(not Path("/proc/self").exists(), reason="watches processes through /proc")


def cases():
    """Every function with its example, and with its first argument made bad; each formula over a range too."""
    for function in CATALOGUE.values():
        example = function.example
        yield function.name, example
        if example:
            for bad in ("abc", None, -1):
                yield function.name, (bad, *example[1:])
        if function.returns == "formula":
            yield function.name, ([example[0], "abc", None, -1e6, example[0]], *example[1:])
        if function.returns == "fit":
            padding = [None] * (len(function.arguments) - len(example) - 1)
            for item in ("all", "steps"):
                yield function.name, (*example, *padding, item)


def test_every_function_equals_call(calc, tmp_path):
    expected, row = [], 0
    with xlsxwriter.Workbook(tmp_path / "all.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for name, arguments in cases():
            columns = [cells if isinstance(cells, list) else [cells] for cells in arguments]
            for i, cells in enumerate(columns):
                sheet.write_column(row, 15 + i, cells)
            formula = (
                f"={name}({','.join(xl_range(row, 15 + i, row + len(c) - 1, 15 + i) for i, c in enumerate(columns))})"
            )
            result = call(name, *arguments)
            table = result if isinstance(result, list) else [[result]]
            if isinstance(result, list):
                sheet.write_array_formula(row, 0, row + len(table) - 1, len(table[0]) - 1, formula, None, "")
            else:
                sheet.write_formula(row, 0, formula, None, "")
            expected += [
                (formula, row + i + 1, j + 1, it) for i, cells in enumerate(table) for j, it in enumerate(cells)
            ]
            row += max(len(table), *map(len, columns), 1)
    found = recompute(calc, tmp_path / "all.xlsx")[0].active
    assert [(f, it, found.cell(r, c).value) for f, r, c, it in expected if not same(found.cell(r, c).value, it)] == []
    saved = openpyxl.load_workbook(tmp_path / "recomputed/all.xlsx").active
    assert saved["A1"].value == expected[0][0]  # so that it goes back to Excel unchanged


def test_skipped_arguments_and_error_cells(calc, tmp_path):
    ages, rising, falling = [0, 1, 2, 3, 4, 5], [30, 400, 210, 90, 52, 20], [900, 400, 210, 90, 52, 20]
    formulas = {
        "RECOMMENDED_M(,,1)": 1.05,
        'CATCH_CURVE_Z(B1:B6,C1:C6,,,,"first")': 2,
        'CATCH_CURVE_Z(B1:B6,D1:D6,0,4,,"first")': 0,
        'CATCH_CURVE_Z(B2:B6,C2:C6,,5,,"first")': 2,
        "CATCH_CURVE_Z(B1:B6,C1:C6,,4)": CellError("#VALUE!"),
        'CATCH_CURVE_Z(B1:B6,C1:C6,"0",4,"","first")': 0,
        'LEFT(XLMORT_CHECK(1.05,"RECOMMENDED_M",,,1),6)': "agrees",
        "DJABALI_M(30,0.3,0)": CellError("#NUM!"),
        "DJABALI_M(30,0.3,1/0)": CellError("#DIV/0!"),
        'THEN_M(1,"inverse",3)': CellError("#VALUE!"),
    }
    with xlsxwriter.Workbook(tmp_path / "skipped.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for column, cells in enumerate((ages, rising, falling), 1):
            sheet.write_column(0, column, cells)
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 0, f"={formula}", None, "")
    found = libreoffice.calculate(tmp_path / "skipped.xlsx", calc, f"A1:A{len(formulas)}")
    assert [(f, it) for f, it in zip(formulas, found, strict=True) if not same(it, formulas[f])] == []


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_install_twice_and_uninstall_leave_the_users_macros(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    libreoffice.uninstall(profile)
    (profile / "user/Scripts/python/mine.py").write_text("print('mine')")
    before = snapshot(profile)
    libreoffice.install(profile)
    once = snapshot(profile)
    libreoffice.install(profile)
    assert snapshot(profile) == once
    assert libreoffice.is_current(profile)
    libreoffice.uninstall(profile)
    assert snapshot(profile) == before
    assert b"Module1" in before[profile / "user/basic/Standard/script.xlb"]


def test_doctor_passes_a_good_install_and_says_how_to_mend_a_broken_one(calc, tmp_path):
    findings = list(doctor.examine(None, calc))
    assert all(in_order for in_order, _ in findings)
    assert "gave the right result" in findings[-1][1]
    profile = shutil.copytree(calc, tmp_path / "profile")
    script = profile / "user/Scripts/python" / basic.SCRIPT
    script.write_text(script.read_text(encoding="utf-8").replace("xlmort.hosts.worker", "gone"), encoding="utf-8")
    faults = " ".join(text for in_order, text in doctor.examine("libreoffice", profile) if not in_order)
    assert "=PAULY_M(1,1,1) gave #N/A" in faults
    assert "xlmort install libreoffice" in faults


def test_a_script_that_cannot_load_gives_an_error_value_and_no_hang(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    (profile / "user/Scripts/python" / basic.SCRIPT).unlink()
    assert any("=PAULY_M(1,1,1) gave #VALUE!" in text for _, text in doctor.examine("libreoffice", profile))


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setattr(calc_script, "COMMAND", [sys.executable, "-m", "xlmort.hosts.worker"])
    monkeypatch.setattr(sys, "xlmort_worker", calc_script.Worker(), raising=False)
    assert calc_script.call("HAMEL_COPE_M", 10.0) == 0.54
    yield sys.xlmort_worker
    if sys.xlmort_worker.process:
        sys.xlmort_worker.process.kill()


def test_a_dead_worker_is_restarted(worker):
    worker.process.kill()
    assert calc_script.call("HAMEL_COPE_M", 10.0) == 0.54


@posix
def test_a_hung_worker_is_killed_and_later_replaced(worker, monkeypatch):
    hung = worker.process
    hung.send_signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(calc_script, "PATIENCE", 0.5)
        assert math.isnan(calc_script.call("HAMEL_COPE_M", 10.0))
    assert hung.poll() is not None
    time.sleep(0.6)
    assert calc_script.call("HAMEL_COPE_M", 10.0) == 0.54


def is_gone(pid):
    for _ in range(200):
        try:
            if Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z":
                return True
        except OSError:
            return True
        time.sleep(0.1)
    return False


@posix
def test_a_worker_leaves_with_its_parent_even_if_its_pipe_stays_open():
    reader, writer = os.pipe()
    start = (
        "subprocess.Popen([sys.executable, '-m', 'xlmort.hosts.worker', str(os.getpid())], stdout=subprocess.DEVNULL)"
    )
    parent = [sys.executable, "-c", f"import os, subprocess, sys; print({start}.pid)"]
    try:
        assert is_gone(int(subprocess.check_output(parent, stdin=reader)))
    finally:
        os.close(reader)
        os.close(writer)


@posix
def test_one_worker_serves_calc_and_does_not_outlive_it(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    script, log = profile / "user/Scripts/python" / basic.SCRIPT, tmp_path / "pids"
    note = (
        f"        assert self.process.stdin and self.process.stdout\n        open({str(log)!r}, "
        f"'a').write(f'{{self.process.pid}} ')\n"
    )
    source = script.read_text(encoding="utf-8")
    script.write_text(source.replace(note.splitlines(keepends=True)[0], note), encoding="utf-8")
    list(doctor.examine("libreoffice", profile))
    pids = log.read_text().split()
    assert len(pids) >= len(doctor.KNOWN)
    assert len(set(pids)) == 1
    assert is_gone(pids[0])
