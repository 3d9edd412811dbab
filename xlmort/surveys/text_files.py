"""CSV and TSV files: their encoding and delimiter."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from .sheets import HEAD, Row, Sheet
from .survey import MOST_ROWS, Options, SurveyError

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
    """The first candidate that splits most lines into the same number of fields. Commas come last: they may be decimal."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0] if lines else "", re.IGNORECASE):
        return declared[1]
    filled = [line for line in lines if line.strip()]
    for delimiter in _DELIMITERS:
        rows = list(csv.reader(filled, delimiter=delimiter))
        split = Counter(len(row) > 1 for row in rows)
        headed = any(len(row) > 1 and re.search(r"[^\W\d]", "".join(row)) for row in rows)
        only_decimals = delimiter == "," and not headed and re.search(r"[^\W\d]", "".join(filled))
        if split[True] >= max(split[False], 2) and not only_decimals:
            return delimiter
    counts = {delimiter: sum(delimiter in line for line in filled) for delimiter in "\t;,"}
    best = max(counts, key=counts.__getitem__)  # a short table under many titles
    return best if counts[best] > 1 and not any(re.fullmatch(r"\d+(,\d+)?\s*", line) for line in filled) else _NONE


def open_text(path: Path, options: Options, notes: list[str]) -> Sheet:
    encoding = _encoding(path, options.encoding, notes)
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        delimiter = _delimiter(list(islice(iter(lambda: file.readline(1 << 20), ""), HEAD)))
    if delimiter not in (",", _NONE):
        notes.append(f"Columns are separated by {_DELIMITERS.get(delimiter, repr(delimiter))}.")

    def rows() -> Iterator[Row]:
        with path.open(encoding=encoding, errors="replace", newline="") as file:
            reader = csv.reader(file, delimiter=delimiter, skipinitialspace=delimiter != "\t")
            try:
                yield from reader
            except csv.Error as error:
                raise SurveyError(f"line {reader.line_num}: {error}; is a quotation mark left open above it?") from None

    return Sheet(path.name, rows, delimiter)
