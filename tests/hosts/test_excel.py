"""The Excel add-in, as far as it can be tested without Excel."""

import importlib
import io
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import pyvbaanalysis
import xlwings
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication

from tests.hosts import windows
from xlmort import CellError, call
from xlmort.files import Problem
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts.excel import add_in as excel
from xlmort.hosts.excel import vba

MODULE = "xlmort.hosts.udfs"


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    return excel.install(tmp_path_factory.mktemp("excel") / "Démarrage Excel")[0]


@pytest.fixture(scope="module")
def sources(add_in):
    """Read back by oletools, which did not write them."""
    return {name.split(".")[0]: code for _, _, name, code in VBA_Parser(str(add_in)).extract_macros()}


def through_xlwings(name, *cells):
    return windows.server().CallUDF(MODULE, name, tuple(windows.as_range(cell) for cell in cells))


def as_text(result):
    if isinstance(result, list):
        return [as_text(each) for each in result]
    return result.code if isinstance(result, CellError) else result


@pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)
def test_every_function_through_xlwings(function):
    assert through_xlwings(function.name, *function.example) == as_text(call(function.name, *function.example))
    if function.example:
        bad = (CellError("#DIV/0!"), *function.example[1:])
        assert through_xlwings(function.name, *bad) == "#DIV/0!"


def test_error_cells_blanks_and_skipped_arguments():
    column = [10, None, CellError("#N/A"), CellError("#SPILL!"), CellError("#NUM!"), "ten"]
    assert through_xlwings("HAMEL_COPE_M", column) == [[0.54], ["#N/A"], ["#N/A"], ["#SPILL!"], ["#NUM!"], ["#VALUE!"]]
    assert through_xlwings("CATCH_CURVE_Z", [1, 2, 3, 4], [80, CellError("#N/A"), 20, 10]) == "#N/A"
    assert through_xlwings("DJABALI_M", 30, 0.3, CellError("#N/A")) == "#N/A"
    assert windows.server().CallUDF(MODULE, "RECOMMENDED_M", (windows.MISSING, windows.MISSING, 1.0)) == 1.05
    assert windows.server().CallUDF(MODULE, "HAMEL_COPE_M", ((10.0, 5.4),)) == [0.54, 1.0]  # {10,5.4} is a row


def errors(modules):
    found = pyvbaanalysis.analyze_project(modules)
    return [(name, it.message) for name, each in found.items() for it in each if it.severity.name == "ERROR"]


def test_the_built_add_in_lints_clean(add_in):
    found = pyvbaanalysis.analyze_office_file(add_in)
    assert excel.MODULE in found
    assert [it.message for each in found.values() for it in each if it.severity.name == "ERROR"] == []


def test_the_stock_route_generates_sound_vba_with_help():
    windows.server()
    module, source = importlib.import_module(MODULE), io.StringIO()
    sys.modules["xlwings.udfs"].generate_vba_wrapper(MODULE, module, source, SimpleNamespace(Name="survey.xlsm"))
    assert set(re.findall(r"^Function (\w+)\(", source.getvalue(), re.MULTILINE)) == set(CATALOGUE)
    standard = pyvbaanalysis.ModuleSymbolKind.STANDARD
    theirs = Path(xlwings.__file__).with_name("xlwings.bas").read_text()
    modules = [
        pyvbaanalysis.ModuleInput("udfs", standard, source.getvalue()),
        pyvbaanalysis.ModuleInput("xlwings", standard, theirs),
    ]
    assert [message for name, message in errors(modules) if name == "udfs"] == []
    assert "total length in cm" in module.PAULY_M.__xlfunc__["args"][0]["doc"]


def test_names_and_help_keep_within_the_limits(sources):
    assert not {name.upper() for name in sources} & CATALOGUE.keys()  # a module would hide the function
    assert max(len(str(cell)) for row in through_xlwings("ALL_M", 300, 3000, 3.5, 45, 50) for cell in row) == 255
    for function in CATALOGUE.values():
        names = [argument.name.lower() for argument in function.arguments]
        assert len({*names, function.name.lower()}) == len(names) + 1 <= 24  # VBA allows 24 line continuations
        assert all(0 < len(text) <= 255 for text in [function.summary, *(a.full_help for a in function.arguments)])
        assert f'Describe "{function.name}"' in sources["ThisWorkbook"]
    assert all(len(line) <= 1023 and line.isascii() for source in sources.values() for line in source.splitlines())


def test_a_workbook_can_reach_only_the_functions(sources):
    assert {name for name, source in sources.items() if "VB_Base" not in source} == {excel.MODULE}
    assert set(re.findall(r"(?:Function|Sub) (\w+)\(", sources[excel.MODULE])) == set(CATALOGUE)
    assert not re.search(r"ActiveWorkbook|Caller|\.conf|GetConfig|prepare_sys_path", "".join(sources.values()))
    assert vba.text(sys.executable) in sources["ThisWorkbook"]


def test_the_library_is_declared_as_xlwings_declares_it(sources):
    theirs = Path(xlwings.__file__).with_name("xlwings.bas").read_text()
    ours = re.findall(r"Declare PtrSafe Function XLPyDLL[^\r\n]*", sources["ThisWorkbook"])
    assert len(ours) == 2
    assert all(line in theirs for line in ours)


def run_vba(procedures, body):
    """Some of the add-in's own procedures, in pyOpenVBA's interpreter."""
    source = vba.workbook_module("C:\\Users\\Zoë Ω\\python.exe", "C:\\", "1")
    source = source.replace('Environ("SystemRoot")', '"C:"')  # which the interpreter lacks
    pattern = r"Private Function (?:{})\(.*?End Function\n".format("|".join(procedures))
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(
        "".join(re.findall(pattern, source, re.DOTALL)) + f"Function Main()\n{body}\nEnd Function\n", name="Test"
    )
    return app.run("Main")


def test_vba_turns_error_text_into_error_values_also_in_arrays():
    body = """Dim t(1, 1), r, row
        t(0, 0) = 1.5: t(0, 1) = "#NUM!": t(1, 0) = "#N/A": t(1, 1) = "used"
        r = AsCells(t): row = AsCells(Array(2, "#VALUE!"))
        Main = r(0, 0) & "|" & CStr(r(0, 1)) & "|" & CStr(r(1, 0)) & "|" & r(1, 1)
        Main = Main & "|" & CStr(row(1)) & "|" & CStr(AsCells("#NUM!"))"""
    assert run_vba(["AsCells", "AsCell", "IsTable"], body) == "1.5|Error 2036|Error 2042|used|Error 2015|Error 2036"


def test_vba_joins_arguments_and_quotes_the_interpreter():
    assert run_vba(["Joined"], 'Main = Join(Joined(Array(1, "a"), Array(2, 3)), "|")') == "1|a|2|3"
    assert run_vba(["XLPyCommand"], "Main = XLPyCommand()").endswith(
        'cmd.exe /D /C ""C:\\Users\\Zoë Ω\\python.exe" -P -E -c "import xlwings; xlwings.serve(\'$(CLSID)\')""'
    )


def test_install_twice_then_remove_only_our_own(tmp_path):
    (tmp_path / "PERSONAL.XLSB").write_text("mine")
    assert excel.install(tmp_path) == excel.install(tmp_path)
    assert excel.is_current(tmp_path)
    excel.uninstall(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["PERSONAL.XLSB"]
    (tmp_path / excel.ADD_IN).write_text("someone else's")
    assert excel.uninstall(tmp_path) == []
    with pytest.raises(Problem, match="not made by xlmort"):
        excel.install(tmp_path)
