"""Building a catalogue in the workbench: its files, how they are read, and its valves."""

import zipfile

import openpyxl
import pytest
import valvefit
from selenium.webdriver import ActionChains, Keys

NAME = "<img src=x onerror=alert(1)>"
OPENINGS = range(10, 101, 10)


def table(name="DN25", scale=1.0, header="valve,opening (%),Kv", typo=None):
    value = {opening: scale * opening / 10 * (10 if opening == typo else 1) for opening in OPENINGS}
    return "".join([header + "\n"] * bool(header) + [f"{name},{opening},{value[opening]:g}\n" for opening in OPENINGS])


def largest(valves):
    return [valve["points"][-1]["value"] for valve in valves]


def test_pasted_cells_become_a_file_of_the_project_and_names_stay_text(page):
    page.paste("2.5 m3/h")
    assert page.texts("#loaded li") == [] and page["#pasted"].get_property("value") == ""
    page.go("valves")
    page.paste(table(NAME).replace(",", "\t"))
    assert page.texts("#loaded li") == []
    page.keys(Keys.ENTER)
    page.shows("#outcome", f"1 valve: {NAME}")
    assert page.texts("td.opening") == [str(opening) for opening in OPENINGS]
    page.press(NAME)
    page.shows("#name", NAME)
    assert page.texts("img:not(.picture *, [src='icon.svg'])") == []
    page.browser.set_permissions("clipboard-read", "granted")
    page.click("#valve .copyable button")
    assert page.browser.execute_script("return navigator.clipboard.readText()") == page.fitted()[0]["formula"]


def test_a_corrected_file_replaces_the_old_one_if_the_user_says_so(page):
    page.drop(("range.csv", table()))
    page.go("check")
    page.fill(maker="North")
    page.drop(("range.csv", table()))
    page.shows("#notice", "unchanged: range.csv")
    for answer, files, figures in [
        ("Skip", ["range.csv"], [10]),
        ("Replace", ["range.csv"], [20]),
        ("Keep both", ["range.csv", "RANGE-2.csv"], [20, 30]),
    ]:
        page.drop(("RANGE.csv", table(scale=3 if answer == "Keep both" else 2)))
        page.press(answer, "dialog")
        assert [entry["path"] for entry in page.toml()["input"]] == files and largest(page.fitted()) == figures
    page.click("#undo")
    page.click("#undo")
    assert [(valve["maker"], valve["points"][-1]["value"]) for valve in page.fitted()] == [("North", 10)]
    assert table(scale=2) in [path.read_text() for path in (page.project / ".replaced").iterdir()]


def test_every_change_can_be_undone_and_made_again(page, data):
    def correct():
        page.go("valves")
        page.click("#figures button")
        page.submit(value="0,9", reason="A call to the maker")

    changes = [
        lambda: page.drop(data / "spf.csv", ("a.csv", table())),
        lambda: (page.go("check"), page.fill(series="S1")),
        lambda: (page.go("valves"), page.fill(terms="4")),
        correct,
        lambda: (page.go("select"), page.submit(flow="5 m3/h", dp="20 kPa")),
        lambda: (page.go("schedule"), page.drop(data / "schedule.csv")),
        lambda: page.submit(),
        lambda: (page.go("files"), page.click("[aria-label='Remove a.csv']")),
    ]

    def folder():
        shown = [path for path in page.project.rglob("*.*") if not any(part[0] == "." for part in path.parts)]
        return {path.name: path.read_bytes() for path in shown}

    states = [{"valvefit.toml": b"version = 1\n"}]
    for change in changes:
        change()
        assert folder() != states[-1]
        states.append(folder())
    for state in reversed(states[:-1]):
        page.click("#undo")
        assert folder() == state
    assert not page["#undo"].is_enabled()
    for state in states[1:]:
        ActionChains(page.browser).key_down(Keys.CONTROL).send_keys("y").key_up(Keys.CONTROL).perform()
        page.wait()
        assert folder() == state


def test_each_sheet_of_a_workbook_has_its_own_options(page, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Globe"
    for row in [["opening (%)", "Kv"], *([opening, opening / 10] for opening in OPENINGS)]:
        book.active.append(row)
    rig = book.create_sheet("Rig")
    for row in [["Rig", 2], ["P", "Q", "R"], *([opening, 21 + opening % 3, opening / 5] for opening in OPENINGS)]:
        rig.append(row)
    book.save(tmp_path / "two.xlsx")
    page.drop(tmp_path / "two.xlsx")
    page.go("check")
    assert page.chosen("[name=coefficient]") == "Kv (found)"
    page.choose("#sheet", "two.xlsx [Rig]")
    page.click("#row-2")
    page.choose("#role-A", "opening-column")
    page.choose("#role-C", "value-column")
    assert page.chosen("[name=coefficient]") == "Not known" and page.texts("td.passed-over")[-1] == "22"
    page.choose("#scope", "file")
    assert page.chosen("[name=coefficient]") == "Differs: Kv, not known"
    page.fill(maker="North")
    page.choose("#scope", "sheet")
    page.fill(coefficient="cv", opening_unit="degrees")
    read = [(valve["maker"], valve["coefficient_unit"], valve["opening_unit"]) for valve in page.fitted()]
    assert read == [("North", "kv", "percent"), ("North", "cv", "degrees")] and largest(page.fitted()) == [10, 20]
    page.fill(header_row="500")
    assert page.chosen("#sheet") == "Rig" and page.texts("#said .error")
    page.choose("#sheet", "two.xlsx [Globe]")
    assert page.chosen("[name=coefficient]") == "Kv (found)" and page.texts("#said .error") == []


def test_a_typo_far_down_leads_to_its_cell_and_is_corrected_there(page):
    rows = [table(f"V{number}", 1 + number, header="", typo=40 if number == 310 else None) for number in range(320)]
    page.drop(
        ("many.csv", "valve,opening (%),Kv\n" + "".join(rows)), ("bare.csv", table("B", header="valve,lift (%),y"))
    )
    page.go("valves")
    page.choose("#filter-warning", "no-unit")
    assert page.texts("#list strong") == ["B"] and "unit missing" in page.texts("#list .badge.missing")
    page.choose("#filter-warning", "wrong-figure")
    assert page.texts("#list strong") == ["V310"] and page.texts("#list .badge") == ["figure looks wrong"]
    page.press("Show the cell")
    page.wait(lambda: page.browser.switch_to.active_element.get_attribute("id") == "cell-3105-2")
    assert page.texts("td.wrong") == ["12440"] and page.texts("tbody tr")[0] == "1valveopening (%)Kv"
    page.keys(Keys.ENTER)
    assert page.field("value").get_property("value") == "1244"
    page.submit(value="1,244")
    assert page.field("value").get_attribute("aria-invalid") == "true"
    page.submit(value="1243")
    page.click("td.corrected button")
    page.submit(value="1244", reason="As in the 2025 edition")
    assert page.texts("td.corrected") == ["12440 → 1244"] and page.texts("td.wrong") == []
    assert page.toml()["correction"] == [
        {
            "file": "many.csv",
            "valve": "V310",
            "opening": 40,
            "was": 12440,
            "value": 1244,
            "reason": "As in the 2025 edition",
        }
    ]
    assert page.fitted()[310]["points"][3]["value"] == 1244
    page.click("#later-rows")
    assert page.texts("tbody th")[-1] == "3201"
    page.go("files")
    page.click("#corrections button")
    assert "correction" not in page.toml()


def test_a_cell_is_of_its_own_valve_where_rows_alternate_or_values_are_converted(page):
    mixed = "".join(f"{name},{opening},{opening / 10}\n" for opening in OPENINGS for name in "AB")
    zeta = "DN,30°,50°,70°,90°\n100,250,30,4,0.5\n150,240,28,3.6,0.4\n"
    page.drop(("mixed.csv", "valve,opening (%),Kv\n" + mixed), ("zeta.csv", "Loss coefficient ζ\n" + zeta))
    page.go("check")
    for file, cell, heading in [
        ("mixed.csv", "5-2", "B at 20 %"),
        ("mixed.csv", "6-2", "A at 30 %"),
        ("zeta.csv", "4-2", "150 at 50°"),
    ]:
        page.choose("#file", file)
        page.click(f"#cell-{cell}")
        assert page["#dialog-title"].text.endswith(heading)
        page.press("Cancel")


def test_a_correction_of_a_converted_figure_says_which_unit_it_takes(page):
    page.drop(("small.csv", table(header="valve,opening (%),Kv (l/min)", scale=10)))
    page.go("check")
    page.click("#cell-6-2")
    page.shows("dialog .warning", "not as the cells have them: Kv is converted")
    assert "It is now Kv 3." in page["dialog"].text and "Right value, as Kv (m³/h" in page["dialog"].text
    page.submit(value="3.1", reason="Measured")
    assert page.texts("td.corrected") == ["50 → Kv 3.1"]


@pytest.fixture
def two_sheets(page, tmp_path):
    """Both have a valve DN25, and the first is on Check."""
    book = openpyxl.Workbook()
    for name, scale in [("Ball", 2), ("Globe", 1)]:
        sheet = book.create_sheet(name)
        for row in [["valve", "opening (%)", "Kv"], *(["DN25", opening, scale * opening / 10] for opening in OPENINGS)]:
            sheet.append(row)
    book.remove(book.active)
    book.save(tmp_path / "two.xlsx")
    page.drop(tmp_path / "two.xlsx")
    page.go("check")


def test_a_sheet_that_keeps_its_own_option_is_named_beside_that_of_the_file(page, two_sheets):
    page.fill(opening_unit="degrees")
    page.choose("#scope", "file")
    page.fill(opening_unit="percent")
    page.shows("#said .warning", "The sheet Ball keeps its own")


def test_corrections_follow_a_valve_that_an_option_renames(page, two_sheets):
    page.click("#cell-6-2")
    page.submit(value="10.1", reason="Measured")
    for series in ("B1", "B2"):
        page.fill(series=series)
        assert {valve["series"]: valve["points"][4]["value"] for valve in page.fitted()} == {series: 10.1, "Globe": 5}
    assert len(page.toml()["correction"]) == 1 and page.texts("#tally .error") == []


def test_valves_are_browsed_by_maker_and_series_and_namesakes_are_told_apart(page, data):
    header = "maker,series,valve,opening (%),Kv"
    north = table("North,N1,DN50", 11.769, header) + table("North,N1,DN25", 1, "") + table("North,N2,DN32", 2, "")
    page.drop(("north.csv", north), ("a.csv", table("X", 3)), ("b.csv", table("X", 4)), data / "stad.csv")
    page.go("valves")
    assert page.texts("#list h3") == ["North · N1", "North · N2", "a.csv", "b.csv", "IMI TA STAD balancing valve"]
    page.choose("#filter-maker", "North")
    assert page.texts("#list strong") == ["DN25", "DN50", "DN32"]
    page.choose("#filter-size", "DN50")
    assert (
        page.texts("#valve dd")[1:3] == ["Kv 117.69", "117.69"]
        and page.rows("#figures")[-1]["Kv (m³/h at 1 bar)"] == "117.69"
    )
    chart = page["#valve .chart"]
    ActionChains(page.browser).move_to_element_with_offset(
        chart, 0.44 * chart.size["width"], -0.38 * chart.size["height"]
    ).perform()
    assert page["#valve figcaption"].text == "table · Opening (%) 100 · Kv (m³/h at 1 bar) 117.69"
    page.go("valves")
    page.choose("#filter-class", "equal-percentage")
    assert page.texts("#list strong") == [
        valve["name"] for valve in page.fitted() if valve["characteristic"]["class"] == "equal-percentage"
    ]
    page.choose("#filter-class", "")
    page["#search"].send_keys("x b.csv")
    page.shows("#origin", "b.csv")
    page.click("#correct-valve")
    page.submit(rename="Y", size="DN40", reason="Its nameplate")
    assert [(valve["name"], valve["dn"]) for valve in page.fitted()[3:5]] == [("X", None), ("Y", 40)]


def test_no_view_outlives_what_it_shows(page):
    page.drop(*[(f"{name}.csv", table(name.upper(), scale)) for scale, name in enumerate("abc", 1)])
    page["#search"].send_keys("a.csv")
    page.shows("#name", "A")
    first = page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.browser.get(page.server.url + "#files")
    page.shows("#loaded", "c.csv")
    ActionChains(page.browser).move_to_element(page["[aria-label='Remove a.csv']"]).click().pause(
        0.25
    ).click().perform()
    page.wait()
    assert page.texts("#loaded a") == ["b.csv", "c.csv"] and page.texts("#unlisted span") == ["a.csv"]
    page.browser.close()
    page.browser.switch_to.window(first)
    page.shows("#list", "No valve is like this")
    assert page.texts("#name") == []

    page["#search"].send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE)
    page.shows("#name", "B")
    toml = page.project / "valvefit.toml"
    page.browser.execute_script("Object.defineProperty(document, 'hidden', { value: true, configurable: true })")
    toml.write_text(toml.read_text().replace('"b.csv"', '"a.csv"'))
    page.click("#list button:last-of-type")
    assert page.texts("#name") == ["C"]
    page.click("#list button")
    assert "no longer in the project" in page["#fault"].text and page.texts("#list strong") == ["A", "C"]

    page.browser.execute_script("delete document.hidden")
    page.go("check")
    (page.project / "a.csv").write_text(table("A2", 7))
    page.shows("#outcome", "A2")
    assert page.texts("td.used")[-1] == "70"
    toml.write_text("[[input]\n")
    page.shows("#fault", "line 1")
    assert page.texts("h1") == []


def test_a_refused_choice_goes_back_and_no_model_locks_the_menu(page):
    page.drop(("zero.csv", "opening (%),Kv\n0,0\n50,0\n100,5\n"))
    page.go("valves")
    page.fill(model="equal-percentage")
    page.shows("#list", "No valve could be read or fitted")
    page.fill(model="")
    page.shows("#name", "zero")
    page.fill(degree="2", model="pchip")
    assert page.chosen("[name=model]") == "–" and page["[name=model]"].get_attribute("aria-invalid") == "true"
    assert page.toml()["fitting"] == {"degree": 2} and "--" not in page["#fitting .error"].text


def test_a_message_names_a_field_of_the_page_and_the_field_mends_it(page):
    page.drop(("sizes.csv", "Maker: North\nKv\nSize,25%,50%,75%,100%\n6,90,180,270,360\n8,160,320,480,640\n"))
    page.shows("#valve", "“Unit of the sizes” as inch")
    page.go("check")
    page.fill(size_unit="inch")
    page.go("valves")
    page.shows("#origin", "DN150")


def test_a_pdfs_page_has_the_uses_of_its_cells_over_it(page, data):
    page.drop(data / "data-sheet.pdf")
    page.press("Show its cells")
    page.shows("#outcome", "5 valves")
    assert len(page.texts("#printed rect.used")) == 45 and page["#printed image"].get_attribute("href").startswith(
        "blob:"
    )
    page.click("#enlarge")
    page.browser.find_elements("css selector", "#printed rect.used")[-1].click()
    assert page.browser.switch_to.active_element.text == "600"


def test_a_project_in_memory_is_downloaded_and_opened_again(page, data, cli, tmp_path):
    before = {path: path.read_bytes() for path in (data / "makers").rglob("*.*")}
    page.open(data / "makers/valvefit.toml", data / "spf.csv")
    page.drop(("globe.csv", table("G", 4)))
    page.press("Replace", "dialog")
    page.go("select")
    page.submit(tag="FV-1", flow="20 m3/h", dp="25 kPa")
    ranking = page.texts(".candidate h2")
    page.go("files")
    archive = page.download("project.zip")
    zipfile.ZipFile(archive).extractall(tmp_path / "unpacked")
    names = [candidate["name"] for candidate in cli.json("select", "unpacked/valvefit.toml")["candidates"]]
    assert ranking == [f"{rank}. {name}" for rank, name in enumerate(names[: len(ranking)], 1)] and len(ranking) > 1
    assert before == {path: path.read_bytes() for path in (data / "makers").rglob("*.*")}
    page.open()
    page.drop(archive)
    page.go("select")
    assert page.texts(".candidate h2") == ranking


def test_python_starts_it_on_a_folder(page, tmp_path):
    with valvefit.serve(project=tmp_path / "from-python", no_open=True) as workbench:
        page.browser.get(workbench.url)
        page.shows("#examples", "Seven")
        page.press("Seven")
        page.shows("#tally", "7 valves")
    assert (tmp_path / "from-python/stad.csv").exists()


def test_a_correction_from_a_dialog_that_shows_an_old_figure_is_refused(page):
    page.drop(("range.csv", table()))
    page.click("#point-50")
    project = page.project / "valvefit.toml"
    other = '[[correction]]\nvalve = "DN25"\nopening = 50\nvalue = 5.2\nreason = "From elsewhere"\n'
    project.write_text(project.read_text() + other)
    page.shows("#point-50", "5.2")
    page.submit(value="5.1", reason="From here")
    page.shows("#fault", "changed elsewhere")
    assert [correction["value"] for correction in page.toml()["correction"]] == [5.2]


def test_an_edit_by_hand_that_breaks_the_project_can_be_undone(page):
    page.drop(("range.csv", table()))
    project = page.project / "valvefit.toml"
    whole = project.read_text()
    project.write_text(whole.replace('csv"', "csv"))
    page.shows("#fault", "or press Undo")
    assert page.texts("#tally") == [""]
    page.click("#undo")
    page.shows("#tally", "1 valve")
    assert project.read_text() == whole
