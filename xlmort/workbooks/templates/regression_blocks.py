"""`estimators.regional` in formulas, for up to three predictors.

Every form comes down to weighted least squares of a response y on regressors z. The two that are not linear are made
so about their latest estimate, again and again (Gauss and Newton's method), and the last time gives their errors.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..sheets.layout import Book, Column, Sheet, Step, has, when
from . import results
from .fit_blocks import FOUR
from .round_blocks import EACH, PAIRS, ROUNDS, beta_rounds, pair, power_rounds, solution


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
    power_rounds(
        book.sheet(
            "Power",
            "The power form, round by round",
            "Each row refits ln M, weighted by the M that the row above fitted.",
            (),
        )
    )
    beta_rounds(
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
            pair("S", i, j),
            f"S({i or 'y'}, {j or 'y'})",
            f"SUMPRODUCT(weight,dev_{i},dev_{j})" + f"+N(regressors<{j})" * (i == j > 0),
            FOUR,
        )
        for i, j in PAIRS
    ]
    sheet.steps("Sums of products", sums, "settled")
    *cofactors, b1, b2, b3 = (Step(*each, FOUR) for each in solution("S", "cofactor", "determinant", "slope"))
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
        f"{'2*' * (i != j)}{terms[i - 1]}*{terms[j - 1]}*{pair('cofactor', i, j)}" for i, j in PAIRS if i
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
