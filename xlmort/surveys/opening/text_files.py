"""CSV and TSV files: their encoding and delimiter."""

import codecs
import csv
import io
import re
import statistics
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice, repeat
from pathlib import Path

from ..errors import MOST_ROWS, SurveyError
from .even_lines import even_lines
from .sheets import HEAD, Batch, Row, Sheet, in_batches

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", " ": "spaces", ",": "commas"}
_VALUE = re.compile(r"\W*(?:[^\W\d]{1,5}[ _.-]?)?\d[^;\t]*|\s*[IVXivx]+\+?\s*")
_TOKEN = re.compile(r'"([^"]*)"|((?:\S+(?: [-–] \S+)?)(?: [(\[][^)\]]*[)\]])?)')
_BLOCKS = (1 << 15, 1 << 17, 1 << 19)
"""The characters that are read at a time. The first block is short, since often only the head of a file is wanted."""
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


def _encoding(path: Path, asked: str | None) -> str:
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
    return "utf-8" if _decodes(path, "utf-8") else "cp1252"


def _delimiter(lines: list[str]) -> str:
    """The first candidate that splits two lines and sets a value free. Commas come last, since they may be decimal."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0] if lines else "", re.IGNORECASE):
        return declared[1]
    filled = [line for line in lines if line.strip()]
    by_commas = {len(row) for line in filled for row in csv.reader([line])}
    for delimiter in DELIMITERS:
        if delimiter == " ":
            if _is_spaced(lines):
                return delimiter
            continue
        if delimiter == "|" and not any(re.search(r"\|(?![-–—─])", line) for line in lines):
            continue  # classes written 10 |- 12
        split = [row for line in lines for row in csv.reader([line], delimiter=delimiter) if len(row) > 1]
        is_in_remarks = len(split) < len(filled) and len(by_commas) == 1
        if is_in_remarks and max(map(len, split), default=0) < min(by_commas):
            continue  # commas part every line alike, and into more cells
        if delimiter == "," and _is_one_column_with_decimal_commas(lines):
            break
        if len(split) > 1 and any(_VALUE.fullmatch(cell) for row in split for cell in row):
            return delimiter
    return _NONE


def _is_one_column_with_decimal_commas(lines: list[str]) -> bool:
    numbers = [i for i, line in enumerate(lines) if re.fullmatch(r"\d+(,\d+)?\s*", line)]
    return bool(numbers) and numbers[0] > 0 and "," not in lines[numbers[0] - 1] and bool(lines[numbers[0] - 1].strip())


def _spaced(line: str) -> list[str]:
    """Cells parted by spaces. "Length (cm)", "10 - 12" and text in quotes stay whole, as do words in wide columns."""
    if re.search(r"\S {2,}\S", line) and not re.search(r"\d \d", line):
        return [cell.strip('"') for cell in re.split(r" {2,}", line.strip())]
    return [quoted or bare for quoted, bare in _TOKEN.findall(line)]


def _is_spaced(lines: list[str]) -> bool:
    """Most lines split into equally many cells, with numbers among them, and no comma parts two cells."""
    rows = [_spaced(line) for line in lines if line.strip()]
    numbers = [
        sum(bool(re.fullmatch(r"[-+<>]?\d+([.,]\d+)?(\s?[-–]\s?[\d.,]+|\+)?", cell)) for cell in row) for row in rows
    ]
    data = [row for row, found in zip(rows, numbers, strict=True) if found]
    width = statistics.mode(map(len, data)) if data else 0
    even = [row for row in data if len(row) == width]
    if (
        width < 2
        or len(even) < max(2, 0.8 * len(data))
        or any(re.search(r",(?!\d)|(?<!\d),", " ".join(row)) for row in even)
    ):
        return False
    headed = any(len(row) == width for row, found in zip(rows, numbers, strict=True) if not found)
    if any("," in line for line in lines) and not any("," not in " ".join(row) for row in rows if len(row) == width):
        return False
    is_unit = all(re.fullmatch(r"[cm]m|in", row[-1]) for row in even) and width == 2
    return max(numbers) > 1 or (headed and not is_unit)


def open_text(path: Path, encoding: str | None, delimiter: str | None) -> tuple[Sheet, str]:
    """The sheet, and the encoding in which it is read. `delimiter` is a sign, or its name."""
    encoding = _encoding(path, encoding)
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        delimiter = {name: sign for sign, name in DELIMITERS.items()}.get(delimiter or "", delimiter)
        delimiter = delimiter or _delimiter(list(islice(iter(lambda: file.readline(100_000), ""), HEAD)))
    return Sheet(path.name, partial(_batches, path, encoding, delimiter), delimiter), encoding


def _batches(path: Path, encoding: str, delimiter: str, start: int) -> Iterator[Batch]:
    def parsed(lines: Iterable[str]) -> Iterator[Row]:
        if delimiter == " ":
            return map(_spaced, lines)
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")

    with path.open(encoding=encoding, errors="replace", newline="") as file:
        try:
            deque(islice(parsed(iter(file.readline, "")), start), 0)
            sizes = chain(_BLOCKS, repeat(_BLOCKS[-1]))
            while text := file.read(next(sizes)) + file.readline():
                if even := even_lines(text, delimiter):
                    yield even
                else:  # a quoted cell may run on into the next block
                    yield from in_batches(parsed(chain(io.StringIO(text, newline=""), file if '"' in text else ())))
        except csv.Error as error:
            raise SurveyError(f"a cell cannot be read ({error}); is a quotation mark left open?") from None
