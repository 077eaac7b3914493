"""The binary, the wheel's command and the wheel's functions are one tool."""

import json
import os
import re
import subprocess
import sys
import typing
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import valvefit
from conftest import ROOT
from valvefit import _options

pytestmark = pytest.mark.filterwarnings("ignore::valvefit.ValvefitWarning")

DATA = ROOT / "data"
STAD, DUTY = DATA / "stad.csv", {"flow": "1.25m3/h", "dp": "10kPa"}
TUBE = {"diameter": "4mm", "length": "600mm"}
# Commands that have no result, and flags that only say how a result is printed.
NO_RESULT = {"completions", "help", "serve"}
WITHOUT_FLAGS = {"explain", "project"}
PRINTING = {"format", "quiet", "verbose", "jobs", "help", "all", "full"}

CALLS = [
    ("fit", STAD, {"tolerance": "1%"}),
    ("series", STAD, {"terms": 6}),
    ("polyfit", DATA / "spf.csv", {"x": "opening", "y": "kv", "by": "valve", "degree": 4}),
    ("inspect", DATA / "schedule.csv", {"as_": "schedule"}),
    ("digitise", DATA / "chart.png", {"x_axis": "0..100%", "y_axis": "0..50kv", "curve_names": ["A", "B", "C"]}),
    ("compare", DATA / "spf.csv", {"min_points": 5}),
    ("check", STAD, {"against": "linear", "valve": ["DN25", "DN32"]}),
    ("diff", [DATA / "makers/valvefit.toml", DATA / "makers-revised/valvefit.toml"], {"tolerance": "5%"}),
    ("match", DATA / "makers/valvefit.toml", {"to": "DN50", "to_series": "B7"}),
    ("solve", STAD, {"valve": "DN25", **DUTY}),
    ("size", None, {"flow": "2t/h", "steam": True, "p1": "9barg", "p2": "7barg"}),
    ("select", STAD, DUTY),
    ("select", STAD, {"schedule": DATA / "schedule.csv", "window": "50%..95%"}),
    ("rebalance", STAD, {"valve": "DN25", "opening": 3, "dp": "8kPa", "target_flow": "1.6m3/h"}),
    ("table", STAD, {"linearise": 11, "authority": 0.4}),
    ("flow-test", DATA / "bench-run.csv", {"standard": "iso9644"}),
    ("trend", DATA / "plant-log.csv", {"temperature": "60C"}),
    ("pipe", None, {**TUBE, "head": "168mmHg"}),
    ("pipe", DATA / "copper-pipe-4mm.csv", {**TUBE, "calibrate": True}),
    ("export", STAD, {"to": "c", "output": "out.c"}),
    ("report", DATA / "spf.csv", {"output": "out.html"}),
    ("plot", STAD, {"valve": "DN25", "output": "out.svg"}),
    ("explain", "cavitation", {}),
]


def function(command):
    return getattr(valvefit, "polyfit_table" if command == "polyfit" else command.replace("-", "_"))


def commands(cli):
    return set(re.findall(r"^  ([a-z-]+)  ", cli.run("--help").split("Options:")[0], re.MULTILINE)) - NO_RESULT


def test_every_command_and_flag_has_a_counterpart_in_python(cli):
    assert commands(cli) == {call[0] for call in CALLS} | {"project"}
    for command in commands(cli) - WITHOUT_FLAGS:
        flags = set(re.findall(r"^ +(?:-\w, )?--([a-z0-9-]+)(?: <|  |$)", cli.run(command, "--help"), re.MULTILINE))
        keywords = {flag.replace("-", "_") for flag in flags - PRINTING}
        typed = {key.rstrip("_") for key in typing.get_type_hints(getattr(_options, command.title().replace("-", "")))}
        assert keywords and keywords <= typed, command
        assert all(f" {keyword}: " in function(command).__doc__ for keyword in keywords), command


@pytest.mark.parametrize("command, source, keywords", CALLS, ids=[call[0] for call in CALLS])
def test_all_three_give_the_same_result(cli, tmp_path, monkeypatch, command, source, keywords):
    monkeypatch.chdir(tmp_path)
    sources = source if isinstance(source, list) else [source] if source else []
    words = [command, *sources]
    for key, value in keywords.items():
        flag = "--" + key.rstrip("_").replace("_", "-")
        words += [flag] if value is True else [f"{flag}={own}" for own in (value if type(value) is list else [value])]
    output = Path(keywords.get("output", "out.json"))
    words += [] if "output" in keywords else ["--format=json"]

    def taken(printed):
        content = output.read_text() if output.exists() else json.loads(printed)
        output.unlink(missing_ok=True)
        return content

    expected = taken(cli.run(*words, statuses=(0, 1)))
    wheel = subprocess.run([Path(sys.executable).with_name("valvefit"), *map(str, words)], capture_output=True)
    assert taken(wheel.stdout) == expected
    result = function(command)(*sources, **keywords)
    if command == "fit":
        result.save(output)
        assert json.loads(taken("")) == expected
    else:
        assert (taken("") if "output" in keywords else getattr(result, "result", result)) == expected


def test_both_write_the_same_project(cli, tmp_path):
    for folder in ["a", "b"]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "stad.csv").write_bytes(STAD.read_bytes())
    assert valvefit.project_init(tmp_path / "a")["inputs"] == cli.json("project", "init", tmp_path / "b")["inputs"]
    assert (tmp_path / "a/valvefit.toml").read_text() == (tmp_path / "b/valvefit.toml").read_text()


def test_frames_go_in_and_out_of_any_command(cli):
    schedule, catalogue = pd.read_csv(DATA / "schedule.csv"), valvefit.fit(STAD)
    expected = valvefit.select(STAD, schedule=DATA / "schedule.csv")
    for frame in (schedule, schedule.set_index("tag"), pl.from_pandas(schedule), schedule.to_dict("list")):
        assert valvefit.select(catalogue, schedule=frame) == expected
    assert valvefit.check(catalogue, against=catalogue)["valves"][0]["passed"]
    table = valvefit.compare(catalogue).to_frame("polars")
    printed = pl.read_csv(cli.run("compare", STAD, "--format=csv").encode(), schema=table.schema)
    assert table.equals(printed)
    single = pl.DataFrame({"opening (%)": [10, 50, 100], "kv": pl.Series([0.1, None, 1.234], dtype=pl.Float32)})
    assert valvefit.fit(single)[0].points["value"].tolist() == [0.1, 1.234]


def test_the_wheels_command_has_the_exit_statuses():
    for words, status in [(["size"], 2), (["fit", os.devnull], 1), (["--version"], 0)]:
        assert subprocess.run([sys.executable, "-m", "valvefit", *words], capture_output=True).returncode == status


def test_python_speaks_of_keywords_and_in_the_units_of_the_duty():
    table = {"size": [6, 6, 8, 8], "opening (%)": [50, 100, 50, 100], "kv": [1, 4, 2, 8]}
    doubt = valvefit.fit(table)[0].warnings[0]
    assert (doubt["code"], doubt["options"][0]) == ("unknown-size-unit", "size-unit")
    assert "size_unit=" in valvefit.explain(doubt["code"])["codes"][0]["advice"] and "size_unit=" in doubt["message"]
    valve = valvefit.fit(table, size_unit="inch", maker="North", series="B7")[0]
    assert (valve.maker, valve.series, valve.dn) == ("North", "B7", 150)
    with pytest.raises(valvefit.UsageError, match=r"give valve_size=") as refusal:
        valvefit.size(flow="10m3/h", dp="1bar", inlet_pipe="80mm")
    assert "--" not in str(refusal.value)
    starved = valvefit.select(STAD, flow="5.5gpm", dp="1.5psi", circuit_dp="4.5psi", max_flow="11gpm")
    assert any("takes 18 psi of the 6 psi" in str(message) for message in starved.result.messages)
