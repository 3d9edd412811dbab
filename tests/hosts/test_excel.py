"""The Excel add-in, as far as it can be tested without Excel."""

import importlib
import io
import math
import os
import re
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import olefile
import pytest
import pyvbaanalysis
import xlwings
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY, VBAArray, error

from tests.hosts import windows
from tests.hosts.model import ADD_IN, Excel
from xlmort import CellError, call
from xlmort.files import Problem
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts.excel import add_in as excel
from xlmort.hosts.excel import vba

MODULE = "xlmort.hosts.udfs"


@pytest.fixture(scope="module")
def sources(add_in):
    """Read back by oletools, which did not write them."""
    return {name.split(".")[0]: code for _, _, name, code in VBA_Parser(str(add_in)).extract_macros()}


on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs xlwings' DLL, and so Windows")


def as_value(cells):
    """What a range's Value holds."""
    if isinstance(cells, list | tuple):
        return [[as_value(cell) for cell in (row if isinstance(row, list | tuple) else [row])] for row in cells]
    return float(cells) if type(cells) is int else cells


@pytest.fixture
def through_xlwings(link):
    return lambda name, *cells: link.call(MODULE, name, tuple(map(as_value, cells)))


def as_text(result):
    if isinstance(result, list):
        return [as_text(each) for each in result]
    return result.code if isinstance(result, CellError) else result


@pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)
def test_every_function_through_xlwings(function, through_xlwings):
    assert through_xlwings(function.name, *function.example) == as_text(call(function.name, *function.example))
    if function.example:
        bad = (CellError("#DIV/0!"), *function.example[1:])
        assert through_xlwings(function.name, *bad) == "#DIV/0!"


def test_error_cells_blanks_and_skipped_arguments(through_xlwings, link):
    column = [10, None, CellError("#N/A"), CellError("#SPILL!"), CellError("#NUM!"), "ten"]
    assert through_xlwings("HAMEL_COPE_M", column) == [[0.54], ["#N/A"], ["#N/A"], ["#SPILL!"], ["#NUM!"], ["#VALUE!"]]
    assert through_xlwings("CATCH_CURVE_Z", [1, 2, 3, 4], [80, CellError("#N/A"), 20, 10]) == "#N/A"
    assert through_xlwings("DJABALI_M", 30, 0.3, CellError("#N/A")) == "#N/A"
    assert link.call(MODULE, "RECOMMENDED_M", (windows.MISSING, windows.MISSING, 1.0)) == 1.05
    assert link.call(MODULE, "HAMEL_COPE_M", ((10.0, 5.4),)) == [0.54, 1.0]  # {10,5.4} is a row


def test_the_wrappers_send_values_and_return_error_values(link):
    model = Excel(link)
    model.type_in([[10.0, 400.0], [None, 200.0], ["ten", 100.0]])
    assert model.do('Result = HAMEL_COPE_M(Range("A1"))') == 0.54
    assert model.do('Result = HAMEL_COPE_M(Range("A1:A3"))') == [[0.54], [CellError("#N/A")], [CellError("#VALUE!")]]
    assert model.do("Result = RECOMMENDED_M(, , 1)") == 1.05
    assert model.do('Result = CATCH_CURVE_Z(Array(1, 2, 3), Range("B1:B3"))') == pytest.approx(math.log(2))
    assert model.do('Result = XLMORT_CHECK(0.54, "HAMEL_COPE_M", Range("A1"))').startswith("agrees")
    assert len(model.do("Result = XLMORT_FUNCTIONS()")) == len(CATALOGUE) + 1
    assert model.do('Result = HAMEL_COPE_M(Range("A1,B2"))') == CellError("#VALUE!")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has the real thing, in the next test")
def test_ranges_from_a_released_add_in():
    ranges = tuple(map(windows.as_range, ([1, 2, 3], [400, 200, 100])))
    assert windows.server().CallUDF(MODULE, "CATCH_CURVE_Z", ranges) == pytest.approx(math.log(2))


@on_windows
def test_a_released_add_in_starts_python_through_cmd_and_sends_ranges(started_by, tmp_path):
    from tests.hosts import com

    serve = "-P -E -c \"import xlwings; xlwings.serve('$(CLSID)')\""
    server = com.Link(started_by[0], f'{os.environ["COMSPEC"]} /D /C ""{sys.executable}" {serve}"').dispatch()
    ranges = [com.as_range([[cell] for cell in cells], tmp_path) for cells in ((1.0, 2.0, 3.0), (4.0, 2.0, 1.0))]
    found = server.Invoke(server.GetIDsOfNames("CallUDF"), 0, 3, True, MODULE, "CATCH_CURVE_Z", ranges)
    assert found == pytest.approx(math.log(2))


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
    theirs = Path(xlwings.__file__).with_name("xlwings.bas").read_text(encoding="utf-8")
    modules = [
        pyvbaanalysis.ModuleInput("udfs", standard, source.getvalue()),
        pyvbaanalysis.ModuleInput("xlwings", standard, theirs),
    ]
    assert [message for name, message in errors(modules) if name == "udfs"] == []
    assert "total length in cm" in module.PAULY_M.__xlfunc__["args"][0]["doc"]


def test_names_and_help_keep_within_the_limits(sources, through_xlwings):
    assert not {name.upper() for name in sources} & CATALOGUE.keys()  # a module would hide the function
    assert max(len(str(cell)) for row in through_xlwings("ALL_M", 300, 3000, 3.5, 45, 50) for cell in row) == 255
    for function in CATALOGUE.values():
        names = [argument.name.lower() for argument in function.arguments]
        assert len({*names, function.name.lower()}) == len(names) + 1 <= 24  # VBA allows 24 line continuations
        assert all(0 < len(text) <= 255 for text in [function.summary, *(a.full_help for a in function.arguments)])
        assert f"Attribute {function.name}.VB_Description = " in sources[excel.MODULE]
        assert f'Describe "{function.name}"' in sources["ThisWorkbook"]
    assert all(len(line) <= 1023 and line.isascii() for source in sources.values() for line in source.splitlines())


def test_a_workbook_can_reach_only_the_functions(sources):
    standard = {name for name, source in sources.items() if "VB_Base" not in source}
    assert standard == {excel.MODULE, excel.RIBBON_MODULE}
    assert "Function" not in sources[excel.RIBBON_MODULE]
    assert set(re.findall(r"(?:Function|Sub) (\w+)\(", sources[excel.MODULE])) == set(CATALOGUE)
    assert not re.search(r"Caller|Shell|\.Run\b|\.Path|\.conf|GetConfig|prepare_sys_path", "".join(sources.values()))
    assert vba.text(sys.executable) in sources["ThisWorkbook"]


def test_the_library_is_declared_as_xlwings_declares_it(sources):
    theirs = Path(xlwings.__file__).with_name("xlwings.bas").read_text(encoding="utf-8")
    ours = re.findall(r"Declare PtrSafe Function XLPyDLL[^\r\n]*", sources["ThisWorkbook"])
    assert len(ours) == 2
    assert all(line in theirs for line in ours)


def run_vba(procedures, body):
    """Some of the add-in's own procedures, in pyOpenVBA's interpreter."""
    source = vba.workbook_module("C:\\Users\\Zoë Ω\\python.exe", "C:\\", "1")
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
    assert run_vba(["Joined", "ValueOf"], 'Main = Join(Joined(Array(1, "a"), Array(2, 3)), "|")') == "1|a|2|3"
    command = '"C:\\Users\\Zoë Ω\\python.exe" -P -E -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'
    assert run_vba(["XLPyCommand"], "Main = XLPyCommand()") == command


def test_the_project_is_our_own(add_in):
    with ExcelFile(add_in) as file:
        assert file.validate() == []
        assert file.vba_project().name == "xlmort"
        assert {each.name for each in file.references()} == {"stdole", "Office"}
    with zipfile.ZipFile(add_in) as package:
        assert b'\nName="xlmort"' in olefile.OleFileIO(package.read("xl/vbaProject.bin")).openstream("PROJECT").read()


class Opened(VBAObject):
    """A workbook, as far as its links and properties go, which pyOpenVBA's model lacks."""

    def __init__(self, links=(), ours=False):
        self.links, self.ours, self.saved, self.changed, self.entered = list(links), ours, True, [], False

    @member
    def IsAddin(self):
        return False

    @member
    def Saved(self):
        return self.saved

    @setter("Saved")
    def set_saved(self, value):
        self.saved = value

    @method
    def LinkSources(self, kind):
        return VBAArray([(1, len(self.links))], items=self.links) if self.links else EMPTY

    @method
    def ChangeLink(self, old, new, kind):
        self.changed.append((old, new))
        self.saved = False

    @method
    def CustomDocumentProperties(self, name):
        if not (self.ours and name == "xlmort format"):
            raise error(5)
        return self

    @member
    def Value(self):
        return 1.0

    @member
    def Worksheets(self):
        self.entered = True
        return VBAArray([(0, -1)])


def test_on_opening_only_links_to_another_xlmort_are_changed_and_only_our_workbooks_entered_again():
    theirs = ["C:\\Users\\other\\XLSTART\\XLMORT.xlam", "https://example.org/team/xlmort.xlam", "xlmort.xlam"]
    visiting, ours = Opened([*theirs, ADD_IN, "C:\\not-xlmort.xlam", "C:\\data.xlsx"]), Opened(ours=True)
    model = Excel(link=None)
    for book in (visiting, ours):
        model.app.run("Mend", book)
    assert visiting.changed == [(link, ADD_IN) for link in theirs]
    assert (visiting.saved, visiting.entered, ours.entered) == (True, False, True)


def test_only_formulas_with_our_functions_are_entered_again():
    model = Excel(link=None, **{r"(cell\.Formula2 = cell\.Formula2)": r"\1: Trace = Trace & cell.Address(0, 0)"})
    formulas = {"A1": "=IF(0,THEN_M(B9),2)", "A2": "=my_M*SUM(1)", "A3": "=IF(0,SOLVE_ZA(1))", "C7": "=IF(0,THEN_M(1))"}
    model.do("\n".join(f'Range("{cell}").Formula = "{formula}"' for cell, formula in formulas.items()))
    model.do("Worksheets.Add\nEnterAgain ActiveWorkbook")
    assert model.app.run("Outcome")[1] == "A1A3C7"
    assert {cell: model.app.sheet("Sheet1").formula(cell) for cell in formulas} == formulas
    assert model.do("Result = Application.Calculation = xlCalculationAutomatic") is True


@pytest.mark.parametrize(("password", "entered"), [("", "A1"), ("theirs", "")])
def test_the_protected_cross_check_is_entered_again_and_stays_protected(password, entered):
    traced = {r"(cell\.Formula2 = cell\.Formula2)": r"\1: Trace = Trace & cell.Address(0, 0)"}
    model = Excel(
        link=None,
        **traced,
        **{r"IsOurs = book[^\n]*": "IsOurs = True", r"If book\.IsAddin[^\n]*|    PointLinksHere book\n": ""},
    )
    model.do('ActiveSheet.Name = "Cross-check"\nRange("A1").Formula = "=IF(0,THEN_M(1))"')
    model.do(f'ActiveSheet.Protect "{password}"\nMend ActiveWorkbook')
    assert model.app.run("Outcome")[1] == entered
    assert model.do("Result = ActiveSheet.ProtectContents") is True


def test_nothing_but_mending_happens_while_excel_starts(sources):
    opening = re.search(r"Sub Workbook_Open.*?End Sub", sources["ThisWorkbook"], re.DOTALL)[0]
    assert not re.search("Describe|Help_|MacroOptions|IsAddin|XLPy", opening)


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
