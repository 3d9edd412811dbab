"""What `xlmort fill` prints: a few lines for a person, or JSON for a program."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ..surveys.survey import Survey, listing
from .estimates import Assessment, Rate, file_warnings, table_of

_MOST_LINES = 60
_NOT_RATES = {
    "POWELL_WETHERALL_ZK": "Z/K, not Z",
    "SELECTION_L50": "the length at which half are caught",
    "VON_BERTALANFFY_LINF": "the fitted L∞",
}


def _remarks(results: Sequence[Assessment], of: str) -> list[str]:
    """Each remark once, with the groups that it is about unless it is about them all."""
    readable = [result for result in results if not result.group.problem]
    groups: dict[str, list[str]] = {}
    for result in readable:
        for text in dict.fromkeys(getattr(result, of)):
            groups.setdefault(text, []).append(result.group.name)
    return [
        text if len(names) == len(readable) else f"{listing(names, 4, '; ')}: {text}" for text, names in groups.items()
    ]


def _warnings(survey: Survey, results: Sequence[Assessment]) -> list[str]:
    return file_warnings(survey) + _remarks(results, "warnings")


def _whole(number: float) -> float:
    return round(number) if abs(number - round(number)) < 1e-7 else number


def as_json(survey: Survey, results: Sequence[Assessment]) -> str:
    groups = []
    for result in results:
        group: dict[str, Any] = {"name": result.group.name}
        if survey.kind in ("lengths", "ages"):
            table = table_of(result.group, survey)
            rows = zip(table.values.tolist(), table.counts.tolist(), strict=True) if table else ()
            group["fish"] = _whole(float(table.counts.sum())) if table else 0
            group["table"] = [[_whole(value), _whole(count)] for value, count in rows if count]
        group["estimates"] = result.estimates
        group["summary"] = {symbol: rate._asdict() for symbol, rate in result.rates.items()}
        if result.probability is not None:
            group["summary"]["E"]["probability_above_half"] = result.probability
        groups.append(group | ({"problem": result.group.problem} if result.group.problem else {}))
    return json.dumps(
        {"notes": survey.notes + _remarks(results, "notes") + _warnings(survey, results), "groups": groups}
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


def as_lines(survey: Survey, results: Sequence[Assessment]) -> Iterator[str]:
    if len(results) == 1:
        (result,) = results
        if table := table_of(result.group, survey):
            yield (
                f"{table.counts.sum():,.10g} {'fish' if survey.measure == 'fish' else 'in all'}, in "
                f"{table.values.size} classes"
            )
        yield from ["Per year, with 95% limits:"] * bool(result.rates)
        yield from (f"  {symbol} = {_shown(rate):26} {rate.basis}" for symbol, rate in result.rates.items())
        if result.probability is not None:
            yield f"  The probability that E exceeds 0.5 is {result.probability:.0%}."
        main = {
            name: value
            for name, value in result.estimates.items()
            if not name.endswith("_M") or survey.kind == "stocks" or name == "PAULY_M"
        }
        yield from ["By each function's default method:"] * bool(main)
        yield from (
            f"  {name:26} {_digits(value):8}{_NOT_RATES.get(name, '')}".rstrip() for name, value in main.items()
        )
    else:
        symbols = list(dict.fromkeys(symbol for result in results for symbol in result.rates))
        width = min(48, max(len(result.group.name) for result in results) + 1)
        yield f"{len(results):,} {'stocks' if survey.kind == 'stocks' else 'groups'}. Per year, with 95% limits:"
        yield " " * (width + 3) + "".join(f"{symbol:25}" for symbol in symbols).rstrip()
        for result in results[:_MOST_LINES]:
            yield (
                f"  {result.group.name[:width]:{width}} "
                + "".join(f"{_shown(result.rates.get(s)):25}" for s in symbols).rstrip()
            )
        yield from [f"  and {len(results) - _MOST_LINES:,} more, in the workbook"] * (len(results) > _MOST_LINES)
    for label, texts in (("Note", survey.notes + _remarks(results, "notes")), ("Warning", _warnings(survey, results))):
        yield from (f"{label}: {text}" for text in texts[:_MOST_LINES])
        yield from [f"{label}: {len(texts) - _MOST_LINES:,} more are in the workbook."] * (len(texts) > _MOST_LINES)
