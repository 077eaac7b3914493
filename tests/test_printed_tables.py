"""Tables of known values, printed in many styles, come back exact or are refused. None is quietly wrong.

VALVEFIT_SEEDS, such as 1000-1200, prints other sheets.
"""

import base64
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from printing.programs import latex, office_text, web_page
from printing.sheets import LANGUAGES, sheet

SEEDS = range(*map(int, os.environ.get("VALVEFIT_SEEDS", "0-60").split("-")))
PLACINGS = ["plain", "plain", "plain", "break", "turned", "beside", "text"]


def written(folder, sheets, ending, text_of):
    paths = [folder / f"{own.seed}.{ending}" for own in sheets]
    for path, own in zip(paths, sheets, strict=True):
        path.write_text(text_of(own))
    return paths


def outcome(cli, path, own):
    assert path.exists()
    result = cli.json("inspect", path, statuses=(0, 1))

    def points(valve):
        return [(point["opening"], point["value"]) for point in valve["points"]]

    found = [(valve["dn"], valve["coefficient_unit"], points(valve)) for valve in result["valves"]]
    if any(valve not in own.valves for valve in found) or len(found) > len(own.valves):
        return "wrong"
    if len(found) == len(own.valves):
        return "exact" if not result["failures"] else "refused"
    return "refused" if result["failures"] else "lost"


def check(cli, paths, sheets, least_exact):
    outcomes = {own.seed: outcome(cli, path, own) for path, own in zip(paths, sheets, strict=True)}
    others = {seed: kind for seed, kind in outcomes.items() if kind != "exact"}
    print(f"{len(outcomes) - len(others)} of {len(outcomes)} exact; {others}")
    assert set(others.values()) <= {"refused"}, others
    assert len(others) <= (1 - least_exact) * len(outcomes), others


def test_chromium(cli, tmp_path, browser):
    sheets = [sheet(seed, list(LANGUAGES), PLACINGS) for seed in SEEDS]
    pages = written(tmp_path, sheets, "html", web_page)
    for page in pages:
        browser.get(page.as_uri())
        printed = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True, "printBackground": True})
        page.with_suffix(".pdf").write_bytes(base64.b64decode(printed["data"]))
    check(cli, [page.with_suffix(".pdf") for page in pages], sheets, 0.95)
    check(cli, pages, sheets, 1)


@pytest.mark.parametrize(("ending", "least_exact"), [("pdf", 0.95), ("docx", 1)])
def test_libreoffice(cli, tmp_path, office, ending, least_exact):
    sheets = [sheet(10_000 + seed, list(LANGUAGES), PLACINGS[:5]) for seed in SEEDS]
    texts = written(tmp_path, sheets, "fodt", office_text)
    # LibreOffice stops after some 250 files.
    printed = [path for start in range(0, len(texts), 100) for path in office(texts[start : start + 100], ending)]
    check(cli, printed, sheets, least_exact)


def test_pdflatex(cli, tmp_path):
    sheets = [sheet(20_000 + seed, ["en", "de", "fr", "es"], PLACINGS) for seed in SEEDS]
    sources = written(tmp_path, sheets, "tex", latex)

    def compiled(source):
        # A long table finds its widths in the second run.
        for _ in range(1 + ("begin{longtable}" in source.read_text())):
            subprocess.run(["pdflatex", "-halt-on-error", source.name], cwd=tmp_path, check=True, capture_output=True)
        return source.with_suffix(".pdf")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        check(cli, list(pool.map(compiled, sources)), sheets, 0.95)
