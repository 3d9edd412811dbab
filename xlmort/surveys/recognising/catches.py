"""Tables of catch: by length class or age, in one column, wide, long or across; or as single fish."""

import numpy as np

from ...estimators.validation import FloatArray
from .. import grouping, values
from ..decisions import LABELS, Measure
from ..errors import MOST_CLASSES, Question, SurveyError
from ..fish_classes import FEWEST_AGED, Board
from ..lengths import fish_lengths
from ..units import in_standard_unit, time_unit
from ..words import mentions
from . import counts, left_out, measures, raising, repeats, rows, selecting, suspects
from .asked import role_for
from .draft import Draft
from .headers import Header, Heading, names
from .vocabulary import LENGTH_ROLES, STOCK_ROLES, is_plain_measure, names_lengths


def length_columns(header: Header) -> list[Heading]:
    """The one column of lengths, the two that bound each class, or several that list single fish."""
    usable = [
        it for it in header.having(*LENGTH_ROLES) if any(map(values.is_label, it.cells)) or it.chosen or it.numeric
    ]
    mid, lower, upper, plain, classes = (
        [each for each in usable if each.role == role and each.cells]
        for role in ("mid", "lower", "upper", "length", "class")
    )
    if len(lower) == len(upper) == 1 and not mid:
        return lower + upper
    if len(plain) == 1 and len(upper) == 1 and not (mid or lower):
        return plain + upper  # "Length", "to"
    found = mid or lower or plain or upper or classes
    if len(found) > 1 and not (header.lists_fish or all(each.chosen for each in found)):
        raise _choose_one(found, "length")
    return found + [each for each in header.headings if len(found) == 1 and not mid and _bounds_above(found[0], each)]


def _choose_one(found: list[Heading], what: str) -> Question:
    likeliest = min(found, key=lambda each: not is_plain_measure(each.text))
    advice = f"choose one, as in --{what}-column {likeliest.letter}"
    return Question(f"{names(found)} all look like {what}s", advice, [each.column for each in found])


def _bounds_above(lows: Heading, highs: Heading) -> bool:
    """Whether a column with no heading holds the upper bounds, as under a heading merged over both."""
    if highs.text or highs.column != lows.column + 1 or highs.chosen:
        return False
    low, high = (
        [values.label(cell, "point").low for cell in each.cells if values.is_label(cell)] for each in (lows, highs)
    )
    spans = {round(b - a, 6) for a, b in zip(low, high, strict=False)}
    return len(high) > 2 and len(spans) == 1 and spans.pop() > 0


def age_column(header: Header) -> list[Heading]:
    found = [each for each in header.having("age") if each.chosen or any(map(values.is_label, each.cells))]
    found = [each for each in found if each.chosen or not mentions(each.text, "rings")] or found
    if len(found) > 1:
        raise _choose_one(found, "age")
    return found


def recognise_catch(draft: Draft) -> None:
    header, layout = draft.header, draft.options.layout
    lengths, ages = ([], []) if header.across else (length_columns(header), age_column(header))
    if not (lengths or ages or header.across):
        raise Question("no column holds lengths or ages", "name it with --length-column or --age-column", ["role"])
    are_bounds = len(lengths) == 2 and lengths[1].role in ("upper", "") and not header.lists_fish
    in_columns = len(lengths) > 1 and not are_bounds
    for role, heading in zip(
        ("lower bound", "upper bound") if are_bounds else ["length"] * len(lengths), lengths, strict=True
    ):
        draft.give(role, heading)
    draft.give("age", *ages)
    columns, measure = (
        ([], "fish") if in_columns else counts.count_columns(draft, (ages or lengths or header.headings)[0])
    )
    if lengths and ages and columns:
        one_row_an_age = draft.levels(*ages).max() + 1 == draft.table.rows.size
        if layout == "lengths" or (lengths[0].chosen and not ages[0].chosen and layout not in ("ages", "fish")):
            draft.give("unused", *ages)
            draft.explained |= {ages[0].column} if layout else set()
            ages = []
        elif (
            (layout == "ages" and not draft.table[ages[0].column].where(values.is_missing).any())
            or one_row_an_age
            or len(columns) > 1
            or are_bounds
            or measure != "fish"
        ):
            measures.settle_unit(draft, lengths)  # for --linf
            draft.give("unused", *lengths)
            lengths = []
    if columns and not (lengths and ages) and not counts.are_copies(draft, lengths, columns):
        _classes(draft, header.across or ("age" if ages else "length"), ages or lengths, columns, measure)
    else:
        _single_fish(draft, lengths, ages, columns)
    raising.settle_raising(draft)
    _life_history_columns(draft)
    suspects.note_pooling(draft, [])
    suspects.warn_of_fixed_length(draft)
    left_out.warn_of_more_catch(draft)
    suspects.warn_of_unused(draft)


def _classes(draft: Draft, kind: str, keys: list[Heading], columns: list[Heading], measure: Measure) -> None:
    header, survey = draft.header, draft.survey
    draft.decide(kind="ages" if kind == "age" else "lengths", form="across" if header.across else "rows")
    draft.give("class" if header.across else "count", *columns)
    rows.set_aside(draft, keys or header.headings[:1], columns, classes=True)
    rows.mark_missing_codes(draft, keys, columns)
    measures.settle_decimal(draft, keys + columns, columns * (measure == "fish"))
    rows.skip_other_rows(draft, keys, columns, kind)
    columns = counts.without_sums(draft, columns)
    selecting.settle_labels(draft)
    samples = [] if header.across else selecting.settle_filters(draft, columns)
    if header.across:
        selecting.settle_filters(draft, [])
    columns = samples or columns
    if not header.across:
        rows.skip_unmeasured(draft, keys[0], columns, kind)
    selecting.settle_groups(draft, samples)
    selecting.date_samples(draft, columns)
    counts.settle_measure(draft, columns, measure)

    heading = " ".join(header.titles[-1:]) if header.across else keys[0].text
    if kind == "length":
        measures.settle_unit(draft, header.having("across", "length") if header.across else keys)
        _class_points(draft, keys, columns)
    else:
        _ages_in_years(draft, heading, keys or columns)
        if draft.reading.unit is None:
            measures.settle_unit(draft, [])
        if measure == "fish" and len(columns) == 1:
            _per_effort(draft, keys[0])
    source = f"{names(columns)} across" if header.across else f"{names(keys)}, and the catch from {names(columns)}"
    survey.note("layout", f"{kind.capitalize()}s were read from {source}.")
    reading = draft.reading
    if not reading.by_column and (len(samples) > 1 or (header.across and not reading.by and draft.table.rows.size > 1)):
        survey.note("pooled", "The samples were pooled; --by sample gives a result for each.")
    if keys and not draft.having(*LABELS) and draft.levels(*keys).max() + 1 < draft.table.rows.size:
        survey.warn("repeated classes", f"Some {kind}s are in more than one row, and those rows were added together.")


def _ages_in_years(draft: Draft, heading: str, columns: list[Heading]) -> None:
    if unit := time_unit(heading):
        draft.survey.note("unit", f'The ages in "{heading}" were turned into years.')
    for each in columns:
        draft.amend(each.column, unit=unit)


def _class_points(draft: Draft, keys: list[Heading], columns: list[Heading]) -> None:
    """Which point of its class a length is; and where units are mixed, the coarsest of their widths."""
    options, role = draft.options, keys[0].role if keys else ""
    cells = draft.table[keys[0].column].present if keys else [each.text for each in columns]
    meant = options.classes or ("lower" if draft.reading.standard else role if role in ("lower", "upper") else "mid")
    if len(keys) == 2 or any(values.is_label(cell) and values.label(cell, "point").is_range for cell in cells):
        draft.survey.note("classes", "The classes are ranges, and each stands at its midpoint.")
        meant = "mid"
    elif meant == "mid":
        hint = "" if options.classes or role == "mid" else " If they are lower bounds, add --classes lower."
        draft.survey.note("classes", f"The lengths were taken as class midpoints.{hint}")
        _warn_of_no_length(draft, keys, columns)
    draft.decide(classes=meant, width=options.width)
    if len({code.unit for code in draft.reading.codes}) > 1 and not (draft.reading.standard or options.width):
        found, units = fish_lengths(draft.table, draft.reading)[:, 0], draft.levels(*draft.having("unit"))
        steps = [
            np.diff(np.unique(part[part > 0].round(6))) for part in (found[units == it] for it in np.unique(units))
        ]
        widths = {round(float(each.min()), 6) for each in steps if each.size}
        draft.decide(width=max(widths) if len(widths) > 1 else None)


def _warn_of_no_length(draft: Draft, keys: list[Heading], columns: list[Heading]) -> None:
    for key in keys:
        zero = draft.table.peek(key.column) == 0
        if zero.any() and (fish := np.nansum([draft.table.peek(each.column)[zero] for each in columns])):
            draft.survey.warn(
                "missing code",
                f'{fish:,.10g} fish have a length of 0 in "{key.text}", which is no midpoint: '
                f"{values.if_missing(0, key.column)}; if it is a lower bound, add --classes lower.",
            )


def _per_effort(draft: Draft, key: Heading) -> None:
    """A cohort caught with a different effort at each age decays in its catch rate, not in its catch."""
    for heading in draft.header.having("effort")[:1]:
        effort = draft.table.peek(heading.column)
        if draft.levels(key, *draft.splitting).max() + 1 < effort.size or np.isnan(effort).any() or not np.ptp(effort):
            draft.survey.note("effort", f'The catch was not divided by "{heading.text}".')
        else:
            draft.survey.warn("effort", f'The catch at each age was divided by "{heading.text}".')
            draft.give("effort", heading)
            draft.decide(counts="rate")


def _single_fish(draft: Draft, lengths: list[Heading], ages: list[Heading], copies: list[Heading]) -> None:
    """`copies`, if there is such a column, says how many fish share a row's age and length."""
    table, survey, layout = draft.table, draft.survey, draft.options.layout
    draft.decide(form="fish", keep_strays=bool(draft.options.width or draft.reading.standard))
    draft.give("count", *copies)
    if draft.having("lower bound") or any(
        values.is_label(cell) and values.label(cell, "point").is_range for each in lengths for cell in each.cells
    ):
        cause = f"{names(lengths)} holds classes, but no column holds their counts"
        raise Question(cause, "name it with --count-column", ["role"])
    rows.set_aside(draft, lengths + ages, copies)
    rows.mark_missing_codes(draft, lengths + ages, copies)
    measures.settle_decimal(draft, lengths + ages + copies, copies)
    selecting.settle_labels(draft)
    lengths = selecting.settle_filters(draft, lengths)
    selecting.settle_groups(draft, lengths)
    measures.settle_unit(draft, lengths)
    if len(lengths) < 2 and not copies:
        repeats.skip_repeated_fish(draft, lengths + ages)
    if ages:
        _ages_in_years(draft, ages[0].text, ages)

    length = fish_lengths(table, draft.reading)
    measured = (length > 0).any(axis=1)
    aged = ~table[ages[0].column].where(values.is_missing) if ages else np.zeros(measured.size, dtype=bool)
    fish = np.nan_to_num(table.peek(copies[0].column)) if copies else np.ones(measured.size, np.int8)
    n_aged, n_unaged = int(fish[aged].sum()), int(fish[measured & ~aged].sum())
    by_age = (
        layout == "ages" if layout in ("ages", "lengths") else bool(ages) and (n_aged >= FEWEST_AGED or not n_unaged)
    )
    if by_age and not aged.any():
        raise SurveyError("no fish has an age")
    draft.decide(kind="ages" if by_age else "lengths", counts=draft.options.counts or "fish")
    if by_age:
        _age_width(draft, ages[0])
    selecting.date_samples(draft, lengths)
    if len(lengths) > 1:
        texts = [*draft.header.titles, lengths[0].text]
        say = survey.note if lengths[0].chosen or any(map(names_lengths, texts)) else survey.warn
        say("layout", f"Each cell of {names(lengths)} was taken as the length of one fish.")
        if not draft.reading.by_column:
            survey.note("pooled", "The samples were pooled; --by sample gives a result for each.")
    else:
        rows_are = f"as many fish as {names(copies)} says" if copies else "one fish"
        survey.note("layout", f"Each row is {rows_are}, read from {names(lengths + ages)}.")
    if ages and not by_age:
        used = f"Only {n_aged:,} of {n_aged + n_unaged:,} fish have an age, so the lengths were used."
        survey.note("ages", used if n_unaged else "The ages were used only for growth.")
    elif by_age and n_unaged:
        survey.warn(
            "age-length key",
            f"The {n_aged:,} aged fish are a subsample of {n_aged + n_unaged:,}, and were raised to it through an "
            "age-length key. The intervals do not allow for the key's own error, and may be too narrow.",
        )
    if measured.any():
        _class_width(draft, length)
        measures.warn_of_two_sizes(draft, length)


def _age_width(draft: Draft, ages: Heading) -> None:
    """Ages from daily rings or from a birthday lie on no grid, or on too fine a one, and so are put in classes."""
    years = in_standard_unit("age", time_unit(ages.text), draft.table.peek(ages.column))
    years = np.unique(years[np.isfinite(years)])
    if years.size < 15 or not (years % 1).any():
        return
    places = (years - years[0]) / np.diff(years).min()
    if places[-1] >= MOST_CLASSES or not np.allclose(places, places.round(), atol=0.01):
        width = next((each for each in (1, 0.5, 0.25, 0.1, 0.05) if np.ptp(years) >= 6 * each), 0.02)
        draft.decide(age_width=width)
        text = f"The ages were grouped into classes of {width:g} year, each named by its lowest age."
        draft.survey.note("classes", f"{text} A growth curve takes them as they are.")


def _class_width(draft: Draft, length: FloatArray) -> None:
    """One width for all groups; but species of very different sizes each get their own."""
    options, reading = draft.options, draft.reading
    draft.decide(classes=options.classes)
    species = [each for each in reading.by if each.columns[-1] in [it.column for it in draft.having("species")]]
    sizes = length[length > 0]
    if species and not options.width:
        parts = [length[each] for each in grouping.group_rows(draft.table, species, reading.dates).values()]
        if min(np.ptp(part[part > 0]) for part in parts if (part > 0).any()) < np.ptp(sizes) / 3:
            draft.survey.note("classes", "Each group has length classes that suit it; --width gives all the same.")
            return
    if not reading.keep_strays:
        sizes = sizes[sizes <= values.largest_likely(sizes)]
    board = Board.of(sizes)
    width, step = options.width or board.suitable_width(), board.step
    draft.decide(width=width)
    unit = f" {reading.unit}" if reading.unit else ""
    note = f"The lengths were grouped into classes {width:g}{unit} wide; --width changes that."
    if options.classes is None and not board.offset and board.precision(width) >= width / 2:
        note += " Each was taken as measured to the unit below; if to the nearest unit, add --classes mid."
    draft.survey.note("classes", note)
    if step and round(width / step, 6) % 1:
        draft.survey.warn(
            "classes", f"The fish were measured in steps of {step:g}, which --width {width:g} cuts across."
        )


def _life_history_columns(draft: Draft) -> None:
    """L∞, K and the like, written beside each row, go with its group if they are the same throughout it."""
    parts = {"linf": "Linf", "k": "K", "tmax": "tmax", "t50": "t50"}
    found = [each for each in draft.header.having(*STOCK_ROLES) if each.chosen or (each.role in parts and each.numeric)]
    if not any(each.role in ("linf", "tmax") or each.chosen for each in found):
        return
    groups = draft.levels(*draft.splitting)
    for heading in found:
        numbers = draft.table.peek(heading.column)
        known = ~np.isnan(numbers)
        if np.unique(np.column_stack([groups, numbers])[known], axis=0).shape[0] == np.unique(groups[known]).size:
            draft.give(role_for(heading), heading)
        else:
            text = f'"{heading.text}" was not used, since it differs within a group; --by can split the rows.'
            draft.survey.warn("unused column", text)
