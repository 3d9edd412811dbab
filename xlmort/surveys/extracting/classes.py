"""From the labels of a table's classes to evenly spaced midpoints or ages."""

import math

import numpy as np

from ...estimators.frequencies import class_positions, tabulate
from ...estimators.validation import FloatArray, InputError
from ...notation import Label, Unreadable, midpoints
from .. import values
from ..recognising.headers import Header, Heading, names
from ..recognising.vocabulary import LENGTH_ROLES, is_of_invertebrates, length_unit, per_year, title_unit, words
from ..survey import MOST_CLASSES, Frequency, Options, Survey, SurveyError
from ..tables import Table


def length_columns(header: Header) -> list[Heading]:
    """The one column of lengths, or the two that bound each class."""
    usable = [each for each in header.headings if any(map(values.is_label, each.cells)) or each.chosen or each.numeric]
    mid, lower, upper, plain, classes = (
        [each for each in usable if each.role == role and each.cells]
        for role in ("mid", "lower", "upper", "length", "class")
    )
    if len(lower) == len(upper) == 1 and not mid:
        return lower + upper
    if len(plain) == 1 and len(upper) == 1 and not (mid or lower):
        return plain + upper  # "Length", "to"
    found = mid or lower or plain or upper or classes
    if len(found) > 1:
        raise SurveyError(f"{names(found)} all look like lengths; choose one with --length-column")
    return found + [each for each in header.headings if found and not mid and _bounds_above(found[0], each)]


def _bounds_above(lows: Heading, highs: Heading) -> bool:
    """Whether a column with no heading holds the upper bounds, as under a heading merged over both."""
    if highs.text or highs.column != lows.column + 1:
        return False
    low, high = (
        [values.label(cell, "point").low for cell in each.cells if values.is_label(cell)] for each in (lows, highs)
    )
    spans = {round(b - a, 6) for a, b in zip(low, high, strict=False)}
    return len(high) > 2 and len(spans) == 1 and spans.pop() > 0


def age_column(header: Header) -> list[Heading]:
    found = [each for each in header.having("age") if each.chosen or any(map(values.is_label, each.cells))]
    if len(found) > 1:
        raise SurveyError(f"{names(found)} all look like ages; choose one with --age-column")
    return found


def settle_unit(header: Header, lengths: list[Heading], options: Options, survey: Survey) -> None:
    """The unit is taken only from words in the file or from --unit, never from the size of the numbers."""
    texts = [text for each in lengths for text in (each.text, *each.cells[:3]) if isinstance(text, str)]
    texts += [each.text for each in header.having(*LENGTH_ROLES) if lengths and lengths[0].role != "length"]
    stated = next(filter(None, [*map(length_unit, texts), *map(title_unit, header.titles)]), None)
    if stated and options.unit and stated != options.unit:
        raise SurveyError(f"the file gives its lengths in {stated}, but --unit says {options.unit}")
    survey.unit = stated or options.unit
    if any({"fl", "sl", "fork", "standard", "lf", "ls"} & set(words(each.text).split()) for each in lengths):
        survey.warnings.append("The lengths are fork or standard lengths. The equations for M expect total length.")
    if any(is_of_invertebrates(text) for text in [*(each.text for each in lengths), *header.titles]):
        survey.warnings.append(
            "The lengths are of a carapace, a mantle or a shell. The equations for M, and their intervals, are for "
            "fishes by total length; give your own --m."
        )


def row_labels(table: Table, keys: list[Heading]) -> tuple[list[Label | None], np.ndarray]:
    """The distinct labels of a key column, or of a pair of bounds, and each row's position among them."""
    mark = table.decimal or ("point" if table.header.sheet.delimiter == "," else None)

    def read(cell: object) -> Label:
        label = values.label(cell, mark)
        if label.high < 0 or -math.inf < label.low < 0:
            raise Unreadable(f"{min(label):g} is negative, which it cannot be")
        return label

    lows = table.parse(keys[0], read)
    if len(keys) == 1:
        present = np.bincount(table[keys[0]].codes) > 0
        return [lows[i] for i in np.flatnonzero(present)], (np.cumsum(present) - 1)[table[keys[0]].codes]
    highs = table.parse(keys[1], lambda cell: None if str(cell).strip() in ("+", "∞", "inf") else read(cell))
    pairs, codes = np.unique(np.column_stack([table[key].codes for key in keys]), axis=0, return_inverse=True)
    labels = [lows[i] and Label(lows[i].low, highs[j].high if highs[j] else math.inf) for i, j in pairs]
    return labels, codes.ravel()


def class_values(
    labels: list[Label], kind: str, heading: str, role: str, options: Options, survey: Survey
) -> tuple[FloatArray, bool]:
    """The midpoint or age for each label, and whether the largest is a plus group."""
    try:
        points, plus_group = midpoints(labels)
    except Unreadable as error:
        raise SurveyError(f'in "{heading}", {error}') from None
    found = np.array(points)
    if plus_group:
        low = max(label.low for label in labels)
        survey.warnings.append(f"{low:g}+ is a plus group: it is left out of the regression, and counted in the sums.")
    if kind == "age":
        if per_year(heading) != 1:
            survey.notes.append(f'The ages in "{heading}" were turned into years.')
        return found / per_year(heading), plus_group
    if any(label.is_range for label in labels):
        survey.notes.append("The classes are ranges, and each stands at its midpoint.")
        return found, plus_group
    meant = options.classes or (role if role in ("lower", "upper") else "mid")
    if meant == "mid":
        hint = "" if options.classes or role == "mid" else " If they are lower bounds, add --classes lower."
        survey.notes.append(f"The lengths were taken as class midpoints.{hint}")
        return found, plus_group
    gaps = np.diff(np.unique(found)).round(9)
    if not options.width and (not gaps.size or np.mean(gaps == gaps.min()) < 0.5):
        raise SurveyError(f'the class width cannot be told from the {meant} bounds in "{heading}"; give --width')
    width = min([options.width or math.inf, *gaps])
    survey.notes.append(f"The lengths are {meant} bounds of classes {width:g} wide, and were moved to the midpoints.")
    return (found + (width if meant == "lower" else -width) / 2).round(9), plus_group


def even_grid(points: FloatArray, kind: str, options: Options, survey: Survey) -> tuple[FloatArray, np.ndarray]:
    """Evenly spaced classes that span all the points, and the class of each point."""
    width = options.width if kind == "length" else None
    try:
        even = tabulate(points, np.ones(points.size), kind)
        step, start = even.step, float(even.lower_bounds[0])
    except InputError as error:
        if width is None:
            hint = "; to group them into classes, give --width" if kind == "length" and np.ptp(points) else ""
            raise SurveyError(f"{error}{hint}") from None
        step, start = width, 0.0
    span = float(points.max()) - start
    if width is None:
        width = step * math.ceil(span / step / MOST_CLASSES)
    elif width < step * (1 - 1e-9):
        start = float(points.min()) - width / 2
    if abs(max(width / step, step / width) % 1 - 0.5) < 0.499:
        raise SurveyError(f"the file's classes are {step:g} apart, which does not fit --width {width:g}")
    if span / width > MOST_CLASSES or (kind == "age" and width > step):
        raise SurveyError(f"the {kind}s run from {points.min():g} to {points.max():g}: over {MOST_CLASSES} classes")
    if width > step * (1 + 1e-9):
        survey.notes.append(f"Classes {step:g} wide were grouped into classes {width:g} wide.")
    positions = class_positions(points, width, start)
    return (start + (np.arange(positions.max() + 1) + 0.5) * width).round(9), positions


def frequency(grid: FloatArray, counts: FloatArray, plus_group: bool) -> Frequency | None:
    """The classes from the first with fish to the last."""
    caught = counts.nonzero()[0]
    if not caught.size:
        return None
    kept = slice(caught[0], caught[-1] + 1)
    return Frequency(grid[kept], counts[kept], plus_group and bool(counts[-1]))
