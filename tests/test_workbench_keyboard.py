"""The main path of the workbench with the keyboard alone, in Chromium and in Firefox."""

import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from workbench import Page

TABLE = "valve;opening (%);Kv\n" + "".join(
    f"DN{size};{opening};{opening * size // 250 * (10 if (size, opening) == (50, 40) else 1)}\n"
    for size in (25, 50)
    for opening in range(10, 101, 10)
)
MOST_STOPS = 80
# Firefox otherwise calls its maker's services.
QUIET = {"network.captive-portal-service.enabled": False, "network.connectivity-service.enabled": False}


@pytest.fixture
def firefox(cli, start_server):
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr")
    for word in ("-headless", "--width=1280", "--height=940"):
        options.add_argument(word)
    for name, value in {
        **QUIET,
        "browser.download.folderList": 2,
        "browser.download.dir": str(cli.folder / "downloads"),
    }.items():
        options.set_preference(name, value)
    options.set_preference("browser.download.alwaysOpenPanel", False)
    with webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver"))) as browser:
        page = Page(browser, cli, start_server)
        page.open("--project", "project")
        yield page


def tab_to(page, selector, backwards=False):
    for _ in range(MOST_STOPS):
        if page.browser.execute_script("return document.activeElement.matches(arguments[0])", selector):
            return
        keys = ActionChains(page.browser)
        (
            keys.key_down(Keys.SHIFT).send_keys(Keys.TAB).key_up(Keys.SHIFT) if backwards else keys.send_keys(Keys.TAB)
        ).perform()
    pytest.fail(f"Tab does not reach {selector}")


def go(page, screen):
    tab_to(page, f"nav a[href='#{screen}']", backwards=True)
    page.keys(Keys.ENTER)
    page.shows(f"nav a[href='#{screen}'][aria-current]", "")


@pytest.mark.parametrize("browser_page", ["page", "firefox"])
def test_from_a_table_to_a_data_sheet(browser_page, request, data):
    page = request.getfixturevalue(browser_page)
    tab_to(page, "#pasted")
    page.keys(TABLE, Keys.TAB, Keys.ENTER)
    page.shows("#outcome", "2 valves")
    tab_to(page, "[name=maker]")
    page.keys("North", Keys.TAB)
    tab_to(page, "#row-1")
    page.keys(Keys.DOWN * 14, Keys.RIGHT, Keys.ENTER)
    assert page["#dialog-title"].text == "DN50 at 40 %"
    page.keys(Keys.ENTER)
    page.shows("td.corrected", "80 → 8")

    go(page, "valves")
    tab_to(page, "#list button")
    page.keys(Keys.DOWN)
    page.shows("#name", "DN50")
    tab_to(page, ".chart")
    page.keys(Keys.RIGHT * 4)
    assert page["figcaption"].text == "table · Opening (%) 40 · Kv (m³/h at 1 bar) 8"

    go(page, "select")
    tab_to(page, "[name=flow]")
    page.keys("16 m3/h", Keys.TAB, "1 bar", Keys.ENTER)
    page.shows(".candidate h2", "1. DN50")
    assert page.rows(".candidate table")[1] == {"Results": "Travel (%)", "Normal": "80.0"}
    tab_to(page, ".candidate button")
    page.keys(Keys.ENTER)
    assert "North" in page.saved("data-sheet-1.html").read_text()
    assert page.cli.json("select", "project/valvefit.toml")["candidates"][0]["name"] == "DN50"

    go(page, "files")
    page["#files"].send_keys(str(data / "chart.png"))
    page.shows(".tools", "Read chart 1")
    tab_to(page, "#read-1")
    page.keys(Keys.ENTER)
    page.keys(Keys.LEFT)
    assert page[".magnifier"].is_displayed()
    page.picture(f"keyboard-{browser_page}")
