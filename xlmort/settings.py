"""What a user can say about a survey. Each setting is a flag of `fill`, a keyword of `analyse`, and a cell of the
Reading sheet. None of them names a file or a program."""

import math
import re
from typing import Any, NamedTuple

from .files import Problem
from .notation import Unreadable, read_number


class Setting(NamedTuple):
    name: str
    label: str
    help: str
    choices: tuple[str, ...] = ()
    above: float | None = None
    """For a number, what it must exceed."""
    metavar: str | None = None
    repeats: bool = False
    key: str = ""
    """For a part of the life history, the catalogue's name."""

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    def read(self, value: Any) -> Any:
        """The value, checked. A cell holds several with semicolons between them."""
        if self.repeats:
            parts = value if isinstance(value, list | tuple) else [value]
            if isinstance(value, dict):
                lists = {key: each if isinstance(each, list | tuple) else [each] for key, each in value.items()}
                parts = [f"{key}={_text(each)}" for key, values in lists.items() for each in values]
            return tuple(_text(each) for each in parts)
        if self.above is not None:
            return self._number(value)
        text = ",".join(map(_text, value)) if isinstance(value, list | tuple) else _text(value)
        if self.choices and (text := text.lower()) not in self.choices:
            raise Problem(f'"{value}" must be one of {", ".join(self.choices)}')
        return text

    def _number(self, value: Any) -> float:
        try:
            number = read_number(value, None if "," in value else "point") if isinstance(value, str) else float(value)
        except (Unreadable, TypeError, ValueError):
            number = math.nan
        if isinstance(value, bool) or not (self.above or 0) < number < 1e9:
            rule = {_ZERO: "a number above 0", _NOT_NEGATIVE: "a number, 0 or more"}.get(self.above or 0, "a number")
            raise Problem(f'"{value}" must be {rule}')
        return number


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value).strip()


_ZERO, _NOT_NEGATIVE = 1e-9, -1e-300
_COLUMN = "a heading or a letter"

STOCK = (
    Setting("linf", "L∞", "asymptotic length, in the file's unit", above=_ZERO, key="L"),
    Setting("k", "K", "growth coefficient, per year", above=_ZERO, key="K"),
    Setting("linf_se", "Error of L∞", "the standard error of your L∞", above=_NOT_NEGATIVE, key="L_se"),
    Setting("k_se", "Error of K", "the standard error of your K", above=_NOT_NEGATIVE, key="K_se"),
    Setting("phi", "φ′", "the growth performance of a related stock, where K is not known", above=-2, key="phi"),
    Setting("temp", "Water (°C)", "mean water temperature, in Celsius", above=-273, key="T"),
    Setting("tmax", "Maximum age", "maximum age, in years", above=_ZERO, key="tmax"),
    Setting(
        "tmax_source",
        "That age is from",
        "this stock's aged fish (assumed), or a species database",
        ("stock", "database"),
        key="source",
    ),
    Setting("t50", "Age at maturity", "age at maturity, in years", above=_ZERO, key="t50"),
    Setting("family", "Family", "such as Sparidae; it sharpens M from growth", metavar="NAME", key="family"),
    Setting("m", "Your own M", "your own M, in place of the recommended one", above=_ZERO, key="M"),
    Setting(
        "first", "First to fit", "first age or midpoint to fit; default: automatic", above=_NOT_NEGATIVE, key="first"
    ),
    Setting("last", "Last to fit", "last age or midpoint to fit; default: automatic", above=_NOT_NEGATIVE, key="last"),
)
READING = (
    Setting("by", "Groups", "a result for each sample, year, month, cohort, sex, area or species", metavar="COLUMN"),
    Setting("where", "Only rows where", "such as sex=F, or year!=2020", metavar="COLUMN=VALUE", repeats=True),
    Setting("sheet", "Sheet", "a name, several with commas, or all", metavar="NAME"),
    Setting("range", "Range", "the table with its headings; A7:M runs to the last row", metavar="A7:M40"),
    Setting(
        "layout", "Layout", "the kind of table; fish is single fish", ("lengths", "ages", "fish", "stocks", "effort")
    ),
    Setting("unit", "Unit of length", "of the lengths; in is inches", ("cm", "mm", "in", "m")),
    Setting("classes", "A length is its class's", "which point of a class its length is", ("mid", "lower", "upper")),
    Setting("width", "Class width", "of the length classes", above=_ZERO),
    Setting(
        "counts",
        "The catch is in",
        "fish sampled; a rate such as CPUE or percent; or weight",
        ("fish", "rate", "weight"),
    ),
    Setting(
        "raise_by", "Raise by", "a column of raising factors; two weights, CATCH/SAMPLE; or none", metavar="COLUMN"
    ),
    Setting("missing", "Codes for missing", "such as -9, or age=99 for one column", metavar="CODE", repeats=True),
    Setting("decimal", "Decimal mark", "for numbers such as 1,234", ("point", "comma")),
    Setting("dates", "Dates", "for dates such as 1/6/2021", ("dmy", "mdy")),
    Setting("delimiter", "Columns are parted by", "in a text file", ("commas", "semicolons", "tabs", "spaces", "bars")),
    Setting("encoding", "Encoding", "of a text file, such as cp1256", metavar="NAME"),
)
COLUMNS = (
    *(Setting(f"{name}_column", "", _COLUMN, metavar="COLUMN") for name in ("length", "age", "count", "effort", "z")),
    Setting(
        "role",
        "Role",
        "any role of the Reading sheet, as in Code=unit or D=ignore",
        metavar="COLUMN=ROLE",
        repeats=True,
    ),
)
SETTINGS = {each.name: each for each in (*STOCK, *READING, *COLUMNS)}


def checked(values: dict[str, Any]) -> dict[str, Any]:
    """Settings by name, without those that are None or empty."""
    found = {}
    for name, value in values.items():
        if name not in SETTINGS:
            raise TypeError(f'there is no setting "{name}"; the settings are {", ".join(SETTINGS)}')
        try:
            if value is not None and not (isinstance(value, str | list | tuple | dict) and not value):
                found[name] = SETTINGS[name].read(value)
        except Problem as error:
            raise Problem(f"{SETTINGS[name].label or name}: {error}") from None
    return found


_FLAG = re.compile(r"""(?:\b([Aa]dd|[Ww]rite) )?(?<![\w"-])--([a-z][a-z0-9-]*)(?: ("[^"]*"|[^\s;]*[^\s;,.)]))?""")
_PROSE = {"and", "or", "as", "to", "is", "can", "picks", "leaves", "gives", "says", "reads", "changes", "names"}
"""Words that follow a flag in a sentence, and are not its value."""


def _is_value(setting: Setting, word: str) -> bool:
    if setting.choices:
        return word in setting.choices
    if setting.above is not None or setting.repeats or setting.name in ("range", "encoding"):
        return bool(re.search(r'[\d="]', word))
    return word not in _PROSE


def _as_cell(found: re.Match[str]) -> str:
    verb, name, word = found[1], found[2].replace("-", "_"), found[3] or ""
    if name == "life_history":
        return f"{verb or ''} its row under “Life history” {word}".strip()
    if name not in SETTINGS:
        return found[0]
    setting = SETTINGS[name]
    value, rest = (word, "") if word and _is_value(setting, word) else ("", f" {word}".rstrip())
    if setting in COLUMNS:
        column, role = value.strip('"'), name.removesuffix("_column").replace("z", "Z")
        if name == "role":
            column, _, role = column.rpartition("=")
        cell = f"the role “{role.replace('-', ' ')}”" + f' for "{column}"' * bool(column) if role else "“Role”"
    else:
        cell = f"“{setting.label}”" + f" = {value}" * bool(value)
    return {"": "", "a": "set ", "A": "Set ", "w": "write ", "W": "Write "}[(verb or "")[:1]] + cell + rest


def for_the_sheet(text: str) -> str:
    """A message that names flags, reworded for someone who has only the Reading sheet."""
    worded = _FLAG.sub(_as_cell, text)
    if worded == text or "Reading sheet" in worded:
        return worded
    return worded.removesuffix(".") + " (on the Reading sheet)" + "." * worded.endswith(".")
