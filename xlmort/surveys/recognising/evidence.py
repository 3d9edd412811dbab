"""A second look at each column: what its values say, where its heading says nothing or too much."""

import re

import numpy as np

from .. import values
from ..dates import read_day
from ..opening.grids import SHEET
from ..opening.sheets import as_text
from ..words import mentions
from .draft import Draft
from .headers import Heading, is_year


def by_values(draft: Draft) -> None:
    """Suggest roles for columns whose headings say nothing, or too much: years, dates and Latin names."""

    def suggested(heading: Heading) -> str:
        cells = [cell for cell in heading.cells if not values.is_missing(cell)]
        if draft.table.grid.several_sheets and heading.text == SHEET and not heading.chosen:
            dated = all(read_day(cell, None).month for cell in cells)
            return "year" if all(map(is_year, cells)) else "month" if dated else "sample"
        if (
            heading.chosen
            or not cells
            or heading.role not in ("", "id", "remark", "count", "other", "weight", "length")
        ):
            return heading.role
        if heading.role == "" and len(cells) > 2 and all(map(is_year, cells)):
            return "year"
        if heading.role == "" and all(re.match(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}", as_text(cell)) for cell in cells):
            return "date"
        if heading.numeric or any(map(values.is_label, cells)):
            return "species" if heading.role == "id" and mentions(heading.text, "species") else heading.role
        latin = np.mean(
            [
                bool(
                    re.fullmatch(r"[A-Z][a-z]{2,}[ _][a-z]{2,}(us|a|is|um|ae|i|[eo]s|er|ax|ex|pp?\.?)\b.*", as_text(it))
                )
                for it in cells
            ]
        )
        return "species" if mentions(heading.text, "species") or (latin > 0.6 and heading.role == "") else heading.role

    headings = [each._replace(role=suggested(each)) for each in draft.header.headings]
    draft.header = draft.header._replace(headings=headings)
