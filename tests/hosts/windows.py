"""Runs xlwings' real Windows code with only COM stood in for. What COM hands over is an assumption, made here."""

import ctypes
import datetime
import importlib
import sys
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

from xlmort import CellError

MISSING = -2147352572
ERRORS = {
    "#DIV/0!": -2146826281,
    "#N/A": -2146826246,
    "#NUM!": -2146826252,
    "#SPILL!": -2146826243,
    "#VALUE!": -2146826273,
    "#NAME?": -2146826259,
}
_MODULES = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
    win32com.client win32com.server win32com.server.util win32com.server.policy win32com.server.dispatcher"""


def server():
    """xlwings' COM server object, to which VBA sends each call."""
    if sys.platform != "win32" and "xlwings.com_server" not in sys.modules:
        modules = {name: mock.MagicMock(__file__="pythoncom.dll") for name in _MODULES.split()}
        modules["pywintypes"].configure_mock(TimeType=datetime.datetime, IID=str, com_error=OSError)
        modules["win32com"].server.util.unwrap.side_effect = ValueError
        for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
            setattr(modules["win32com.client"], name, type(name, (), {}))
        sys.modules.update(modules)
        with mock.patch.multiple(ctypes, create=True, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT):
            windows = importlib.import_module("xlwings._xlwindows")
        xw.engines.add(xw.Engine(impl=windows.engine))
        xw.engines.active = xw.engines["excel"]
        udfs = importlib.import_module("xlwings.udfs")
        xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
        for name in ("xlmort.hosts.udfs", "xlmort.hosts.excel.desk"):
            sys.modules.pop(name, None)
    return importlib.import_module("xlwings.com_server").XLPython()


def _as_com(value):
    if isinstance(value, list | tuple):
        return tuple(map(_as_com, value))
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=datetime.UTC)
    return ERRORS[value.code] if isinstance(value, CellError) else value


class StandIn:
    """Takes what `com.Link` takes."""

    def call(self, module, name, arguments):
        return server().CallUDF(module, name, _as_com(arguments))


def _value(cell):
    if isinstance(cell, CellError):
        return ERRORS[cell.code]
    return float(cell) if type(cell) is int else cell


def as_range(cells):
    """Excel's Range object for a cell, or for a column."""
    value = tuple((_value(cell),) for cell in cells) if isinstance(cells, list) else _value(cells)
    attributes = SimpleNamespace(iid="{00020846-0000-0000-C000-000000000046}")
    info = SimpleNamespace(GetTypeAttr=lambda: attributes)
    sizes = {"Rows.Count": len(cells) if isinstance(cells, list) else 1, "Columns.Count": 1, "Row": 1, "Column": 1}
    return mock.MagicMock(**sizes, Value=value, _oleobj_=SimpleNamespace(GetTypeInfo=lambda: info))
