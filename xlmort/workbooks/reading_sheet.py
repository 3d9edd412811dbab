"""The Reading sheet: what was decided about a survey, in cells that the user can change; and reading those back.

Beside each yellow cell stands what xlmort chose. Only a cell that differs from that overrules anything, so a decision
that followed from a changed one is made afresh.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from .. import settings
from ..assessment.outcome import Given
from ..files import Problem
from ..findings import of_kind
from ..notation import plain
from ..surveys.decisions import ROLES, Reading
from ..surveys.errors import Question, SurveyError
from ..surveys.opening import sheets as cells
from ..surveys.opening.sheets import as_text, at
from ..surveys.opening.text_files import DELIMITERS
from ..surveys.survey import Survey
from .sheets.layout import Area, Book, Rule, Sheet, one_of

NAME = "Reading"
EVERY_GROUP = "Every group"
_LETTERS, _ROLE, _CHOSE, _HEADING, _SETTING, _GROUP = (
    *("Column", "Role", "xlmort chose", "Heading in the file", "Setting", "Life history"),
)
_GIVEN = "Given for this run"
_PRINTED_COLUMNS = 12


def add_reading_sheet(
    book: Book, name: str, survey: Survey, given: Given, asked: Mapping[str, Any], error: SurveyError | None = None
) -> Sheet:
    subtitle = f"How {name} was read. Change the yellow cells, save, and add --reading to fill."
    sheet = book.sheet(NAME, NAME, subtitle, (25, *[15] * max(len(settings.STOCK), len(survey.reading.columns))))
    about = error.about if isinstance(error, Question) else ()
    if error:
        cause = error.cause if isinstance(error, Question) else str(error)
        sheet.text(f"{cause[0].upper()}{cause[1:]}.", "question", 150)
        for suspect in of_kind(survey.warnings, "unused column"):
            sheet.text(suspect, "warning", 150)
        sheet.text("Answer in the orange cells." if about else "Mend the file, or change how it is read.", "question")
    _columns(sheet, survey, about)
    _settings(sheet, {} if error and not survey.groups else _chosen(survey.reading), asked, about)
    if asked_for := [text for name, value in asked.items() for text in spelled(name, value)]:
        sheet.row += 1
        sheet.line([_GIVEN, "; ".join(asked_for)], "note")
    _life_histories(sheet, survey, given)
    sheet.printed_columns = _PRINTED_COLUMNS
    return sheet


def question_workbook(error: SurveyError, name: str, given: Given, asked: Mapping[str, Any]) -> Book:
    book = Book(f"A question about {name}")
    add_reading_sheet(book, name, error.survey or Survey(), given, asked, error)
    return book


def _input(sheet: Sheet, column: int, value: Any, rule: Rule | None, marked: bool = False) -> None:
    sheet.put(
        sheet.row, column, value, "input in doubt" if marked else "input text", "" if isinstance(value, float) else "@"
    )
    if rule:
        sheet.rules.append((Area(sheet.name, sheet.row, column), rule))


def _rule(setting: settings.Setting) -> Rule | None:
    return one_of(*setting.choices) if setting.choices else None


def _columns(sheet: Sheet, survey: Survey, about: Sequence[str | int]) -> None:
    columns = survey.reading.columns
    sheet.row += 1
    sheet.line([_LETTERS, *(xl_col_to_name(each.column) for each in columns)], "heading left")
    sheet.put(sheet.row, 0, _ROLE, "label")
    for i, each in enumerate(columns, 1):
        _input(
            sheet,
            i,
            each.role,
            {"validate": "list", "source": "=reading_roles"},
            each.column in about or "role" in about,
        )
    sheet.row += 1
    sheet.line([_CHOSE, *("" if each.asked else each.role for each in columns)], "note")
    sheet.heights[sheet.row] = 15 * min(4, 1 + max((len(each.heading) for each in columns), default=0) // 15)
    sheet.line([_HEADING, *(each.heading for each in columns)], "file heading")
    for row in survey.first_rows:
        sheet.line(["", *(as_text(row.get(each.column, ""))[:40] for each in columns)], "file cell")
    # A list typed into a rule is limited to 255 characters, so the roles stand in a column of their own.
    far = len(sheet.widths) + 1
    sheet.put(sheet.row, far, "The roles", "note")
    sheet.row += 1
    sheet.put_column(far, ROLES, "note")
    sheet.book.define("reading_roles", Area(sheet.name, sheet.row, far, len(ROLES)))
    sheet.row -= 1


def _chosen(reading: Reading) -> dict[str, Any]:
    codes = [code if column is None else f"{xl_col_to_name(column)}={code}" for column, code in reading.missing]
    return {
        "by": ",".join(reading.heading(split.columns[-1]) for split in reading.by),
        "sheet": "" if reading.delimiter else ",".join(dict.fromkeys(part.sheet for part in reading.parts)),
        "range": str(reading.parts[0].range) if len(reading.parts) == 1 else "",
        "layout": "fish" if reading.form == "fish" else reading.kind,
        "missing": codes,
        "delimiter": DELIMITERS.get(reading.delimiter or ""),
        **{
            name: getattr(reading, name)
            for name in ("unit", "classes", "width", "counts", "decimal", "dates", "encoding")
        },
    }


def _shown(value: Any) -> Any:
    return "; ".join(value) if isinstance(value, list | tuple) else value


def _settings(sheet: Sheet, chosen: Mapping[str, Any], asked: Mapping[str, Any], about: Sequence[str | int]) -> None:
    sheet.row += 1
    sheet.line([_SETTING, "Value", _CHOSE, "As a flag", *[""] * 4], "heading left")
    for each in settings.READING:
        own = None if each.name in asked or each.name in about else _shown(chosen.get(each.name))
        sheet.put(sheet.row, 0, each.label, "label")
        _input(sheet, 1, _shown(asked.get(each.name, own)), _rule(each), each.name in about)
        sheet.put(sheet.row, 2, own, "file cell")
        sheet.put(sheet.row, 3, each.flag, "note")
        sheet.put(sheet.row, 4, each.help + ("; part several with semicolons" * each.repeats), "note")
        sheet.row += 1


def _life_histories(sheet: Sheet, survey: Survey, given: Given) -> None:
    sheet.row += 1
    sheet.line([_GROUP, *(each.label for each in settings.STOCK)], "heading left")
    rows = {EVERY_GROUP: {**given.stock, "first": given.first, "last": given.last}}
    if survey.kind != "stocks" and survey.groups:
        rows |= {each.name: each.stock for each in survey.groups if each.stock or len(survey.groups) > 1}
    else:
        rows |= {name: dict(stock) for name, stock in given.groups.items()}
    sheet.put_column(0, list(rows), "label")
    for column, each in enumerate(settings.STOCK, 1):
        sheet.put_column(column, [stock.get(each.key) for stock in rows.values()], "input text")
        if rule := _rule(each):
            sheet.rules.append((Area(sheet.name, sheet.row, column, len(rows)), rule))
    sheet.row += len(rows)


def spelled(name: str, value: Any) -> list[str]:
    """A setting as the sheet records it: once for each of its values."""
    return [f"{name} {as_text(each)}" for each in (value if isinstance(value, list | tuple) else [value])]


class Answers(NamedTuple):
    flags: dict[str, Any]
    groups: dict[str, dict[str, Any]]
    """The flags of each group's life history."""
    given: list[str]
    """The settings of the run that wrote the sheet, as `spelled`."""


def read_settings(sheets: Sequence[cells.Sheet]) -> Answers:
    """What a Reading sheet stands for. Nothing else is read."""
    sheet = next((each for each in sheets if each.name == NAME), sheets[0])
    rows = [batch.row(i) for batch in sheet.batches(0) for i in range(batch.size)]
    labels = [as_text(at(row, 0)) for row in rows]
    if not {_LETTERS, _ROLE, _CHOSE, _HEADING, _SETTING, _GROUP} <= set(labels):
        raise Problem("there is no Reading sheet, as xlmort writes it; its rows and their labels must stay")
    flags: dict[str, Any] = {
        "role": _changed_roles(*(rows[labels.index(it)] for it in (_LETTERS, _ROLE, _CHOSE, _HEADING)))
    }
    by_flag = {each.flag: each for each in settings.READING}
    for row in rows[labels.index(_SETTING) : labels.index(_GROUP)]:
        value, setting = as_text(at(row, 1)), by_flag.get(as_text(at(row, 3)))
        if setting and value != as_text(at(row, 2)):
            flags[setting.name] = [part for part in value.split(";") if part.strip()] if setting.repeats else value

    by_label, groups = {each.label: each.name for each in settings.STOCK}, {}
    headings, *stocks = rows[labels.index(_GROUP) :]
    for row in stocks:
        values = {
            by_label[it]: cell for it, cell in zip(headings, row, strict=False) if it in by_label and as_text(cell)
        }
        if values:
            groups[as_text(row[0])] = values
    given = as_text(at(rows[labels.index(_GIVEN)], 1)).split("; ") if _GIVEN in labels else []
    return Answers(flags | groups.pop(EVERY_GROUP, {}), groups, given)


def _changed_roles(*rows: cells.Row) -> list[str]:
    """Each role that differs from xlmort's; and with one of several counts or lengths, the others, which stay."""
    columns = [[as_text(at(row, i)) for row in rows] for i in range(1, len(rows[0])) if as_text(rows[0][i])]
    changed = [each for each in columns if plain(each[1] or "unused") != plain(each[2])]
    touched = {role for _, *roles, _ in changed for role in roles}
    kept = {"count"} | ({"length"} if sum(each[2] == "length" for each in columns) > 1 else set())
    changed += [each for each in columns if each not in changed and each[1] in touched & kept]
    uses = Counter(plain(heading) for *_, heading in columns)
    return [
        f"{heading if heading and uses[plain(heading)] == 1 else letter}={role or 'unused'}"
        for letter, role, _, heading in changed
    ]
