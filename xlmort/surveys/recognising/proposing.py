"""From an opened file to a proposed `Reading`."""

from dataclasses import replace

from xlsxwriter.utility import xl_col_to_name

from .. import standards, values
from ..decisions import Reading
from ..errors import Question
from ..opening.sheets import Part
from ..opening.sources import Source
from ..opening.text_files import DELIMITERS
from ..survey import Options, Survey
from ..tables import Table
from . import evidence, exports
from .asked import check_asked_columns
from .catches import age_column, length_columns, recognise_catch
from .draft import Draft
from .headers import Header, find_column, names
from .other_tables import recognise_effort, recognise_life_histories
from .parts import find_parts, part_of, whole_header, widest_start

FIRST_ROWS = 8


def propose(source: Source, options: Options, survey: Survey, use_family: bool = False) -> Reading:
    """The reading. What the user should know of it goes into `survey`, as does the reading so far at a `Question`."""
    try:
        header, parts, hauls = find_parts(source, options, survey)
    except Question:
        if header_guess := widest_start(source, options):
            _begin(source, header_guess, [part_of(header_guess)], replace(options, role=()), survey)
        raise
    draft = _begin(source, header, parts, options, survey)
    draft.decide(hauls=tuple(hauls))
    check_asked_columns(draft.header.headings, options)
    _note_the_file(draft)
    _mark_missing(draft)
    if standard := standards.standard_of(draft.table.grid.headings.values()):
        exports.apply_standard(draft, standard)
        exports.skip_invalid(draft, source)
        recognise_catch(draft)
        exports.review(draft, standard)
    else:
        evidence.by_values(draft)
        if options.layout == "stocks" or (draft.header.is_life_history and not options.layout):
            recognise_life_histories(draft, use_family)
        elif options.layout == "effort" or _is_effort_series(draft.header, options):
            recognise_effort(draft)
        else:
            recognise_catch(draft)
    draft.decide(missing=tuple(draft.table.missing))
    if idle := [it for it in draft.having("unused") if it.chosen and it.column not in draft.explained]:
        survey.warn("role not used", f"The role given to {names(idle)} has no part in this layout, and was not used.")
    if unused := draft.having("unused", "ignore"):
        survey.note("unused columns", f"Not used: {names(unused, 100)}.")
    return draft.reading


def _begin(source: Source, header: Header, parts: list[Part], options: Options, survey: Survey) -> Draft:
    grid = source.grid(parts)
    header = whole_header(header, grid, options)
    mark = options.decimal or values.decimal_mark({cell for each in header.headings for cell in each.cells})
    survey.reading = Reading(tuple(parts), encoding=source.encoding, delimiter=header.sheet.delimiter or None)
    shown = range(min(grid.size, FIRST_ROWS))
    head = header.sheet.head[header.row + 1 :]
    survey.first_rows = [
        {
            column: cells.cell(row) if cells.hashes is None else head[row][column : column + 1][0]
            for column, cells in grid.columns.items()
            if cells.hashes is None or column < len(head[row])
        }
        for row in shown
    ]
    return Draft(header, Table(grid, mark), options, survey)


def _note_the_file(draft: Draft) -> None:
    reading, note = draft.reading, draft.survey.note
    if reading.encoding == "cp1252" and not draft.options.encoding:
        note("encoding", "The file is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding.")
    if reading.delimiter in DELIMITERS and reading.delimiter != ",":
        note("delimiter", f"Columns are separated by {DELIMITERS[reading.delimiter]}.")
    if draft.header.width:
        note("other table", f"The remarks from column {xl_col_to_name(draft.header.width)} on were not read.")
    for part in reading.parts:
        where = "" if reading.delimiter else f' of sheet "{part.sheet}"'
        row = part.range.top + part.heading_rows
        note("headings", f"The headings are in row {row}{where}." if part.heading_rows else "There are no headings.")


def _mark_missing(draft: Draft) -> None:
    for text in draft.options.missing:
        column, _, code = text.rpartition("=")
        heading = find_column(draft.header.headings, column) if column else None
        if column and heading is None:
            advice = f"the columns are {names(draft.header.headings)}"
            raise Question(f'--missing "{text}" names no column', advice, ["missing"])
        draft.table.mark_missing([(heading and heading.column, code.strip())])


def _is_effort_series(header: Header, options: Options) -> bool:
    if options.layout or not header.having("effort", "z"):
        return False
    is_catch = header.across or age_column(header) or length_columns(header)
    return not is_catch or bool(header.having("effort") and header.having("z") and not header.having("count"))
