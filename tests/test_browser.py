"""The reports in headless Chromium."""

import base64
import re
import subprocess

import openpyxl
import pytest
from selenium.webdriver.common.by import By

SCRIPT = "<script>document.title='ran'</script>"

# For each chart: the texts that leave it, and the pairs of texts that overlap.
COLLISIONS = """
    const faults = [];
    for (const svg of document.querySelectorAll("svg")) {
      svg.scrollIntoView();
      const frame = svg.getBoundingClientRect();
      const texts = Array.from(svg.querySelectorAll("text"), (t) => [t.textContent, t.getBoundingClientRect()]);
      texts.forEach(([text, a], index) => {
        const inside = a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom;
        if (!inside) faults.push(text);
        for (const [other, b] of texts.slice(index + 1)) {
          const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
          const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
          if (across > 1 && down > 2) faults.push(`${text} and ${other}`);
        }
      });
    }
    return faults;
"""


def test_the_table_sorts_and_searches_and_names_stay_text(cli, tmp_path, browser):
    rows = [
        "Kv",
        "valve,20%,40%,60%,80%,100%",
        "蝶阀 DN100,20,40,60,80,100",
        f"{SCRIPT},1.8,3.6,5.4,7.2,9",
        "Typo,4,80,12,16,20",
    ]
    (tmp_path / "t.csv").write_text("\n".join(rows))
    cli.run("report", "t.csv", "-o", "report.html")
    browser.get((tmp_path / "report.html").as_uri())

    def names():
        return [
            cell.text
            for cell in browser.find_elements(By.CSS_SELECTOR, "#valves td:first-child")
            if cell.is_displayed()
        ]

    assert names() == ["Typo", "蝶阀 DN100", SCRIPT]
    assert browser.title == "Valve report" and len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.execute_script(COLLISIONS) == []
    for expected in ([SCRIPT, "Typo", "蝶阀 DN100"], ["蝶阀 DN100", "Typo", SCRIPT]):
        browser.find_element(By.XPATH, "//button[.='Kvs']").click()
        assert names() == expected
    browser.find_element(By.ID, "search").send_keys("dn100")
    assert names() == ["蝶阀 DN100"]
    assert [section.is_displayed() for section in browser.find_elements(By.TAG_NAME, "section")] == [False, True, False]


@pytest.mark.parametrize("kind", ["fit", "relative", "degree", "installed", "selection"])
def test_no_text_of_a_chart_is_clipped_or_overlaps(cli, data, tmp_path, browser, kind):
    (tmp_path / "t.csv").write_text(
        f"valve,opening (%),kv\n{'很长的名称 & long name ' * 6},10,0.001\n,50,700\n,100,250000\n"
    )
    cli.run("plot", "t.csv", data / "stad.csv", data / "spf.csv", "--kind", kind, "-o", "chart.svg")
    browser.get((tmp_path / "chart.svg").as_uri())
    assert len(browser.find_elements(By.CSS_SELECTOR, "text")) > 30 and browser.execute_script(COLLISIONS) == []


def test_the_flow_test_report_has_what_the_standard_asks_for(cli, data, tmp_path, browser):
    cli.run("report", data / "bench-run.csv", "--detail", f"maker={SCRIPT}", "-o", "report.html")
    browser.get((tmp_path / "report.html").as_uri())
    text = browser.find_element(By.TAG_NAME, "body").text
    for words in (f"Maker {SCRIPT}", "Serial number not stated", "clause 8", "Uncertainty budget of ζ", "not-checked"):
        assert words in text
    assert len(browser.find_elements(By.TAG_NAME, "svg")) == 6 and browser.execute_script(COLLISIONS) == []


def printed_pages(browser, path):
    browser.get(path.as_uri())
    pdf = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=base64.b64decode(pdf)).decode()
    return text.split("\f")[:-1]


def test_each_data_sheet_prints_on_one_page(cli, reference, tmp_path, browser):
    header = "tag,fluid,flow (kg/h),p1 (bar),p2 (bar),temperature (C),min flow (kg/h),max flow (kg/h)"
    rows = [
        f"{SCRIPT},water,80000,10,1.5,120,200,900000",
        "PV-2,steam,5000,13,1.5,250,900,8000",
        "PV-3,methane,20000,100,30,15,3000,26000",
    ]
    (tmp_path / "s.csv").write_text("\n".join([header, *rows]))
    cli.run("select", reference / "catalogue-curves.csv", "--schedule=s.csv", "-o", "s.html", statuses=(0, 1))
    pages = printed_pages(browser, tmp_path / "s.html")
    assert len(pages) == 3 and all("Valve data sheet" in page and "Checked by" in page for page in pages)
    assert SCRIPT in browser.find_element(By.TAG_NAME, "h1").text and " --" not in "".join(pages)
    assert browser.execute_script(COLLISIONS) == []


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_flow_test_report_prints_with_page_numbers_and_signatures(cli, data, tmp_path, browser, language):
    cli.run("flow-test", data / "bench-run.csv", "--language", language, "-o", "report.html")
    pages = printed_pages(browser, tmp_path / "report.html")
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert {"en": "Approved by", "zh": "批准"}[language] in pages[-1] and " --" not in "".join(pages)
    assert browser.execute_script(COLLISIONS) == []


def test_the_page_of_a_log_keeps_names_as_text(cli, data, tmp_path, browser):
    cli.run("trend", data / "plant-log.csv", "--name", SCRIPT, "-o", "trend.html")
    (page,) = printed_pages(browser, tmp_path / "trend.html")
    assert SCRIPT in page and "Frozen sensor" in page and browser.execute_script(COLLISIONS) == []


def test_the_report_fits_a_phone_and_has_no_stray_digits(cli, data, tmp_path, browser):
    cli.run("report", data / "stad.csv", data / "spf.csv", "-o", "report.html")
    text = "".join(printed_pages(browser, tmp_path / "report.html"))
    assert not re.search(r"\de-1\d|\b1 turns", re.sub(r"\S*[*^]\S*", "", text))
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    width = browser.execute_script("return document.documentElement.scrollWidth")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width == 360


@pytest.mark.parametrize("terms", ["4", "auto"])
def test_the_page_of_a_series_is_one_sheet(cli, data, tmp_path, browser, terms):
    series = cli.json("series", data / "stad.csv", "--terms", terms, "-o", "page.html")["series"][0]
    (page,) = printed_pages(browser, tmp_path / "page.html")
    assert all(size["name"] in page for size in series["sizes"]) and "kPa" in page


def terminals(folder):
    rows = [f"FCU-{number},Room {number},{100 + 37 * number},10" for number in range(1, 81)]
    (folder / "s.csv").write_text("\n".join(["tag,room,flow (l/h),dp (kPa)", *rows]))
    return ["--schedule=s.csv", "--step=0.1", "--fluid=PG:30%", "--contents=list", "--project=Mill Lane"]


def assert_is_a_printed_list(pages, title):
    assert all(title in page and "Mill Lane" in page and "Design" in page for page in pages) and len(pages) > 1
    assert sum(page.count("FCU-") for page in pages) >= 80 and not re.search(r"\d\.\d{4}", "".join(pages))


def test_a_presetting_list_prints_in_landscape_with_its_header_on_each_page(cli, data, tmp_path, browser, office):
    cli.run("select", data / "stad.csv", *terminals(tmp_path), "-o", "list.html", "-o", "list.xlsx", statuses=(1,))
    assert_is_a_printed_list(printed_pages(browser, tmp_path / "list.html"), "Presetting list")
    pdf = office([tmp_path / "list.xlsx"], "pdf")[0]
    pages = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True).split("\f")
    assert_is_a_printed_list([page for page in pages if "Presetting list" in page], "Presetting list")
    assert re.search(r"Page size: +841.\d+ x 595", subprocess.check_output(["pdfinfo", pdf], text=True))


@pytest.mark.parametrize("sheet", ["Presetting list", "All columns"])
def test_a_workbook_with_measured_drops_on_either_sheet_becomes_a_record(cli, data, tmp_path, browser, sheet):
    chosen = cli.json("select", data / "stad.csv", *terminals(tmp_path), "-o", "list.xlsx", statuses=(1,))["schedule"]
    book = openpyxl.load_workbook(tmp_path / "list.xlsx")
    assert book.sheetnames == ["Presetting list", "All columns"]
    if sheet == "All columns":
        book[sheet].cell(1, book[sheet].max_column + 1, "Measured drop (kPa)")
    header = next(cell for row in book[sheet].iter_rows() for cell in row if cell.value == "Measured drop (kPa)")
    for row in range(1, 81):
        book[sheet].cell(header.row + row, header.column, 10)
    book.save(tmp_path / "list.xlsx")
    flags = ["--measurements=list.xlsx", "--project=Mill Lane", "-o", "record.html"]
    branches = cli.json("rebalance", data / "stad.csv", *flags)["branches"]
    expected = [choice["setting"]["deviation_percent"] for choice in chosen]
    assert [branch["deviation_percent"] for branch in branches] == pytest.approx(expected, abs=1e-6)
    assert_is_a_printed_list(printed_pages(browser, tmp_path / "record.html"), "Commissioning record")


def test_measured_against_declared_is_the_first_page(cli, data, tmp_path, browser):
    sheet = data.parent / "crates/cli/tests/cases/bench/with-declared-kv.csv"
    cli.run("flow-test", sheet, "-o", "report.html", statuses=(1,))
    first, second, *_ = printed_pages(browser, tmp_path / "report.html")
    assert all(words in first for words in ("Verdict", "+25.0 ±", "-4.0 ±", "Kv against opening"))
    assert "GV-50, 10 %" in second and browser.execute_script(COLLISIONS) == []
