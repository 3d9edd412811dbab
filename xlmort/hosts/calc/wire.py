"""Cell values as the bytes of LibreOffice's DataOutputStream and DataInputStream, which link.bas writes and reads.

Each value is a byte for its kind, and then the value. Installed add-ins depend on this, so it can only be added to.
"""

import struct
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from ...functions.cells import LONG_BLANK_TAIL, CellError

BLANK, NUMBER, TEXT, LIST, TABLE, ERROR = range(6)
FORMULA, BUTTON, SHORT = range(3)
"""A request's first byte. A list follows; or in the short form a count, a function's name and so many bare numbers."""
_NOT_A_NUMBER = b"\xff" * 8
"""The reply to the short form is a bare number; or this, and then an ordinary reply."""
_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_CODES = {number: code for code, number in _NUMBERS.items()}
_NAN = 0x7FF8 << 48
"""Calc holds an error value as a NaN that carries the error's number."""
_LONG_TEXT = 0xFFFF


class _Range(NamedTuple):
    rows: list[list[Any]]
    width: int
    unsent: int
    """The blank rows at its end."""


def _bytes(stream: IO[bytes], count: int) -> bytes:
    if len(found := stream.read(count)) < count:
        raise EOFError
    return found


def _integer(stream: IO[bytes], size: int = 4) -> int:
    return int.from_bytes(_bytes(stream, size))


def _text(stream: IO[bytes]) -> str:
    """Java's form of UTF-8: a zero takes two bytes, and each half of a surrogate pair three."""
    size = _integer(stream, 2)
    raw = _bytes(stream, _integer(stream) if size == _LONG_TEXT else size).replace(b"\xc0\x80", b"\0")
    return raw.decode("utf-8", "surrogatepass").encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _number(stream: IO[bytes]) -> float | CellError:
    (number,) = struct.unpack(">d", raw := _bytes(stream, 8))
    return number if number == number else CellError(_CODES.get(int.from_bytes(raw[6:]), "#VALUE!"))


def _read(stream: IO[bytes]) -> Any:
    kind = _integer(stream, 1)
    if kind == NUMBER:
        return _number(stream)
    if kind == TEXT:
        return _text(stream)
    if kind == ERROR:
        return CellError(_CODES.get(_integer(stream), "#VALUE!"))
    if kind == LIST:
        return _whole([_read(stream) for _ in range(_integer(stream))])
    if kind == TABLE:
        height, width, sent_rows, sent_columns = struct.unpack(">4l", _bytes(stream, 16))
        blanks = [None] * (width - sent_columns)
        rows = [[_read(stream) for _ in range(sent_columns)] + blanks for _ in range(sent_rows)]
        return _Range(rows, width, height - sent_rows)
    return None


def _whole(values: list[Any]) -> list[Any]:
    """Each range with its blank rows. Whole columns all lose the same number, and so stay equal or unequal."""
    spare = [each.unsent - LONG_BLANK_TAIL - 1 for each in values if isinstance(each, _Range) and _is_open(each)]
    cut = min(spare, default=0)

    def rows(area: _Range) -> Any:
        found = area.rows + [[None] * area.width] * (area.unsent - cut * _is_open(area))
        return found[0][0] if len(found) == area.width == 1 else found

    return [rows(each) if isinstance(each, _Range) else each for each in values]


def _is_open(area: _Range) -> bool:
    return area.unsent > 100 * LONG_BLANK_TAIL


def read(stream: IO[bytes]) -> tuple[int, list[Any]]:
    """The next request's first byte, and the request. Raises `EOFError` when Calc has gone."""
    if (form := _integer(stream, 1)) != SHORT:
        return form, _read(stream)
    count = _integer(stream, 1)
    return form, [_text(stream), *(_number(stream) for _ in range(count))]


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, str):
        units = "".join(map(chr, memoryview(value.encode("utf-16", "surrogatepass")).cast("H")[1:]))
        raw = units.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")
        size = struct.pack(">H", len(raw)) if len(raw) < _LONG_TEXT else struct.pack(">Hl", _LONG_TEXT, len(raw))
        yield bytes([TEXT]) + size + raw
    elif isinstance(value, CellError):
        yield struct.pack(">BQ", NUMBER, _NAN | _NUMBERS.get(value.code, _NUMBERS["#VALUE!"]))
    elif isinstance(value, list):
        yield struct.pack(">B2l", TABLE, len(value), len(value[0]))
        yield from (part for row in value for cell in row for part in _parts(cell))
    else:
        yield struct.pack(">Bd", NUMBER, value)


def reply(value: Any, form: int = FORMULA) -> bytes:
    """A cell's value or a list of rows, after its length in bytes; or for the short form, a bare number."""
    body = b"".join(_parts(value))
    if form == SHORT and body[0] == NUMBER:
        return body[1:]
    return _NOT_A_NUMBER * (form == SHORT) + struct.pack(">l", len(body)) + body
