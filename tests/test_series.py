"""A series' formula in every form that it is handed over in, and its findings on real catalogues."""

import csv
import ctypes
import json
import os
import re
import runpy
import subprocess

import numpy as np
import openpyxl
import pytest
from test_formulas import FILES

X = np.arange(0.0, 101, 10)
NAMES = [f'=1 DN{dn} */ "<b>\\ &%' for dn in (25, 32, 40)]
KINDS = ["polynomial", "power-exponential", "squared-polynomial", "root-polynomial"]


def printed(series, size, x):
    return eval(series["formula"].replace("^", "**"), {"x": x, "exp": np.exp, "sqrt": np.sqrt, **size["coefficients"]})


def write(cli, shut):
    """Three sizes, of which the last is shut up to this opening."""
    rows = [
        (name, x, round(kvs * (max(x - start, 0) / (100 - start)) ** power, 3), "B7 */ <>")
        for name, kvs, power, start in zip(NAMES, [10, 16, 25], [1.5, 1.7, 1.3], [0, 0, shut], strict=True)
        for x in X
    ]
    with open(cli.folder / "s.csv", "w", newline="") as file:
        csv.writer(file).writerows([("valve", "opening (%)", "kv", "series"), *rows])
    return np.reshape([row[2] for row in rows], (3, -1))


@pytest.mark.parametrize("shut", [0, 20])
@pytest.mark.parametrize("kind", KINDS)
def test_the_formula_and_its_code_have_the_stated_error(cli, kind, shut):
    tables, folder = write(cli, shut), cli.folder
    outputs = [f"-os.{ending}" for ending in ("py", "c", "js")]
    (series,) = cli.json("series", "s.csv", "--terms=5", f"--model={kind}", *outputs)["series"]
    flags = ["-std=c99", "-pedantic", "-Wall", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, "s.c", "-o", "s.so", "-lm"], cwd=folder, check=True)
    (name,) = re.findall(r"^double (\w+)", (folder / "s.c").read_text(), re.MULTILINE)
    in_c = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_uint, ctypes.c_double)((name, ctypes.CDLL(folder / "s.so")))
    in_python = runpy.run_path(folder / "s.py")[name]
    for row, (size, table) in enumerate(zip(series["sizes"], tables, strict=True)):
        values = printed(series, size, X)
        assert np.abs(values[table > 0] / table[table > 0] - 1).max() == pytest.approx(size["worst_point"], abs=1.1e-4)
        assert not values[table == 0].any() and np.diff(printed(series, size, np.linspace(0, 100, 999))).min() >= 0
        script = f"console.log(JSON.stringify({X.tolist()}.map(x => require('./s.js').{name}(process.argv[1], x))))"
        in_js = json.loads(subprocess.check_output(["node", "-e", script, size["name"]], cwd=folder))
        for own in [in_js, [in_c(row, x) for x in X], [in_python(size["name"], x) for x in X]]:
            assert own == pytest.approx(values, rel=1e-9)
    assert np.isnan(in_c(0, 101)) and np.isnan(in_c(3, 50))


def test_the_workbook_is_live_and_the_pages_keep_names_as_text(cli, office):
    write(cli, 20)
    (series,) = cli.json("series", "s.csv", "-os.xlsx", "-os.tex", "-os.html")["series"]
    workbook = openpyxl.load_workbook(cli.folder / "s.xlsx")
    for row, opening in zip((7, 8, 9), (37.5, 101, 64), strict=True):
        workbook.active.cell(row, 2, opening)
    workbook.save(cli.folder / "entered.xlsx")
    sheet = openpyxl.load_workbook(office([cli.folder / "entered.xlsx"], "xlsx")[0], data_only=True).active
    assert [sheet.cell(row, 1).value for row in (7, 8, 9)] == NAMES and sheet["C8"].value == "#N/A"
    expected = [printed(series, series["sizes"][0], 37.5), printed(series, series["sizes"][2], 64)]
    assert [sheet["C7"].value, sheet["C9"].value] == pytest.approx(expected, rel=1e-9)
    subprocess.run(["pdflatex", "-halt-on-error", "s.tex"], cwd=cli.folder, check=True, capture_output=True)
    assert not re.search("<b>|<>", (cli.folder / "s.html").read_text())


def reference_series(folder):
    """The open points of each size, for every series of three sizes or more at the same openings."""
    curves, series = {}, {}
    for name in FILES:
        with open(folder / name, encoding="utf-8") as file:
            for row in csv.DictReader(file):
                curves.setdefault(row["valve"], []).append((float(row["opening"]), float(row["coefficient"])))
    for name, points in curves.items():
        x, y = np.array(sorted(point for point in points if point[1] > 0)).T
        family = re.sub(r"row\d+|NPS\S+|DN\d+|bore \S+|\d+-\d+-\d+|\S*\din\b|\dx\d|port\S+", "", name)
        if len(x) >= 6 and all(np.diff(y) >= 0):
            series.setdefault((family, tuple(x)), []).append(y)
    return [(key[1], sizes) for key, sizes in sorted(series.items()) if len(sizes) >= 3]


@pytest.mark.skipif("VALVEFIT_REFERENCE_DATA" not in os.environ, reason="needs the reference data")
def test_planted_errors_are_named_at_their_cell(cli, reference):
    random, lines, planted, clean = np.random.default_rng(1), ["series,valve,opening (mm),kv"], {}, {}

    def add(x, sizes):
        series = f"S{len(lines)}"
        for size, y in enumerate(sizes):
            lines.extend(f"{series},V{size},{opening},{value}" for opening, value in zip(x, y, strict=True))
        return series

    for number, (x, sizes) in enumerate(reference_series(reference)):
        clean |= {(series, f"V{size}"): number % 2 for series in [add(x, sizes)] for size in range(len(sizes))}
        for size in [*range(len(sizes))] * 3:
            y, point = sizes[size].copy(), random.integers(len(x))
            y[point] = float(f"{y[point] * (1 + random.choice([-1, 1]) * random.uniform(0.15, 0.3)):.4g}")
            if all(np.diff(y) >= 0):
                planted[add(x, [*sizes[:size], y, *sizes[size + 1 :]]), f"V{size}"] = number % 2, x[point]
    (cli.folder / "planted.csv").write_text("\n".join(lines))
    found = {
        (series["name"], finding["name"].split()[0]): finding["opening"]
        for series in cli.json("series", "planted.csv", "--terms=1")["series"]
        for finding in series["findings"]
    }
    for halves in ([0], [1], [0, 1]):
        hits = [found.get(key) == opening for key, (half, opening) in planted.items() if half in halves]
        alarms = [key in found for key, half in clean.items() if half in halves]
        print(halves, f"named {np.mean(hits):.1%} of {len(hits)}; alarms {np.mean(alarms):.1%} of {len(alarms)}")
    assert np.mean(hits) >= 0.6 and np.mean(alarms) <= 0.03
