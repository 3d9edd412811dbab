"""On Windows: xlwings' real DLL and COM server, called as VBA calls them.

The values are laid out by hand, because pywin32 cannot send an error value, or an array that counts from 1.
"""

import ctypes
import datetime
from ctypes import POINTER, byref, c_long, c_void_p
from itertools import product

from tests.hosts.windows import ERRORS, MISSING
from xlmort import CellError

_EMPTY, _NULL, _LONG, _DOUBLE, _DATE, _TEXT, _OBJECT, _ERROR, _BOOLEAN, _VARIANT = 0, 1, 3, 5, 7, 8, 9, 10, 11, 12
_ARRAY = 0x2000 | _VARIANT
_METHOD_OR_GET = 3


class _Content(ctypes.Union):
    _fields_ = [("pointer", c_void_p), ("double", ctypes.c_double), ("long", c_long), ("room", c_void_p * 2)]


class _Variant(ctypes.Structure):
    _anonymous_ = ("content",)
    _fields_ = [("kind", ctypes.c_ushort), ("spare", ctypes.c_ushort * 3), ("content", _Content)]


class _Arguments(ctypes.Structure):
    _fields_ = [("values", c_void_p), ("names", c_void_p), ("count", ctypes.c_uint), ("named", ctypes.c_uint)]


class _Failure(ctypes.Structure):
    _fields_ = [("code", ctypes.c_uint), ("source", ctypes.c_wchar_p), ("text", ctypes.c_wchar_p), ("_", c_void_p * 5)]


_automation = ctypes.WinDLL("oleaut32")
_automation.SafeArrayCreate.restype = _automation.SysAllocString.restype = c_void_p


def _array(bounds, cells):
    """`bounds` has the length and first index of each dimension."""
    flat = [number for pair in bounds for number in pair]
    array = _automation.SafeArrayCreate(_VARIANT, len(bounds), (c_long * len(flat))(*flat))
    for place, cell in zip(product(*(range(first, first + n) for n, first in bounds)), cells, strict=True):
        assert not _automation.SafeArrayPutElement(c_void_p(array), (c_long * 2)(*place), byref(_variant(cell)))
    return _Variant(kind=_ARRAY, pointer=array)


def _variant(value):
    """A tuple is VBA's Array(), and a list of rows is a range's Value."""
    match value:
        case None:
            return _Variant(kind=_EMPTY)
        case bool():
            return _Variant(kind=_BOOLEAN, long=-value)
        case int():
            return _Variant(kind=_ERROR if value == MISSING else _LONG, long=value)
        case float():
            return _Variant(kind=_DOUBLE, double=value)
        case str():
            return _Variant(kind=_TEXT, pointer=_automation.SysAllocString(value))
        case CellError():
            return _Variant(kind=_ERROR, long=ERRORS[value.code])
        case datetime.datetime():
            return _Variant(kind=_DATE, double=(value - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1))
        case tuple():
            return _array([(len(value), 0)], value)
    return _array([(len(value), 1), (len(value[0]), 1)], [cell for row in value for cell in row])


def _value(variant):
    if variant.kind != _ARRAY:
        read = {_TEXT: lambda: ctypes.wstring_at(variant.pointer), _DOUBLE: lambda: variant.double}
        return (read | {_LONG: lambda: variant.long, _EMPTY: lambda: None, _NULL: lambda: None})[variant.kind]()
    array, sizes = c_void_p(variant.pointer), []
    for dimension in range(_automation.SafeArrayGetDim(array)):
        _automation.SafeArrayGetUBound(array, dimension + 1, byref(last := c_long()))
        sizes.append(last.value + 1)

    def at(*place):
        if len(place) < len(sizes):
            return [at(*place, i) for i in range(sizes[len(place)])]
        element = _Variant()
        assert not _automation.SafeArrayGetElement(array, (c_long * 2)(*place), byref(element))
        return _value(element)

    return at()


class Link:
    def __init__(self, library, command):
        self.library, self.command = ctypes.WinDLL(str(library)), command.encode("mbcs")

    def _server(self):
        if self.library.XLPyDLLActivateAuto(byref(server := _Variant()), self.command, 1):
            raise OSError(_value(server))
        assert server.kind == _OBJECT
        return server.pointer

    def dispatch(self):
        """The server as pywin32 holds it, through which an object can be sent."""
        import pythoncom

        return pythoncom.ObjectFromAddress(self._server(), pythoncom.IID_IDispatch)

    def call(self, module, name, arguments):
        server, member = self._server(), self.dispatch().GetIDsOfNames("CallUDF")
        kinds = c_void_p, c_long, c_void_p, ctypes.c_ulong, ctypes.c_ushort, *[c_void_p] * 4
        invoke = ctypes.WINFUNCTYPE(c_long, *kinds)(ctypes.cast(server, POINTER(POINTER(c_void_p)))[0][6])
        last_first = (_Variant * 3)(_variant(tuple(arguments)), _variant(name), _variant(module))
        given, result, failure = _Arguments(ctypes.addressof(last_first), None, 3, 0), _Variant(), _Failure()
        no_interface, place = ctypes.create_string_buffer(16), ctypes.c_uint()
        if invoke(server, member, no_interface, 0, _METHOD_OR_GET, *map(byref, (given, result, failure, place))):
            raise OSError(failure.text)
        return _value(result)


def as_range(value, folder):
    """A COM object with the interface id of Excel's Range, which add-ins of version 0.1.0 send."""
    import pythoncom
    import pywintypes
    from win32com.server import policy, util

    library = pythoncom.CreateTypeLib2(3, str(folder / "range.tlb"))
    description = library.CreateTypeInfo("Range", pythoncom.TKIND_DISPATCH)
    description.SetGuid(pywintypes.IID("{00020846-0000-0000-C000-000000000046}"))

    class Described(policy.DesignatedWrapPolicy):
        def _GetTypeInfoCount_(self):
            return 1

        def _GetTypeInfo_(self, *_):
            return 0, description.QueryInterface(pythoncom.IID_ITypeInfo)

    def wrapped(**members):
        holder = type("Holder", (), members | {"_public_methods_": [], "_public_attrs_": list(members)})
        return util.wrap(holder(), usePolicy=Described)

    import win32gui

    application = wrapped(Name="Excel", Hwnd=win32gui.GetDesktopWindow())
    sheet = wrapped(Name="Sheet1", Parent=wrapped(Name="Book1", Application=application))
    rows = wrapped(Count=len(value) if isinstance(value, list) else 1)
    return wrapped(Value=value, Row=1, Column=1, Rows=rows, Columns=wrapped(Count=1), Worksheet=sheet)
