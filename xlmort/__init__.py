"""Natural, total and fishing mortality of fish, for spreadsheets and for Python.

`call` evaluates a worksheet function on cell values, and `analyse` a whole survey. The science is in `estimators`.
"""

from typing import TYPE_CHECKING, Any

from .files import Problem
from .functions.calling import call
from .functions.cells import CellError

if TYPE_CHECKING:
    from .analysis import analyse

__version__ = "0.1.0"
__all__ = ["CellError", "Problem", "analyse", "call"]


def __getattr__(name: str) -> Any:
    """`analyse` is imported when it is first asked for, so that a workbook's first formula does not wait for it."""
    if name != "analyse":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .analysis import analyse

    return analyse
