"""A table that is large enough to be read in slices gives what it gives whole, in every format in and out."""

import json

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

QUADRATIC = ["--model", "polynomial", "--degree", "2"]
FORMATS = ["json", "csv", "parquet", "xlsx"]
VALVES, POINTS = 1500, 120


@pytest.fixture(scope="module")
def table():
    """Each valve is Kvs·(0.1 + 0.9·h²). The 700th has a figure below zero."""
    number, step = np.divmod(np.arange(VALVES * POINTS), POINTS)
    h = (step + 1) / POINTS
    kv = (number + 1) * (0.1 + 0.9 * h**2)
    kv[699 * POINTS + 5] = -1
    return pl.DataFrame({"valve": [f"=V{n + 1}" for n in number], "opening (%)": 100 * h, "kv": kv})


def outputs(stem):
    return [word for ending in FORMATS for word in ("-o", f"{stem}.{ending}")]


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_all_outputs_at_once_are_those_of_the_whole_table(cli, tmp_path, table, ending):
    source = tmp_path / f"table.{ending}"
    table.write_csv(source) if ending == "csv" else table.write_parquet(source, row_group_size=7001)
    said = cli.run("fit", source, *QUADRATIC, *outputs("sliced"), statuses=(1,))
    # A result that is printed too has to be held.
    cli.run("fit", source, *QUADRATIC, *outputs("whole"), "--format", "csv", statuses=(1,))

    assert said == f"{VALVES - 1} valve(s) fitted, 1 failure(s)\n"
    for text in ("json", "csv"):
        assert (tmp_path / f"sliced.{text}").read_bytes() == (tmp_path / f"whole.{text}").read_bytes()
    summary = pl.read_parquet(tmp_path / "sliced.parquet")
    assert_frame_equal(summary, pl.read_parquet(tmp_path / "whole.parquet"), check_exact=True)
    assert summary["kvs"].to_list() == pytest.approx([n for n in range(1, VALVES + 1) if n != 700], rel=1e-12)
    assert json.loads((tmp_path / "sliced.json").read_text())["failures"][0]["place"]["valve"] == "=V700"

    sliced, whole = (openpyxl.load_workbook(tmp_path / f"{stem}.xlsx").active for stem in ("sliced", "whole"))
    cells = [[(c.value, c.data_type, c.number_format) for row in sheet for c in row] for sheet in (sliced, whole)]
    assert cells[0] == cells[1] and (sliced["A2"].value, sliced["A2"].data_type) == ("=V1", "s")
    assert (sliced.freeze_panes, sliced["E1"].comment.text) == ("A2", whole["E1"].comment.text)
    assert len(sliced["V2"].value) - 2 < sliced.column_dimensions["V"].width <= whole.column_dimensions["V"].width


def test_an_output_that_cannot_be_written_costs_no_earlier_one(cli, tmp_path, table):
    table.write_csv(tmp_path / "table.csv")
    cli.run("fit", "table.csv", *QUADRATIC, "-o", "good.csv", "-o", "nowhere/bad.json", statuses=(1,))
    assert len(pd.read_csv(tmp_path / "good.csv")) == VALVES - 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["good.csv", "table.csv"]


def test_a_workbook_is_written_without_a_folder_for_temporary_files(cli, tmp_path, table, monkeypatch):
    table.write_csv(tmp_path / "table.csv")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "nowhere"))
    cli.run("fit", "table.csv", *QUADRATIC, "-o", "summary.xlsx", statuses=(1,))
    assert len(pd.read_excel(tmp_path / "summary.xlsx")) == VALVES - 1
