"""The command in a pseudo-terminal."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
import unicodedata
from pathlib import Path

import pytest
from conftest import BINARY, ROOT

CATALOGUE = Path(os.environ.get("VALVEFIT_REFERENCE_DATA", "missing")) / "catalogue-curves.csv"
COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def screen(line, columns=80, **environment):
    """What stays on the screen, with its colours."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    child = subprocess.Popen([BINARY, *line.split()], cwd=ROOT, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    written = b""
    try:
        while more := os.read(ours, 1 << 16):
            written += more
    except OSError:
        pass
    child.wait()
    os.close(ours)
    return [own.split("\x1b[2K")[-1] for own in written.decode().split("\r\n")[:-1]]


def width(line):
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in COLOUR.sub("", line))


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.parametrize(
    "line",
    [
        f"{command} {table} {flags}"
        for table in ("data/stad.csv", CATALOGUE)
        for command, flags in [("fit", ""), ("select", "--flow 4m3/h --dp 10kPa --circuit-dp 9kPa"), ("compare", "")]
    ]
    + [
        "fit data/spf.csv",
        "inspect data/stad.csv",
        "check data/stad.csv --against linear",
        "size --flow 2t/h --steam --p1 9barg --p2 7barg",
        "flow-test data/gate-dn50-flow-test.csv --dn 50",
        "pipe data/copper-pipe-4mm.csv --diameter 4mm --length 600mm --calibrate",
    ],
)
def test_nothing_is_wider_than_the_terminal(line, columns):
    lines = screen(line, columns)
    assert len(lines) > 5 and max(map(width, lines)) <= columns
    assert not any(re.search(r"\de-1\d|_percent", own) for own in lines if not own.startswith("    "))


def test_a_wrapped_formula_is_whole_and_a_batch_ends_with_its_tally(cli):
    lines = screen("fit data/stad.csv")
    formulas = [valve["formula"].replace(" ", "") for valve in cli.json("fit", ROOT / "data/stad.csv")["valves"]]
    assert all(formula in "".join(lines).replace(" ", "") for formula in formulas)
    assert re.fullmatch(r"7 valves: .* a look\.", lines[-1])


def test_colour_marks_errors_unless_it_is_declined():
    assert COLOUR.search(screen("fit missing.csv")[0])
    assert screen("fit missing.csv", NO_COLOR="1")[0].startswith("error: ")


def test_short_help_is_one_screen():
    top = screen("-h")
    for command in ["", *re.findall(r"^  ([a-z-]+)  ", COLOUR.sub("", "\n".join(top)), re.MULTILINE)]:
        lines = screen(f"{command} -h")
        assert len(lines) <= 24 and max(map(width, lines)) <= 80, "\n".join(lines)
