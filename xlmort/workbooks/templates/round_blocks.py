"""Gauss and Newton's method for the two forms of equation that are not linear, a round in each row."""

from itertools import combinations_with_replacement

from ..sheets.layout import Column, Sheet, when
from .fit_blocks import FOUR

EACH = (1, 2, 3)
PAIRS = list(combinations_with_replacement((0, *EACH), 2))
ROUNDS = 60


def pair(prefix: str, i: int, j: int) -> str:
    return f"{prefix}_{min(i, j)}_{max(i, j)}"


def solution(sums: str, cofactors: str, determinant: str, slopes: str) -> list[tuple[str, str, str]]:
    """Names, labels and formulas that solve three normal equations. The arguments begin the names."""

    def cofactor(i: int, j: int) -> str:
        (a, b), (c, d) = ((n % 3 + 1, (n + 1) % 3 + 1) for n in (i, j))
        return f"{pair(sums, a, c)}*{pair(sums, b, d)}-{pair(sums, a, d)}*{pair(sums, b, c)}"

    return [
        *((pair(cofactors, i, j), f"C({i}, {j})", cofactor(i, j)) for i, j in PAIRS if i),
        (determinant, "Determinant", "+".join(f"{sums}_1_{j}*{cofactors}_1_{j}" for j in EACH)),
        *(
            (
                f"{slopes}_{i}",
                f"Slope {i}",
                f"({'+'.join(f'{pair(cofactors, i, j)}*{sums}_0_{j}' for j in EACH)})/{determinant}",
            )
            for i in EACH
        ),
    ]


def _stocks(sheet: Sheet, p: str, gate: str, columns: dict[str, tuple[str, str]]) -> None:
    """Columns that are numbers in every row, as SUMPRODUCT needs. Each has a heading and a formula."""
    sheet.table([when(f"{p}_in", "A stock?", f"AND(ready,{gate},ISNUMBER(@measured))")])
    made = [
        Column(f"{p}_{name}", heading, f"IF(@{p}_in,{formula},0)", "0.000;-0.000;", equation=formula)
        for name, (heading, formula) in columns.items()
    ]
    sheet.table(made)
    sheet.gap()


def power_rounds(sheet: Sheet) -> None:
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
        for i, j in PAIRS
        if j
    ]
    *cofactors, b1, b2, b3 = solution("@power_S", "@power_C", "@power_D", "@power_d")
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


def beta_rounds(sheet: Sheet) -> None:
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
