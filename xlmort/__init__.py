"""Natural, total and fishing mortality of fish, for spreadsheets and for Python.

`call` evaluates a worksheet function on cell values. The science itself is in `xlmort.estimators`.
"""

from .functions.calling import call
from .functions.cells import CellError

__version__ = "0.1.0"
__all__ = ["CellError", "call"]
