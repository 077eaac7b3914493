"""The share of the rows of the ICDAR 2013 documents that come out exact, beside pdfplumber and camelot.

No side is told the pages or the areas of the tables. A row is its filled cells in order, without spaces, and a merged
cell counts in its first row. It is exact if a side has that very row in that document.
"""

import subprocess
import sys
import time
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

Row = tuple[str, ...]
Side = Callable[[Path], Iterable[Iterable[str | None]]]


def counted(rows: Iterable[Iterable[str | None]]) -> Counter[Row]:
    plain = (("".join(unicodedata.normalize("NFKC", cell or "").split()) for cell in row) for row in rows)
    return Counter(row for row in (tuple(filter(None, row)) for row in plain) if row)


def truth(document: Path) -> Counter[Row]:
    rows: dict[tuple[int, int], dict[int, str | None]] = defaultdict(dict)
    for number, region in enumerate(ElementTree.parse(document.with_name(f"{document.stem}-str.xml")).iter("region")):
        for cell in region.iter("cell"):
            rows[number, int(cell.attrib["start-row"])][int(cell.attrib["start-col"])] = cell.findtext("content")
    return counted([text for _, text in sorted(row.items())] for row in rows.values())


def own(program: Path, document: Path) -> list[list[str]]:
    lines = subprocess.run([program, document], capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split("\t") for line in lines if not line.startswith("# page")]


def with_pdfplumber(strategy: str, document: Path) -> list[list[str | None]]:
    import pdfplumber

    settings = {"vertical_strategy": strategy, "horizontal_strategy": strategy}
    with pdfplumber.open(document) as pdf:
        return [row for page in pdf.pages for table in page.extract_tables(settings) for row in table]


def with_camelot(flavor: str, document: Path) -> list[list[str]]:
    import camelot

    with warnings.catch_warnings(action="ignore"):
        return [row for table in camelot.read_pdf(str(document), pages="all", flavor=flavor) for row in table.data]


def compare(program: Path, folder: Path) -> None:
    """`program` is the example `tables` of valvefit-pages."""
    sides: dict[str, Side] = {"valvefit": partial(own, program)}
    sides |= {f"pdfplumber, {strategy}": partial(with_pdfplumber, strategy) for strategy in ["lines", "text"]}
    sides |= {f"camelot, {flavor}": partial(with_camelot, flavor) for flavor in ["lattice", "stream", "hybrid"]}
    documents = {document: truth(document) for document in sorted(folder.glob("*.pdf"))}
    total = sum(rows.total() for rows in documents.values())
    print(f"\n{len(documents)} documents with {total} rows of tables")
    for name, side in sides.items():
        start = time.perf_counter()
        found = {document: counted(side(document)) for document in documents}
        seconds, given = time.perf_counter() - start, sum(rows.total() for rows in found.values())
        exact = sum((found[document] & rows).total() for document, rows in documents.items())
        print(f"  {name}: {exact / total:.1%} exact; {exact / given:.1%} of the rows that it gives; {seconds:.1f} s")


if __name__ == "__main__":
    compare(Path(sys.argv[1]), Path(sys.argv[2]))
