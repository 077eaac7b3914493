"""The workbench's five steps, in headless Chromium."""

import base64
import json
import os
import shlex
import time
from pathlib import Path

import openpyxl
import pytest
import valvefit
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

NAME = "<img src=x onerror=alert(1)>"
DROP = """
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(arguments[1]), (own) => own.charCodeAt(0))], arguments[0]));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: transfer, bubbles: true, cancelable: true }));
"""


class Page:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((own) => own.textContent)", selector
        )

    def wait(self, holds):
        WebDriverWait(self.browser, 60, 0.02).until(lambda _: holds())

    def shows(self, selector, words):
        is_idle = "return document.body.ariaBusy === 'false'"
        self.wait(lambda: any(words in text for text in self.texts(selector)) and self.browser.execute_script(is_idle))

    def go(self, step):
        self[f"nav a[href='#{step}']"].click()
        self.shows("nav a[aria-current]", step.title())

    def drop(self, path):
        self.browser.execute_script(DROP, path.name, base64.b64encode(path.read_bytes()).decode())

    def type(self, name, text):
        self[f"[name={name}]"].clear()
        self[f"[name={name}]"].send_keys(text)

    def download(self, name):
        self[f"button[value='{name}']"].click()
        self.wait((self.folder / name).exists)
        self.shows("#repeat code", name)
        return self.folder / name

    def repeat(self, cli, *more):
        """Runs the commands that the view shows."""
        *before, last = (shlex.split(line)[1:] for line in self["#repeat code"].text.splitlines())
        for line in before:
            cli.run(*line)
        return cli.run(*last, *more, statuses=(0, 1))

    def picture(self, name):
        """Saves a screenshot, if VALVEFIT_PICTURES names a folder for them."""
        if folder := os.environ.get("VALVEFIT_PICTURES"):
            self.browser.save_screenshot(Path(folder) / f"{name}.png")


@pytest.fixture
def page(browser, tmp_path):
    folder = tmp_path / "downloads"
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
    with valvefit.serve(no_open=True) as workbench:
        browser.get(workbench.url)
        browser.get_log("browser")
        own = Page(browser, folder)
        own.shows("#limit", "64")
        yield own
        faults = [entry["message"] for entry in browser.get_log("browser") if "status of 422" not in entry["message"]]
        assert faults == []
        browser.get("about:blank")


def test_from_pasted_cells_and_a_workbook_to_the_downloads(page, cli, data, tmp_path):
    page.picture("1-load")
    pasted = f"Valve\tOpening (%)\tKv\n{NAME}\t25\t1,2\n{NAME}\t50\t2,4\n{NAME}\t75\t3,7\n{NAME}\t100\t4,9\n"
    page.browser.execute_script("arguments[0].value = arguments[1]", page["#pasted"], pasted)
    page["#paste button"].click()
    page.shows("#outcome", f"1 valve: {NAME}")
    assert page.texts("td.opening") == ["25", "50", "75", "100"] and page.texts("td.label").count(NAME) == 4
    (tmp_path / "pasted.txt").write_text(pasted)

    book = openpyxl.Workbook()
    for line in (data / "stad.csv").read_text().splitlines():
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in line.split(",")])
    book.save(tmp_path / "stad.xlsx")
    page["#files"].send_keys(str(tmp_path / "stad.xlsx"))
    page.shows("#name", "DN10")
    assert page.texts("#list strong")[:3] == ["DN10", "DN50", NAME]
    page["#search"].send_keys("onerror")
    page.shows("#name", NAME)
    assert page.texts("img:not(.chart, [src='icon.svg'])") == []
    page["#search"].send_keys(Keys.CONTROL, "a", Keys.NULL, "DN25")
    page.shows("#name", "DN25")
    before = page["#valve code"].text
    page["[name=tolerance]"].send_keys("0.5%", Keys.ENTER)
    page.shows("#repeat code", "--tolerance 0.5%")
    fitted = {valve["name"]: valve for valve in json.loads(page.repeat(cli, "--format=json"))["valves"]}
    assert before != page["#valve code"].text == fitted["DN25"]["formula"]
    page.browser.set_permissions("clipboard-read", "granted")
    page["#valve .copyable button"].click()
    page.shows("#valve .copyable button", "Copied")
    assert page.browser.execute_script("return navigator.clipboard.readText()") == fitted["DN25"]["formula"]

    page.go("select")
    page.type("flow", "1.25 m3/h")
    page.type("dp", "10" + Keys.ENTER)
    page.shows("#fault", "kPa")
    page.type("dp", "10 kPa" + Keys.ENTER)
    page.shows("#ranking h2", "1. ")
    candidates = json.loads(page.repeat(cli, "--format=json"))["candidates"]
    ranked, verdicts = ([valve[key] for valve in candidates] for key in ("name", "verdict"))
    assert page.texts("#ranking .badge") == verdicts and verdicts[0] == "unchecked"
    assert "choking, cavitation and noise are not checked" in page["#ranking li"].text
    assert [text[3:] for text in page.texts("#ranking h2")] == ranked and NAME in ranked
    page.wait(lambda: page["#ranking img"].get_property("naturalWidth") == 600)
    page.picture("4-select")

    page.go("download")
    for name in ("catalogue.json", "summary.csv", "valves.py", "data-sheet.html"):
        saved = page.download(name)
        page.repeat(cli)
        assert saved.read_bytes() == (tmp_path / name).read_bytes(), name
    assert openpyxl.load_workbook(page.download("valves.xlsx")).active["A17"].value == NAME
    page.picture("5-download")


def test_a_table_is_corrected_with_clicks_and_a_bad_file_loses_nothing(page, cli, tmp_path):
    page["#examples button"].click()
    page.shows("#name", "DN10")
    page["#list button:nth-child(5)"].click()
    page.shows("#name", "DN25")
    page.picture("3-valves")
    (tmp_path / "lab.csv").write_text(
        "Rig 2\nP,Q,R\n10,21.5,1.9\n30,20.1,6.2\n50,22.3,10.1\n70,21.0,13.8\n100,21.7,20.4\n"
    )
    page.drop(tmp_path / "lab.csv")
    page.shows("#said", "“Openings”")
    for selector, value, flag in [
        ("#role-A", "opening-column", "--opening-column A"),
        ("#role-C", "value-column", "--value-column C"),
        ("[name=coefficient]", "cv", "--coefficient cv"),
    ]:
        Select(page[selector]).select_by_value(value)
        page.shows("#repeat code", flag)
    assert page.texts("#sheets td.passed-over")[:2] == ["21.5", "20.1"] and page["#outcome"].text.startswith("1 valve")
    page.picture("2-check")

    (tmp_path / "scan.pdf").write_bytes(b"%PDF-1.7")
    page.drop(tmp_path / "scan.pdf")
    page.shows("#said", "PDF")
    page.go("load")
    page.picture("1-loaded")
    page["[aria-label='Remove scan.pdf']"].click()
    page.wait(lambda: len(page.texts("#loaded li")) == 2)
    page.browser.refresh()
    page.shows("#tally", "8 valves")
    (tmp_path / "stad.csv").write_bytes((Path(__file__).parents[1] / "data/stad.csv").read_bytes())
    assert json.loads(page.repeat(cli, "--format=json"))["valves"][7]["coefficient_unit"] == "cv"


def test_a_large_catalogue_by_keyboard_on_a_dark_tablet(page, reference, tmp_path):
    start = time.perf_counter()
    page.drop(reference / "catalogue-curves.csv")
    page.shows("#valve dt", "Class")
    print(f"the reference catalogue is on screen after {time.perf_counter() - start:.2f} s")
    page.picture("3-catalogue")
    rows = "".join(f"V{number},{step},{step * (number + 1)}\n" for number in range(10_000) for step in (10, 50, 100))
    (tmp_path / "many.csv").write_text("valve,opening (%),kv\n" + rows)
    page.drop(tmp_path / "many.csv")
    page.shows("#tally", "10,451 valves")
    assert len(page.texts("#list button")) == 100

    tablet = {"width": 768, "height": 1024, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", tablet)
    dark = {"features": [{"name": "prefers-color-scheme", "value": "dark"}]}
    page.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", dark)
    ActionChains(page.browser).send_keys(Keys.TAB, "v999").perform()
    page.shows("#name", "V999")
    ActionChains(page.browser).send_keys(Keys.TAB, Keys.DOWN, Keys.DOWN).perform()
    page.shows("#name", "V9991")
    for step in ("valves", "check", "select", "download", "load"):
        page.go(step)
        page.picture(f"dark-{step}")
        assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 768
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    page.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})


def test_a_message_names_a_field_of_the_page_and_the_field_mends_it(page, tmp_path):
    table = tmp_path / "sizes.csv"
    table.write_text("Maker: North\nKv\nSize,25%,50%,75%,100%\n6,90,180,270,360\n8,160,320,480,640\n")
    page.drop(table)
    page.shows("main", "“Unit of the sizes” as inch")
    page.go("valves")
    page.shows("#valve", "“Unit of the sizes” as inch")
    assert "--size-unit" not in page["#valve"].text and "North" in page["#source"].text
    page.go("check")
    page.browser.execute_script("document.querySelectorAll('details').forEach((own) => { own.open = true; })")
    Select(page["[name=size-unit]"]).select_by_value("inch")
    page.shows("#repeat code", "--size-unit inch")
    page.go("valves")
    page.shows("#source", "DN150")
