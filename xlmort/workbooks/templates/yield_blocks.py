"""`estimators.yield_per_recruit` in formulas."""

from ...estimators.yield_per_recruit import HIGHEST_F_OVER_M
from ..sheets.layout import Column, Sheet, Step, has
from .fit_blocks import FOUR
from .length_methods import HALVINGS


def _biomass(z: str, power: str = "") -> str:
    return f"1/{z}{power}-3*S/({z}+K){power}+3*S^2/({z}+2*K){power}-S^3/({z}+3*K){power}"


def yield_sheet(sheet: Sheet) -> None:
    sound = "AND(N(M)>0,N(K)>0,N(Winf)>0,ISNUMBER(capture_age),ages_ok)"
    typed = "typed_t_zero,typed_recruit_age"
    ages = f"AND(N(capture_age)>=MAX(t_zero,recruit_age,0),N(recruit_age)>=0,COUNTA({typed})=COUNT({typed}))"
    steps = [
        Step("ages_ok", "Capture follows t0 and recruitment", ages, gate="TRUE"),
        Step("yield_ok", "The inputs make sense", sound, gate="TRUE"),
        Step("S", "S = e^(−K(tc − t0))", "EXP(-K*(capture_age-N(t_zero)))", FOUR),
        Step("scale", "W∞ × survival from recruitment to capture", "Winf*EXP(-M*(capture_age-N(recruit_age)))", FOUR),
        Step("unfished", "Unfished biomass, in units of that", _biomass("M"), FOUR),
        Step("F_limit", "Highest F searched", f"{HIGHEST_F_OVER_M}*M"),
        Step("Z_now", "Present Z", "F_now+M", gate="AND(yield_ok,ISNUMBER(F_now),F_now>=0)"),
        Step(
            "yield_now", "Yield per recruit at the present F", f"F_now*scale*({_biomass('Z_now')})", FOUR, has("Z_now")
        ),
    ]
    sheet.steps("Constants", steps, "yield_ok")
    biomass = "1/Z-3S/(Z+K)+3S²/(Z+2K)-S³/(Z+3K)"
    sheet.table(
        [
            Column("curve_F", "F", "(ROWNUMBER-1)/40*MAX(4*N(M),1.5*N(F_now))"),
            Column("curve_Z", "Z", "@curve_F+M", gate="yield_ok"),
            Column(
                "curve_biomass",
                "Biomass per recruit",
                f"IF(yield_ok,scale*({_biomass('@curve_Z')}),0)",
                equation=f"scale*({biomass})",
            ),
            Column("curve_yield", "Yield per recruit", "@curve_F*@curve_biomass"),
        ],
        length=41,
    )
    points = []
    for name, label, level in (("max", "Fmax", 0), ("tenth", "F0.1", 0.1), ("half", "F0.5", 0.5)):
        sheet.gap()
        trial, z, low = (f"@{name}_{part}" for part in ("trial", "Z", "low"))
        left = f"({_biomass(z)})/unfished"
        slope = Column(
            f"{name}_test",
            "Slope of the yield",
            f"@{name}_left-{trial}*({_biomass(z, '^2')})/unfished",
            equation="as a share of that at F = 0",
        )
        test = f"@{name}_left" if name == "half" else f"@{name}_test"
        columns = [
            Column(trial[1:], f"{label}: trial", f"N({low}[-1])+F_limit/2^ROWNUMBER", "0.00000"),
            Column(z[1:], "Z", f"{trial}+M"),
            Column(f"{name}_left", "Biomass left", left, equation=f"({biomass})/unfished"),
            *[slope] * (name != "half"),
            Column(low[1:], "It is at least", f"IF({test}>{level},{trial},N({low}[-1]))", "0.00000"),
        ]
        sheet.table(columns, "yield_ok", HALVINGS)
        found = f"INDEX({name}_low,{HALVINGS})"
        points.append(Step(f"{name}_F", label, found, FOUR, f"IF(yield_ok,{found}<0.999999*F_limit,FALSE)"))
    sheet.steps("Reference points", points)
