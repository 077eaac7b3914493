"""What `compare` gives for a paper, worked out again with NumPy and SciPy."""

import re
import subprocess
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from scipy.stats import t

OPENINGS = np.arange(10, 101, 10)


@pytest.fixture
def tables(cli):
    """Twelve series of four sizes. The sizes of a series share their bend and their wiggles."""
    random, lines, tables = np.random.default_rng(1), ["series,valve,opening (%),kv"], []
    for series in range(12):
        steps = np.diff((OPENINGS / 100) ** random.uniform(0.7, 2.5), prepend=0) * random.lognormal(0, 0.1, 10)
        for size in [25, 32, 40, 50]:
            values = np.round(size**2 * np.cumsum(steps * random.lognormal(0, 0.02, 10)), 2)
            lines += [f"S{series},DN{size},{x},{y}" for x, y in zip(OPENINGS, values, strict=True)]
            tables.append(values)
    (cli.folder / "t.csv").write_text("\n".join(lines))
    return tables


def test_the_interval_of_a_difference_from_pchip_allows_for_series(cli, tables):
    result = cli.json("compare", "t.csv")
    valves = sorted(result["valves"], key=lambda valve: valve["series"])
    left_out = [{score["name"]: score["loo"] for score in valve["methods"]} for valve in valves]
    paired = {method["name"]: method["from_pchip"] for method in result["methods"]}
    assert paired["pchip"] is None and len(left_out) == len(tables)
    for name in ["default", "spreadsheet-trendline"]:
        differences = np.array([own[name] - own["pchip"] for own in left_out])
        below = (differences < np.median(differences)).reshape(12, 4).mean(axis=1)
        reach = t.ppf(0.975, 11) * max(below.std(ddof=1) / np.sqrt(12), 0.5 / np.sqrt(48))
        expected = np.quantile(differences, [0.5 - reach, 0.5, 0.5 + reach])
        assert [paired[name][key] for key in ["low", "median", "high"]] == pytest.approx(expected)
        assert paired[name]["by_series"]


def test_error_against_terms_is_over_the_same_valves(cli, tables):
    scores = {(own["name"], own["terms"]): own for own in cli.json("compare", "t.csv", "--by-terms")["by_terms"]}
    assert {own["valves"] for own in scores.values()} == {48} and len(scores) == 21

    def left_out(y, degree):
        def error(i):
            return np.polyval(np.polyfit(np.delete(OPENINGS, i), np.delete(y, i), degree), OPENINGS[i]) / y[i] - 1

        return 100 * np.mean([abs(error(i)) for i in range(1, 9)])

    for terms in range(2, 9):
        expected = np.median([left_out(y, terms - 1) for y in tables])
        assert scores["spreadsheet-trendline", terms]["loo_median"] == pytest.approx(expected, rel=1e-5)
        assert scores["short", terms]["larger_error_median"] < scores["polynomial", terms]["larger_error_median"]


def test_figures_and_tables_open_in_other_programs(cli, tables):
    result = cli.json("compare", "t.csv", "-o", "f.svg", "-o", "f.pdf", "-o", "t.tex")
    subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], cwd=cli.folder, check=True, capture_output=True)
    assert "Overfull" not in (cli.folder / "t.log").read_text()

    def text(name):
        return subprocess.check_output(["pdftotext", "-layout", name, "-"], cwd=cli.folder, text=True)

    row = re.search(r"Spreadsheet trendline +48 .*", text("t.pdf"))[0]
    trendline = next(method for method in result["methods"] if method["name"] == "spreadsheet-trendline")
    assert f"{trendline['loo_median']:.2f}" in row and f"{trendline['from_pchip']['high']:.2f}" in row
    for figure in [text("f.pdf"), "".join(ET.parse(cli.folder / "f.svg").getroot().itertext())]:
        assert "Difference from PCHIP" in figure and "number of terms, n = 48" in figure
