"""`estimators.regional` in formulas, for up to three predictors.

Every form comes down to weighted least squares of a response y on regressors z. The two that are not linear are made
so about their latest estimate, again and again (Gauss and Newton's method), and the last time gives their errors.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from ..sheets.layout import Book, Column, Sheet, Step, has, when
from . import results
from .fit_blocks import FOUR

EACH = (1, 2, 3)
ROUNDS = 60
_PAIRS = list(combinations_with_replacement((0, *EACH), 2))


class Form(NamedTuple):
    equation: str
    kind: str
    """What the regressors are: the predictors' "log10" or "ln", they themselves, or 1/x, or 1/(x + β)."""
    constant: str
    """The name of the constant, if there is one. Xiao's is minus the fitted constant."""
    first: str = "b1"
    centred: int = 1
    most: int = 3


FORMS = {
    "loglinear": Form("log10 M = a + Σ b·log10 x", "log10", "a"),
    "power": Form("M = a·Π x^b", "ln", "a"),
    "linear": Form("M = a + Σ b·x", "plain", "a"),
    "origin": Form("M = Σ b·x", "plain", "", centred=0),
    "xiao-age": Form("M = alpha/(x + beta) − fishing", "shifted", "fishing", "alpha", 0, 1),
    "xiao-age-no-f": Form("M = alpha/(x + beta)", "shifted", "", "alpha", 0, 1),
    "xiao-age-no-beta": Form("M = alpha/x − fishing", "inverse", "fishing", "alpha", 0, 1),
    "xiao-age-simple": Form("M = alpha/x", "inverse", "", "alpha", 0, 1),
    "xiao-growth": Form("M = b1·x − fishing", "plain", "fishing", most=1),
    "xiao-growth-no-f": Form("M = b1·x", "plain", "", centred=0, most=1),
}


def add_sheets(book: Book) -> None:
    _forms(
        book.sheet(
            "Forms", "The forms of equation", "The chosen form, and the table that it is looked up in.", (40, 28, 2)
        )
    )
    working = book.sheet(
        "Working",
        "Least squares",
        "The normal equations, solved by cofactors. A dropped regressor has a sum of squares of 1.",
    )
    _least_squares(working)
    _coefficients(working)
    _power(
        book.sheet(
            "Power",
            "The power form, round by round",
            "Each row refits ln M, weighted by the M that the row above fitted.",
            (),
        )
    )
    _shift(
        book.sheet(
            "Beta", "Xiao's β, round by round", "Each row regresses M on 1/(x + β) and its slope, and moves β.", ()
        )
    )


def _forms(sheet: Sheet) -> None:
    headings = "Equation", "Regressors", "Constant", "First coefficient", "R² from the mean", "Most predictors"
    columns = [
        Column(f"forms_{field}", heading, values, "General", 30 if field == "equation" else 12, style="label")
        for field, heading, values in zip(Form._fields, headings, zip(*FORMS.values(), strict=True), strict=True)
    ]
    sheet.table([Column("forms", "Form", list(FORMS), "@", 18, style="label"), *columns], length=len(FORMS))
    found = 'MATCH(IF(form="","loglinear",form),forms,0)'
    looked_up = [
        Step(f"form_{field}", heading, f"INDEX(forms_{field},MAX(1,form_row))" + '&""' * (field == "constant"))
        for field, heading in zip(Form._fields, headings, strict=True)
    ]
    in_order = "COUNT(x_1)>0,COUNT(x_1)>=COUNT(x_2),COUNT(x_2)>=COUNT(x_3)"
    sheet.steps(
        "The chosen form",
        [
            Step("form_row", "Its row", found, gate=has(found)),
            *looked_up[:-1],
            looked_up[-1]._replace(name="most_terms"),
            Step("on_logs", "It is fitted to log10 M", 'form_kind="log10"'),
            Step("is_power", "It is the power form", 'form_kind="ln"'),
            Step("is_shifted", "It has a β", 'form_kind="shifted"'),
            Step("has_constant", "It has a constant (1 = yes)", 'N(form_constant<>"")'),
            Step("needs_positive", "Its predictors must be above 0", 'OR(form_kind<>"plain",most_terms=1)'),
        ],
    )
    sheet.steps(
        "The table",
        [
            Step("terms", "Predictors in use", "+".join(f"MIN(1,COUNT(x_{j}))" for j in EACH)),
            Step("regressors", "Regressors", "terms+N(is_shifted)"),
            results.count_bad_rows(),
            Step("stocks", "Stocks", "COUNT(measured)"),
            Step("freedom", "Degrees of freedom", "stocks-regressors-has_constant"),
            Step(
                "ready",
                "There is enough to fit",
                f'AND(form_row<>"",bad_rows=0,freedom>0,terms<=most_terms,{in_order})',
            ),
            Step(
                "settled",
                "The rounds have settled",
                "IF(ready,IF(is_power,power_settled,IF(is_shifted,beta_settled,TRUE)),FALSE)",
            ),
        ],
    )


def _regressor(j: int, x: str, first: str) -> str:
    """Of the predictor `x`. With a β, the second is the slope of the `first`."""
    value = f"IF(on_logs,LOG10({x}),IF(is_power,LN({x}),{x}))"
    if j == 1:
        return f'IF(OR(is_shifted,form_kind="inverse"),1/({x}+beta),{value})'
    return f"IF(terms>={j},{value},{f'IF(is_shifted,-({first}^2),0)' if j == 2 else 0})"


def _pair(prefix: str, i: int, j: int) -> str:
    return f"{prefix}_{min(i, j)}_{max(i, j)}"


def _solution(sums: str, cofactors: str, determinant: str, slopes: str) -> list[tuple[str, str, str]]:
    """Names, labels and formulas that solve three normal equations. The arguments begin the names."""

    def cofactor(i: int, j: int) -> str:
        (a, b), (c, d) = ((n % 3 + 1, (n + 1) % 3 + 1) for n in (i, j))
        return f"{_pair(sums, a, c)}*{_pair(sums, b, d)}-{_pair(sums, a, d)}*{_pair(sums, b, c)}"

    return [
        *((_pair(cofactors, i, j), f"C({i}, {j})", cofactor(i, j)) for i, j in _PAIRS if i),
        (determinant, "Determinant", "+".join(f"{sums}_1_{j}*{cofactors}_1_{j}" for j in EACH)),
        *(
            (
                f"{slopes}_{i}",
                f"Slope {i}",
                f"({'+'.join(f'{_pair(cofactors, i, j)}*{sums}_0_{j}' for j in EACH)})/{determinant}",
            )
            for i in EACH
        ),
    ]


def _least_squares(sheet: Sheet) -> None:
    numbers = ",".join(f"@typed_{name}" for name in ("measured", "x_1", "x_2", "x_3"))
    latest = "EXP(" + "+".join(f"INDEX(power_b_{j},{ROUNDS})" + f"*@z_{j}" * bool(j) for j in (0, *EACH)) + ")"
    response = "IF(on_logs,LOG10(@measured),IF(is_power,LN(@latest)+@measured/@latest-1,@measured))"
    sheet.table(
        [
            Column("cells_filled", "Cells filled", f"COUNTA({numbers})", "0;;", 8, equation="on the Data sheet"),
            Column("cells_read", "Numbers", f"COUNT({numbers})", "0;;", 9, equation="among them"),
            when("fitting", "Fitted?", "AND(settled,ISNUMBER(@measured))"),
        ]
    )
    sheet.table(
        [
            *(
                Column(f"z_{j}", f"z{j}", _regressor(j, f"@x_{j}", "@z_1"), equation=f"x{j}, as the form takes it")
                for j in EACH
            ),
            Column("latest", "Power form: fitted M", latest, gate="AND(is_power,@fitting)", equation="a*Π x^b"),
            Column("z_0", "y", response, equation="M, as the form takes it"),
            Column("weight", "Weight", "IF(is_power,@latest^2,1)"),
            *(Column(f"dev_{j}", "Less its mean: " + (f"z{j}" if j else "y"), f"@z_{j}-mean_{j}") for j in (0, *EACH)),
        ],
        "@fitting",
    )
    means = [
        Step(f"mean_{j}", f"z{j}" if j else "y", f"has_constant*SUMPRODUCT(weight,z_{j})/SUM(weight)", FOUR)
        for j in (0, *EACH)
    ]
    sheet.steps("Means, or 0 with no constant", means, "settled")
    sums = [
        Step(
            _pair("S", i, j),
            f"S({i or 'y'}, {j or 'y'})",
            f"SUMPRODUCT(weight,dev_{i},dev_{j})" + f"+N(regressors<{j})" * (i == j > 0),
            FOUR,
        )
        for i, j in _PAIRS
    ]
    sheet.steps("Sums of products", sums, "settled")
    *cofactors, b1, b2, b3 = (Step(*each, FOUR) for each in _solution("S", "cofactor", "determinant", "slope"))
    sheet.steps("Cofactors", cofactors, "settled")
    sound = "AND(DEVSQ(measured)>1E-20,MIN(S_1_1,S_2_2,S_3_3)>1E-20,determinant>1E-12*S_1_1*S_2_2*S_3_3)"
    constant = Step("constant", "Constant", "mean_0" + "".join(f"-slope_{j}*mean_{j}" for j in EACH), FOUR)
    sheet.steps(
        "Solution",
        [
            Step("solved", "The regressors can be told apart", f"IF(settled,{sound},FALSE)", gate="TRUE"),
            b1,
            b2,
            b3,
            constant,
        ],
        "solved",
    )
    sheet.table(
        [
            Column("fitted_y", "Fitted y", "constant" + "".join(f"+slope_{j}*@z_{j}" for j in EACH)),
            Column(
                "fitted_M",
                "Fitted M",
                "IF(on_logs,10^@fitted_y,IF(is_power,EXP(@fitted_y),@fitted_y))",
                equation="fitted y, as an M",
            ),
            Column("observed", "M, or its log10", "IF(on_logs,@z_0,@measured)"),
            Column("residual", "Residual", "@observed-IF(on_logs,@fitted_y,@fitted_M)"),
            Column("error", "Absolute error", "ABS(@measured-@fitted_M)"),
            Column("error_share", "As a share of M", "@error/@measured"),
            Column("change", "Change of residual", "@residual-@carried[-1]", gate=has("@residual", "@carried[-1]")),
            Column(
                "carried",
                "Latest residual",
                'IF(ISNUMBER(@residual),@residual,IF(ROWNUMBER>1,@carried[-1],""))',
                gate="solved",
                equation="residual, or the one above",
            ),
        ],
        "AND(solved,@fitting)",
    )


def _leverage(terms: Sequence[str]) -> str:
    products = "+".join(
        f"{'2*' * (i != j)}{terms[i - 1]}*{terms[j - 1]}*{_pair('cofactor', i, j)}" for i, j in _PAIRS if i
    )
    return f"has_constant/SUM(weight)+({products})/determinant"


def _coefficients(sheet: Sheet) -> None:
    sheet.steps(
        "Errors",
        [
            Step("rss", "Residual sum of squares", "SUMSQ(residual)", FOUR),
            Step("total_squares", "Total sum of squares", "IF(form_centred=1,DEVSQ(observed),SUMSQ(observed))", FOUR),
            Step("inexact", "There are residuals to test", "IF(solved,rss>1E-24*total_squares,FALSE)", gate="TRUE"),
            Step("explained", "Degrees of freedom explained", "regressors+has_constant-form_centred"),
            Step("variance", "Residual variance", "rss/freedom", "0.000000"),
            Step("t_value", "Student's t for 95%", "TINV(0.05,freedom)", FOUR),
            Step("at_zero", "Leverage where every z is 0", _leverage([f"mean_{j}" for j in EACH]), FOUR),
            *(
                Step(
                    f"slope_se_{j}",
                    f"Standard error of slope {j}",
                    f"SQRT(variance*cofactor_{j}_{j}/determinant)",
                    FOUR,
                )
                for j in EACH
            ),
        ],
        "solved",
    )
    values = [
        'IF(is_power,EXP(constant),IF(form_constant="a",constant,-constant))',
        "slope_1",
        "IF(is_shifted,beta,slope_2)",
        "slope_3",
    ]
    errors = [
        "SQRT(variance*at_zero)*IF(is_power,coefficient_0,1)",
        "slope_se_1",
        "slope_se_2/IF(is_shifted,ABS(slope_1),1)",
        "slope_se_3",
    ]
    names = ["form_constant", "form_first", 'IF(is_shifted,"beta",IF(terms>=2,"b2",""))', 'IF(terms>=3,"b3","")']
    for j, (name, value, error) in enumerate(zip(names, values, errors, strict=True)):
        steps = [
            Step(f"item_{j}", "Its name", name, gate="TRUE"),
            Step(f"coefficient_{j}", "Its value", value, FOUR),
            Step(f"coefficient_se_{j}", "Its standard error", error, FOUR),
        ]
        sheet.steps(f"Coefficient {j + 1}", steps, "solved")
    given = "+".join(f"ISNUMBER(new_{j})*(terms>={j})" for j in EACH)
    sound = f"AND(solved,COUNT(new_stock)=terms,{given}=terms,OR(MIN(new_stock)>MAX(0,-beta),NOT(needs_positive)))"
    sheet.steps(
        "The new stock",
        [
            Step("new_ok", "It has its predictors", sound, gate="TRUE"),
            *(Step(f"new_z_{j}", f"z{j}", _regressor(j, f"new_{j}", "new_z_1"), FOUR) for j in EACH),
            *(Step(f"new_dev_{j}", f"z{j}, less its mean", f"new_z_{j}-mean_{j}", FOUR) for j in EACH),
            Step("new_y", "Fitted y", "mean_0" + "".join(f"+slope_{j}*new_dev_{j}" for j in EACH), FOUR),
            Step("new_M", "M", "IF(on_logs,10^new_y,IF(is_power,EXP(new_y),new_y))", FOUR),
            Step("new_leverage", "Its leverage", _leverage([f"new_dev_{j}" for j in EACH]), FOUR),
            Step(
                "new_se",
                "Standard error of a prediction",
                "SQRT(variance*(1+new_leverage*IF(is_power,new_M^2,1)))",
                FOUR,
            ),
            *(
                Step(f"new_{end}", f"The {end} limit", f"IF(on_logs,new_y,new_M){sign}t_value*new_se", FOUR)
                for end, sign in (("lower", "-"), ("upper", "+"))
            ),
        ],
        "new_ok",
    )


def _stocks(sheet: Sheet, p: str, gate: str, columns: dict[str, tuple[str, str]]) -> None:
    """Columns that are numbers in every row, as SUMPRODUCT needs. Each has a heading and a formula."""
    sheet.table([when(f"{p}_in", "A stock?", f"AND(ready,{gate},ISNUMBER(@measured))")])
    made = [
        Column(f"{p}_{name}", heading, f"IF(@{p}_in,{formula},0)", "0.000;-0.000;", equation=formula)
        for name, (heading, formula) in columns.items()
    ]
    sheet.table(made)
    sheet.gap()


def _power(sheet: Sheet) -> None:
    """The first round is the fit on logarithms, with no weights."""
    logs = {f"z_{j}": (f"ln x{j}", f"IF(terms>={j},LN(@x_{j}),0)") for j in EACH}
    _stocks(sheet, "power", "is_power", {"M": ("M", "@measured"), "ln": ("ln M", "LN(@measured)"), **logs})
    line = "@power_a_0" + "".join(f"+@power_a_{j}*power_z_{j}" for j in EACH)
    weight = f"power_in*EXP(1)^(2*({line}))"

    def total(*terms: int) -> str:
        """Of the weight times these regressors; 0 is the response, less the line so far."""
        factors = "".join(f",power_z_{j}" for j in terms if j)
        if 0 not in terms:
            return f"SUMPRODUCT({weight}{factors})"
        return f"IF(ROWNUMBER=1,SUMPRODUCT(power_ln{factors}),SUMPRODUCT(power_M*EXP(1)^({line})-{weight}{factors}))"

    rows = [(f"@power_a_{j}", f"So far: b{j}" if j else "So far: ln a", f"N(@power_b_{j}[-1])") for j in (0, *EACH)]
    rows += [
        ("@power_w", "Σ weight", total()),
        *((f"@power_t_{j}", f"Σ weight·{f'z{j}' if j else 'y'}", total(j)) for j in (0, *EACH)),
    ]
    rows += [
        (
            f"@power_S_{i}_{j}",
            f"S({i or 'y'}, {j})",
            f"{total(i, j)}-@power_t_{i}*@power_t_{j}/@power_w" + f"+N(terms<{j})" * (i == j),
        )
        for i, j in _PAIRS
        if j
    ]
    *cofactors, b1, b2, b3 = _solution("@power_S", "@power_C", "@power_D", "@power_d")
    moves = [
        b1,
        b2,
        b3,
        (
            "@power_d_0",
            "Change of ln a",
            "(@power_t_0" + "".join(f"-@power_d_{j}*@power_t_{j}" for j in EACH) + ")/@power_w",
        ),
    ]
    moves += [(f"@power_b_{j}", f"Now: b{j}" if j else "Now: ln a", f"@power_a_{j}+@power_d_{j}") for j in (0, *EACH)]
    sound = "IF(@power_on,@power_D>1E-12*@power_S_1_1*@power_S_2_2*@power_S_3_3,FALSE)"
    sheet.table(
        [
            when(
                "power_on",
                "Going on?",
                "AND(ready,is_power,OR(ROWNUMBER=1,N(@power_goes[-1])=1))",
                "the round above gave a step",
            )
        ],
        length=ROUNDS,
    )
    sheet.table(
        [Column(name[1:], label, formula, FOUR, equation=label) for name, label, formula in rows + cofactors],
        "@power_on",
        ROUNDS,
    )
    sheet.table([when("power_goes", "Solvable?", sound, "the determinant is above 0")], length=ROUNDS)
    sheet.table(
        [Column(name[1:], label, formula, "0.000000", equation=label) for name, label, formula in moves],
        "@power_goes",
        ROUNDS,
    )
    last = "+".join(f"ABS(INDEX(power_d_{j},{ROUNDS}))" for j in (0, *EACH))
    sheet.table(
        [
            Column(
                "power_settled",
                "Settled?",
                f"IF(COUNT(power_d_0)={ROUNDS},{last}<1E-9,FALSE)",
                equation="the last round changed nothing",
            )
        ],
        length=1,
    )


def _shift(sheet: Sheet) -> None:
    """β may not reach minus the least x, so a round goes at most half way there."""
    _stocks(sheet, "beta", "is_shifted", {"M": ("M", "@measured"), "x": ("x", "@x_1")})

    def total(power: int, of_m: bool = False) -> str:
        return f"SUMPRODUCT({'beta_M' if of_m else 'beta_in'}/(beta_in*(beta_x+@beta_now-1)+1)^{power})"

    def centred(power: int, a: str, b: str, of_m: bool = False) -> str:
        return f"{total(power, of_m)}-has_constant*{a}*{b}/stocks"

    u, v = "@beta_u", "@beta_v"
    rows = [
        ("beta_now", "β so far", "N(@beta_next[-1])", "β above"),
        ("beta_u", "Σu", total(1), "Σ 1/(x+β)"),
        ("beta_v", "Σv", total(2), "Σ 1/(x+β)²"),
        ("beta_uu", "S(u, u)", centred(2, u, u), "Σu², about the mean"),
        ("beta_uv", "S(u, v)", centred(3, u, v), "Σuv, about the means"),
        ("beta_vv", "S(v, v)", centred(4, v, v), "Σv², about the mean"),
        ("beta_um", "S(u, M)", centred(1, u, "SUM(beta_M)", True), "ΣuM, about the means"),
        ("beta_vm", "S(v, M)", centred(2, v, "SUM(beta_M)", True), "ΣvM, about the means"),
        ("beta_alpha", "α × determinant", "@beta_vv*@beta_um-@beta_uv*@beta_vm", ""),
    ]
    sheet.table(
        [
            when(
                "beta_on",
                "Going on?",
                "AND(ready,is_shifted,OR(ROWNUMBER=1,ISNUMBER(@beta_next[-1])))",
                "the round above gave a step",
            )
        ],
        length=ROUNDS,
    )
    sheet.table(
        [Column(name, label, formula, "0.000E+00", equation=words) for name, label, formula, words in rows],
        "@beta_on",
        ROUNDS,
    )
    moves = [
        Column("beta_move", "Change of β", "(@beta_uv*@beta_um-@beta_uu*@beta_vm)/@beta_alpha", "0.000000"),
        Column("beta_next", "β now", "MAX(@beta_now+@beta_move,(@beta_now-MIN(x_1))/2)", "0.000000"),
    ]
    sheet.table(moves, "AND(ABS(N(@beta_alpha))>1E-60,N(@beta_now)<1E6)", ROUNDS)
    settled = f"IF(COUNT(beta_move)={ROUNDS},ABS(INDEX(beta_move,{ROUNDS}))<1E-9*MAX(x_1),FALSE)"
    sheet.table(
        [
            Column("beta_settled", "Settled?", settled, equation="the last round changed nothing"),
            Column(
                "beta",
                "β, or 0",
                f"IF(beta_settled,INDEX(beta_next,{ROUNDS}),0)",
                "0.000000",
                equation="the last round's",
            ),
        ],
        length=1,
    )
