"""Runs every side on the same seeded data, checks that the answers agree, and prints the ratios."""

import os
import sys
import tempfile
from pathlib import Path

import batch
import cells
import charts
import documents
import jobs
import screens

if __name__ == "__main__":
    programs = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        print(f"{batch.CORES} cores")
        batch.compare(programs / "valvefit-benches", Path(scratch))
        batch.one_curve()
        jobs.measure(programs / "valvefit", Path(scratch))
        jobs.a_year_of_logs(programs / "valvefit", Path(scratch))
        documents.a_catalogue(programs / "valvefit", Path(scratch))
        charts.a_large_picture(programs / "valvefit", Path(scratch))
        screens.measure(programs / "valvefit", Path(scratch))
        if reference := os.environ.get("VALVEFIT_REFERENCE_DATA"):
            cells.compare(programs / "examples/tables", Path(reference) / "icdar-2013")
