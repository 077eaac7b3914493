"""Exports are run, and held against the model."""

import ctypes
import json
import math
import re
import runpy
import subprocess

import blark
import numpy as np
import openpyxl
import pytest
import rumoca
import valvefit
import wntr
from epyt import epanet
from scipy.interpolate import Akima1DInterpolator

SHORT = ["power-exponential", "squared-polynomial", "root-polynomial"]
NAMES = [
    '*/ "; import os #\\',
    "蝶阀 <script>",
    "=1+1",
    "class",
    "CLASS",
    "3-way (* ??/",
    "knee",
    *SHORT,
    "x" * 80,
    "x" * 81,
]
X = np.linspace(0, 100, 41)
GROWTH = np.round(100 * 50 ** (X / 100 - 1), 1)
PROMISE = 1e-4


@pytest.fixture
def valves(tmp_path):
    """Every form of model, a degree-20 one among them, under names that could break generated code."""
    cases = [
        (X, GROWTH, dict(model="polynomial", degree=20)),
        (X, GROWTH, dict(model="log-polynomial", degree=20, coefficient="cv")),
        (X[4::4], GROWTH[4::4], dict(model="pchip")),
        (X[4::4], np.sqrt(X[4::4]), dict(model="quick-opening")),
        (X[4::4], X[4::4] ** 1.5, dict(degree=4, through_origin=True)),
        (X[4::4], GROWTH[4::4], dict()),
        (X[4::4], [2.5, 3, 23.6, 32, 43, 59, 80, 108, 146, 150], dict(coefficient="cv")),
        *[(X[4::4], GROWTH[4::4], dict(model=kind, terms=5, coefficient="cv")) for kind in SHORT],
        (X[4::4], 2 + X[4::4], dict(model="linear", full_travel=120)),
        (X[::4], GROWTH[::-4], dict()),
    ]
    units = dict(opening_unit="percent", coefficient="kv")
    fits = [
        valvefit.fit_curve(x, y, name=name, **units | options)
        for name, (x, y, options) in zip(NAMES, cases, strict=True)
    ]
    assert fits[NAMES.index("knee")].model["kind"] == "kneed"
    valvefit.Catalogue(fits).save(tmp_path / "valves.json")
    return fits


def probes(valve):
    """Openings, and the model's Kv at each."""
    openings = np.linspace(*valve.model["range"], 57)
    return openings, valve(openings) * (0.8649777 if valve.to_dict()["coefficient_unit"] == "cv" else 1)


def assert_functions_hold(valve, kv, dp, flow, opening):
    """Each function returns NaN outside its range."""
    openings, expected = probes(valve)
    assert [kv(x) for x in openings] == pytest.approx(expected, rel=PROMISE)
    assert [dp(x, 3.0) for x in openings] == pytest.approx(100 * (3 / expected) ** 2, rel=PROMISE)
    assert [flow(x, 25.0) for x in openings] == pytest.approx(expected / 2, rel=PROMISE)
    assert [opening(value) for value in expected] == pytest.approx(openings, abs=100 * PROMISE)
    outside = [
        kv(openings[0] - 1),
        kv(101.0),
        kv(math.nan),
        dp(101.0, 1.0),
        flow(50.0, -1.0),
        opening(1.01 * max(expected)),
    ]
    assert all(math.isnan(value) for value in outside)


def test_python(cli, valves, tmp_path):
    def guarded(function):
        def call(*arguments):
            try:
                return function(*arguments)
            except ValueError:
                return math.nan

        return call

    cli.run("export", "valves.json", "--to", "python", "-o", "formulas.py")
    exported = runpy.run_path(tmp_path / "formulas.py")["VALVES"]
    assert [entry["name"] for entry in exported] == NAMES
    for valve, entry in zip(valves, exported, strict=True):
        assert_functions_hold(valve, *(guarded(entry[key]) for key in ("kv", "dp", "flow", "opening")))


def test_c(cli, valves, tmp_path):
    source = cli.run("export", "valves.json", "--to", "c")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(
        ["cc", *flags, "-x", "c", "-", "-o", tmp_path / "valves.so", "-lm"], input=source.encode(), check=True
    )
    library = ctypes.CDLL(tmp_path / "valves.so")

    def function(name, count):
        return ctypes.CFUNCTYPE(*[ctypes.c_double] * (count + 1))((name, library))

    for valve, name in zip(valves, re.findall(r"^double (\w+)_kv\(", source, re.MULTILINE), strict=True):
        parts = {"kv": 1, "dp": 2, "flow": 2, "opening": 1}
        assert_functions_hold(valve, *(function(f"{name}_{part}", count) for part, count in parts.items()))


def test_javascript(cli, valves, tmp_path):
    cli.run("export", "valves.json", "--to", "javascript", "-o", "formulas.js")
    server = """
        const { VALVES } = require("./formulas.js");
        require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
          const [name, part, ...numbers] = JSON.parse(line);
          try { console.log(VALVES.find((valve) => valve.name === name)[part](...numbers.map(Number))); }
          catch (error) { console.log(error instanceof RangeError ? NaN : "broken"); }
        });
    """
    with subprocess.Popen(
        ["node", "-e", server], cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as node:

        def remote(name, part):
            def call(*numbers):
                print(json.dumps([name, part, *map(str, numbers)]), file=node.stdin, flush=True)
                return float(node.stdout.readline())

            return call

        for valve in valves:
            assert_functions_hold(valve, *(remote(valve.name, part) for part in ("kv", "dp", "flow", "opening")))


def test_the_workbook_is_recalculated_by_libreoffice(cli, valves, tmp_path, office):
    cli.run("export", "valves.json", "--to", "excel", "-o", "formulas.xlsx")
    chosen = [0, 1, 17, 40, 56, None]
    for probe in chosen:
        workbook = openpyxl.load_workbook(tmp_path / "formulas.xlsx")
        for row, valve in zip(workbook["Calculator"].iter_rows(min_row=5), valves, strict=True):
            opening, kv = (101, 1e6) if probe is None else (float(column[probe]) for column in probes(valve))
            row[4].value, row[6].value, row[8].value, row[10].value = opening, 3, 25, kv
        workbook.save(tmp_path / f"{probe}.xlsx")
    for probe, path in zip(chosen, office([tmp_path / f"{probe}.xlsx" for probe in chosen], "xlsx"), strict=True):
        rows = openpyxl.load_workbook(path, data_only=True)["Calculator"].iter_rows(min_row=5, values_only=True)
        for row, valve in zip(rows, valves, strict=True):
            assert row[0] == valve.name
            if probe is None:
                assert row[5:12:2] == ("#N/A",) * 4
            else:
                opening, kv = (column[probe] for column in probes(valve))
                assert row[5:10:2] == pytest.approx((kv, 100 * (3 / kv) ** 2, kv / 2), rel=PROMISE)
                assert row[11] == pytest.approx(opening, abs=100 * PROMISE)


@pytest.mark.parametrize("step", [1, -1])
def test_a_dead_band_and_a_plateau_are_exact_in_code_and_in_the_workbook(cli, tmp_path, office, step):
    values = [0, 0, 0, 5, 10, 15, 20, 25, 30, 30, 30][::step]
    rows = "".join(f"{10 * i},{value}\n" for i, value in enumerate(values))
    (tmp_path / "t.csv").write_text("opening (%),kv\n" + rows)
    shut, level, first_level = (13, 93, 80) if step > 0 else (87, 7, 0)
    cli.run("export", "t.csv", "--to", "python", "-o", "t.py")
    (entry,) = runpy.run_path(tmp_path / "t.py")["VALVES"]
    assert [entry["kv"](x) for x in (shut, 50, level)] == [0, 15, 30]
    assert entry["opening"](30) == pytest.approx(first_level, abs=1e-6)

    cli.run("export", "t.csv", "--to", "excel", "-o", "t.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "t.xlsx")
    workbook["Calculator"]["E5"], workbook["Calculator"]["K5"] = shut, 30
    workbook.save(tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(office([tmp_path / "t.xlsx"], "xlsx")[0], data_only=True)["Calculator"]
    assert (sheet["F5"].value, sheet["L5"].value) == (0, pytest.approx(first_level, abs=1e-6))


def epanet_losses(path, demand):
    """The loss in metres of each valve of an input file, at one flow in m³/h."""
    text = re.sub(r"^(\w+_out 0) \S+$", rf"\1 {demand}", path.read_text(), flags=re.MULTILINE)
    path.write_text(text)
    network = epanet(str(path), display_msg=False, display_warnings=False)
    network.openHydraulicAnalysis()
    network.initializeHydraulicAnalysis(0)
    network.runHydraulicAnalysis()
    losses = dict(zip(network.getLinkNameID(), network.getLinkHeadloss(), strict=True))
    network.closeHydraulicAnalysis()
    network.unload()
    return [loss for name, loss in losses.items() if name != "feed"]


@pytest.mark.parametrize("opening", ["10%", "23%", "50%", "77%"])
def test_epanet_agrees_with_solve(cli, valves, tmp_path, opening):
    # The last valve falls, which EPANET's curve cannot.
    cli.run("export", "valves.json", "--to", "epanet", "--opening", opening, "-o", "valves.inp", statuses=(1,))
    solved = [
        cli.json("solve", "valves.json", f"--valve={name}", "--opening", opening, "--flow=2m3/h") for name in NAMES[:-1]
    ]
    expected = np.repeat([solution["dp_kpa"] / 9.80665 for solution in solved], 2)
    losses = epanet_losses(tmp_path / "valves.inp", 2)
    print(f"worst difference {np.abs(losses / expected - 1).max():.1e}")
    assert losses == pytest.approx(expected, rel=0.01)


def test_epanet_takes_percent_and_not_fractions(cli, tmp_path):
    (tmp_path / "t.csv").write_text("dn,opening,kv\n50,0,0\n50,0.5,10\n50,1,40\n")
    cli.run("export", "t.csv", "--to", "epanet", "--opening", "50%", "-o", "t.inp")
    assert epanet_losses(tmp_path / "t.inp", 10) == pytest.approx([10.195] * 2, rel=0.003)


def test_modelica_tables_meet_the_rules_of_the_library(cli, valves):
    text = cli.run("export", "valves.json", "--to", "modelica", statuses=(1,))
    tables = re.findall(r"y = \{(.*?)\},\s*phi = \{(.*?)\}", text)
    for valve, table in zip(valves[:-1], tables, strict=True):
        y, phi = (np.array(column.split(","), dtype=float) for column in table)
        assert (y[0], y[-1], phi[-1]) == (0, 1, 1) and phi[0] > 0 and all(np.diff(y) > 0) and all(np.diff(phi) > 0)
        openings, kv = probes(valve)
        assert np.interp(openings / 100, y, phi) == pytest.approx(kv / kv[-1], rel=2e-3)


def test_names_cannot_leave_their_place_in_structured_text_or_latex(cli, valves):
    text = cli.run("export", "valves.json", "--to", "st")
    functions = re.findall(r"^FUNCTION (\S+) :", re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL), re.MULTILINE)
    assert text.count("(*") == text.count("*)") and len(set(functions)) == 4 * len(valves)
    assert all(re.fullmatch(r"[a-z](_?[a-z0-9])*", name) and len(name) <= 31 for name in functions)
    latex = cli.run("export", "valves.json", "--to", "latex")
    assert r"\subsection*{*/ \textquotedbl{}; import os \#\textbackslash{}}" in latex


def test_blark_parses_the_structured_text(cli, valves):
    parsed = blark.parse_source_code(cli.run("export", "valves.json", "--to", "st"))
    assert parsed.exception is None and len(parsed.transform().items) == 4 * len(valves)


def test_no_reference_curve_falls_under_akimas_spline(cli, reference):
    text = cli.run("export", reference / "catalogue-curves.csv", "--to", "modelica", statuses=(0, 1))
    tables = re.findall(r"y = \{(.*?)\},\s*phi = \{(.*?)\}", text)
    for table in tables:
        y, phi = (np.array(column.split(","), dtype=float) for column in table)
        values = Akima1DInterpolator(y, phi)(np.interp(np.arange(8 * len(y) - 7) / 8, np.arange(len(y)), y))
        assert values.min() > 0 and np.diff(values).min() >= 0
    print(f"{len(tables)} curves")
    assert len(tables) >= 448


def test_rumoca_simulates_the_modelica_records(cli, valves, tmp_path):
    text = cli.run("export", "valves.json", "--to", "modelica", statuses=(1,))
    # The library's record, and a model that strokes a valve along its table.
    text = text.replace("Buildings.Fluid.Actuators.Valves.Data.Generic", "Generic")
    text += "record Generic parameter Real y[:]; parameter Real phi[size(y, 1)]; end Generic;\n"
    names = re.findall(r"record (\w+)_table", text)
    for index, name in enumerate(names):
        text += f"""model Stroke{index}
          parameter Valves.{name}_table t;
          Real kv = Valves.{name}_kvs * (t.phi[1] + sum((t.phi[i + 1] - t.phi[i])
            * min(1, max(0, (time - t.y[i]) / (t.y[i + 1] - t.y[i]))) for i in 1:size(t.y, 1) - 1));
          Real passed(start = 0, fixed = true);
        equation
          der(passed) = kv;
        end Stroke{index};
        """
    (tmp_path / "valves.mo").write_text(text)
    for index in (0, 5, 6):
        model = rumoca.Session().load(str(tmp_path / "valves.mo"), model=f"Stroke{index}")
        frame = model.simulate(t=(0, 1), dt=0.05).to_dataframe()
        openings, kv = probes(valves[index])
        expected = valves[index](np.linspace(0, 100, 21)[2:]) * kv[-1] / valves[index](openings[-1])
        assert frame["kv"].to_numpy()[2:] == pytest.approx(expected, rel=0.01)


def test_pdflatex_loses_nothing_unannounced(cli, valves, tmp_path):
    rows = "".join(f"Long 1⅜″ Δp,{percent},{percent**1.5:.4g}\n" for percent in range(1, 101))
    (tmp_path / "long.csv").write_text("valve,opening (%),kv\n" + rows)
    for name, arguments in [("all", ["valves.json"]), ("long", ["long.csv", "--model=pchip"])]:
        cli.run("export", *arguments, "--to", "latex", "-o", f"{name}.tex")
        run = subprocess.run(["pdflatex", "-halt-on-error", name], cwd=tmp_path, capture_output=True, input=b"")
        assert run.returncode == 0 and rb"Overfull \vbox" not in run.stdout, run.stdout[-800:]
        assert b"Missing character" not in (tmp_path / f"{name}.log").read_bytes()
    printed = subprocess.check_output(["pdftotext", "-layout", "long.pdf", "-"], cwd=tmp_path, text=True)
    assert len(re.findall(r"^ *\d+ +[\d.]+ +[\d.]+ ", printed, re.MULTILINE)) == 99 and "3/8" in printed
    with pytest.warns(valvefit.ValvefitWarning, match="蝶阀"):
        valvefit.export(valves[1], to="latex")


def test_wntr_opens_the_file_without_pcv_lines(cli, data, tmp_path):
    cli.run("export", data / "stad.csv", "--to", "epanet", "--gpv-only", "-o", "valves.inp")
    network = wntr.network.WaterNetworkModel(str(tmp_path / "valves.inp"))
    assert [valve.valve_type for _, valve in network.valves()] == ["GPV"] * 7


def test_the_first_sheet_picks_the_valve_and_setting_that_select_does(cli, data, tmp_path, office):
    cli.run("export", data / "stad.csv", "--to", "excel", "-o", "range.xlsx")
    random, duties = np.random.default_rng(15), []
    for index in range(20):
        flow_unit, in_m3h = [("m³/h", 1), ("l/s", 3.6), ("l/h", 1e-3), ("gpm", 0.2271)][index % 4]
        drop_unit, in_kpa = [("kPa", 1), ("bar", 100), ("psi", 6.895)][index % 3]
        kv, kpa = 10 ** random.uniform(-0.9, 1.5), random.uniform(3, 60)
        duties.append((kv * math.sqrt(kpa / 100) / in_m3h, flow_unit, kpa / in_kpa, drop_unit))
        workbook = openpyxl.load_workbook(tmp_path / "range.xlsx")
        sheet = workbook.active
        sheet["B5"], sheet["C5"], sheet["B6"], sheet["C6"] = duties[-1]
        sheet["B13"], sheet["B14"] = 2.2, duties[-1][2]
        workbook.save(tmp_path / f"{index}.xlsx")
    assert [own.title for own in workbook if own.sheet_state == "visible"][0] == sheet.title == "Select"
    paths = office([tmp_path / f"{index}.xlsx" for index in range(20)], "xlsx")
    for (flow, flow_unit, drop, drop_unit), path in zip(duties, paths, strict=True):
        sheet, drop = openpyxl.load_workbook(path, data_only=True)["Select"], f"--dp={drop}{drop_unit}"
        best = cli.json("select", data / "stad.csv", f"--flow={flow}{flow_unit}", drop, statuses=(0, 1))["candidates"][
            0
        ]
        (row,) = [row for row in sheet.iter_rows(min_row=17, values_only=True) if "best" in str(row[5])]
        assert sheet["B10"].value.startswith(best["name"]) and row[0] == best["name"]
        assert row[2] == pytest.approx(best["opening"], abs=1e-3)
        solved = cli.json("solve", data / "stad.csv", "--valve", best["name"], "--opening=2.2", drop)
        assert row[6] / flow == pytest.approx(solved["flow_m3h"] / best["flow_m3h"], rel=1e-3)


@pytest.mark.parametrize(
    ("units", "m3h"),
    [("cmd", 1 / 24), ("lps", 3.6), ("lpm", 0.06), ("mld", 41.66667), ("GPM", 0.2271247), ("cfs", 101.9406)]
    + [("mgd", 157.7255), ("imgd", 189.4204), ("afd", 51.39508)],
)
def test_epanet_has_the_same_loss_in_any_units(cli, data, tmp_path, units, m3h):
    valve = [data / "stad.csv", "--valve=DN25", "--opening=3turns"]
    cli.run("export", *valve, "--to", "epanet", "--network-units", units, "-o", "valve.inp")
    metres = cli.json("solve", *valve, "--flow=2m3/h")["dp_kpa"] / 9.80665
    expected = metres if units in ("cmd", "lps", "lpm", "mld") else metres / 0.3048
    assert epanet_losses(tmp_path / "valve.inp", 2 / m3h) == pytest.approx([expected] * 2, rel=0.01)


def test_a_pcv_that_epanet_would_cap_is_named(cli, data, tmp_path):
    radiator = data.parent / "crates/cli/tests/cases/tables/radiator.csv"
    cli.run("export", radiator, "--to", "epanet", "--opening", "1", "-o", "valve.inp")
    assert "there the PCV loses too little" in (tmp_path / "valve.inp").read_text()
    pcv, gpv = epanet_losses(tmp_path / "valve.inp", 0.0084)
    assert (pcv, gpv) == pytest.approx([10.197 * (0.0084 / kv) ** 2 for kv in (0.059, 0.028)], rel=0.01)


def test_an_exported_characteriser_is_its_table_with_straight_lines_between(cli, data, tmp_path):
    flags = [data / "stad.csv", "--valve=DN25", "--linearise=21", "--authority=0.4"]
    travels = [row["opening_percent"] for row in cli.json("table", *flags, "-o", "table.c")["rows"]]
    assert cli.run("export", *flags, "--to", "c") == (tmp_path / "table.c").read_text()
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *strict, "table.c", "-o", "table.so"], cwd=tmp_path, check=True)
    travel = ctypes.CDLL(str(tmp_path / "table.so")).dn25_travel
    travel.restype, travel.argtypes = ctypes.c_double, [ctypes.c_double]
    signals = np.linspace(-10, 110, 241)
    assert [travel(signal) for signal in signals] == pytest.approx(
        np.interp(signals, range(0, 101, 5), travels), abs=1e-3
    )
    assert travel(math.nan) == travels[0]

    text = cli.run("export", *flags, "--to", "st")
    assert blark.parse_source_code(text).transform() is not None
    assert json.loads(re.search(r":= (\[.*?\]);", text, re.DOTALL)[1]) == pytest.approx(travels, abs=1e-3)


@pytest.mark.parametrize("kind", ["polynomial", *SHORT])
@pytest.mark.parametrize("order", [1, -1])
def test_a_short_formula_is_zero_along_its_dead_band(kind, order):
    values = [0, 0, 0, 4, 11, 21, 34, 50, 68, 86, 100][::order]
    valve = valvefit.fit_curve(X[::4], values, model=kind, terms=6, opening_unit="percent", coefficient="kv")
    module = {"__name__": "formulas"}
    exec(valvefit.export(valve, to="python"), module)
    openings, expected = probes(valve)
    assert [module["VALVES"][0]["kv"](x) for x in openings] == pytest.approx(expected, rel=PROMISE, abs=0)
    assert list(expected[::order][:12]) == [0] * 12 and b"\\max(" in valvefit.export(valve, to="latex")


def test_the_workbook_opens_on_the_duty_that_is_given(cli, data, tmp_path, office):
    duty = ["--flow", "5.5gpm", "--dp", "1.5psi", "--density", "1050kg/m3", "--window", "40%..80%"]
    cli.run("export", data / "stad.csv", "--to", "excel", "-o", "duty.xlsx", *duty)
    best = cli.json("select", data / "stad.csv", *duty)["candidates"][0]
    for path in [tmp_path / "duty.xlsx", *office([tmp_path / "duty.xlsx"], "xlsx")]:
        sheet = openpyxl.load_workbook(path, data_only=True).active
        assert [sheet[cell].value for cell in ("B5", "C5", "B6", "C6", "B8", "C8")] == [5.5, "gpm", 1.5, "psi", 40, 80]
        assert sheet["B9"].value == pytest.approx(best["kv"], rel=1e-6) and sheet["B10"].value == best["name"]
