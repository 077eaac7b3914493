"""Tests that need Python or another outside program. They run the binary that VALVEFIT_BINARY names."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver
from workbench import Page, Server

ROOT = Path(__file__).parents[1]
BINARY = Path(os.environ.get("VALVEFIT_BINARY", ROOT / "target/debug/valvefit")).resolve()
FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)


class Cli:
    def __init__(self, folder):
        self.folder = folder

    def run(self, *arguments, statuses=(0,)):
        result = subprocess.run([BINARY, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True)
        assert result.returncode in statuses, result.stderr
        return result.stdout

    def json(self, *arguments, statuses=(0,)):
        return json.loads(self.run(*arguments, "--format", "json", statuses=statuses))


@pytest.fixture
def cli(tmp_path):
    return Cli(tmp_path)


@pytest.fixture
def data():
    return ROOT / "data"


@pytest.fixture
def reference():
    return Path(os.environ.get("VALVEFIT_REFERENCE_DATA", ROOT.parent / "shared/data"))


@pytest.fixture
def office(tmp_path):
    """Has LibreOffice open files, calculate them and save them in another format."""

    def convert(paths, extension):
        profile, out = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "converted"
        subprocess.run(
            ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", out, *paths],
            check=True,
            capture_output=True,
        )
        return [out / f"{Path(path).stem}.{extension}" for path in paths]

    return convert


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    own = [f"user-data-dir={tmp_path_factory.mktemp('profile')}", "window-size=1280,940"]
    for flag in FLAGS.split() + own + (["no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def start_server(tmp_path):
    servers = []

    def start(*arguments):
        servers.append(Server(BINARY, tmp_path, *arguments))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def page(browser, cli, start_server):
    """The workbench in Chromium, which is to report no fault of its script."""
    page = Page(browser, cli, start_server)
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(page.downloads)})
    browser.get_log("browser")
    page.open("--project", "project")
    yield page
    faults = [entry["message"] for entry in browser.get_log("browser") if entry["source"] != "network"]
    browser.get("about:blank")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert faults == []
