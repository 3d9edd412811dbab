"""`analyse`, the one door to a whole survey for Python, the command and the hosts."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import settings
from .assessment import report, stocks, trend
from .assessment.estimates import assess
from .assessment.outcome import Assessment, Given
from .files import Problem, check_writable, write_whole
from .findings import Finding, of_kind
from .surveys.decisions import Reading
from .surveys.opening.sources import Rows, Source, open_file, open_rows
from .surveys.reading import read_survey
from .surveys.survey import Options, Survey, SurveyError

if TYPE_CHECKING:
    from .workbooks.survey_copy import Carried

Path_ = str | os.PathLike[str]
Progress = Callable[[str], None]


@dataclass(frozen=True)
class GroupResult:
    """One group, by the keys of `fill --json`. Those that the JSON leaves out are None."""

    name: str
    estimates: dict[str, float]
    summary: dict[str, dict[str, Any]]
    fish: float | None = None
    table: list[list[float]] | None = None
    measured: float | None = None
    problem: str | None = None
    support: str | None = None


class Analysis:
    """What `analyse` returns. `notes` keeps every finding, and `warnings` those that may change the answer."""

    def __init__(
        self, path: Path | None, name: str, survey: Survey, given: Given, asked: dict[str, Any], progress: Progress
    ):
        self._path, self._name, self._given, self._asked, self._progress = path, name, given, asked, progress
        self._survey, self._results = survey, list[Assessment]()
        for group in survey.groups:
            self._results.append(assess(group, survey, given, progress))
            progress(f"estimated {len(self._results):,} of {len(survey.groups):,} groups")
        survey.notes += trend.trend_notes(self._results)
        self.reading: Reading = survey.reading
        self.groups = [GroupResult(**report.group_entry(survey, each)) for each in self._results]
        self.columns = report.columns(survey)
        self.warnings: list[Finding] = report.warnings(survey, self._results)
        self.notes: list[Finding] = report.notes(survey, self._results) + self.warnings

    def as_json(self) -> str:
        return report.as_json(self._survey, self._results)

    def __str__(self) -> str:
        return "\n".join(report.as_lines(self._survey, self._results))

    def workbook(self, carried: "Carried | None" = None) -> bytes:
        """With `carried`, it is for a button: it holds the survey's cells, and its advice names cells, not flags."""
        from .workbooks.filling import survey_workbook
        from .workbooks.survey_copy import carry, reworded
        from .workbooks.writing import render

        if carried is None:
            book = survey_workbook(self._name, self._survey, self._results, self._given, self._asked)
        else:
            results = [reworded(each) for each in self._results]
            book = survey_workbook(carried.name, reworded(self._survey), results, self._given, self._asked)
            carry(book, carried)
        return render(book, self._progress)

    def save(self, path: Path_, force: bool = False) -> Path:
        """Write the workbook. A file that exists is replaced only with `force`, and the survey's own never."""
        check_output(Path(path), self._path, force)
        write_whole(Path(path), self.workbook())
        return Path(path)


class Unsettled(SurveyError):
    """The survey could not be read as it stands. `cause` is the `SurveyError`, which may be a `Question`."""

    def __init__(self, name: str, cause: SurveyError, given: Given, asked: dict[str, Any]) -> None:
        suspects = of_kind(cause.survey.warnings, "unused column") if cause.survey else []
        super().__init__(" ".join([*suspects, f"As it is, {cause}"]) if suspects else str(cause))
        self.cause, self.survey, self._state = cause, cause.survey, (name, given, asked)

    def workbook(self, carried: "Carried | None" = None) -> bytes:
        """The Reading sheet, with what is in doubt marked on it."""
        from .workbooks.reading_sheet import question_workbook
        from .workbooks.survey_copy import carry, reworded_error
        from .workbooks.writing import render

        if carried is None:
            return render(question_workbook(self.cause, *self._state))
        book = question_workbook(reworded_error(self.cause), carried.name, *self._state[1:])
        carry(book, carried)
        return render(book)


def check_output(path: Path, source: Path | None, force: bool) -> None:
    if source and path.exists() and source.exists() and path.samefile(source):
        raise Problem("the output is the input file, which is never changed; choose another name")
    if path.suffix.lower() != ".xlsx" and not path.is_dir():
        raise Problem(f"the output's name must end in .xlsx, and {path.name} does not")
    check_writable(path, force)


def analyse(
    source: Path_ | Rows | Source,
    *,
    reading: Path_ | Rows | Reading | None = None,
    life_history: Path_ | Rows | Mapping[str, Mapping[str, Any]] | None = None,
    progress: Progress = lambda _: None,
    **flags: Any,
) -> Analysis:
    """Read a survey, given as a path or as rows of cells, and estimate what it can support.

    The keywords are the flags of `xlmort fill`: `analyse("fish.csv", linf=42, k=0.45, by="year", where={"sex": "F"})`.
    `reading` is a workbook with a Reading sheet, that sheet's cells, or a result's `reading`. `life_history` is
    a table with a stock in each row, or the keywords for each group by its name. Bad input raises a `Problem`.
    """
    asked, by_group, overruled = settings.checked(flags), dict[str, dict[str, Any]](), list[str]()
    if reading is not None and not isinstance(reading, Reading):
        asked, by_group, overruled = _with_sheet(reading, asked)
    stock = _stock(asked)
    given = Given(stock, stock.pop("first", None), stock.pop("last", None), by_group)
    options = Options(**{name: it for name, it in asked.items() if not settings.SETTINGS[name].key}, progress=progress)
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    name = path.name if path else source.sheets[0].name if isinstance(source, Source) else "the cells given"
    try:
        survey = read_survey(source, reading if isinstance(reading, Reading) else options)
    except SurveyError as error:
        raise Unsettled(name, error, given, asked) from None
    for text in overruled:
        survey.warn("overruled", text)
    if life_history is not None:
        by_group = _life_histories(life_history, survey) | by_group
    stocks.give_life_histories(survey, given, by_group)
    return Analysis(path, name, survey, given, asked, progress)


def _stock(values: Mapping[str, Any]) -> dict[str, Any]:
    return {each.key: values[each.name] for each in settings.STOCK if each.name in values}


def _with_sheet(
    reading: Path_ | Rows, flags: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, dict[str, Any]], list[str]]:
    """The settings, each group's life history, and a warning for each change on the sheet that a flag overrules.

    A flag that is only repeated from the run that wrote the sheet gives way to it.
    """
    from .workbooks.reading_sheet import read_settings, spelled

    try:
        opened = open_file(Path(reading)) if isinstance(reading, str | os.PathLike) else open_rows(reading)
        answers = read_settings(opened.sheets)
        asked = settings.checked(answers.flags)
        groups = {name: _stock(settings.checked(each)) for name, each in answers.groups.items()}
    except Problem as error:
        raise Problem(f"in the Reading sheet: {error}") from None
    new = {name: value for name, value in flags.items() if not set(spelled(name, value)) <= set(answers.given)}
    changed = [name for name in new if name in asked and not set(spelled(name, asked[name])) <= set(answers.given)]
    overruled = [
        f"The Reading sheet's “{each.label}” was not used, since {each.flag} overrules it."
        for name in changed
        if name != "role" and spelled(name, asked[name]) != spelled(name, new[name])
        for each in [settings.SETTINGS[name]]
    ]
    return asked | new | {"role": (*asked.get("role", ()), *new.get("role", ()))}, groups, overruled


def _life_histories(table: Path_ | Rows | Mapping[str, Mapping[str, Any]], survey: Survey) -> dict[str, dict[str, Any]]:
    if isinstance(table, Mapping):
        return {str(name): _stock(settings.checked(dict(each))) for name, each in table.items()}
    try:
        found = read_survey(table, Options(layout="stocks"), use_family=True)
    except SurveyError as error:
        raise Problem(f"in the life histories: {error}") from None
    return stocks.by_name(found, survey)
