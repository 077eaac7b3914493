"""The workbench's jobs give what the command line gives from the same project."""

import csv
import io

import openpyxl
import pytest
from selenium.webdriver import Keys

SLOW_RANKING = """const send = window.fetch;
    window.fetch = async (path, options) => {
        const answer = await send(path, options);
        if (path === "job") await new Promise((done) => { window.letThrough = done; });
        return answer;
    }"""


@pytest.fixture
def page(page, data):
    page.drop(data / "stad.csv")
    return page


def printed(page):
    return list(csv.DictReader(io.StringIO(page.repeat("--format=csv"))))


def assert_same_figures(page, heading, key, table="#result table"):
    expected = [float(row[key]) for row in printed(page)]
    assert expected and [float(row[heading]) for row in page.rows(table)] == pytest.approx(expected, rel=1e-3, abs=0.05)


def assert_same_file(page, name):
    saved = page.download(name)
    page.repeat(within="#downloaded")
    assert saved.read_bytes() == (page.cli.folder / name).read_bytes(), name


def test_a_duty_has_any_fluid_and_cases_and_each_candidate_a_data_sheet(page):
    page.go("select")
    duty = {"tag": "FV-7", "flow": "3 m3/h", "p1": "4 barg", "p2": "2.5 barg", "density": "850 kg/m3"}
    duty |= {"vapour_pressure": "0.2 bara", "critical_pressure": "30 bara", "max_flow": "4.5 m3/h", "max_p2": "3 barg"}
    page.submit(**duty, max_velocity="3 m/s", min_flow="1 m3/h")
    ranking = page.cli.json("select", "project/valvefit.toml", "--duty", "FV-7", "--top", 6, statuses=(0, 1))
    candidates = ranking["candidates"]
    assert page.texts(".candidate h2") == [f"{rank}. {valve['name']}" for rank, valve in enumerate(candidates, 1)]
    assert page.texts(".candidate .badge") == [valve["verdict"] for valve in candidates]
    needed = page.rows(".candidate table")[0]
    for case, flow, drop in [("Minimum", 1, 1.5), ("Normal", 3, 1.5), ("Maximum", 4.5, 1.0)]:
        assert float(needed[case]) == pytest.approx(flow * (850 / 999.1 / drop) ** 0.5, rel=1e-3)
    too_fast = [text for text in page.texts(".candidate:not(.fits) > .message:is(.warning, .error)") if "m/s" in text]
    assert too_fast and not any("m/s" in text for text in page.texts(".candidate :is(.note, .assumed)"))

    page.click(".candidate:nth-child(2) button")
    sheet = page.saved("data-sheet-2.html")
    page.repeat(within="#downloaded")
    assert sheet.read_bytes() == (page.cli.folder / "data-sheet.html").read_bytes()
    assert f"<td>{candidates[1]['name']}</td>" in sheet.read_text()
    page.resize(1280)
    page.browser.get(sheet.as_uri())
    assert (
        page.browser.execute_script(
            "const box = document.querySelector('.halves .scroll'); return box.scrollWidth - box.clientWidth"
        )
        == 0
    )


def test_the_workbook_opens_on_the_duty_that_is_typed(page):
    page.go("select")
    page.submit(flow="0.35 l/s", dp="0.1 bar", window="50%..90%")
    best = page.texts(".candidate h2 a")[0]
    for screen in ("select", "download"):
        page.go(screen)
        sheet = openpyxl.load_workbook(page.download("valves.xlsx"), data_only=True).active
        assert [sheet[cell].value for cell in ("B5", "C5", "B6", "C6", "B8", "B10")] == [
            0.35,
            "l/s",
            0.1,
            "bar",
            50,
            best,
        ]


def test_duties_outlive_a_reload_and_a_restart(page):
    page.go("select")
    page.submit(tag="A", flow="1 m3/h", dp="10 kPa")
    page.submit(tag="B", flow="3 m3/h")
    page.fill(flow="3.5 m3/h")
    page.browser.refresh()
    page.shows("h1", "Select")
    assert page.field("flow").get_property("value") == "3.5 m3/h" and page.texts(".candidate") == []
    page.server.kill()
    page.open("--project", "project")
    page.go("select")
    page.choose("#duties", "1")
    assert page.field("flow").get_property("value") == "3 m3/h" and page.texts(".candidate")
    page.click("[aria-label='Remove this duty']")
    assert page.toml()["duty"] == [{"tag": "A", "flow": "1 m3/h", "dp": "10 kPa"}]


def test_a_ranking_is_thrown_away_if_its_duty_is_edited_meanwhile(page):
    page.go("select")
    page.fill(flow="1 m3/h", dp="10 kPa")
    page.browser.execute_script(SLOW_RANKING)
    page.field("flow").send_keys(Keys.ENTER)
    page.browser.execute_async_script(
        "const look = () => (window.letThrough ? arguments[0]() : setTimeout(look, 10)); look()"
    )
    page.field("flow").send_keys(Keys.HOME, "2")
    page.browser.execute_script("window.letThrough()")
    page.wait()
    assert page.texts("#result *") == [] and "duty" not in page.toml()


@pytest.mark.parametrize(
    ("values", "marked", "words"),
    [
        ({"max_flow": "much"}, ["max-flow"], "“Maximum flow” cannot be"),
        ({"dp": "10"}, ["dp"], "kPa"),
        ({"flow": "-1 m3/h"}, ["flow"], "above zero"),
        ({"fl": "1.5"}, ["fl"], "at most 1"),
        ({"max_flow": "2 m3/h", "max_dp": "-1 kPa"}, ["max-dp"], "above zero"),
        ({"fluid": "air"}, ["p1"], "give “Inlet pressure”"),
        ({"outlet_pipe": "50 mm"}, ["inlet-pipe"], "“Inlet pipe” is needed"),
    ],
)
def test_an_error_marks_its_field_and_opens_its_section(page, values, marked, words):
    page.go("select")
    page.fill(**{"flow": "1 m3/h", "dp": "10 kPa", **values})
    page.browser.execute_script("for (const fold of document.querySelectorAll('details')) fold.open = false")
    page.submit()
    fields = page.browser.find_elements("css selector", "[aria-invalid=true]")
    assert [field.get_attribute("name") for field in fields if field.is_displayed()] == marked
    assert words in page["#select .error"].text and "--" not in page["#screen"].text


def test_a_series_has_its_formula_its_chart_and_the_error_for_each_number_of_terms(page):
    page.go("series")
    page.submit(terms="5")
    (series,) = page.repeat_as_json()["series"]
    assert page["#result .card code"].text == f"Kv = {series['formula']}" and len(page.texts("#result .chart")) == 2
    assert [float(row["b1" if "b1" in row else "a1"]) for row in page.rows()] == [
        size["coefficients"].get("b1", size["coefficients"].get("a1")) for size in series["sizes"]
    ]
    by_terms = [float(text) for text in page.texts("#result .card > div:nth-last-child(3) td:last-child")]
    assert by_terms == pytest.approx([100 * trial["worst_error"] for trial in series["by_terms"]], abs=0.006)
    assert page.rows("#result .card > div:last-child table")[1]["0.5"] == "0.127"
    assert_same_file(page, "series.html")


def test_a_schedule_and_its_rebalancing(page, data):
    page.go("schedule")
    page.submit()
    assert page.field("schedule").get_attribute("aria-invalid") == "true"
    page["#schedule input[type=file]"].send_keys(str(data / "schedule.csv"))
    page.shows("[name=schedule]", "jobs/schedule.csv")
    page.submit(step="0.1")
    assert_same_figures(page, "Opening", "opening")
    assert_same_file(page, "schedule.html")
    page.go("rebalance")
    page.drop(data / "measurements.csv")
    page.submit()
    assert_same_figures(page, "Flow (m³/h)", "flow_m3h")
    assert_same_file(page, "record.csv")
    page.submit(measurements="", valve="DN25", opening="3 turns", dp="9 kPa")
    assert float(page.rows()[0]["Flow (m³/h)"]) == pytest.approx(6.9 * 0.3, rel=0.015)
    assert len(page.fitted()) == 7


@pytest.mark.parametrize(
    ("screen", "file", "heading", "key", "report"),
    [
        ("flow-test", "bench-run.csv", "Kv", "kv", "test-report.html"),
        ("trend", "plant-log.csv", "Kv", "value", "log-report.html"),
    ],
)
def test_readings_are_reduced_and_join_the_catalogue(page, data, screen, file, heading, key, report):
    page.go(screen)
    page.drop(data / file)
    page.submit()
    assert_same_figures(page, heading, key)
    assert_same_file(page, report)
    page.click("#take-in")
    page.shows("#tally", "8 valves")


def test_an_edition_is_kept_and_held_against_the_next(page, data):
    page.go("diff")
    page.click("#keep-edition")
    page.go("files")
    page.drop(("stad.csv", (data / "stad.csv").read_text().replace("8.7", "8.9")))
    page.press("Replace", "dialog")
    page.go("diff")
    page.submit(old=f"jobs/{next((page.project / 'jobs').iterdir()).name}")
    assert [(row["Name"], row["Old"], row["New"]) for row in page.rows()] == [("DN25", "8.7", "8.9")]
    assert page.texts("#result .error") == []
    assert_same_file(page, "changes.csv")


def test_match_and_compare(page, data):
    page.drop(("copy.csv", (data / "stad.csv").read_text().replace("8.7", "8.9")))
    page["#search"].send_keys(" DN25")
    page.shows("#name", "DN25")
    page.press("Find replacements")
    matches = page.repeat_as_json()["matches"]
    assert [(row["Name"], row["Source"]) for row in page.rows()] == [
        (valve["name"], valve["source"]) for valve in matches
    ]
    assert (matches[0]["name"], matches[0]["source"]) == ("DN25", "stad.csv")
    page.go("compare")
    page.choose("#compare-of", "all")
    page.submit()
    shown = {row["Name"]: float(row["Worst point p90 (%)"]) for row in page.rows()}
    assert shown == pytest.approx({row["name"]: float(row["worst_point_p90"]) for row in printed(page)}, abs=0.006)


def test_the_downloads_are_the_command_lines(page):
    page.go("valves")
    page.fill(tolerance="0.5%")
    page.go("download")
    page.fill(network_units="gpm")
    for name in ("catalogue.json", "summary.csv", "report.html", "all-series.html", "valves.py", "valves.inp"):
        assert_same_file(page, name)
    assert sorted(path.name for path in page.project.iterdir()) == ["stad.csv", "valvefit.toml"]


def test_the_card_of_a_valve_that_is_named_is_that_valves(page):
    page.go("select")
    page.submit(flow="8 m3/h", dp="10 kPa")
    card = page[".candidate"].text
    page.submit(valve="DN50")
    assert page.texts(".candidate h2") == ["1. DN50"] and page[".candidate"].text == card
    page.press("DN50", ".candidate")
    page.shows("#name", "DN50")


def test_a_new_duty_does_not_quietly_take_the_place_of_one_with_its_tag(page):
    page.go("select")
    page.submit(tag="A", flow="1 m3/h", dp="10 kPa")
    page.choose("#duties", "new")
    page.fill(tag="A", flow="2 m3/h", dp="10 kPa")
    for answer, flow in [("Keep the other", "1 m3/h"), ("Replace", "2 m3/h")]:
        page.submit()
        page.press(answer, "dialog")
        assert [duty["flow"] for duty in page.toml()["duty"]] == [flow]
    page.submit(flow="3 m3/h")
    assert [duty["flow"] for duty in page.toml()["duty"]] == ["3 m3/h"]


def test_the_workbook_says_what_it_leaves_out_of_a_duty(page):
    page.go("select")
    page.submit(flow="10 m3/h", p1="6 bara", p2="0.6 bara", temperature="60 C", valve="DN25")
    page.download("valves.xlsx")
    assert "is choked" in page["#downloaded .error"].text and "“Valve”" in page["#downloaded .warning"].text


def test_a_flow_test_at_one_opening_adds_no_file_to_the_catalogue(page):
    page.go("flow-test")
    rows = "".join(f"{4 * step},{step * step}\n" for step in range(2, 7))
    page.drop(("bench.csv", f"flow (m3/h),dp (kPa)\n{rows}"))
    page.submit(dn="50")
    page.click("#take-in")
    page.shows("#fault", "no curve to add")
    assert [entry["path"] for entry in page.toml()["input"]] == ["stad.csv"]
