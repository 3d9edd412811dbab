"""The closed-form functions as named LAMBDAs, for Excel on the Mac and the web, where no add-in of ours runs.

Every step works element by element (no AND, OR or MIN), so that a range spills as it does with the add-in.
"""

import re
from collections.abc import Iterable
from functools import reduce

from ..functions.catalogue import CATALOGUE
from ..functions.definitions import Argument, Equation, Function, literal, substitute

FUNCTIONS = [function for function in CATALOGUE.values() if function.equations or function.name == "SOLVE_ZA"]
_NEW_IN_EXCEL = ("LAMBDA", "LET", "ISOMITTED", "NUMBERVALUE")


def _formula(parameters: Iterable[str], steps: dict[str, str], result: str, optional: Iterable[str] = ()) -> str:
    """LAMBDA(parameters, LET(steps, result)) as a file stores it."""
    parameters, optional = list(parameters), set(optional)
    body = f"LET({','.join(f'{name},{text}' for name, text in steps.items())},{result})" if steps else result
    body = substitute(body, {name: f"_xlpm.{name}" for name in [*parameters, *steps]})
    heads = [f"_xlop.{name}" if name in optional else f"_xlpm.{name}" for name in parameters]
    return re.sub(rf"\b({'|'.join(_NEW_IN_EXCEL)})\(", r"_xlfn.\1(", f"LAMBDA({','.join([*heads, body])})")


def _cell_by_cell(steps: dict[str, str], result: str) -> str:
    """Each cell comes with its text, in which a blank is still a blank and not a zero."""
    each = _formula(["cell", "shown"], steps, result)
    return f'_xlfn.LAMBDA(_xlpm.cells,_xlfn.MAP(_xlpm.cells,_xlpm.cells&"",{each}))'


_NO_DIGITS = reduce(lambda text, digit: f'SUBSTITUTE({text},"{digit}","")', "0123456789", "body")
HELPERS = {
    # Excel's own VALUE would read "1/2" as a date, and "1,234" by the computer's language.
    "XLMORT_NUMBER": _cell_by_cell(
        {
            "typed": 'SUBSTITUTE(TRIM(shown),",",".")',
            "body": 'IF(LEFT(typed,1)="-",MID(typed,2,99),typed)',
            "rest": _NO_DIGITS,
            "twoways": '(LEFT(RIGHT("    "&body,4),1)=".")*(LEN(body)>4)*(LEN(body)<8)*(LEFT(body,1)<>"0")',
            "plain": '((rest="")+(rest="."))*(body<>rest)*(1-twoways)',
        },
        'IF(typed="",#N/A,IF(ISNUMBER(cell),cell,IF(plain>0,NUMBERVALUE(typed,".",","),#VALUE!)))',
    ),
    "XLMORT_WORD": _cell_by_cell(
        {}, 'IF(ISLOGICAL(cell),IF(cell,"true","false"),SUBSTITUTE(LOWER(TRIM(shown))," ","-"))'
    ),
}


def _parameter(argument: Argument) -> str:
    """Names such as t50 and N1 are cell addresses, and c is a column."""
    return f"{argument.name}_"


def _read(argument: Argument) -> dict[str, str]:
    """Steps that give an argument's value, v_name. An optional number that is left out is #N/A, with no_name true."""
    name, cell = argument.name, _parameter(argument)
    given = {f"in_{name}": cell if argument.required else f'IF(ISOMITTED({cell}),"",{cell})'}
    blank = "#N/A" if argument.default is None else literal(argument.default)
    if argument.kind == "choice":
        spellings = {True: ("true", "yes", "1"), False: ("false", "no", "0")}
        value = "#VALUE!"
        for option in reversed(argument.choices):
            words = (
                spellings[option]
                if isinstance(option, bool)
                else (str(option), f"{option}s")[: 1 + isinstance(option, str)]
            )
            value = f"IF({'+'.join(f'(w_{name}={literal(word)})' for word in words)},{literal(option)},{value})"
        return given | {f"w_{name}": f"XLMORT_WORD(in_{name})", f"v_{name}": f'IF(w_{name}="",{blank},{value})'}
    if argument.required:
        return {f"v_{name}": f"XLMORT_NUMBER({cell})"}
    return given | {
        f"no_{name}": f'TRIM(in_{name}&"")=""',
        f"v_{name}": f"IF(no_{name},{blank},XLMORT_NUMBER(in_{name}))",
    }


def _check(argument: Argument) -> str:
    """1 if the argument is possible, 0 if not, or the error that reading it gave."""
    value = f"v_{argument.name}"
    test = substitute(argument.limit, {"x": value}) if argument.limit else f"{value}={value}"
    return f"IF(no_{argument.name},1,{test})" if argument.kind == "number" and not argument.required else f"({test})"


def _guarded(equation: Equation, values: dict[str, str]) -> str:
    text = reduce(lambda inner, test: f"IF({test},{inner},#NUM!)", reversed(equation.requires), equation.text)
    return substitute(text, values)


_SOLVER = {
    "y": "1-2*v_ratio",
    "held": "IF(v_ratio<0.02,0.02,IF(v_ratio>0.47,0.47,v_ratio))",
    "h": "1-2*held",
    "x_0": "h*(3-h^2*(1.2+h^2*(0.2-0.4*h^2)))/(held*(1+h))",
    **{
        f"x_{i + 1}": f"x_{i}+(1/x_{i}-1/(EXP(x_{i})-1)-held)/(1/x_{i}^2-EXP(x_{i})/(EXP(x_{i})-1)^2)" for i in range(3)
    },
    "series": "2*y*(3+y^2*(9/5+y^2*(297/175+y^2*(1539/875+y^2*126117/67375))))",
}


def definition(function: Function) -> str:
    steps = {name: text for argument in function.arguments for name, text in _read(argument).items()}
    values = {argument.name: f"v_{argument.name}" for argument in function.arguments}
    if function.equations:
        result = _guarded(function.equations[-1], values)
        for equation in reversed(function.equations[:-1]):
            tests = (f"no_{name}" if it is None else f"(v_{name}={literal(it)})" for name, it in equation.when.items())
            result = f"IF({'*'.join(tests)},{_guarded(equation, values)},{result})"
    else:
        steps |= _SOLVER
        result = "IF(v_ratio<0.02,1/v_ratio,IF(v_ratio>0.47,series,x_3))"
    return _formula(
        map(_parameter, function.arguments),
        steps,
        f"IF({'*'.join(map(_check, function.arguments))}*1>0,{result},#NUM!)",
        (_parameter(argument) for argument in function.arguments if not argument.required),
    )
