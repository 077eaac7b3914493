"""Every screen of the workbench on a desk and on a phone. VALVEFIT_PICTURES names a folder for the screenshots."""

import pytest

TYPO = "maker,series,valve,opening (%),Kv\n" + "".join(
    f"East,G3,DN{size},{opening},{kv * size / 25:g}\n"
    for size in (25, 32, 40)
    for opening, kv in zip(range(10, 101, 10), (1, 2, 3, 40 if size == 32 else 4, 5, 6, 7, 8, 9, 10), strict=True)
)
# The narrowest box of a message or a paragraph that has more than a few words.
NARROWEST = """return Math.min(...[...document.querySelectorAll("#screen :is(p, .message)")]
    .filter((element) => element.checkVisibility() && element.textContent.length > 40)
    .map((element) => element.getBoundingClientRect().width), 1000)"""


@pytest.mark.parametrize("width", [1280, 390])
def test_every_screen_fits_its_window(page, data, width):
    def look(name):
        page.wait()
        page.resize(width, min(page.browser.execute_script("return document.body.scrollHeight"), 2400))
        page.wait(lambda: page.browser.execute_script("return [...document.images].every((image) => image.complete)"))
        page.picture(f"{name}-{width}")
        assert page.browser.execute_script("return document.documentElement.scrollWidth") <= width, name
        assert page.browser.execute_script(NARROWEST) >= 200, name
        assert page.texts("#fault") == [""], name
        page.resize(width)

    page.resize(width)
    look("empty")
    page.drop(
        data / "stad.csv", data / "spf.csv", data / "data-sheet.pdf", ("east.csv", TYPO), ("notes.txt", "No table")
    )
    page.drop(data / "chart.png")
    page.press("Read chart 1")
    look("calibration")
    page.press("Cancel")
    page.fill(x_axis="0..100%", y_axis="0..50kv")
    page.shows(".tools h2", "3 valves")
    look("chart")
    page.go("files")
    look("files")
    page.press("data-sheet.pdf")
    look("check-pdf")
    page.choose("#file", "east.csv")
    look("check")
    page.click("td.wrong button")
    look("correction")
    page.press("Cancel")
    page.go("valves")
    page.choose("#filter-warning", "wrong-figure")
    look("valves")
    page.press("Its series")
    look("series")
    page.go("select")
    page.submit(tag="FV-1", flow="6 m3/h", dp="2 bar", p1="3 barg", min_flow="2 m3/h", max_flow="8 m3/h", top="2")
    look("select")
    for screen, file, values in [
        ("schedule", "schedule.csv", {}),
        ("rebalance", "measurements.csv", {}),
        ("match", None, {"to": "stad.csv:DN25"}),
        ("diff", "makers-revised/north/b7.csv", {}),
        ("flow-test", "bench-run.csv", {}),
        ("trend", "plant-log.csv", {}),
        ("compare", None, {}),
    ]:
        page.go(screen)
        if file:
            page.drop(data / file)
        page.submit(**values)
        page.shows("#result th", "")
        look(screen)
    page.go("download")
    look("download")
