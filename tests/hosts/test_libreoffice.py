"""The LibreOffice add-in, in real LibreOffice."""

import io
import json
import math
import os
import shutil
import socket
import struct
import subprocess
import sys
import time
import venv
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.calc import drive, recompute, same
from tests.shared import ROOT
from xlmort import CellError, call
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts import doctor
from xlmort.hosts.calc import basic, libreoffice, menu, pipes, server, wire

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


def as_rows(cells):
    return [row if isinstance(row, list) else [row] for row in (cells if isinstance(cells, list) else [cells])]


def test_every_function_equals_call(calc, tmp_path):
    expected, row = [], 0
    with xlsxwriter.Workbook(tmp_path / "all.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for name, arguments in cases():
            ranges, left, blocks = [], 15, [as_rows(cells) for cells in arguments]
            for block in blocks:
                for i, cells in enumerate(block):
                    sheet.write_row(row + i, left, cells)
                ranges.append(xl_range(row, left, row + len(block) - 1, left + len(block[0]) - 1))
                left += len(block[0])
            formula = f"={name}({','.join(ranges)})"
            result = call(name, *arguments)
            table = result if isinstance(result, list) else [[result]]
            if isinstance(result, list):
                sheet.write_array_formula(row, 0, row + len(table) - 1, len(table[0]) - 1, formula, None, "")
            else:
                sheet.write_formula(row, 0, formula, None, "")
            expected += [
                (formula, row + i + 1, j + 1, it) for i, cells in enumerate(table) for j, it in enumerate(cells)
            ]
            row += max(len(table), *map(len, blocks), 1)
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
    before = snapshot(profile)
    libreoffice.install(profile)
    once = snapshot(profile)
    libreoffice.install(profile)
    assert snapshot(profile) == once
    assert libreoffice.is_current(profile)
    libreoffice.uninstall(profile)
    assert snapshot(profile) == before
    assert b"Module1" in before[profile / "user/basic/Standard/script.xlb"]


def change_link(profile, old, new):
    module = profile / f"user/basic/Standard/{basic.LINK}.xba"
    source = module.read_text(encoding="utf-8")
    assert old in source
    module.write_text(source.replace(old, new), encoding="utf-8")


def is_healthy(profile):
    return all(in_order for in_order, _ in doctor.examine("libreoffice", profile))


def test_the_menu_is_known_and_removed_after_libreoffice_has_rewritten_its_settings(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    libreoffice.run(profile, "--terminate_after_init")
    assert libreoffice.is_current(profile)
    libreoffice.uninstall(profile)
    assert menu.NODE not in (profile / "user/registrymodifications.xcu").read_text(encoding="utf-8")


def test_doctor_passes_a_good_install_and_says_how_to_mend_a_broken_one(calc, tmp_path):
    findings = list(doctor.examine(None, calc))
    assert all(in_order for in_order, _ in findings)
    assert "gave the right result" in findings[-1][1]
    profile = shutil.copytree(calc, tmp_path / "profile")
    change_link(profile, "xlmort.hosts.calc.server", "gone")
    faults = " ".join(text for in_order, text in doctor.examine("libreoffice", profile) if not in_order)
    assert "=PAULY_M(1,1,1) gave #N/A" in faults
    assert "xlmort install libreoffice" in faults


def test_a_python_that_has_gone_gives_an_error_value_and_no_hang(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    change_link(profile, 'Shell("file://', 'Shell("file:///gone')
    assert any("=PAULY_M(1,1,1) gave #N/A" in text for _, text in doctor.examine("libreoffice", profile))


def test_another_python_first_on_the_path(calc, tmp_path, monkeypatch):
    """LibreOffice's own Python takes this one's library for its own, and then cannot load."""
    venv.create(tmp_path / "other")
    monkeypatch.setenv("PATH", f"{tmp_path / 'other/bin'}{os.pathsep}{os.environ['PATH']}")
    assert is_healthy(calc)


def test_whole_columns_and_ranges_that_are_not_yet_calculated(calc, tmp_path):
    halving, chain = math.log(2), 1200
    formulas = {
        "CATCH_CURVE_Z(B:B,C:C,1)": halving,
        "CATCH_CURVE_Z(B:B,Other!A:A,1)": halving,
        "CATCH_CURVE_Z(B:B,C1:C3,1)": CellError("#VALUE!"),
        "CATCH_CURVE_Z(B:B,Z:Z,1)": call("CATCH_CURVE_Z", ["age", 1, 2, 3], [None] * 4, 1),
        "CATCH_CURVE_Z(B2:B4,D2:D4,1)": halving,
        "CATCH_CURVE_Z(B2:B4,E2:E4,1)": halving,
        "CATCH_CURVE_Z({1,2,3},{4,2,1},1)": halving,
        "SUMPRODUCT(HAMEL_COPE_M({10,5.4}))": 1.54,
        'XLMORT_CHECK(0.54,"é😀")': CellError("#VALUE!"),
        'LEN(XLMORT_EXPLAIN("PAULY_M",REPT("é",40000),1,1))>0': True,
    }
    with xlsxwriter.Workbook(tmp_path / "columns.xlsx") as workbook:
        sheet, other = workbook.add_worksheet(), workbook.add_worksheet("Other")
        sheet.write_column("B1", ["age", 1, 2, 3])
        sheet.write_column("C1", ["catch", 400, 200, 100])
        other.write_column("A1", ["catch", 400, 200, 100])
        for row in range(2, 5):  # calls of our own, and a chain that is deeper than Calc's recursion goes
            sheet.write_formula(f"D{row}", f"=C{row}*CATCH_CURVE_Z(B2:B4,C2:C4,1)*HAMEL_COPE_M(1)", None, "")
            sheet.write_formula(f"E{row}", f"=C{row}*F1", None, "")
        for row in range(1, chain):
            sheet.write_formula(f"F{row}", f"=F{row + 1}+1", None, "")
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 0, f"={formula}", None, "")
    found = libreoffice.calculate(tmp_path / "columns.xlsx", calc, f"A1:A{len(formulas)}")
    assert [(f, it) for f, it in zip(formulas, found, strict=True) if not same(it, formulas[f])] == []


def test_a_link_that_has_died_is_replaced(calc, tmp_path):
    steps = """Cells("A1").Formula = "=HAMEL_COPE_M(10)"
        Note(Cells("A1").Value)
        XlmortLink.close()
        Cells("A1").Formula = "=HAMEL_COPE_M(5.4)"
        Note(Cells("A1").Value)"""
    assert drive(calc, tmp_path, steps) == ["0.54", "1"]


def connect(tmp_path):
    """The server's pipe, opened as LibreOffice opens it."""
    subprocess.run([sys.executable, *server.COMMAND, tmp_path / "name"], check=True)
    address = pipes.address((tmp_path / "name").read_text())
    if sys.platform == "win32":
        return open(address, "r+b", buffering=0)
    assert os.stat(address).st_mode & 0o077 == 0
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(address)
        return client.makefile("rwb", buffering=0)


def test_the_server_answers_on_its_pipe(tmp_path):
    with connect(tmp_path) as pipe:
        pipe.write(struct.pack(">BBlBH12sBd", 0, wire.LIST, 2, wire.TEXT, 12, b"HAMEL_COPE_M", wire.NUMBER, 10))
        assert struct.unpack(">lBd", pipe.read(13)) == (9, wire.NUMBER, 0.54)
        pipe.write(struct.pack(">BBH12sd", wire.SHORT, 1, 12, b"HAMEL_COPE_M", 10))
        assert struct.unpack(">d", pipe.read(8)) == (0.54,)
        pipe.write(struct.pack(">BBH16s", wire.SHORT, 0, 16, b"XLMORT_FUNCTIONS"))
        assert struct.unpack(">q4xB", pipe.read(13)) == (-1, wire.TABLE)


def test_a_formula_that_takes_too_long_ends_the_server(tmp_path, monkeypatch):
    monkeypatch.setenv("XLMORT_TIMEOUT", "0.001")
    rows = 300_000
    ages = struct.pack(">B4l", wire.TABLE, rows, 1, rows, 1) + struct.pack(">Bd", wire.NUMBER, 10) * rows
    names = b"".join(struct.pack(">BH", wire.TEXT, len(name)) + name for name in (b"XLMORT_EXPLAIN", b"THEN_M"))
    with connect(tmp_path) as pipe:
        buffered = io.BufferedWriter(pipe)
        buffered.write(struct.pack(">BBl", 0, wire.LIST, 3) + names + ages)
        buffered.flush()
        assert pipe.read(1) == b""


def test_the_released_worker_still_answers():
    requests = '["HAMEL_COPE_M", [[10], [{"error": "#N/A"}]]]\n'
    command = [sys.executable, "-m", "xlmort.hosts.worker", str(os.getpid())]
    assert json.loads(subprocess.check_output(command, input=requests.encode())) == [[0.54], [{"error": "#N/A"}]]


def test_a_released_add_in_answers_after_an_upgrade_and_is_replaced_whole(bare_calc, tmp_path, monkeypatch):
    archive = subprocess.run(["git", "archive", "--format=zip", "09a2c8d", "xlmort"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's history, for version 0.1.0")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path / "released")
    profile, script = tmp_path / "profile", tmp_path / "profile/user/Scripts/python/xlmort_calc.py"
    install = [sys.executable, "-m", "xlmort", "install", "libreoffice", "--into", profile]
    subprocess.run(install, cwd=tmp_path / "released", check=True)
    assert script.exists()
    monkeypatch.setenv("PATH", f"/usr/bin{os.pathsep}{os.environ['PATH']}")  # it needs LibreOffice's own Python
    findings = [text for _, text in doctor.examine("libreoffice", profile)]
    assert "made by another version" in findings[-2]
    assert "gave the right result" in findings[-1]
    libreoffice.install(profile)
    assert not script.exists()
    assert is_healthy(profile)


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
def test_one_server_serves_calc_and_does_not_outlive_it(calc, tmp_path):
    profile = shutil.copytree(calc, tmp_path / "profile")
    (tmp_path / "noting.py").write_text(
        "import os, sys\nfrom xlmort.hosts.calc import server\nserver.COMMAND = (__file__,)\n"
        "if sys.argv[1:]:\n    server.launch(server.Path(sys.argv[1]))\n"
        "else:\n    print(os.getpid(), file=open(__file__ + '.pids', 'a'), flush=True)\n    server.serve()\n"
    )
    change_link(profile, "-m xlmort.hosts.calc.server", str(tmp_path / "noting.py"))
    assert "gave the right result" in list(doctor.examine("libreoffice", profile))[-1][1]
    (pid,) = (tmp_path / "noting.py.pids").read_text().split()
    assert is_gone(pid)
