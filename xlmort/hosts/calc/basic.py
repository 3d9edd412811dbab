"""The LibreOffice Basic module that gives each function its bare name."""

from xml.sax.saxutils import escape

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import Function
from .. import MARK

MODULE = "xlmort"
SCRIPT = "xlmort_calc.py"
_MOST_ARGUMENTS = max(len(function.arguments) for function in CATALOGUE.values())

_FORWARD = f"""
Global XlmortScript As Object

Private Function XlmortForward(request)
    Dim result, row, i As Long, j As Long
    On Error GoTo Failed
    If IsNull(XlmortScript) Then
        XlmortScript = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
            .createScriptProvider("").getScript("vnd.sun.star.script:{SCRIPT}$call?language=Python&location=user")
    End If
    result = XlmortScript.invoke(request, Array(), Array())
    If Not IsArray(result) Then
        XlmortForward = result
        Exit Function
    End If
    Dim table(UBound(result), UBound(result(0)))
    For i = 0 To UBound(result)
        row = result(i)
        For j = 0 To UBound(row)
            table(i, j) = row(j)
        Next j
    Next i
    XlmortForward = table
    Exit Function
Failed:
    REM LibreOffice's Python did not load. Unhandled, that opens a dialog for each cell, or hangs a Calc with no window.
    If request(0) = "XLMORT_EXPLAIN" Then
        XlmortForward = "LibreOffice cannot run Python scripts. Run xlmort doctor."
    Else
        Dim threeWays(0, 0, 0)
        XlmortForward = threeWays REM which no cell can hold, so Calc shows #VALUE!
    End If
End Function
"""


def _wrapper(function: Function) -> str:
    # Basic drops surplus arguments without a word, so there is one spare, for the worker to refuse.
    count = len(function.arguments) + (_MOST_ARGUMENTS if function.repeats_last else 1)
    names = [f"a{i}" for i in range(1, count + 1)]
    lines = [f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})"]
    for given in range(count, -1, -1):
        test = f"{'ElseIf' if given < count else 'If'} Not IsMissing(a{given}) Then" if given else "Else"
        request = ", ".join([f'"{function.name}"', *names[:given]])
        lines += [f"    {test}", f"        {function.name} = XlmortForward(Array({request}))"]
    return "\n".join([*lines, "    End If", "End Function", ""])


def module() -> str:
    """The module as LibreOffice stores it."""
    source = "\n".join([f"REM {MARK}", "Option Explicit", _FORWARD, *map(_wrapper, CATALOGUE.values())])
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{MODULE}" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n'
    )
