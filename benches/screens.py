"""The workbench with 30,000 valves: the time from an action in Chromium until its screen is drawn."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl
from jobs import valves
from selenium import webdriver

VALVES = 30_000
SIZES = [15, 20, 25, 32, 40, 50, 65, 80, 100, 125]
DATA = Path(__file__).parents[1] / "data"
FLAGS = "headless disable-gpu no-first-run disable-background-networking disable-component-update window-size=1280,940"
FORMS = """
[[duty]]
tag = "FV-1"
flow = "12 m3/h"
dp = "20 kPa"

[[job]]
screen = "schedule"
schedule = "jobs/schedule.csv"

[[job]]
screen = "rebalance"
valve = "Valve 7"
opening = "60%"
dp = "9 kPa"

[[job]]
screen = "match"
to = "Valve 7"

[[job]]
screen = "diff"
old = "jobs/last-year.csv"
new = "valvefit.toml"

[[job]]
screen = "flow-test"
inputs = "jobs/bench-run.csv"

[[job]]
screen = "trend"
inputs = "jobs/plant-log.csv"
"""
# Each screen, and something that it shows once it has its answer.
SCREENS = {
    "files": "#loaded li",
    "check": "#cells td",
    "chart": "h1",
    "valves": "#valve .chart",
    "valves?search=Valve+2999": "#valve .chart",
    "valves?class=linear&warning=any": "#valve .chart",
    "series": "#result .chart",
    "select": ".candidate",
    "schedule": "#result td",
    "rebalance": "#result td",
    "match": "#result td",
    "diff": "#result td",
    "flow-test": "#result td",
    "trend": "#result td",
    "compare": "#screen [type=submit]",
    "download": "#screen button",
}
TIMED = """
    const [screen, button, selector, done] = arguments, start = performance.now();
    if (screen) location.hash = screen;
    if (button) document.querySelector(button).click();
    const look = () => document.body.ariaBusy === "false" && document.querySelector(selector)
        ? requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)))
        : setTimeout(look, 2);
    setTimeout(look, 10);
"""


def write_project(folder: Path, files: int) -> None:
    """Series of ten sizes from thirty makers. One valve in a hundred had other figures last year."""
    valve = pl.int_range(pl.len()) // 10
    table = valves(VALVES).with_columns(
        maker=pl.format("Maker {}", valve // 1000),
        series=pl.format("S{}", valve // len(SIZES)),
        dn=(valve % len(SIZES)).replace_strict(dict(enumerate(SIZES))),
    )
    (folder / "jobs").mkdir(parents=True)
    for index, part in enumerate(table.iter_slices(table.height // files)):
        part.write_csv(folder / f"{index}.csv")
    last_year = pl.when(valve % 100 == 0).then(pl.col("kv") * 2).otherwise("kv").alias("kv")
    table.with_columns(last_year).write_csv(folder / "jobs/last-year.csv")
    for name in ["schedule.csv", "bench-run.csv", "plant-log.csv"]:
        shutil.copy(DATA / name, folder / "jobs")
    entries = "".join(f'[[input]]\npath = "{index}.csv"\n' for index in range(files))
    (folder / "valvefit.toml").write_text(entries + FORMS)


def one_visit(browser: webdriver.Chrome, url: str) -> Iterator[tuple[str, float]]:
    """The page is loaded anew, so no screen has its last answer."""

    def timed(selector: str, screen: str = "", button: str = "") -> float:
        return float(browser.execute_async_script(TIMED, screen, button, selector))

    browser.get("about:blank")
    browser.get(f"{url}#download")
    timed("h1")
    for screen, selector in SCREENS.items():
        yield screen, timed(selector, screen)
        if screen == "compare":
            yield "compare, run on a series", timed("#result td", button=selector)
    timed("#loaded li", "files")
    yield "remove a file", timed("#unlisted li", button="[aria-label='Remove 0.csv']")
    yield "undo that", timed("#loaded li", button="#undo")


def measure(program: Path, folder: Path) -> None:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for flag in FLAGS.split() + (["no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(f"--{flag}")
    for files in [1, VALVES // len(SIZES)]:
        project = folder / f"workbench-{files}"
        write_project(project, files)
        serve = [str(program), "serve", "--no-open", "--project", str(project)]
        with (
            subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server,
            webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser,
        ):
            try:
                url = next(iter(server.stdout or [])).strip()
                visits = [dict(one_visit(browser, url)) for _ in range(5)]
            finally:
                server.kill()
        print(f"The workbench with {VALVES} valves in {files} file(s), median and slowest of five:")
        for screen in visits[0]:
            times = [visit[screen] for visit in visits]
            print(f"  {screen}: {np.median(times):.2f} s, {max(times):.2f} s")
