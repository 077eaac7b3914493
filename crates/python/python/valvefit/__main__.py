"""The `valvefit` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # Python would hold an interrupt back until the work is done.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["valvefit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
