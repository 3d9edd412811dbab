"""The add-in's own VBA, run by pyOpenVBA's interpreter on its model of Excel. That model is not Excel.

Only what it lacks is stood in for: the Declare statements, events, and a few members.
"""

import datetime
import re

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue, VBAInt

from tests.hosts import windows
from xlmort import CellError
from xlmort.hosts.excel import vba

_CODES = {number: code for code, number in vba.ERROR_NUMBERS.items()}
ADD_IN = "C:\\Users\\Zoë\\XLSTART\\xlmort.xlam"
_STAND_INS = {
    r"#If Win64.*?#End If\n": "Public Server As Object, Said As String, Trace As String, Usable As Boolean\n",
    r"Private Declare [^\n]*\n|Private WithEvents [^\n]*\n|    Set Host = Application\n": "",
    r"(Private Function XLPy\(\) As Object\n).*?(End Function)": r"\1Set XLPy = Server\n\2",
    r"MessageBoxW Application[^\n]*": "Said = message",
    r"Application\.Interactive": "Usable",
    r"Application\.StatusBar = detail\s+DoEvents": 'Trace = Trace & detail & "|"',
    r"Workbooks\.Add\(": "Workbooks.Open(",
    r"Me\.FullName": vba.text(ADD_IN).replace("\\", "\\\\"),
    r"(Mend Application\.Workbooks\.Open)": r"Application.Workbooks.Open",
    r"Me\.Name": '"xlmort.xlam"',
    r"Me\.Saved = True": "",
    r"Application\.MacroOptions[^\n]*": 'Trace = Trace & functionName & "|"',
    r"Private Sub Mend": "Public Sub Mend",
    r"Private Sub EnterAgain\(": "Public Sub EnterAgain(",
}


def _from_vba(value):
    match value:
        case VBAArray(dimensions=1):
            return tuple(map(_from_vba, value.items))
        case VBAArray(bounds=[(top, bottom), (left, right)]):
            return [[_from_vba(value.get([i, j])) for j in range(left, right + 1)] for i in range(top, bottom + 1)]
        case VBAErrorValue():
            return CellError(_CODES[value.number])
        case VBADate():
            return value.to_datetime()
        case VBAInt():
            return int(value)
    assert not isinstance(value, VBAObject), "only values are sent to Python"
    return None if value is EMPTY else windows.MISSING if value is MISSING else value


def _to_vba(value):
    if not isinstance(value, list | tuple):
        return VBADate.from_datetime(value) if isinstance(value, datetime.date) else value
    if not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=list(value))
    items = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


class _Server(VBAObject):
    def __init__(self, link):
        self.link = link

    @method
    def CallUDF(self, module, name, arguments):
        return _to_vba(self.link.call(module, name, _from_vba(arguments)))


class Excel:
    def __init__(self, link, **more_stand_ins):
        source = vba.workbook_module("python.exe", "C:\\", "1")
        for pattern, replacement in (_STAND_INS | more_stand_ins).items():
            source, count = re.subn(pattern, replacement, source, flags=re.DOTALL)
            assert count, pattern
        source += (
            "Sub Connect(given)\nSet Server = given\nEnd Sub\n"
            "Function Outcome()\nOutcome = Array(Said, Trace, Usable)\nSaid = vbNullString\nEnd Function\n"
        )
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.app.add_module(source, name="AddIn")
        functions = re.sub(r"Attribute .*\n", "", vba.functions_module())
        self.app.add_module(functions.replace("ThisWorkbook.", ""), name="Functions")
        self.app.run("Connect", _Server(link))
        self._scripts = 0

    def do(self, statements):
        """Run VBA, and return what it gave to `Result`."""
        self._scripts += 1
        name = f"Script{self._scripts}"
        self.app.add_module(f"Function {name}()\nDim Result\n{statements}\n{name} = Result\nEnd Function\n")
        return _from_vba(self.app.interpreter.run(name, []))

    def type_in(self, rows, top=1):
        for i, row in enumerate(rows, top):
            for j, cell in enumerate(row):
                if cell is not None:
                    self.app.workbook.ActiveSheet().vba_get("Cells", [i, j + 1]).vba_set("Value", _to_vba(cell))

    def press(self, button):
        """The message that was shown, if any."""
        self.app.run("Press", button)
        said, self.trace, usable = self.app.run("Outcome")
        assert usable
        return said

    def cells(self, sheet):
        return self.app.sheet(sheet).rows()

    @property
    def sheets(self):
        return [sheet.name for sheet in self.app.sheets()]
