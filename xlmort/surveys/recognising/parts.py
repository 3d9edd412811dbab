"""Which sheets and ranges hold the table."""

from itertools import pairwise

import numpy as np

from ...notation import plain
from .. import standards, values
from ..errors import Question, SurveyError, listing, quoted, typed
from ..opening.grids import Grid
from ..opening.sheets import HEAD, Part, Range, Sheet, as_text
from ..opening.sources import Source
from ..survey import Options, Survey
from ..units import length_unit
from .asked import asked_roles, with_asked_roles
from .finding import find_header, first_unreadable, header_at, roles_among
from .headers import Header, Heading
from .vocabulary import LENGTH_ROLES


def find_parts(source: Source, options: Options, survey: Survey) -> tuple[Header, list[Part], list[Part]]:
    """The first part's header, every part, and the parts that describe DATRAS's hauls."""
    sheets = _named(source.sheets, options)
    if options.range:
        if (area := Range.read(options.range)) is None:
            raise Question(f'"{options.range}" is not a range', "write --range as in A7:M40", ["range"])
        sheets = [sheet.within(area) for sheet in sheets]
    elif len(sheets) == 1 and (exchange := _exchange_file(source, sheets[0], options, survey)):
        return exchange
    found = [header for sheet in sheets if (header := _standard(sheet) or find_header(sheet, options))]
    found = [header for header in found if not header.sheet.hidden] or found
    # A few growth parameters on a sheet of their own go with the catch; they are not a rival table.
    wanted = options.layout == "stocks"
    found = [h for h in found if (h.is_life_history and (wanted or len(h.sheet.head) - h.row < 5)) == wanted] or found
    if not found:
        raise _not_found(sheets, options)
    if len(found) > 1 and not options.sheet:
        raise Question(
            f"the sheets {quoted(each.sheet.name for each in found)} all hold data",
            f"choose one, as in --sheet {typed(found[0].sheet.name)}; or if they are one table, add --sheet all",
            ["sheet"],
        )
    if others := [sheet.name for sheet in source.sheets if all(sheet.name != each.sheet.name for each in found)]:
        say = survey.warn if len(found) > 1 else survey.note
        say("other sheets", f"Other sheets were not read: {quoted(others)}.")
    for header in found:
        if header.beside:
            survey.warn(
                "other table",
                f"Only {part_of(header).range} was read, and not the numbers beside it. --range reads another part.",
            )
    return found[0], [part_of(_aligned(header, found[0])) for header in found], []


def _named(sheets: list[Sheet], options: Options) -> list[Sheet]:
    by_name = {plain(sheet.name): sheet for sheet in sheets}
    if not options.sheet or sheets[0].delimiter or (plain(options.sheet) == "all" and "all" not in by_name):
        return sheets
    names = [options.sheet] if plain(options.sheet) in by_name else options.sheet.split(",")
    if lacking := [name for name in names if plain(name) not in by_name]:
        advice = f"the sheets are {quoted(sheet.name for sheet in sheets)}"
        raise Question(f'there is no sheet "{lacking[0]}"', advice, ["sheet"])
    return [by_name[name] for name in dict.fromkeys(map(plain, names))]


def part_of(header: Header) -> Part:
    top, left, bottom, right = header.sheet.range
    width = max([len(header.sheet.head[max(header.row, 0)]), *(each.column + 1 for each in header.headings)])
    right = min(right or width, header.width or width)
    texts = {each.column: each.text for each in header.headings}
    area = Range(top + header.row + 1 - header.rows, left, bottom, right)
    return Part(header.sheet.name, area, header.rows, tuple(texts.get(column, "") for column in range(left, right)))


def _aligned(header: Header, first: Header) -> Header:
    """A later sheet's header, with the first sheet's words for what is plainly the same column."""
    headings = header.headings
    for roles in (LENGTH_ROLES, ("age",), ("count",), ("date",), ("sex",), ("species",)):
        own, theirs = header.having(*roles), first.having(*roles)
        if len(own) == len(theirs) == 1 and own[0].role == theirs[0].role:
            units = {length_unit(each.text) for each in own + theirs}
            if len(units - {None}) > 1:
                cause = f'the sheets "{first.sheet.name}" and "{header.sheet.name}" give lengths in different units'
                raise Question(cause, "read them one at a time, with --sheet", ["sheet"])
            headings = [each._replace(text=theirs[0].text) if each is own[0] else each for each in headings]
    return header._replace(headings=headings)


def whole_header(header: Header, grid: Grid, options: Options) -> Header:
    """The header once every row is loaded. A column that starts late, or on a later sheet, gets its cells."""
    known = {each.column: each for each in header.headings}
    roles = dict(zip(grid.headings, roles_among(list(grid.headings.values())), strict=True))
    headings = []
    for column, text in grid.headings.items():
        is_class = header.across and values.is_label(text)
        heading = known.get(column) or Heading(column, text, "across" if is_class else roles[column], [])
        if all(map(values.is_missing, heading.cells)):
            cells = grid.columns[column]
            given = cells.codes[~cells.where(values.is_missing)]
            first = given[:: max(1, given.size // HEAD)].tolist()
            heading = heading._replace(cells=[cells.distinct[code] for code in first] or heading.cells)
        headings += [heading] * bool(heading.text or heading.cells)
    return with_asked_roles(header._replace(headings=headings), options, strict=False) or header


def _standard(sheet: Sheet) -> Header | None:
    for row, cells in enumerate(sheet.head[:5]):
        if standards.standard_of(texts := [as_text(cell) for cell in cells]):
            return header_at(sheet, row, texts)
    return None


def _exchange_file(
    source: Source, sheet: Sheet, options: Options, survey: Survey
) -> tuple[Header, list[Part], list[Part]] | None:
    """DATRAS puts its records of hauls (HH), lengths (HL) and ages (CA) in one file, each kind under its headings."""
    names = standards.RECORD_TYPE.split()
    if not sheet.head or not sheet.head[0] or as_text(sheet.head[0][0]) not in names:
        return None
    types = source.grid([Part(sheet.name, Range(0, 0, None, 1), 0, ("",))]).exact(0)
    tops = np.flatnonzero(types.where(lambda cell: as_text(cell) in names)).tolist()
    blocks: dict[str, list[Header]] = {}
    for top, bottom in pairwise([*tops, types.codes.size]):
        if bottom > top + 1:
            block = sheet.within(Range(top, 0, bottom))
            header = header_at(block, 0, [as_text(cell) for cell in block.head[0]])
            blocks.setdefault(as_text(types.cell(top + 1)), []).append(header)
    kind = "CA" if "CA" in blocks and (options.layout == "ages" or "HL" not in blocks) else "HL"
    if kind not in blocks:
        raise SurveyError("this DATRAS file has no records of lengths (HL) or of ages (CA)")
    if kind == "HL" and "CA" in blocks:
        survey.note("other table", "The records of aged fish (CA) were not read; --layout ages reads them instead.")
    hauls = blocks.get("HH", []) if kind == "HL" else []
    return blocks[kind][0], [part_of(each) for each in blocks[kind]], [part_of(each) for each in hauls]


def widest_start(source: Source, options: Options) -> Header | None:
    """Where no table was found, the likeliest row of headings, for the user to give roles to."""
    named = [sheet for sheet in source.sheets if plain(sheet.name) == plain(options.sheet or "")]
    rows = [(sheet, i, row) for sheet in named or source.sheets for i, row in enumerate(sheet.head[:20])]
    sheet, i, row = max(rows, key=lambda each: sum(bool(as_text(cell)) for cell in each[2]), default=(None, 0, []))
    if sheet is None or not row:
        return None
    unheaded = all(values.is_label(cell) or values.is_empty(cell) for cell in row)
    return header_at(sheet, i - unheaded, [] if unheaded else [as_text(cell) for cell in row], int(not unheaded))


def _not_found(sheets: list[Sheet], options: Options) -> SurveyError:
    if unreadable := next(filter(None, map(first_unreadable, sheets)), ""):
        return SurveyError(unreadable)
    rows = ([text for cell in row if (text := as_text(cell))] for sheet in sheets for row in sheet.head[:20])
    if not (widest := max(rows, key=len, default=[])):
        return SurveyError(f"the {'range' if options.range else 'file'} is empty")
    asked = " and ".join(f'"{column}" ({role})' for column, role in asked_roles(options))
    return Question(
        f"no heading {f'fits {asked}' if asked else 'names lengths, ages, growth or effort'} with numbers under it; "
        f"one row reads: {listing([text[:30] for text in widest])}",
        "name the lengths or ages, by heading or letter, with --length-column or --age-column; and if the catch is "
        "in one column, that with --count-column",
        ["role"],
    )
