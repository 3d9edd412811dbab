"""Whether Z changed over a run of yearly length samples, by Gedamke and Hoenig's method."""

from collections.abc import Sequence
from contextlib import suppress
from statistics import median_low

from ..estimators.gedamke_hoenig import gedamke_hoenig
from ..estimators.mean_lengths import beverton_holt_table
from ..estimators.validation import InputError
from ..findings import Finding
from .estimates import sample_of
from .outcome import Assessment

_FEWEST_YEARS, _MOST_YEARS = 6, 200


def trend_notes(results: Sequence[Assessment]) -> list[Finding]:
    """A note, if the groups are years with one growth curve. Of no change and one change, the lower AIC is reported."""
    years = [
        (int(each.group.name), sample_of(each.group, each.group.lengths), each.lead, each.stock["L"], each.stock["K"])
        for each in results
        if each.group.name.isdecimal() and each.group.lengths and not each.group.ages and each.lead
    ]
    growths = {year[3:] for year in years}
    if not _FEWEST_YEARS <= len(years) <= _MOST_YEARS or len(growths) > 1 or min(year[0] for year in years) < 1800:
        return []
    growth, first = growths.pop(), median_low(lead["first"] for _, _, lead, *_ in years)
    fits = []
    with suppress(InputError):  # the years may show no change, or not reach the common first length
        means = [beverton_holt_table(table.values, table.counts, *growth, first) for _, table, *_ in years]
        if len({round(mean["lprime"], 6) for mean in means}) == 1:
            series = [year[0] for year in years], [mean["mean"] for mean in means], [mean["n"] for mean in means]
            for changes in (0, 1):
                fits.append(gedamke_hoenig(*series, *growth, means[0]["lprime"], changes))
    if not fits:
        return []
    best = min(fits, key=lambda fit: fit["aic"])
    history = f"changed from {best['z1']:.3g} about {best['year1']:.0f} to" if "year1" in best.results else "stayed at"
    text = (
        f"By Gedamke–Hoenig, on the yearly mean lengths from {means[0]['lprime']:g} up, Z {history} {best.value:.3g} "
        f"({best['lower']:.3g} to {best['upper']:.3g}). A single year's Z lags behind a change."
    )
    return [Finding("trend", text)]
