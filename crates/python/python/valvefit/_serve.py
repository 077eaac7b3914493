"""The workbench, started from Python."""

from __future__ import annotations

import atexit
import os
import subprocess
import sys

from . import _core


class Workbench:
    """A running workbench. It ends with `close`, with its `with` block, or with Python."""

    def __init__(self, process: subprocess.Popen[str], url: str) -> None:
        self._process = process
        self.url = url
        atexit.register(self.close)

    def close(self) -> None:
        self._process.terminate()
        self._process.wait()
        for stream in (self._process.stdout, self._process.stderr):
            if stream:
                stream.close()

    def __enter__(self) -> Workbench:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Workbench({self.url!r})"


def serve(
    *paths: str | os.PathLike[str], project: str | os.PathLike[str] | None = None, port: int = 0, no_open: bool = False
) -> Workbench:
    """Starts the workbench in a process of its own, with these files loaded.

    Keywords:
        project: Keep all the work in this folder and its valvefit.toml; without it, the work is held in memory
        port: Port on this computer; 0 picks a free one
        no_open: Do not open a browser at its ``url``
    """
    flags = [f"--port={port}", *(["--no-open"] if no_open else [])]
    flags += [] if project is None else [f"--project={os.fspath(project)}"]
    words = [sys.executable, "-m", "valvefit", "serve", *flags, "--", *(os.fspath(path) for path in paths)]
    process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    url = process.stdout.readline().strip() if process.stdout else ""
    if not url:
        raise _core.UsageError(process.communicate()[1].strip().removeprefix("error: "))
    return Workbench(process, url)
