"""CSV and TSV files: their encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..survey import MOST_ROWS, Options, SurveyError
from ..values import is_label
from .sheets import HEAD, Batch, Row, Sheet, in_batches

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_BLOCK = 1 << 16
_NONE = "\x1f"  # a delimiter that does not occur, for a file of one column


def _decodes(path: Path, encoding: str) -> bool:
    """Also refuses a file of too many lines, before any of them is parsed."""
    decoder, lines = codecs.getincrementaldecoder(encoding)(), 0
    with path.open("rb") as file:
        try:
            while chunk := file.read(1 << 20):
                lines += decoder.decode(chunk).count("\n")
                if lines > MOST_ROWS:
                    raise SurveyError(f"the file has more than {MOST_ROWS:,} rows, the limit; split it")
            decoder.decode(b"", final=True)
        except UnicodeError:
            return False
    return True


def _encoding(path: Path, asked: str | None, notes: list[str]) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
    marked = asked or next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if marked is None and start.count(0) > len(start) / 5:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if marked:
        try:
            "".encode(marked)
        except LookupError:
            raise SurveyError(f'--encoding "{marked}" is not known; try utf-8, cp1252 or cp1256') from None
        if not _decodes(path, marked):
            raise SurveyError(f"the file is not valid {marked} text; name its encoding with --encoding")
        return marked
    if 0 in start.rstrip(b"\0"):
        raise SurveyError("this is neither a text file nor a workbook that xlmort can read")
    if _decodes(path, "utf-8"):
        return "utf-8"
    notes.append("The file is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding.")
    return "cp1252"


def _delimiter(lines: list[str]) -> str:
    """The first candidate that splits two lines and sets a value free. Commas come last, since they may be decimal."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0] if lines else "", re.IGNORECASE):
        return declared[1]
    for delimiter in _DELIMITERS:
        if delimiter == "|" and not any(re.search(r"\|(?![-–—─])", line) for line in lines):
            continue  # classes written 10 |- 12
        split = [row for line in lines for row in csv.reader([line], delimiter=delimiter) if len(row) > 1]
        if delimiter == "," and _is_one_column_with_decimal_commas(lines):
            break
        if len(split) > 1 and any(is_label(cell) for row in split for cell in row):
            return delimiter
    return _NONE


def _is_one_column_with_decimal_commas(lines: list[str]) -> bool:
    numbers = [i for i, line in enumerate(lines) if re.fullmatch(r"\d+(,\d+)?\s*", line)]
    return bool(numbers) and numbers[0] > 0 and "," not in lines[numbers[0] - 1] and bool(lines[numbers[0] - 1].strip())


def open_text(path: Path, options: Options, notes: list[str]) -> Sheet:
    encoding = _encoding(path, options.encoding, notes)
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        delimiter = _delimiter(list(islice(iter(lambda: file.readline(100_000), ""), HEAD)))
    if delimiter not in (",", _NONE):
        notes.append(f"Columns are separated by {_DELIMITERS.get(delimiter, repr(delimiter))}.")

    return Sheet(path.name, partial(_batches, path, encoding, delimiter), delimiter)


def _batches(path: Path, encoding: str, delimiter: str, start: int) -> Iterator[Batch]:
    def parsed(lines: Iterable[str]) -> Iterator[Row]:
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")

    with path.open(encoding=encoding, errors="replace", newline="") as file:
        try:
            deque(islice(parsed(iter(file.readline, "")), start), 0)
            while text := file.read(_BLOCK) + file.readline():
                if '"' in text:  # a quoted cell may run on into the next block
                    yield from in_batches(parsed(chain(io.StringIO(text, newline=""), file)))
                else:
                    yield _split(text, delimiter) or Batch(list(parsed(io.StringIO(text, newline=""))))
        except csv.Error as error:
            raise SurveyError(f"a cell cannot be read ({error}); is a quotation mark left open?") from None


class _EvenBatch(Batch):
    """Lines of equally many cells, held in one flat list with a line break after each. A column is then a slice."""

    def __init__(self, cells: list[str], stride: int) -> None:
        self.cells, self.stride = cells, stride
        self.size, self.widest = len(cells) // stride, stride - 1

    def row(self, i: int) -> Row:
        return self.cells[i * self.stride : (i + 1) * self.stride - 1]

    def column(self, j: int) -> list[Any]:
        return self.cells[j : -1 : self.stride] if j < self.widest else [""] * self.size


def _split(text: str, delimiter: str) -> Batch | None:
    """Plain splitting takes half the time of the csv module, and serves where lines are even and nothing is quoted."""
    text = text.replace("\r\n", "\n") if "\r" in text else text
    if "\r" in text or not text.endswith("\n"):
        return None
    cells = text.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
    stride, lines = cells.index("\n") + 1, text.count("\n")
    is_even = len(cells) == lines * stride + 1 and cells[stride - 1 :: stride].count("\n") == lines
    return _EvenBatch(cells, stride) if is_even else None
