"""What `xlmort fill` prints: a few lines for a person, or JSON for a program."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ..findings import Finding
from ..surveys.survey import Survey, listing
from .estimates import ONE_PER_FUNCTION, file_warnings, table_of
from .outcome import Assessment, Rate
from .wording import METHODS, SYMBOLS, verdict

_MOST_LINES = 60
_M_LABELS = {method.name: f"M by {method.label}" for method in ONE_PER_FUNCTION}


def _remarks(results: Sequence[Assessment], of: str) -> list[Finding]:
    """Each remark once, with the groups that it is about unless it is about them all."""
    readable = [result for result in results if not result.group.problem]
    groups: dict[Finding, list[str]] = {}
    for result in readable:
        for finding in dict.fromkeys(getattr(result, of)):
            groups.setdefault(finding, []).append(result.group.name)
    return [
        finding if len(names) == len(readable) else Finding(finding.kind, f"{listing(names, 4, '; ')}: {finding}")
        for finding, names in groups.items()
    ]


def notes(survey: Survey, results: Sequence[Assessment]) -> list[Finding]:
    return survey.notes + _remarks(results, "notes")


def warnings(survey: Survey, results: Sequence[Assessment]) -> list[Finding]:
    return file_warnings(survey) + _remarks(results, "warnings")


def columns(survey: Survey) -> list[dict[str, str]]:
    return [{"heading": each.heading, "role": each.role, "column": each.letter} for each in survey.reading.columns]


def columns_in_words(survey: Survey) -> str:
    """Every column by its role, the unused ones last."""
    roles: dict[str, list[str]] = {}
    for each in sorted(survey.reading.columns, key=lambda each: each.role in ("unused", "ignore")):
        role = "not used" if each.role in ("unused", "ignore") else each.role
        roles.setdefault(role, []).append(each.heading or f"column {each.letter}")
    shortened = {
        role: [its[0], "…", its[-1]] if len(its) > 6 and role != "not used" else its for role, its in roles.items()
    }
    return "Columns. " + " ".join(f"{role[0].upper()}{role[1:]}: {', '.join(its)}." for role, its in shortened.items())


def _whole(number: float) -> float:
    return round(number) if abs(number - round(number)) < 1e-7 else number


def group_entry(survey: Survey, result: Assessment) -> dict[str, Any]:
    group: dict[str, Any] = {"name": result.group.name}
    if survey.kind in ("lengths", "ages"):
        table = result.group.unequal or table_of(result.group, survey)
        rows = zip(table.values.tolist(), table.counts.tolist(), strict=True) if table else ()
        group["fish"] = _whole(float(table.counts.sum())) if table else 0
        group["table"] = [[_whole(value), _whole(count)] for value, count in rows if count]
        group |= {"measured": _whole(result.group.measured)} if result.group.measured else {}
    group["estimates"] = result.estimates
    group["summary"] = {symbol: rate._asdict() for symbol, rate in result.rates.items()}
    if result.probability is not None:
        group["summary"]["E"]["probability_above_half"] = result.probability
    if result.model and result.model.dated:
        group["support"] = result.model.fit.words["support"]
    return group | ({"problem": result.group.problem} if result.group.problem else {})


def as_json(survey: Survey, results: Sequence[Assessment]) -> str:
    warned = warnings(survey, results)
    groups = [group_entry(survey, result) for result in results]
    return json.dumps(
        {"notes": notes(survey, results) + warned, "warnings": warned, "columns": columns(survey), "groups": groups}
    )


def _digits(value: float) -> str:
    return f"{value:#.3g}".rstrip(".") if abs(value) < 999 else f"{value:.0f}"


def _shown(rate: Rate | None) -> str:
    if rate is None:
        return "-"
    value = "none" if rate.value is None else _digits(rate.value)
    return value + (
        f" ({rate.lower:.3g} to {rate.upper:.3g})" if rate.lower is not None and rate.upper is not None else ""
    )


def _one_group(survey: Survey, result: Assessment) -> Iterator[str]:
    if table := table_of(result.group, survey):
        yield (
            f"{round(table.counts.sum(), 3):,.10g} {'fish' if survey.measure == 'fish' else 'in all'}, in "
            f"{table.values.size} classes"
            + (f", raised from {result.group.measured:,.0f} measured" if result.group.measured else "")
        )
    yield from ["Per year, with 95% limits:"] * bool(result.rates)
    for symbol, rate in result.rates.items():
        yield f"  {f'{SYMBOLS.get(symbol, symbol)} = {_shown(rate)}':30} {rate.basis}"
    if result.probability is not None:
        yield f"  The probability that E exceeds 0.5 is {result.probability:.0%}. {verdict(result.probability)}"


def _other_methods(survey: Survey, result: Assessment) -> Iterator[str]:
    labels = METHODS | (_M_LABELS if survey.kind == "stocks" else {"PAULY_M": "M by Pauly"})
    shown = {labels[name]: value for name, value in result.estimates.items() if name in labels}
    yield from ["By other methods:"] * bool(shown)
    yield from (f"  {_digits(value):8}{label}" for label, value in shown.items())


def _groups(survey: Survey, results: Sequence[Assessment]) -> Iterator[str]:
    symbols = leading_symbols(results)
    width = min(48, max(len(result.group.name) for result in results) + 1)
    heading = f"{len(results):,} {'stocks' if survey.kind == 'stocks' else 'groups'}."
    yield heading + " Per year, with 95% limits:" * bool(symbols)
    if symbols:
        yield " " * (width + 3) + "".join(f"{SYMBOLS.get(symbol, symbol):25}" for symbol in symbols).rstrip()
        for result in results[:_MOST_LINES]:
            rates = "".join(f"{_shown(result.rates.get(symbol)):24} " for symbol in symbols)
            yield f"  {result.group.name[:width]:{width}} {rates.rstrip()}"
        yield from [f"  and {len(results) - _MOST_LINES:,} more, in the workbook"] * (len(results) > _MOST_LINES)


def leading_symbols(results: Sequence[Assessment]) -> list[str]:
    """What a table of groups shows: Z/K only where some group has no Z."""
    found = {symbol for result in results for symbol in result.rates if symbol != "ZK" or "Z" not in result.rates}
    return [symbol for symbol in ("Z", "M", "q", "F", "E", "Linf", "K", "ZK") if symbol in found]


def _listed(label: str, texts: Sequence[str]) -> Iterator[str]:
    yield from (f"{label}: {text}" for text in texts[:_MOST_LINES])
    yield from [f"{label}: {len(texts) - _MOST_LINES:,} more are in the workbook."] * (len(texts) > _MOST_LINES)


def as_lines(survey: Survey, results: Sequence[Assessment]) -> Iterator[str]:
    """Under a line on what was read: the answer, the warnings, the other methods and the notes."""
    yield columns_in_words(survey)
    yield from _one_group(survey, results[0]) if len(results) == 1 else _groups(survey, results)
    yield from _listed("Warning", warnings(survey, results))
    yield from _other_methods(survey, results[0]) if len(results) == 1 else ()
    yield from _listed("Note", notes(survey, results))
