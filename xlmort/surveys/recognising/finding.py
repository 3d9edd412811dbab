"""Finding the table on a sheet: its row of headings, and what each column holds."""

import re
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ...notation import Unreadable
from .. import values
from ..errors import Question
from ..opening.sheets import Row, Sheet, as_text, at
from ..survey import Options
from ..units import length_unit
from ..words import is_one_of, mentions, words
from .asked import asked_roles, with_asked_roles
from .headers import Header, Heading, evenly_stepped, is_numbering, is_year, names
from .vocabulary import LENGTH_ROLES, STOCK_ROLES, is_plain_sample, names_lengths, role

_KEY_ROLES = (*LENGTH_ROLES, "age", "effort", "z", "linf", "k", "tmax", "t50", "winf")


def _filled(row: Row) -> list[Any]:
    return [cell for cell in row if not values.is_empty(cell)]


def _table_width(row: Row) -> int | None:
    """Where a remark such as "Linf, 42" starts beside the headings, if one does."""
    for i, (name, value) in enumerate(pairwise(row)):
        if (
            i
            and role(as_text(name)) in STOCK_ROLES
            and _is_data(value)
            and not any(map(_is_data, [*row[:i], at(row, i + 2)]))
        ):
            return i
    return None


def roles_among(texts: list[str]) -> list[str]:
    """Beside Tmin, Tmax is a temperature; beside a latitude, "Long" is no length; after a length, "To" is not t0."""
    said, roles = [words(text) for text in texts], [role(text) for text in texts]
    for i, text in enumerate(said):
        is_temperature = re.match(r"t ?max\b", text) and any(re.match(r"t ?min\b", other) for other in said)
        bare = [other for other in texts if mentions(other, "latitude")]
        if is_temperature or (bare and mentions(text, "longitude") and _is_position(texts[i], bare)):
            roles[i] = "remark"
        elif i and _follows_a_bound(re.sub(r" [cm]m$", "", text), roles[i - 1]):
            roles[i] = "upper"
    return roles


def _follows_a_bound(word: str, before: str) -> bool:
    """ "a" is "to" only after "from": after a length it is a coefficient of weight."""
    return is_one_of(word, "up_to") if before == "lower" else word == "to" and before in ("length", "class")


def _is_position(text: str, latitudes: list[str]) -> bool:
    """Whether a heading that may mean a length or a longitude is worded as some latitude's is."""
    rest = [
        [word for word in words(each).split() if not is_one_of(word, "latitude", "longitude")]
        for each in (text, *latitudes)
    ]
    return rest[0] in rest[1:] and not length_unit(text)


def header_at(sheet: Sheet, row: int, texts: list[str], rows: int = 1) -> Header:
    below = sheet.head[row + 1 :]
    width = _table_width(texts)
    texts = (texts + [""] * (max(map(len, below), default=0) - len(texts)))[:width]
    columns = [(i, text, _filled([at(each, i) for each in below])) for i, text in enumerate(texts)]
    roles = roles_among(texts)
    headings = [Heading(i, text, roles[i], cells) for i, text, cells in columns if text or cells]
    titles = [" ".join(map(as_text, _filled(each))) for each in sheet.head[: max(row, 0)] if _filled(each)]
    return Header(sheet, row, headings, titles, rows=rows, width=width)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A merged cell above stands for each column that it spans."""
    joined, spanning = [], ""
    for i in range(max(len(upper), len(lower))):
        top, bottom = at(upper, i), at(lower, i)
        spanning = top or (spanning if role(bottom) in ("one sample", "count", "percent", "m", "upper", "") else "")
        joined.append(f"{spanning} {bottom}".strip() if bottom else top)
    return joined


def _candidate(sheet: Sheet, row: int) -> Header:
    head = sheet.head
    texts = [as_text(cell) for cell in head[row]]
    if row + 1 < len(head) and (following := _filled(head[row + 1])):
        keys = [at(head[row + 1], i) for i, text in enumerate(texts) if role(text) in _KEY_ROLES]
        subheadings = keys and all(
            values.is_empty(key) or role(as_text(key)) == "lower" or (length_unit(str(key)) and len(words(key)) < 3)
            for key in keys
        )
        if subheadings and len(_filled(head[row])) > 1 and not any(map(_is_data, following)):
            return header_at(sheet, row + 1, _joined(texts, [as_text(cell) for cell in head[row + 1]]), 2)
    named = [text for text in texts if text]
    above = _filled(head[row - 1]) if row else []
    if len(set(named)) < len(named) and len(above) > 1 and not all(map(values.is_numeric, above + named)):
        return header_at(sheet, row, _joined([as_text(cell) for cell in head[row - 1]], texts), 2)
    return header_at(sheet, row, texts)


def _is_data(cell: Any) -> bool:
    return values.is_numeric(cell) and not is_year(cell)


def _holds_data(heading: Heading) -> bool:
    """Under a title the next cell is a heading; under a heading it is a value, or a typo of one."""
    cells = [cell for cell in heading.cells if not values.is_missing(cell) and role(as_text(cell)) != "weight"][:30]
    good = [values.is_label(cell) or values.is_fault(cell) or not isinstance(cell, str) for cell in cells]
    return (
        bool(cells) and 2 * sum(good) >= len(good) and (good[0] or not role(as_text(cells[0])) or cells[0][0].isdigit())
    )


def _labels_samples(heading: Heading) -> bool:
    unheaded = not heading.text and all(is_year(cell) or not values.is_label(cell) for cell in heading.cells)
    return unheaded or heading.role in ("year", "sample", "date", "area", "month")


def _may_list_classes(heading: Heading) -> bool:
    """Whether its numbers lie on an even grid, or rise all the way down. Positions and boats' sizes do neither."""
    lows = np.array([values.label(cell, "point").low for cell in heading.cells if values.is_label(cell)])
    distinct = np.unique(lows[np.isfinite(lows)])
    if distinct.size and distinct[-1] <= 0:
        return False
    is_even = evenly_stepped(distinct) or (distinct.size > 2 and np.ptp(np.diff(distinct)) < 1e-9)
    return bool(is_even or (lows.size > 5 and np.mean(np.diff(lows) > 0) > 0.85))


def _across(header: Header, options: Options) -> Header | None:
    """The header, marked, if its headings are a run of ages or length classes."""
    run = [each for each in header.headings if values.is_label(each.text) and not is_year(each.text)]
    run = [each for each in run if not each.chosen or each.role == "across"]
    labels = [values.label(each.text, "point") for each in run]
    worded = sum(each.role == "age n" for each in run) > len(run) / 2
    in_order = labels in (sorted(labels), sorted(labels, reverse=True)) or worded or any(it.is_range for it in labels)
    if len(set(labels)) < max(3, len(labels)) or not in_order or not any(each.cells and each.numeric for each in run):
        return None
    above = header.sheet.head[header.row - 1] if header.row else []
    if all(values.is_numeric(at(above, each.column)) for each in run) and not worded:
        return None  # a row of data that happens to be in order
    others = [each for each in header.headings if each not in run]
    keys = [each for each in others if each.role in _KEY_ROLES and each.role != "effort"]
    down = [] if worded else [it for it in keys if _holds_data(it) and not all(map(is_year, it.cells[:3]))]
    are_classes = len(run) > 5 and labels[0].low != 1 and evenly_stepped(np.array([it.low for it in labels]))
    if not all(are_classes and not each.chosen and not _may_list_classes(each) for each in down):
        return None  # lengths or ages down the side, and numbered samples across
    keys = [each for each in keys if each not in down]
    header = header._replace(headings=[it._replace(role="other") if it in down else it for it in header.headings])
    context = " ".join(each.text for each in keys) or " ".join(header.titles)
    by_age, by_length = worded or mentions(context, "age"), names_lengths(context) or any(it.is_range for it in labels)
    if options.layout in ("ages", "lengths"):
        kind = options.layout[:-1]
    elif worded or by_age != by_length:
        kind = "age" if by_age else "length"
    elif any(_labels_samples(each) for each in others):
        if min(labels).high > 0:
            cause = f"the headings {names(run)} could be ages or lengths"
            raise Question(cause, "add --layout ages or --layout lengths", ["layout"])
        kind = "age"  # no fish has a length of 0
    else:
        return None
    titles = [*header.titles, *(each.text for each in keys)]
    headings = [each._replace(role="across") if each in run else each for each in header.headings]
    return header._replace(headings=headings, across=kind, titles=titles)


def _may_be_headings(row: Row) -> bool:
    """Headings hold no values, apart from years and a run of classes or sample numbers. "Linf, 42" is a remark."""
    found = [
        as_text(cell) for cell in row if values.is_label(cell) and not is_year(cell) and not as_text(cell)[0].isalpha()
    ]
    return len(set(found)) == len(found) != 1


def _is_title(header: Header) -> bool:
    """One cell of text above several columns of numbers."""
    unheaded = [each for each in header.headings if not each.text and each.numeric and not is_numbering(each)]
    return sum(bool(each.text) for each in header.headings) == 1 and bool(unheaded)


def _key_words_go_on(row: Row, following: Row) -> bool:
    """Whether a word that could head a column of lengths or ages has another such word under it."""
    return any(all(role(as_text(cell)) in _KEY_ROLES for cell in pair) for pair in zip(row, following, strict=False))


def _has_headings(rows: list[Row]) -> bool:
    """Whether another row of headings comes before any values do, which makes the row above them a title."""
    for row, following in pairwise([*rows, []]):
        roles = [role(as_text(cell)) for cell in _filled(row)]
        numbers = [values.label(cell, "point") for cell in row if _is_data(cell) and values.is_label(cell)]
        is_run = not numbers or (len(numbers) > 2 and numbers == sorted(set(numbers)))
        if numbers and (3 * len(numbers) < len(roles) or _key_words_go_on(row, following)):
            return False  # data, with numbers that happen to rise beside a word such as "cm" or "high"
        if (
            is_run
            and _may_be_headings(row)
            and (any(each in _KEY_ROLES for each in roles) or (roles.count("age n") > 1 and not numbers))
        ):
            return len(roles) > 1 or len(words(_filled(row)[0])) > 4
        if any(map(values.is_label, row)):
            return False
    return False


def first_unreadable(sheet: Sheet) -> str:
    """Where a heading for lengths or ages has text under it that is neither, that cell and why."""
    for row, (line, following) in enumerate(pairwise(sheet.head[:60])):
        for column, text in enumerate(map(as_text, line)):
            cell = at(following, column)
            if role(text) in (*LENGTH_ROLES, "age") and re.match(r"\W*\d", as_text(cell)):
                try:
                    values.label(cell, "point")
                except Unreadable as error:
                    return f"{sheet.place(sheet.range.top + row + 1, column, text)}: {error}"
    return ""


def _fish_columns(header: Header, options: Options) -> Header | None:
    """The header, marked, if each of its columns lists the lengths of one sample's fish."""
    columns = [each for each in header.headings if each.text and each.role != "ignore"]
    columns = [each for each in columns if each.role in _KEY_ROLES or not is_numbering(each)]
    stems = {re.sub(r"\d+", "", each.text) for each in columns}
    named = all(each.role == "one sample" or (each.role == "length" and is_plain_sample(each.text)) for each in columns)
    if len(columns) < 2 or not (named or options.layout == "fish") or not all(each.numeric for each in columns):
        return None
    if any(each.chosen and each.role != "length" for each in columns) or not (named or len(stems) == 1):
        return None
    if any(_is_data(each.text) for each in columns) or any(not each.text for each in header.headings):
        return None  # a row of data, or samples beside classes that have no heading
    lists = [np.array([values.label(it, "point").low for it in each.cells if values.is_label(it)]) for each in columns]
    if options.layout != "fish" and not all(_could_be_fish(each) for each in lists):
        return None
    if not any(each.chosen for each in columns):
        headings = [each._replace(role="length") if each in columns else each for each in header.headings]
        return header._replace(headings=headings, lists_fish=True)
    if options.layout == "fish" or all(each.chosen for each in columns):
        return None
    advice = f"add --length-column {','.join(each.letter for each in columns)} for all, or --layout fish for one alone"
    raise Question(f"{names(columns)} seem each to list single fish", advice, [each.column for each in columns])


def _could_be_fish(numbers: np.ndarray) -> bool:
    """Counts by class have zeros, or rise and fall smoothly; the classes themselves rise by even steps."""
    if numbers.size < 4 or numbers.min() <= 0 or np.ptp(np.diff(numbers)) < 1e-9:
        return False
    deviations, steps = numbers - numbers.mean(), np.diff(numbers)
    return bool((steps >= 0).all() or deviations[1:] @ deviations[:-1] < 0.5 * deviations @ deviations)


def _first_header(sheet: Sheet, options: Options) -> Header | None:
    rows = [i for i, row in enumerate(sheet.head) if _filled(row)][:60]
    by_letter = any(role in ("length", "age", "lower bound") for _, role in asked_roles(options))
    for row in rows:
        width = _table_width(sheet.head[row])
        line = sheet.head[row][:width]
        cells = _filled(line)
        unheaded = by_letter and all(map(values.is_label, cells)) and not all(map(is_year, cells))
        header = with_asked_roles(header_at(sheet, row - 1, [], 0) if unheaded else _candidate(sheet, row), options)
        if header is None:
            continue
        if not unheaded and (special := _across(header, options) or _fish_columns(header, options)):
            return special
        keys = header.having(*_KEY_ROLES)
        keys = [each for each in keys if each.chosen] or keys
        below = [sheet.head[i][:width] for i in rows if i > header.row]
        headed = _may_be_headings(line) and not _is_title(header) and not _has_headings(below)
        if (unheaded or headed) and any(map(_holds_data, keys)):
            return header
    return None


def _blocks(sheet: Sheet) -> list[tuple[int, int]]:
    """The runs of columns that empty columns part."""
    width = max(map(len, sheet.head), default=0)
    filled = [any(not values.is_empty(at(row, i)) for row in sheet.head) for i in range(width)]
    runs = (list(run) for is_filled, run in groupby(range(width), filled.__getitem__) if is_filled)
    return [(run[0], run[-1] + 1) for run in runs]


def _apart_from_working(sheet: Sheet, options: Options) -> Header | None:
    """A headed table, where a block of numbers with no headings of its own stands beyond an empty column."""
    blocks = _blocks(sheet)
    for left, right in blocks if 1 < len(blocks) < 6 else ():
        try:
            header = _first_header(sheet.within(sheet.range._replace(left=left, right=right)), options)
        except Question:
            continue
        if header is None or header.across or len(header.headings) < 2 or not header.rows:
            continue

        def is_working(block: tuple[int, int], row: int = header.row) -> bool:
            cells = _filled(sheet.head[row][slice(*block)])
            worded = [cell for cell in cells if not values.is_numeric(cell)]
            labelled = len(set(cells)) == len(cells) > 0 and (worded or all(map(is_year, cells)))
            return block[1] - block[0] > 1 and not labelled

        if working := [block for block in blocks if block != (left, right) and is_working(block)]:
            left = max((end for _, end in working if end <= left), default=sheet.range.left)
            end = min((start for start, _ in working if start >= right), default=None)
            end = end and max(stop for _, stop in blocks if stop <= end)
            found = _first_header(sheet.within(sheet.range._replace(left=left, right=end)), options)
            return found and found._replace(beside=True)
        return None
    return None


def find_header(sheet: Sheet, options: Options) -> Header | None:
    """The first row that names a column of lengths, ages, effort or growth, and has such values under it."""
    return (None if options.range else _apart_from_working(sheet, options)) or _first_header(sheet, options)
