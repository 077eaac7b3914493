"""Charts of known laws, drawn in many styles, come back within their limit or with a warning. None is quietly wrong.

VALVEFIT_SEEDS, such as 1000-1200, draws other charts.
"""

import json
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from plotting.charts import UNITS, Chart
from plotting.programs import scanned, with_gnuplot, with_matplotlib, workbook

SEEDS = range(*map(int, os.environ.get("VALVEFIT_SEEDS", "0-30").split("-")))
PROGRAMS = {"matplotlib": (with_matplotlib, 0), "gnuplot": (with_gnuplot, 10_000)}
# The largest error, as a share of the full scale, and the least share of charts that are read within it.
LIMITS = {"pdf": (0.002, 0.9), "svg": (0.002, 0.9), "png": (0.007, 0.7), "jpg": (0.01, 0.7)}


def errors(chart, valve, curve):
    """For each point, its error as a share of the full scale, and whether its uncertainty holds the truth."""
    openings, values, doubts = np.array([list(point.values()) for point in curve["points"]]).T
    truth = chart.truth(valve, openings)
    return np.abs(chart.shares(values) - chart.shares(truth)), np.abs(values - truth) <= doubts


def outcome(cli, chart, path, flags, limit):
    """`exact`, or what is amiss; whether anything was said of it; and the errors and the holding of all points."""
    found = json.loads(cli.run("digitise", path, *flags, "--format", "json", statuses=(0, 1, 2)) or "{}")
    curves = [curve for own in found.get("charts", []) for curve in own["curves"]]
    warnings = [warning for own in found.get("charts", []) for warning in own["warnings"]]
    is_said = not curves or any(warning["code"] != "assumed-of-a-chart" for warning in warnings)
    nearest = [min(chart.valves, key=lambda valve: errors(chart, valve, curve)[0].mean()) for curve in curves]
    measured = [errors(chart, valve, curve) for valve, curve in zip(nearest, curves, strict=True)]
    pairs = list(zip(nearest, curves, strict=True))
    faults = {
        "count": sorted(valve.name for valve in nearest) != [valve.name for valve in chart.valves],
        "error": any(error.max() > limit for error, _ in measured),
        "short": any(curve["points"][-1]["opening"] < 0.985 * chart.travel for curve in curves),
        "late": any(curve["points"][0]["opening"] > 0.21 * chart.travel for curve in curves),
        "name": any(curve["name"] != valve.name for valve, curve in pairs) and not flags,
        "unit": any(
            (c["opening_unit"], c["coefficient_unit"]) != (UNITS[chart.unit], chart.coefficient) for c in curves
        ),
    }
    return next((fault for fault, holds in faults.items() if holds), "exact"), is_said, measured


def check(cli, charts, paths, has_text):
    limit, least_exact = LIMITS[paths[0].suffix[1:]]

    def read(chart, path):
        return outcome(cli, chart, path, [] if has_text else chart.flags(), limit)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = dict(zip((chart.seed for chart in charts), pool.map(read, charts, paths), strict=True))
    said = {seed: kind for seed, (kind, is_said, _) in outcomes.items() if kind != "exact" and is_said}
    quiet = {seed: kind for seed, (kind, is_said, _) in outcomes.items() if kind != "exact" and not is_said}
    alarms = Counter(is_said for kind, is_said, _ in outcomes.values() if kind == "exact")
    curves = [curve for _, _, measured in outcomes.values() for curve in measured]
    worst, held = [100 * error.max() for error, _ in curves], np.concatenate([holds for _, holds in curves]).mean()
    print(
        f"\n{alarms.total()} of {len(outcomes)} within {limit:.1%}, {alarms[True]} of them with a warning;"
        f" a curve's worst point: median {np.median(worst):.3f} %, p90 {np.percentile(worst, 90):.3f} %;"
        f" uncertainty holds {held:.1%}\nsaid: {said}\nquiet: {quiet}"
    )
    assert not quiet
    assert alarms.total() >= least_exact * len(outcomes)
    assert held >= 0.95


def drawn(program, folder, ending, has_text):
    draw, first = PROGRAMS[program]
    charts = [Chart(first + seed) for seed in SEEDS]
    paths = [folder / f"{chart.seed}.{ending}" for chart in charts]
    for chart, path in zip(charts, paths, strict=True):
        draw(chart, path, has_text)
    return charts, paths


@pytest.mark.parametrize("ending", ["pdf", "svg"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_vectors_with_text(cli, tmp_path, program, ending):
    check(cli, *drawn(program, tmp_path, ending, True), True)


def test_vectors_with_outlines_for_text(cli, tmp_path):
    check(cli, *drawn("matplotlib", tmp_path, "svg", False), False)


def test_spreadsheet_charts(cli, tmp_path, office):
    charts = [Chart(20_000 + seed) for seed in SEEDS]
    for chart in charts:
        # A spreadsheet names curves only in its legend.
        for valve, colour in zip(chart.valves, ["#4472c4", "#ed7d31", "#70ad47", "#000000"], strict=False):
            valve.colour = colour if chart.pens == "black" else valve.colour
        workbook(chart, tmp_path / f"{chart.seed}.xlsx")
    check(cli, charts, office([tmp_path / f"{chart.seed}.xlsx" for chart in charts], "pdf"), True)


@pytest.mark.parametrize("ending", ["png", "jpg"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_pictures(cli, tmp_path, program, ending):
    charts, pictures = drawn(program, tmp_path, "png", False)
    paths = [picture.with_suffix(f".{ending}") for picture in pictures]
    for chart, picture, path in zip(charts, pictures, paths, strict=True):
        scanned(chart, picture, path)
    check(cli, charts, paths, False)
