"""The reports in headless Chromium."""

import base64
import re
import subprocess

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
