"""The catalogue as xlwings user-defined functions. This is the module to list under "UDF Modules".

Errors leave as their text, such as "#NUM!". The wrappers in xlmort.xlam turn that into the real error value.
"""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw

from ..functions.calling import call
from ..functions.catalogue import CATALOGUE
from ..functions.cells import CellError
from ..functions.definitions import Function
from .excel.values import from_excel
from .excel.vba import CATEGORY


def _to_excel(result: Any) -> Any:
    if isinstance(result, list):
        # In some versions of Excel, one text of over 255 characters turns a whole array into #VALUE!.
        return [[cell[:255] if isinstance(cell, str) else _to_excel(cell) for cell in row] for row in result]
    return result.code if isinstance(result, CellError) else result


def _expose(function: Function) -> Callable[..., Any]:
    def udf(*values: Any) -> Any:
        return _to_excel(call(function.name, *map(from_excel, values)))

    parameters = [
        Parameter(
            argument.name, Parameter.POSITIONAL_OR_KEYWORD, default=Parameter.empty if argument.required else None
        )
        for argument in function.arguments
    ]
    if function.repeats_last:
        parameters[-1] = Parameter(parameters[-1].name, Parameter.VAR_POSITIONAL)
    # xlwings reads the name, help and parameters off the function, and would take type hints for converters.
    udf.__name__, udf.__doc__, udf.__annotations__ = function.name, function.summary, {}
    udf.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    for argument in function.arguments:
        # Its default converter would turn an error cell into a blank.
        xw.arg(argument.name, "raw", doc=argument.full_help)(udf)
    return xw.func(udf, category=CATEGORY)


globals().update({name: _expose(function) for name, function in CATALOGUE.items()})
