"""Reading charts in the workbench.

The example's curves are Kvs 16, 25 and 40 times 30^(h − 1), on axes that end at 100 % and Kv 50.
"""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.action_builder import ActionBuilder

ON_SCREEN = """const toScreen = document.getElementById("paper").getScreenCTM();
    const { x, y } = new DOMPoint(...arguments[0]).matrixTransform(toScreen);
    return [Math.round(x), Math.round(y)]"""


def law(kvs, opening):
    return kvs * 30 ** (opening / 100 - 1)


@pytest.fixture
def stroke(page, cli, data):
    """Presses the pointer at the first opening and Kv, and lets go at the last."""
    left, top, right, bottom = cli.json("digitise", data / "chart.png", statuses=(1,))["charts"][0]["frame"]

    def stroke(*points):
        page.browser.execute_script("window.scrollTo(0, 0)")
        actions = ActionBuilder(page.browser, duration=0)
        for place, (opening, kv) in enumerate(points):
            on_page = [left + (right - left) * opening / 100, bottom + (top - bottom) * kv / 50]
            actions.pointer_action.move_to_location(*page.browser.execute_script(ON_SCREEN, on_page))
            if place == 0:
                actions.pointer_action.pointer_down()
        actions.pointer_action.pointer_up()
        actions.perform()
        page.wait()

    page.resize(1280, 1100)
    page.drop(data / "chart.png")
    return stroke


def calibrate(page, stroke, marks, values):
    for mark in marks:
        stroke(mark)
    assert page[".magnifier"].is_displayed()
    page.keys(*[key for value in values for key in (value, Keys.TAB, Keys.TAB)][:-2], Keys.ENTER)


def assert_follows(valve, kvs, within):
    assert all(abs(point["value"] - law(kvs, point["opening"])) < within for point in valve["points"])


def test_a_picture_is_calibrated_by_clicks_and_its_curves_are_picked_named_and_adjusted(page, stroke):
    page.press("Read chart 1")
    calibrate(page, stroke, [(20, 0), (80, 0), (0, 10), (0, 40)], ["20", "80 %", "10", "40 Kv"])
    page.shows(".tools h2", "3 valves")
    stroke((90, law(25, 90)))
    assert page.browser.switch_to.active_element.get_attribute("id") == "curve-1"
    page.click("#pick-1")
    for line, name in [(0, "DN25"), (2, "DN40")]:
        page[f"#curve-{line}"].send_keys(Keys.CONTROL, "a", Keys.NULL, name, Keys.TAB)
    page.wait()
    small, large = page.fitted()
    assert [(valve["name"], valve["coefficient_unit"], valve["opening_unit"]) for valve in (small, large)] == [
        ("DN25", "kv", "percent"),
        ("DN40", "kv", "percent"),
    ]
    assert_follows(small, 16, 0.3)
    assert_follows(large, 40, 0.5)

    page.click("#adjust-0")
    stroke(*[(opening, law(20, opening)) for opening in range(0, 101, 4)])
    stroke((100, 21))
    page["#curve-0"].send_keys(Keys.CONTROL, "a", Keys.NULL, "DN32", Keys.TAB)
    page.wait()
    *swept, last = page.fitted()[0]["points"]
    assert_follows({"points": swept[1:]}, 20, 0.3)
    assert last["value"] == pytest.approx(21, abs=0.15) and page.texts("#tally .error") == []
    for _ in range(3):
        page.click("#undo")
    assert "correction" not in page.toml()


def test_a_picture_that_replaces_another_has_to_be_calibrated_again(page, stroke, data, tmp_path):
    page.press("Read chart 1")
    marks = [(20, 0), (80, 0), (0, 10), (0, 40)]
    calibrate(page, stroke, marks, ["20", "80 %", "10", "40 Kv"])
    page.shows(".tools h2", "3 valves")
    page.go("files")
    (tmp_path / "chart.png").write_bytes((data / "chart.png").read_bytes() + b"another edition")
    page.drop(tmp_path / "chart.png")
    page.press("Replace")
    page.shows("h1", "chart")
    assert page.toml()["input"] == [{"path": "chart.png", "chart": 1}]
    page.press("Calibrate")
    calibrate(page, stroke, marks, ["20", "80 %", "20", "80 Kv"])
    page.shows(".tools h2", "3 valves")
    assert_follows(page.fitted()[2], 80, 1)


def test_a_frame_is_marked_by_hand_and_by_keyboard(page, stroke):
    page.click("#by-hand")
    for mark in [(0, 0), (100, 0), (0, 0)]:
        stroke(mark)
    stroke((0, 45))
    page.press("4.")
    steps = round(
        page.browser.execute_script("return document.querySelector('.frame').getBoundingClientRect().height") / 10
    )
    ActionChains(page.browser).send_keys(Keys.UP * steps, Keys.ENTER).perform()
    page.keys("0", Keys.TAB, Keys.TAB, "100 %", Keys.TAB, Keys.TAB, "0", Keys.TAB, Keys.TAB, "1,000", Keys.ENTER)
    assert page["#mark-3"].get_attribute("aria-invalid") == "true"
    page["#mark-3"].send_keys(Keys.CONTROL, "a", Keys.NULL, "50 kv", Keys.ENTER)
    page.shows(".tools h2", "3 valves")
    assert "frame" in page.toml()["input"][0]
    assert_follows(page.fitted()[2], 40, 0.6)


def test_a_pdf_with_only_a_chart_needs_one_click(page, data):
    page.drop(data / "chart.pdf")
    page.press("Read a chart of this file")
    page.press("Read chart 1")
    assert page.toml()["input"] == [{"path": "chart.pdf", "page": 1, "chart": 1}] and page.texts("#tally .error") == []
    for valve, kvs in zip(page.fitted(), (16, 25, 40), strict=True):
        assert_follows(valve, kvs, 0.05)
    page.press("Valve", "#curves")
    page.press("Show the chart")
    page.click("[aria-label^='Remove this chart']")
    assert page.toml()["input"] == [{"path": "chart.pdf"}]
