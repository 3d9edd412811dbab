"""A note or a warning, as a value that says what kind it is."""

from collections.abc import Iterable
from typing import Self


class Finding(str):
    """A sentence for people, with a `kind` such as "cut short" for programs. Code never searches the words."""

    kind: str

    def __new__(cls, kind: str, text: str) -> Self:
        finding = super().__new__(cls, text)
        finding.kind = kind
        return finding

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.kind, str(self)


def of_kind(findings: Iterable[Finding], *kinds: str) -> list[Finding]:
    return [each for each in findings if each.kind in kinds]
