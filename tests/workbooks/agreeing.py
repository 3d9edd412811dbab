"""A recomputed template against the worksheet functions."""

import pytest

from tests.workbooks.editing import value
from xlmort import CellError, call


def agree(workbook, name, expected):
    """A number where Python has one, and words or nothing where it has none."""
    found = value(workbook, name)
    if isinstance(expected, CellError):
        assert not isinstance(found, int | float), (name, found, expected)
    else:
        assert found == pytest.approx(expected, rel=1e-8, abs=1e-10), name


def agree_fit(workbook, name, function, *arguments, limits=True):
    for end in ("", "lower", "upper") if limits else ("",):
        agree(workbook, f"{name}_{end}".rstrip("_"), call(function, *arguments, end))


def agree_fishing(workbook, m_inputs):
    m = dict(call("RECOMMENDED_M", *m_inputs, "all"))
    agree_fit(workbook, "M_used", "RECOMMENDED_M", *m_inputs)
    z = [value(workbook, f"Z_used{end}") for end in ("", "_lower", "_upper")]
    if isinstance(z[0], float):
        both = (*z, m["m"], m["lower"], m["upper"])
        items = {"E_rate": "e", "E_rate_lower": "lower", "E_rate_upper": "upper", "P_overfished": "probability"}
        for name, item in (
            items | {"F_fishing": "f", "F_fishing_lower": "f_lower", "F_fishing_upper": "f_upper"}
        ).items():
            agree(workbook, name, call("EXPLOITATION_INTERVAL_E", *both, item))


def agree_on_ages(workbook, *table):
    for method in ("regression", "weighted", "poisson", "cumulative"):
        agree_fit(workbook, f"Z_{method}", "CATCH_CURVE_Z", *table, method, limits=method != "cumulative")
    agree_fit(workbook, "Z_robson", "CHAPMAN_ROBSON_Z", *table, "original")
    agree_fit(workbook, "Z_corrected", "CHAPMAN_ROBSON_Z", *table, "corrected")
    agree_fit(workbook, "Z_heincke", "HEINCKE_Z", *table)
    agree_fit(workbook, "Z_jackson", "JACKSON_Z", *table)


def agree_on_lengths(workbook, lengths, catch, linf, k, first, last):
    grown = lengths, catch, linf, k
    for method in ("regression", "poisson", "cumulative"):
        agree_fit(
            workbook, f"Z_{method}", "LENGTH_CATCH_CURVE_Z", *grown, first, last, method, limits=method != "cumulative"
        )
    agree_fit(workbook, "Z_bh", "BEVERTON_HOLT_TABLE_Z", *grown, first)
    agree_fit(workbook, "Z_sl", "SSENTONGO_LARKIN_Z", *grown, first)
    agree_fit(workbook, "Z_ea", "EHRHARDT_AULT_TABLE_Z", *grown, first, last)
    agree(workbook, "Z_over_K", call("POWELL_WETHERALL_ZK", lengths, catch, first, last))
    agree(workbook, "Linf_estimated", call("POWELL_WETHERALL_ZK", lengths, catch, first, last, "linf"))
    agree(workbook, "L_75", call("SELECTION_L50", *grown, first, last, None, "l75"))
