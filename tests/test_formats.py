"""Tables as other programs save them, and summaries as other programs open them."""

import openpyxl
import pandas as pd
import polars as pl
import pytest
import valvefit

CURVES = {"蝶阀 A": [0.5, 2.25, 6], "=B": [1.5, 80, 1271]}
OPENINGS = [10, 50, 100]
LONG = [
    ["型号", "开度", "Kv"],
    *([name, x / 100, y] for name, ys in CURVES.items() for x, y in zip(OPENINGS, ys, strict=True)),
]
WIDE = [["Ventil", "Kv-Wert", None, None], [None, 0.1, 0.5, 1], *([name, *ys] for name, ys in CURVES.items())]


def assert_clean(cli, path, units=("percent",)):
    valves = cli.json("fit", path)["valves"]
    assert {valve["name"]: [point["value"] for point in valve["points"]] for valve in valves} == CURVES
    for valve in valves:
        assert valve["coefficient_unit"] == "kv" and valve["opening_unit"] in units
        assert [100 * point["opening"] / valve["full_travel"] for point in valve["points"]] == pytest.approx(OPENINGS)


def workbook(path, rows, percent, merged, as_text):
    """The table starts at C3 of the second sheet, under a title."""
    book = openpyxl.Workbook()
    book.active["A1"] = "Cover"
    sheet = book.create_sheet("Data")
    sheet["A1"] = "Series 7, edition 2024"
    for row, values in enumerate(rows, 3):
        for column, value in enumerate(values, 3):
            cell = sheet.cell(row, column, value)
            if cell.coordinate in percent:
                cell.number_format = "0%"
            elif isinstance(value, str) or (as_text and value is not None):
                cell.value, cell.data_type = str(value).replace(".", ","), "s"
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(path)
    return path


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(cli, tmp_path, office, extension):
    forms = {
        "long": (LONG, [f"D{row}" for row in range(4, 10)], ["C4:C6", "C7:C9"]),
        "wide": (WIDE, ["D4", "E4", "F4"], ["C3:C4", "D3:F3"]),
    }
    paths = [
        workbook(tmp_path / f"{name}-{as_text}.xlsx", *form, as_text)
        for name, form in forms.items()
        for as_text in (False, True)
    ]
    for path in paths + office(paths, extension):
        assert_clean(cli, path)


@pytest.mark.parametrize(("extension", "corner"), [("ods", "AMJ1048576"), ("xls", "IV65536")])
def test_a_stray_cell_in_the_far_corner(cli, tmp_path, office, extension, corner):
    book = openpyxl.load_workbook(workbook(tmp_path / "stray.xlsx", WIDE, [], [], False))
    book["Data"][corner] = "x"
    book.save(tmp_path / "stray.xlsx")
    assert_clean(cli, office([tmp_path / "stray.xlsx"], extension)[0], ("fraction",))


def test_parquet_and_printed_frames(cli, tmp_path):
    frame = pd.DataFrame(LONG[1:], columns=["valve", "opening", "kv"])
    frame.astype({"valve": "category", "opening": "float32"}).set_axis(list("abcdef")).to_parquet(
        tmp_path / "pandas.parquet"
    )
    pl.from_pandas(frame).with_columns(pl.col("kv").cast(pl.Decimal(10, 2))).write_parquet(tmp_path / "polars.parquet")
    (tmp_path / "printed.txt").write_text(frame.to_string(index=False))
    frame.to_csv(tmp_path / "indexed.csv")
    for name in ("pandas.parquet", "polars.parquet", "printed.txt", "indexed.csv"):
        assert_clean(cli, name, ("fraction",))
    (tmp_path / "cut.parquet").write_bytes((tmp_path / "polars.parquet").read_bytes()[:-50])
    assert "damaged" in cli.json("fit", "cut.parquet", statuses=(1,))["failures"][0]["message"]


def test_summaries_agree_and_names_stay_text(cli, tmp_path, office):
    (tmp_path / "t.csv").write_text("valve,opening (%),kv\n=1+1,10,1\n=1+1,100,100\n")
    cli.run("fit", "t.csv", "-o", "a.csv", "-o", "b.xlsx", "-o", "c.parquet")
    assert pl.read_parquet(tmp_path / "c.parquet").select("name", "kvs", "degree").row(0) == (
        "=1+1",
        pytest.approx(100),
        1,
    )
    for path in office([tmp_path / "a.csv", tmp_path / "b.xlsx"], "xlsx"):
        cells = openpyxl.load_workbook(path).active[2]
        assert cells[0].value.endswith("=1+1") and cells[4].value == pytest.approx(100)
        assert (cells[0].data_type, cells[21].data_type) == ("s", "s") and "1.1*x" in cells[21].value


@pytest.mark.parametrize("repeats", [1, 100])
def test_a_log_is_the_same_from_parquet_a_frame_and_sheets_of_its_own(cli, data, tmp_path, repeats):
    one = pl.read_csv(data / "plant-log.csv", null_values="Bad").drop("Timestamp")
    log = pl.concat([one] * repeats).with_columns(Time=pl.from_epoch(1_772_431_200 + 10 * pl.int_range(pl.len())))
    log.write_csv(tmp_path / "log.csv")
    log.with_columns(pl.col("Time").dt.replace_time_zone("UTC")).write_parquet(
        tmp_path / "a.parquet", row_group_size=9000
    )
    log.to_pandas().set_index("Time").rename_axis(None).to_parquet(tmp_path / "b.parquet")
    found = [cli.json("trend", name) for name in ("log.csv", "a.parquet", "b.parquet")]
    if repeats == 1:
        book = openpyxl.Workbook()
        for number, name in enumerate(one.columns):
            sheet = book.create_sheet(f"Signal {number}")
            for row in [("Time", name), *log.select("Time", name).fill_null(float("nan")).rows()]:
                sheet.append([cell if cell == cell else "Bad" for cell in row])
        book.save(tmp_path / "log.xlsx")
        with pytest.warns(valvefit.ValvefitWarning):
            found += [cli.json("trend", "log.xlsx"), valvefit.trend(log)]
    curves = [result["trends"][0]["curve"] for result in found]
    assert len(curves[0]) > 15 and all(curve == curves[0] for curve in curves)
