"""Short formulas, judged with SciPy at openings that the fitter never looks at."""

import os

import numpy as np
import pytest
import valvefit
from numpy.polynomial.chebyshev import chebvander
from scipy.interpolate import PchipInterpolator
from scipy.optimize import linprog
from test_formulas import FILES, printed, rising_curves

SHARES = np.array([0, 0.013, *np.arange(0.037, 1, 0.059), 0.992])
needs_reference = pytest.mark.skipif("VALVEFIT_REFERENCE_DATA" not in os.environ, reason="needs the reference data")


def envelope(x, y, shares):
    probes = np.append((x[:-1, None] + np.diff(x)[:, None] * shares).ravel(), x[-1])
    curves = [np.interp(probes, x, y), PchipInterpolator(x, y)(probes), np.exp(PchipInterpolator(x, np.log(y))(probes))]
    return probes, np.min(curves, axis=0), np.max(curves, axis=0)


def larger_error(valve, x, y):
    probes, low, high = envelope(x, y, SHARES)
    values = printed(valve, probes)
    return max((values / high - 1).max(), (1 - values / low).max())


def least_error(x, y, kind, terms):
    """By HiGHS, with the formula rising on a grid."""
    probes, low, high = envelope(x, y, np.arange(20) / 20)
    basis = chebvander(2 * (probes - x[0]) / np.ptp(x) - 1, terms - 1)
    if kind == "power-exponential":
        basis[:, -1] = np.log(probes)
    low, high = (np.sqrt(edge) if kind == "squared-polynomial" else np.log(edge) for edge in (low, high))
    under, over = (low, high) if kind == "squared-polynomial" else (np.ones_like(low),) * 2
    rows = np.vstack([np.c_[basis, -over], np.c_[-basis, -under], np.c_[-np.diff(basis, axis=0), 0 * low[1:]]])
    bounds = [(None, None)] * (terms - 1) + [(-12, 12) if kind == "power-exponential" else (None, None), (0, None)]
    error = linprog([0] * terms + [1], rows, np.r_[high, -low, 0 * low[1:]], bounds=bounds).fun
    return 2 * error / (1 + error**2) if kind == "squared-polynomial" else np.tanh(error)


@pytest.mark.parametrize("kind", ["log-polynomial", "power-exponential", "squared-polynomial"])
def test_no_formula_of_the_form_has_a_smaller_error(kind):
    random, x = np.random.default_rng(4), np.arange(10.0, 101, 10)
    for terms in [2, 3, 4, 5, 6, 8] * 3:
        y = np.cumsum(random.uniform(0.5, 1.5, 10) * random.uniform(0.6, 1.6) ** np.arange(10))
        valve = valvefit.fit_curve(x, y, model=kind, terms=terms, treat_as="table", coefficient="kv").to_dict()
        assert larger_error(valve, x, y) < 1.02 * least_error(x, y, kind, terms) + 1e-3


@needs_reference
def test_real_curves_get_short_formulas(cli):
    curves = [(x, y) for name in FILES for x, y in rising_curves(name) if y[0] > 0 and all(np.diff(y) > 0)]
    lines = [f"V{index},{x},{y}" for index, curve in enumerate(curves) for x, y in zip(*curve, strict=True)]
    (cli.folder / "curves.csv").write_text("\n".join(["valve,opening (mm),kv", *lines]))

    def judged(terms):
        valves = cli.json("fit", "curves.csv", "--terms", terms)["valves"]
        errors = np.array([larger_error(valve, *curve) for valve, curve in zip(valves, curves, strict=True)])
        lengths, counts = np.array([(len(valve["formula"]), valve["model"]["terms"]) for valve in valves]).T
        for valve, (x, y) in zip(valves, curves, strict=True):
            assert np.diff(printed(valve, np.linspace(x[0], x[-1], 2001))).min() >= -1e-13 * y[-1]
        print(terms, np.round(100 * np.percentile(errors, [50, 90]), 2), np.percentile(lengths, 90), counts.mean())
        return valves, errors, lengths, counts

    for terms in (4, 5, 6, 8):
        _, errors, lengths, counts = judged(terms)
        assert counts.max() <= terms
        assert terms != 5 or (np.median(errors) <= 0.013 and np.percentile(lengths, 90) <= 150)
    valves, errors, _, counts = judged("auto")
    by_rounding = np.array([any(own["code"] == "within-rounding" for own in valve["warnings"]) for valve in valves])
    print(by_rounding.sum(), "by rounding; the others reach", errors[~by_rounding].max())
    assert len(curves) == 476 and counts.mean() <= 5.8
    assert errors[~by_rounding].max() <= 0.02 and errors.max() <= 0.05
