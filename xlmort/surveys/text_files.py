"""CSV and TSV files: their encoding and delimiter."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from .sheets import HEAD, Row, Sheet
from .survey import MOST_ROWS, Options, SurveyError
from .values import is_label

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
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

    def batches() -> Iterator[Sequence[Row]]:
        with path.open(encoding=encoding, errors="replace", newline="") as file:
            reader = csv.reader(file, delimiter=delimiter, skipinitialspace=delimiter != "\t")
            try:
                yield from iter(lambda: list(islice(reader, HEAD)), [])
            except csv.Error as error:
                raise SurveyError(f"line {reader.line_num}: {error}; is a quotation mark left open above it?") from None

    return Sheet(path.name, lambda: chain.from_iterable(batches()), delimiter)
