"""How numbers are written, and in which unit the lengths are."""

import numpy as np

from ...estimators.validation import FloatArray
from ...notation import readings
from .. import standards, values
from ..decisions import Code
from ..errors import Question, listing
from ..opening.sheets import as_text
from ..units import length_unit, typed_length_unit
from ..words import mentions
from .draft import Draft
from .headers import Heading
from .vocabulary import LENGTH_ROLES, title_unit

TENFOLD = 4
"""Lengths this many times the others' are likely in mm beside cm."""


def settle_decimal(draft: Draft, columns: list[Heading], counts: list[Heading]) -> None:
    """The decimal mark. `columns` hold the numbers that will be read, and `counts` those of fish."""
    table, in_commas = draft.table, draft.header.sheet.delimiter == ","
    mark = table.decimal or values.decimal_mark(cell for each in columns for cell in table[each.column].present)
    mark = mark or _thousands(draft, counts)
    doubts = [
        (each, cell)
        for each in (columns if not mark else ())
        if not in_commas or each.role == "count"
        for cell in table[each.column].present
        if isinstance(cell, str) and len(set(readings(cell).values())) == 2
    ]
    if doubts:
        heading, cell = doubts[0]
        place = table.place(int(table[heading.column].where(lambda it: it == cell).argmax()), heading.column)
        cause = f'{place}: "{cell}" could be {" or ".join(f"{each:g}" for each in readings(cell).values())}'
        raise Question(cause, "add --decimal point or --decimal comma", ["decimal"])
    table.decimal = mark or ("point" if in_commas else None)
    draft.decide(decimal=table.decimal)


def _thousands(draft: Draft, counts: list[Heading]) -> str | None:
    """Among whole numbers of fish, 1,234 is a thousand and more. Returns the decimal mark that says so."""
    texts = [cell for each in counts for cell in draft.table[each.column].present if isinstance(cell, str)]
    marks = {"point" if "," in text else "comma" for text in texts if len(set(readings(text).values())) == 2}
    whole = any(text.strip().isdigit() and int(text) for text in texts)
    if len(marks) != 1 or not whole or (marks == {"comma"} and draft.header.sheet.delimiter == ","):
        return None
    draft.survey.note("decimal", "Counts such as 1,234 or 1.234 were read as thousands; --decimal says otherwise.")
    return marks.pop()


def settle_unit(draft: Draft, lengths: list[Heading]) -> None:
    """The unit is taken only from words or codes in the file, or from --unit, never from the size of the numbers."""
    header, asked = draft.header, draft.options.unit
    texts = [each.text for each in lengths]
    texts += [each.text for each in header.having(*LENGTH_ROLES) if lengths and lengths[0].role != "length"]
    headed = next(filter(None, [*map(length_unit, texts), *map(title_unit, header.titles)]), None)
    codes = draft.reading.codes or (_codes(draft, lengths[0]) if lengths and not header.across else ())
    typed = {typed_length_unit(cell) for each in lengths for cell in draft.table[each.column].present}
    stated = {code.unit for code in codes} | {unit or headed for unit in typed if unit or not codes}
    stated |= {each.unit for each in draft.reading.having("length")} if len(lengths) > 1 else set()
    units = sorted(unit for unit in stated if unit) or ([headed] if headed else [])
    unit: str | None
    if standard := standards.BY_NAME.get(draft.reading.standard):
        unit = asked or standard.unit
        draft.survey.note("unit", f"Lengths, and so --linf, are in {unit} here; --unit changes that.")
    elif len(units) > 1:
        unit = asked or "cm"
        draft.survey.warn("unit", f"The lengths are in {' and '.join(units)}, and were all turned into {unit}.")
    elif units and asked and units[0] != asked:
        raise Question(f"the file gives its lengths in {units[0]}, but --unit says {asked}", "leave it out", ["unit"])
    else:
        unit = next(iter(units), asked)
    draft.decide(unit=unit, codes=codes)
    for each in lengths:
        draft.amend(each.column, unit=length_unit(each.text) or headed or "")

    written = [as_text(cell) for each in lengths for cell in each.cells if typed_length_unit(cell)]
    if any(mentions(text, "not_total_length") for text in [*(each.text for each in lengths), *written]):
        text = "The lengths are fork or standard lengths. The equations for M expect total length."
        draft.survey.warn("not total length", text)
    if any(mentions(text, "not_of_a_fish") for text in [*(each.text for each in lengths), *header.titles]):
        warn_of_invertebrates(draft, "The lengths are")


def warn_of_two_sizes(draft: Draft, length: FloatArray) -> None:
    """Single fish on both sides of a wide gap, with too many above it to be taken for typos."""
    sizes = length[length > 0]
    is_split = draft.reading.standard or any(each in draft.splitting for each in draft.having("species"))
    if is_split or sizes.size < 10 or not (gap := values.last_gap(sizes, TENFOLD)):
        return
    below, above = gap
    if values.largest_likely(sizes) != below:
        sides = (length > 0) & (length <= below), length > below
        fewer = np.asarray(min(sides, key=np.count_nonzero).any(axis=1))
        draft.survey.warn(
            "unit",
            f"No fish is between {below:g} and {above:g} long. Check {draft.table.lines(fewer, 12)} for another unit, "
            "another species or a typo.",
        )


def warn_of_invertebrates(draft: Draft, subject: str) -> None:
    draft.survey.warn(
        "not a fish",
        f"{subject} of a carapace, a mantle or a shell. The equations for M, and their intervals, are for fishes by "
        "total length; give your own --m.",
    )


def typical_lengths(draft: Draft, heading: Heading, lengths: Heading) -> dict[str, float]:
    """For each label of a column, a length between the lowest tenth of its rows and their median."""
    cells, found = draft.table[heading.column], draft.table.peek(lengths.column)
    parts = {
        as_text(cells.distinct[code]): found[(cells.codes == code) & (found > 0)]
        for code in np.flatnonzero(np.bincount(cells.codes)).tolist()
    }
    return {text: float(np.sqrt(np.percentile(part, [10, 50]).prod())) for text, part in parts.items() if part.size > 2}


def _refuse_other_measures(draft: Draft, heading: Heading, units: dict[str, str | None]) -> None:
    """A table with a row for each measurement has its weights among its lengths."""
    if others := [
        text for text in units if not units[text] and mentions(text, "weight", "percent", "count", "in_years")
    ]:
        known = [text for text in units if units[text]]
        cause = f'"{heading.text}" holds {listing(others, 4)} beside {listing(known)}, so not every row is a length'
        advice = " ".join(draft.flag("where", heading, value=text) for text in known)
        raise Question(cause, f"add {advice}", ["where", heading.column])


def _codes(draft: Draft, lengths: Heading) -> tuple[Code, ...]:
    """A column that gives each row's unit: in words, or in DATRAS's codes where the lengths bear that out."""
    coded = {code.text: code.unit for code in standards.DATRAS.codes}
    for heading in draft.having("unused"):
        if (cells := draft.table.glance(heading.column)).hashes is not None or len(cells.distinct) > 12:
            continue
        texts = [as_text(cell) for cell in draft.table[heading.column].present if not values.is_empty(cell)]
        texts = [text for text in texts if text == "." or not values.is_not_available(text)]
        units = {
            text: length_unit(f"1 {text}") if len(text.split()) == 1 and text[0].isalpha() else None for text in texts
        }
        known = [text for text in texts if units[text] and (heading.role == "unit" or len(text) > 1)]  # M may be male
        in_words = bool(known) and all(units.values()) and heading.role in ("unit", "", "id", *LENGTH_ROLES)
        if known and not in_words and heading.role in ("unit", "", *LENGTH_ROLES):
            _refuse_other_measures(draft, heading, units)
        if not in_words and (heading.role == "unit" or ("." in texts and set(texts) <= coded.keys())):
            middles = typical_lengths(draft, heading, lengths)
            large = {text for text, middle in middles.items() if middle >= TENFOLD * min(middles.values())}
            if "." in texts and set(texts) <= coded.keys() and (large or heading.role == "unit"):
                units = {text: coded[text] for text in texts}
            elif large and heading.chosen:
                units = {text: "mm" if text in large else "cm" for text in texts}
            elif heading.chosen:
                cause = f'"{heading.text}" holds {listing(texts)}, and it is not known which units those are'
                raise Question(cause, "write cm, mm or in there", [heading.column])
        elif not in_words:
            continue
        if texts and all(units.values()):
            draft.give("unit", heading)
            meanings = listing([f'"{text}" for {unit}' for text, unit in units.items()])
            say = draft.survey.note if in_words or heading.chosen else draft.survey.warn
            say("unit", f'The unit of each row was taken from "{heading.text}": {meanings}.')
            return tuple(Code(text, unit or "") for text, unit in units.items())
    return ()
