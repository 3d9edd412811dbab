"""Whether subsamples are raised to the catch, and by what."""

import numpy as np

from ...notation import plain
from .. import values
from ..errors import Question, is_safe_to_type, quoted, typed
from ..words import mentions
from .draft import Draft
from .headers import Heading, find_column, names
from .vocabulary import role

_ROLES = {"factor": "raising factor", "fraction": "sampled fraction"}
_WEIGHTS = ("catch weight", "sample weight")


def settle_raising(draft: Draft) -> None:
    """A column headed as a raising factor is used. Weights are used on the user's word, or a standard's."""
    header, asked = draft.header, draft.options.raise_by
    factors = [each for each in header.having(*_ROLES) if each.chosen or _holds_shares(each)]
    weights = [each for name in _WEIGHTS for each in header.having(name)[:1]]
    if asked and plain(asked) == "none":
        draft.explained |= {each.column for each in factors + weights}
        return
    if asked:
        _as_asked(draft, asked)
    elif len(weights) == 2:
        for name, heading in zip(_WEIGHTS, weights, strict=True):
            draft.give(name, heading)
    elif weights:
        cause = f"raising by weight needs both a catch weight and a sample weight, and there is only {names(weights)}"
        raise Question(cause, "name the other too", [weights[0].column])
    elif (factors := [each for each in factors if each.chosen] or factors) and _applies(draft, factors):
        draft.give(_ROLES[factors[0].role], factors[0])
    else:
        _suggest_weights(draft)
    if used := draft.having(*_ROLES.values(), *_WEIGHTS):
        draft.survey.note(
            "raised",
            f"The numbers were raised by {names(used)}. The fish measured remain the sample size, for the intervals. "
            "--raise-by none leaves them as measured.",
        )


def _holds_shares(heading: Heading) -> bool:
    return bool(heading.cells) and (heading.numeric or values.peek_share(heading.cells[0]) > 0)


def _applies(draft: Draft, factors: list[Heading]) -> bool:
    """Numbers that are not whole may have been raised already."""
    if factors[0].chosen or draft.reading.standard:
        return True
    cells = draft.table[factors[0].column]
    found = np.array([values.peek_share(cell) for cell in cells.distinct])[cells.codes]
    whole = 100 if mentions(factors[0].text, "percent") else 1
    possible = found <= whole if factors[0].role == "fraction" else found >= 1
    return len(factors) == 1 and draft.reading.counts == "fish" and bool(np.mean(possible | np.isnan(found)) > 0.95)


def _as_asked(draft: Draft, asked: str) -> None:
    headings = draft.header.headings
    rows = {plain(label): row for row, label in draft.totals.items()}
    parts = [asked] if find_column(headings, asked) or plain(asked) in rows else asked.split("/", 1)
    parts = [part.strip() for part in parts]
    columns = [each for part in parts if (each := find_column(headings, part))]
    taken = draft.having("length", "lower bound", "upper bound", "age", "count", "class", "effort")
    if used := [each for each in columns if each in taken]:
        cause = f"{names(used)} holds the lengths, the ages or the catch, and cannot raise them too"
        raise Question(cause, "name another column with --raise-by, or those with --count-column", ["raise_by"])
    if len(columns) == len(parts):
        single = "sampled fraction" if columns[0].role == "fraction" else "raising factor"
        for name, heading in zip(_WEIGHTS if columns[1:] else [single], columns, strict=True):
            draft.give(name, heading)
    elif all(plain(part) in rows for part in parts):
        draft.decide(raising_rows=tuple(rows[plain(part)] for part in parts))
        draft.survey.note("raised", f"Each sample was raised by its {quoted(parts)}.")
    else:
        advice = "name a raising factor, or two weights as in CATCH/SAMPLE"
        raise Question(f'--raise-by "{asked}" names no column of {names(headings)}', advice, ["raise_by"])


def _pair(texts: list[str]) -> tuple[int, int] | None:
    """Of some headings of weights, the catch's and the sample's."""
    sampled = [i for i, text in enumerate(texts) if mentions(text, "sampled")]
    caught = [i for i, text in enumerate(texts) if mentions(text, "caught") and i not in sampled]
    return (caught[0], sampled[0]) if sampled and caught else None


def _pair_by_values(draft: Draft, columns: list[Heading]) -> tuple[int, int] | None:
    """A sample's weight, and another weight that is never less."""
    for j, sample in enumerate(columns):
        for i, catch in enumerate(columns if mentions(sample.text, "sampled") else ()):
            excess = draft.table.peek(catch.column) - draft.table.peek(sample.column)
            if (excess > 0).any() and not (excess < 0).any():
                return i, j
    return None


def _suggest_weights(draft: Draft) -> None:
    columns = [each for each in draft.header.having("weight") if each in draft.having("unused")]
    labels = [label for label in draft.totals.values() if role(label) == "weight"]
    if pair := _pair([each.text for each in columns]) or _pair_by_values(draft, columns):
        both = [columns[i] for i in pair]
        sources, advice = names(both), draft.flag("raise-by", *both, separator="/")
        if np.allclose(draft.table.peek(both[0].column), draft.table.peek(both[1].column), equal_nan=True):
            return
        if draft.reading.form == "fish" and draft.levels(both[1]).max() > 0.7 * draft.table.rows.size:
            return  # each fish's own weights
    elif (pair := _pair(labels)) and all(is_safe_to_type(labels[i]) for i in pair):
        sources, advice = quoted(labels[i] for i in pair), f"--raise-by {typed('/'.join(labels[i] for i in pair))}"
    else:
        return
    draft.survey.warn(
        "unused column",
        f"{sources} suggest that only a part of each catch was measured. To raise the numbers by them, add {advice}.",
    )
