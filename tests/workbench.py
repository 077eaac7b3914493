"""A workbench and its page, as a user works with them."""

import base64
import json
import os
import shlex
import subprocess
from pathlib import Path

import tomllib
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

DROP = """
    const transfer = new DataTransfer();
    for (const [name, content] of arguments[0])
        transfer.items.add(new File([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: transfer, bubbles: true, cancelable: true }));
"""
PASTE = """
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", arguments[0]);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
"""


class Server:
    def __init__(self, binary, folder, *arguments):
        words = [binary, "serve", "--no-open", *map(str, arguments)]
        self.process = subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.url = self.process.stdout.readline().strip()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


class Page:
    """Its workbench keeps its work in `project`, a folder beside the command line's."""

    def __init__(self, browser, cli, start_server):
        self.browser, self.cli, self.start_server = browser, cli, start_server
        self.downloads, self.project = cli.folder / "downloads", cli.folder / "project"

    def open(self, *arguments):
        self.server = self.start_server(*arguments)
        self.browser.get(self.server.url)
        self.shows("h1", "")

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((element) => element.textContent)"
        return self.browser.execute_script(script, selector)

    def rows(self, table="#result table"):
        """The first such table's rows of figures, by the headings of its columns."""
        script = """const table = document.querySelector(arguments[0]);
            const rows = [...table.rows].filter((row) => !row.matches(".sentences"));
            return rows.map((row) => [...row.cells].map((cell) => cell.textContent))"""
        headings, *rows = self.browser.execute_script(script, table)
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def is_idle(self):
        return self.browser.execute_script("return document.body.ariaBusy === 'false'")

    def wait(self, holds=lambda: True):
        try:
            WebDriverWait(self.browser, 40, 0.02).until(lambda _: self.is_idle() and holds() and self.is_idle())
        except Exception as fault:
            raise AssertionError(f"the page shows: {self['body'].text[:3000]}") from fault

    def shows(self, selector, words):
        self.wait(lambda: any(words in text for text in self.texts(selector)))

    def click(self, selector):
        self[selector].click()
        self.wait()

    def press(self, words, within="body"):
        """Presses the first button or link that says this."""
        self[within].find_element(By.XPATH, f'.//*[self::button or self::a][starts-with(., "{words}")]').click()
        self.wait()

    def go(self, screen):
        self[f"nav a[href='#{screen}']"].click()
        self.wait(lambda: self.texts(f"nav a[href='#{screen}'][aria-current]"))

    def drop(self, *files):
        """Each is a path, or a name and a text."""
        named = [
            (file.name, file.read_bytes()) if isinstance(file, Path) else (file[0], file[1].encode()) for file in files
        ]
        self.browser.execute_script(DROP, [[name, base64.b64encode(content).decode()] for name, content in named])
        self.wait()

    def paste(self, text):
        self.browser.execute_script(PASTE, text)
        self.wait()

    def field(self, name):
        """With the sections that it lies in opened."""
        field = self[f"dialog[open] [name='{name}']" if self.texts("dialog[open]") else f"#screen [name='{name}']"]
        unfold = "for (let at = arguments[0]; at; at = at.parentElement) if (at.matches('details')) at.open = true"
        self.browser.execute_script(unfold, field)
        return field

    def fill(self, **values):
        """Types into fields and chooses from menus, by the names of their options."""
        for name, value in values.items():
            field = self.field(name.replace("_", "-"))
            if field.tag_name == "select":
                Select(field).select_by_value(value)
            else:
                field.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, value, Keys.TAB)
            self.wait()

    def choose(self, selector, value):
        Select(self[selector]).select_by_value(value)
        self.wait()

    def chosen(self, selector):
        return Select(self[selector]).first_selected_option.get_property("text")

    def submit(self, **values):
        self.fill(**values)
        self.click("dialog[open] [type=submit]" if self.texts("dialog[open]") else "#screen [type=submit]")

    def keys(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()
        self.wait()

    def saved(self, name):
        path = self.downloads / name
        self.wait(lambda: path.exists() and path.stat().st_size > 0)
        return path.rename(self.downloads / f"{len(list(self.downloads.iterdir()))}-{name}")

    def download(self, name):
        self.click(f"button[value='{name}']")
        return self.saved(name)

    def repeat(self, *more, within="#screen"):
        """Runs the last command that the screen shows."""
        return self.cli.run(*shlex.split(self.texts(f"{within} footer code")[-1])[1:], *more, statuses=(0, 1))

    def repeat_as_json(self):
        return json.loads(self.repeat("--format=json"))

    def toml(self):
        return tomllib.loads((self.project / "valvefit.toml").read_text())

    def fitted(self):
        """The valves that the command line makes of the project."""
        return self.cli.json("fit", self.project / "valvefit.toml", statuses=(0, 1))["valves"]

    def resize(self, width, height=940):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def picture(self, name):
        """Saves a screenshot, if VALVEFIT_PICTURES names a folder for them."""
        if folder := os.environ.get("VALVEFIT_PICTURES"):
            self.browser.save_screenshot(Path(folder) / f"{name}.png")
