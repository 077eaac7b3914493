"""The printed formulas of real curves, judged with SciPy and nothing of valvefit's own."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

FILES = ["catalogue-curves.csv", "more-curves.csv"]
PROMISE = 1e-4

pytestmark = pytest.mark.skipif("VALVEFIT_REFERENCE_DATA" not in os.environ, reason="needs the reference data")


def rising_curves(name):
    """Opening and value of each curve that has seven points or more and never falls."""
    rows = {}
    with open(Path(os.environ["VALVEFIT_REFERENCE_DATA"]) / name, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows.setdefault(row["valve"], []).append((float(row["opening"]), float(row["coefficient"])))
    curves = (np.array(sorted(points)).T for points in rows.values())
    return [(x, y) for x, y in curves if len(x) >= 7 and all(np.diff(y) >= 0)]


def fit(cli, curves):
    lines = [f"V{index},{x},{y}" for index, curve in enumerate(curves) for x, y in zip(*curve, strict=True)]
    (cli.folder / "curves.csv").write_text("\n".join(["valve,opening (mm),kv", *lines]))
    return cli.json("fit", "curves.csv")["valves"]


def printed(valve, x):
    return eval(valve["formula"].replace("^", "**"), {"x": x, "exp": np.exp, "sqrt": np.sqrt})


def between_points(valve, x, y):
    pchip = PchipInterpolator(x, y)
    x, y = x[y > 0], y[y > 0]
    probes = (x[:-1, None] + np.diff(x)[:, None] * np.arange(1, 10) / 10).ravel()
    fair = np.array([np.interp(probes, x, y), pchip(probes), np.exp(PchipInterpolator(x, np.log(y))(probes))])
    values = printed(valve, probes)
    return max(0, (values / fair.max(0) - 1).max(), (1 - values / fair.min(0)).max())


def rounds_to_its_table(valve, x, y):
    def is_met(value, figure):
        decimals = len(f"{figure:g}".partition(".")[2])
        return abs(value / figure - 1) <= 0.02 or round(value, decimals) == figure

    return all(map(is_met, printed(valve, x[y > 0]), y[y > 0]))


def test_formulas_follow_their_tables_everywhere(cli):
    curves = [curve for name in FILES for curve in rising_curves(name)]
    valves, worst, between = fit(cli, curves), [], []
    for valve, (x, y) in zip(valves, curves, strict=True):
        worst.append(np.abs(printed(valve, x[y > 0]) / y[y > 0] - 1).max())
        between.append(between_points(valve, x, y))
        assert valve["accuracy"]["between_points"] == pytest.approx(between[-1], abs=1.1 * PROMISE)
        assert [valve["points"][end]["fitted"] for end in (0, -1)] == [y[0], y[-1]]
        assert valve["characteristic"]["kvs"] == y[-1]
        fine = printed(valve, np.linspace(x[0], x[-1], 4001))
        assert fine[[0, -1]] == pytest.approx(y[[0, -1]], rel=PROMISE, abs=0)
        assert fine.min() >= 0 and np.diff(fine).min() >= -1e-13 * y[-1]
    degrees = [valve["model"]["degree"] for valve in valves]
    kneed = sum(valve["model"]["kind"] == "kneed" for valve in valves)
    for name, figures in [("worst point", worst), ("between points", between)]:
        print(name, "median, 90th percentile and largest:", np.round(100 * np.percentile(figures, [50, 90, 100]), 3))
    print("degree", np.percentile(degrees, [50, 90, 100]), "with knees", kneed)
    too_long = sum(valve["model"]["terms"] > len(x) for valve, (x, _) in zip(valves, curves, strict=True))
    rounded = [index for index, error in enumerate(np.maximum(worst, between)) if error > 0.02]
    print("more terms than points", too_long, "beyond 2 %, by their rounding", len(rounded))
    for index in rounded:
        assert "within-rounding" in [warning["code"] for warning in valves[index]["warnings"]]
        assert max(worst[index], between[index]) <= 0.05 and rounds_to_its_table(valves[index], *curves[index])
    assert len(valves) == 535 and too_long <= 0.05 * len(valves) and np.median(degrees) <= 6


@pytest.mark.parametrize("name", FILES)
def test_formulas_predict_a_left_out_point_as_well_as_pchip(cli, name):
    curves = rising_curves(name)
    trials = [(owner, x, y, i) for owner, (x, y) in enumerate(curves) for i in range(1, len(x) - 1) if y[i] > 0]
    reduced = [(np.delete(x, i), np.delete(y, i)) for _, x, y, i in trials]
    errors = [[] for _ in curves]
    for valve, rest, (owner, x, y, i) in zip(fit(cli, reduced), reduced, trials, strict=True):
        errors[owner].append(np.abs(np.array([printed(valve, x[i]), PchipInterpolator(*rest)(x[i])]) / y[i] - 1))
    own, pchip = 100 * np.median([np.mean(each, axis=0) for each in errors], axis=0)
    print(f"{name}: {own:.2f} % against PCHIP's {pchip:.2f} %")
    assert own <= pchip
