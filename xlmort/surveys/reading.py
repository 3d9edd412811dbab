"""Opening a file, choosing its sheet, and handing the table to the reader for its layout."""

from dataclasses import replace
from pathlib import Path

from ..notation import plain
from .extracting import classes, year_classes
from .extracting.class_tables import read_class_table
from .extracting.effort_series import read_effort_series
from .extracting.life_histories import read_life_histories
from .extracting.single_fish import read_single_fish
from .opening.sheets import Sheet, as_text
from .opening.spreadsheet_files import open_xls, open_zipped
from .opening.text_files import open_text
from .recognising.counts import count_columns
from .recognising.finding import find_header, first_unreadable
from .recognising.headers import Header, find_column
from .recognising.vocabulary import role
from .survey import MOST_UNPACKED, Options, Survey, SurveyError, listing


def read_survey(path: Path, options: Options | None = None) -> Survey:
    """The file as tidy tables, one for each group. Raises `SurveyError` for a fault that stops them all."""
    options, survey = options or Options(), Survey()
    header = _choose(_open(path, options, survey), options, survey)
    where = "" if header.sheet.delimiter else f' of sheet "{header.sheet.name}"'
    survey.notes.append(
        f"The headings are in row {header.row + 1}{where}." if header.row >= 0 else "There are no headings."
    )
    by_year_class = role(options.by or "") == "cohort" and not find_column(header.headings, options.by or "")
    options = replace(options, by="year") if by_year_class else options
    if options.layout == "stocks" or (header.is_life_history and not options.layout):
        read_life_histories(header, options, survey)
    elif options.layout == "effort" or _is_effort_series(header, options):
        read_effort_series(header, options, survey)
    else:
        _read_catch(header, options, survey)
    if by_year_class:
        year_classes.regroup(survey)
    if all(group.problem for group in survey.groups):
        problems = list(dict.fromkeys(group.problem for group in survey.groups))
        raise SurveyError("; ".join(problems[:5]) or "the table has no rows")
    return survey


def _open(path: Path, options: Options, survey: Survey) -> list[Sheet]:
    try:
        if not path.is_file():
            raise SurveyError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        if path.stat().st_size > 2 * MOST_UNPACKED:
            raise SurveyError(f"the file is larger than {2 * MOST_UNPACKED:,} bytes, the limit; split it")
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise SurveyError(f"the file cannot be read ({error.strerror}); if it is open in Excel, close it") from None
    if start.startswith(b"PK\x03\x04"):
        return open_zipped(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return open_xls(path)
    return [open_text(path, options, survey.notes)]


def _choose(sheets: list[Sheet], options: Options, survey: Survey) -> Header:
    def titles(these: list[Sheet]) -> str:
        return listing([f'"{sheet.name}"' for sheet in these])

    if options.sheet and not sheets[0].delimiter:
        named = [sheet for sheet in sheets if plain(sheet.name) == plain(options.sheet)]
        if not named:
            raise SurveyError(f'there is no sheet "{options.sheet}"; the sheets are {titles(sheets)}')
        sheets = named
    found = [header for sheet in sheets if (header := find_header(sheet, options))]
    found = [header for header in found if not header.sheet.hidden] or found
    # A few growth parameters on a sheet of their own go with the catch; they are not a rival table.
    found = [h for h in found if not (h.is_life_history and len(h.sheet.head) - h.row < 5)] or found
    if len(found) > 1:
        raise SurveyError(
            f"the sheets {titles([header.sheet for header in found])} all hold data; choose one with --sheet"
        )
    if not found:
        if unreadable := next(filter(None, map(first_unreadable, sheets)), ""):
            raise SurveyError(unreadable)
        rows = ([text for cell in row if (text := as_text(cell))] for sheet in sheets for row in sheet.head[:20])
        widest = max(rows, key=len, default=[])
        if not widest:
            raise SurveyError("the file is empty")
        flags = [name for name in vars(options) if name.endswith("_column") and getattr(options, name)]
        asked = " and ".join(f'--{name.replace("_", "-")} "{getattr(options, name)}"' for name in flags)
        raise SurveyError(
            f"no heading {f'fits {asked}' if asked else 'names lengths, ages, growth or effort'} with numbers "
            "under it; "
            f"one row reads: {listing([text[:30] for text in widest])}. Name the columns, by heading or letter, with "
            "--length-column or --age-column, and --count-column"
        )
    if others := [sheet for sheet in sheets if sheet is not found[0].sheet]:
        survey.notes.append(f"Other sheets were not read: {titles(others)}.")
    return found[0]


def _is_effort_series(header: Header, options: Options) -> bool:
    if options.layout or not header.having("effort", "z"):
        return False
    return bool(header.having("effort") and header.having("z")) or not (
        header.across or classes.age_column(header) or classes.length_columns(header)
    )


def _read_catch(header: Header, options: Options, survey: Survey) -> None:
    lengths, ages = ([], []) if header.across else (classes.length_columns(header), classes.age_column(header))
    if not (lengths or ages or header.across):
        raise SurveyError("no column holds lengths or ages; name it with --length-column or --age-column")
    classes.settle_unit(
        header, header.having("across", "length") if header.across == "length" else lengths, options, survey
    )
    columns, measure = count_columns(header, (ages or lengths or header.headings)[0], options)
    if lengths and ages and columns:
        one_row_an_age = len(set(map(as_text, ages[0].cells))) == len(ages[0].cells)
        if options.layout == "lengths" or (lengths[0].chosen and not ages[0].chosen):
            ages = []
        elif options.layout == "ages" or one_row_an_age or len(columns) > 1 or len(lengths) > 1 or measure != "fish":
            lengths = []
    if columns and not (lengths and ages):
        kind = header.across or ("age" if ages else "length")
        read_class_table(header, kind, ages or lengths, columns, measure, options, survey)
    else:
        read_single_fish(header, lengths, ages, columns, options, survey)
