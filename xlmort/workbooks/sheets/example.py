"""A worked example that cannot mix with a user's data.

The yellow cells start empty, and the example stands on a sheet of its own. The formulas read a third set of cells,
which hold the whole example while every yellow cell is empty, and nothing of it once any is not.
"""

from .layout import TOP, Area, Book, Column, Entry, Formula, Sheet
from .spelling import renamed


def settle_inputs(book: Book, description: str | None) -> None:
    """With a `description`, what the inputs hold is an example. Defines `example_shown`."""
    inputs = [entry.name for entry in book.entries] + list(book.spans)
    names = {f"typed_{name}": name for name in inputs} | {name: f"{name}_used" for name in inputs if description}
    for sheet in book.sheets:
        sheet.runs = [
            run._replace(content=renamed(run.content, names)) if isinstance(run.content, Formula) else run
            for run in sheet.runs
        ]
        sheet.highlights = [(area, renamed(condition, names), look) for area, condition, look in sheet.highlights]
    if description:
        _set_apart(book, description)


def _taken(entry: Entry) -> list[object]:
    run = entry.sheet.runs[entry.run]
    entry.sheet.runs[entry.run] = run._replace(content=[])
    return list(run.content)


def _as_it_is(cell: str) -> str:
    """An empty cell would come through as 0."""
    return f'IF({cell}="","",{cell})'


def _set_apart(book: Book, description: str) -> None:
    sheet = book.sheet("Example", "The worked example", description, (36, 12, 12, 2), "reference")
    typed = ",".join(entry.name for entry in book.entries)
    sheet.heading("Input", "Example", "In use")
    sheet.put(sheet.row, 0, "The yellow cells are all empty", "label")
    sheet.put(sheet.row, 2, Formula(f"COUNTA({typed})=0"), "limit", name="example_shown")
    sheet.row += 1
    tables = [entry for entry in book.entries if book.names[entry.name].length > 1]
    for entry in (entry for entry in book.entries if entry not in tables):
        _single(sheet, entry)
    for entry in tables:
        run, area = entry.sheet.runs[entry.run], book.names[entry.name]
        values = Column(f"example_{entry.name}", f"Example: {entry.label}", _taken(entry), run.number_format)
        sheet.table([_shaped(values, entry)._replace(style="file cell")], length=area.length, top=area.row - 1)
    sheet.gap()
    for entry in tables:
        area, formula = (
            book.names[entry.name],
            f"IF(example_shown,{_as_it_is(f'@example_{entry.name}')},{_as_it_is(f'@{entry.name}')})",
        )
        column = Column(f"{entry.name}_used", f"In use: {entry.label}", formula, "General")
        sheet.table([_shaped(column, entry)], length=area.length, top=area.row - 1)
    for name, first in book.spans.items():
        book.define(f"{name}_used", Area(*book.names[f"{first}_used"][:3], *book.names[name][3:]))
    sheet.freeze = (TOP + 1, 0)


def _shaped(column: Column, entry: Entry) -> Column:
    return column._replace(width=max(11, entry.sheet.widths[entry.sheet.runs[entry.run].column]))


def _single(sheet: Sheet, entry: Entry) -> None:
    """While the example is shown, its value stands before the unit, beside the empty yellow cell."""
    (value,), example = _taken(entry), f"example_{entry.name}"
    used = _as_it_is(entry.name) if value is None else f"IF(example_shown,{example},{_as_it_is(entry.name)})"
    sheet.put(sheet.row, 0, entry.label, "label")
    sheet.put(sheet.row, 1, value, "limit", name=example)
    sheet.put(sheet.row, 2, Formula(used), "limit", name=f"{entry.name}_used")
    sheet.row += 1
    if value is not None:
        unit = entry.sheet.runs[entry.run + 1]
        shown = Formula(f'IF(example_shown,"e.g. "&{example}&" ","")&"{unit.content[0]}"')
        entry.sheet.runs[entry.run + 1] = unit._replace(content=shown)
