"""The words of each language, from the .toml files in this folder. english.toml says what each list is for."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ...notation import plain

_SIGNS = {"∞": "inf", "%": " percent ", "+": " plus ", "#": " n ", "♂": " male ", "♀": " female ", "ı": "i"}


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """A heading as plain lower-case words: NoAtLen is "no at len"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"^l ?\?(?= |$)", "linf", plain(text))  # L∞, saved in a code page that lacks the sign
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return " ".join(re.sub(r"[\W_]+", " ", text).split())


@cache
def languages() -> dict[str, dict[str, Any]]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def _either(entries: Iterable[str]) -> str:
    patterns = dict.fromkeys(words(entry) + r"\w*" * entry.endswith("*") for entry in entries)
    return f"(?:{'|'.join(sorted(patterns, key=len, reverse=True))})"


@cache
def any_of(*lists: str) -> str:
    """A regular expression for any word of the named lists, in any language."""
    return _either(word for language in languages().values() for name in lists for word in language.get(name, ()))


@cache
def months() -> tuple[str, ...]:
    """A regular expression for each month."""
    calendars = [language["months"] for language in languages().values() if "months" in language]
    return tuple(_either(name for names in month for name in names.split()) for month in zip(*calendars, strict=True))


@cache
def _search(lists: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){any_of(*lists)}(?![a-z])")


def mentions(text: str, *lists: str) -> bool:
    return bool(_search(lists).search(words(text)))


def is_one_of(text: str, *lists: str) -> bool:
    return bool(_search(lists).fullmatch(words(text)))
