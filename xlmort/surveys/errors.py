"""The limits of a survey, and the errors that reading one raises."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ..files import Problem

MOST_ROWS = 20_000_000
MOST_GROUPS = 5_000
MOST_CLASSES = 300
MOST_UNPACKED = 1_000_000_000
MOST_SHEET_CELLS = 30_000_000


class SurveyError(Problem):
    """A fault in the file, or a choice that the user has to make."""

    survey: Any = None
    """The `Survey` as far as it was read."""


class Question(SurveyError):
    """A choice that the user has to make. `advice` names the flags, and `about` the settings or columns in doubt."""

    def __init__(self, cause: str, advice: str, about: Sequence[str | int]) -> None:
        super().__init__(f"{cause}; {advice}")
        self.cause, self.advice, self.about = cause, advice, tuple(about)


def listing(items: list[str], most: int = 12, separator: str = ", ") -> str:
    """Items for a message, cut short with a count if there are many."""
    return separator.join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def quoted(texts: Iterable[str], most: int = 12) -> str:
    return listing([f'"{text}"' for text in texts], most)


def is_safe_to_type(text: str) -> bool:
    """Whether text means the same to every shell, inside double quotes, and to a list with commas."""
    return bool(re.fullmatch(r"\w[\w ().:/+>#'-]*", text))


def typed(text: str) -> str:
    """An argument as it has to be typed."""
    return text if re.fullmatch(r"[\w.,:=/+-]+", text) else f'"{text}"'
