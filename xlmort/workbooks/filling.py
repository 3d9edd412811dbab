"""A survey as a workbook: the right template, and with several groups a summary and a sheet for each."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..assessment.estimates import file_warnings, sample_of, table_of
from ..assessment.modelled import as_typed
from ..assessment.outcome import Assessment, Given, Rate
from ..assessment.report import columns_in_words, leading_symbols
from ..assessment.wording import SYMBOLS
from ..functions.calling import as_rows
from ..surveys.survey import Survey
from .reading_sheet import add_reading_sheet
from .sheets.layout import Area, Book, Chart, Column, Series, Sheet
from .templates.age_template import age_workbook
from .templates.effort_template import effort_workbook
from .templates.frame import in_order
from .templates.length_template import length_workbook
from .templates.natural_template import natural_workbook
from .templates.results import Source
from .templates.stock_summary import Settings

_NONE = Rate(None, None, None)
_CHARTED_GROUPS = 60


def survey_workbook(
    file_name: str, survey: Survey, results: Sequence[Assessment], given: Given, asked: Mapping[str, Any] | None = None
) -> Book:
    """`asked` has the settings that the user gave, which the Reading sheet keeps apart from those decided."""
    book = _results_workbook(file_name, survey, results, given)
    add_reading_sheet(book, file_name, survey, given, asked or {}).tab = "user"
    for sheet in book.sheets:
        sheet.tab = "reference" if sheet.name == "Cross-check" else sheet.tab
    in_order(book)
    return book


def _results_workbook(file_name: str, survey: Survey, results: Sequence[Assessment], given: Given) -> Book:
    first = next(result for result in results if not result.group.problem)
    source = Source(f"From {file_name}.", survey.notes, file_warnings(survey), columns_in_words(survey))
    if survey.kind == "stocks":
        stocks = [(result.group.name, {} if result.group.problem else result.stock) for result in results]
        return natural_workbook((first.group.name, first.stock), stocks, survey.unit, source, len(stocks) > 1)

    source = source._replace(notes=[*survey.notes, *first.notes])
    if len(results) > 1:
        source = source._replace(
            subtitle=(
                f"From {file_name}: {first.group.name}. To work on another group, paste its table on the Data sheet."
            )
        )
    if survey.kind == "effort":
        book = effort_workbook(first.group.periods, first.stock.get("M"), source)
    else:
        table = table_of(first.group, survey)
        table = table and sample_of(first.group, table)
        if first.group.measured:
            scaled = "On the Data sheet, the raised numbers are scaled back to the number of fish measured."
            source = source._replace(notes=[*source.notes, scaled])
        limits = first.group.stock.get("first", given.first), first.group.stock.get("last", given.last)
        if survey.measure == "weight":
            table, source = None, source._replace(warnings=[*source.warnings, *first.warnings[:1]])
        settings = Settings(first.stock, survey.unit, survey.measure == "fish", *limits)
        if survey.kind == "ages":
            book = age_workbook(table, settings, source)
        elif first.model:
            settings = settings._replace(stock={"L": as_typed(first.model.fit["linf"]), **first.stock})
            book = length_workbook(
                table, settings, source._replace(warnings=[*source.warnings, *first.warnings]), first
            )
        else:
            book = length_workbook(table, settings, source)
    if len(results) > 1:
        book.rename("Summary", "First group")
        _overview(
            book, f"From {file_name}. These are values; the sheets from First group on are live.", survey, results
        )
        taken = {sheet.name.casefold() for sheet in book.sheets} | {"history", "reading"}
        for result in results:
            _group_sheet(book, sheet_name(result.group.name, taken), result, len(results) <= _CHARTED_GROUPS)
    return book


def sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that is not yet taken."""
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", "-", name).strip("' ") or "Group"
    candidate, number = base[:31].rstrip("' "), 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{base[: 28 - len(str(number))]} ({number})"
    taken.add(candidate.casefold())
    return candidate


def _overview(book: Book, subtitle: str, survey: Survey, results: Sequence[Assessment]) -> None:
    sheet = book.sheet("Summary", "Mortality by group, per year", subtitle, (), "user")
    book.sheets.insert(0, book.sheets.pop())
    sheet.text(columns_in_words(survey), "note", 170)
    for text in survey.warnings:
        sheet.text(text, "warning", 170)
    chart_row, top = sheet.row, sheet.row + 17
    symbols = leading_symbols(results) or ["Z"]
    tables = [table_of(result.group, survey) for result in results]
    columns = [Column("chart_of_groups", "Group", [result.group.name for result in results], "@", 26, style="label")]
    columns.append(
        Column("", "Catch", [table and float(table.counts.sum()) for table in tables], "#,##0", 10, style="limit")
    )
    for symbol in symbols:
        values, lower, upper, _ = zip(*(result.rates.get(symbol, _NONE) for result in results), strict=True)
        look = "0.00E+00" if symbol == "q" else "0.000"
        columns += [
            Column(f"chart_of_{symbol}", SYMBOLS.get(symbol, symbol), values, look, 10, style="result"),
            Column("", "95% from", lower, look, 10, style="limit"),
            Column("", "to", upper, look, 10, style="limit"),
        ]
    if survey.kind != "effort":
        columns.append(
            Column("", "Chance of E > 0.5", [result.probability for result in results], "0%", 10, style="limit")
        )
    remarks = [
        result.group.problem or " ".join(result.warnings or result.notes[:1] * (not result.lead)) for result in results
    ]
    columns.append(
        Column(
            "",
            "Problem or warning",
            [text[:90] + "…" * (len(text) > 90) for text in remarks],
            width=70,
            style="row warning",
        )
    )
    sheet.table(columns, length=len(results), top=top)
    sheet.last_printed_row = top + len(results)

    leads = [result.rates.get(symbols[0], _NONE) for result in results]
    reach = {
        "up": [r.upper and r.value and r.upper - r.value for r in leads],
        "down": [r.lower and r.value and r.value - r.lower for r in leads],
    }
    sheet.table(
        [Column(f"chart_of_{way}", f"Error bar {way}", values, style="add-in") for way, values in reach.items()],
        length=len(results),
        top=top,
    )
    series = Series(symbols[0], "chart_of_groups", f"chart_of_{symbols[0]}", "used", ("chart_of_up", "chart_of_down"))
    if any(rate.value for rate in leads):
        highest = math.ceil(10 * max(rate.upper or rate.value or 0 for rate in leads)) / 10
        sheet.chart(
            chart_row,
            0,
            Chart(
                f"{SYMBOLS.get(symbols[0], symbols[0])} with its 95% interval",
                "",
                "Per year" * (symbols[0] in "ZM"),
                [series],
                "line",
                (980, 320),
                highest,
                y_axis={"min": 0},
            ),
        )


def _group_sheet(book: Book, name: str, result: Assessment, charted: bool) -> None:
    sheet = book.sheet(name, result.group.name, "Values, not formulas.", (26, *[14] * 7), "group")
    if result.rates:
        sheet.heading("Per year", "Result", "95% from", "to")
    for symbol, rate in result.rates.items():
        sheet.put(sheet.row, 0, SYMBOLS.get(symbol, symbol), "label")
        for column, value in enumerate(rate[:3], 1):
            sheet.put(sheet.row, column, value, "limit", "0.00E+00" if symbol == "q" else "0.000")
        sheet.put(sheet.row, 4, rate.basis.split(":")[0].split(";")[0][:70], "remark")
        sheet.row += 1
    for text in filter(None, [result.group.problem, *result.warnings]):
        sheet.text(text, "warning", 125)
    for text in result.notes:
        sheet.text(text, "note", 125)
    if result.estimates:
        sheet.heading("Function", "Result")
        top = sheet.row
        sheet.put_column(0, list(result.estimates), "label")
        sheet.put_column(1, list(result.estimates.values()), "limit", "0.000")
        sheet.row += len(result.estimates)
    table = result.group.ages or result.group.lengths
    if result.lead:
        _working(sheet, result, charted, top)
    elif table:
        sheet.heading("Class", "Catch")
        sheet.put_column(0, table.labels, "number")
        sheet.put_column(1, table.counts.tolist(), "number")
        sheet.row += table.values.size


def _working(sheet: Sheet, result: Assessment, charted: bool, chart_row: int) -> None:
    assert result.lead
    headings, *rows = as_rows(result.lead.steps)
    sheet.row = max(sheet.row, chart_row + 13 * charted)
    sheet.row += 1
    sheet.heights[sheet.row] = 32
    sheet.line(headings[:-1], "heading")
    sheet.put(sheet.row - 1, len(headings) - 1, headings[-1], "heading indented")
    sheet.widths[len(headings) - 1] = 20
    columns = list(zip(*rows, strict=True))
    if table := result.group.ages or result.group.lengths:
        columns[0] = tuple(table.labels) if len(rows) == table.values.size else columns[0]  # with its plus sign
    for column, values in enumerate(columns):
        look = ("remark", "") if headings[column] == "status" else ("number", "0.000" if column > 1 else "General")
        sheet.put_column(column, values, *look)
    if charted:
        p = f"chart_of_{len(sheet.book.sheets)}"
        fitted = next(i for i, heading in enumerate(headings) if str(heading).startswith("fitted"))
        observed = fitted - 1 if str(headings[fitted - 1]).startswith("ln") else 1
        for suffix, column in (("x", 0), ("y", observed), ("fitted", fitted)):
            sheet.book.define(
                f"{p}_{suffix}", Area(sheet.name, sheet.row, column, len(rows) - bool(table and table.plus_group))
            )
        series = [Series("observed", f"{p}_x", f"{p}_y", "used"), Series("fitted", f"{p}_x", f"{p}_fitted", "fit")]
        sheet.chart(
            chart_row - 1, 3, Chart("The fit", str(headings[0]), str(headings[observed]), series, size=(480, 270))
        )
    sheet.row += len(rows)
