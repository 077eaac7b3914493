"""A sheet as HTML, as a flat OpenDocument text and as LaTeX."""

import html
import re
from dataclasses import replace

FONTS = ["DejaVu Sans", "DejaVu Serif", "Noto Sans CJK SC"]


def places(table):
    """Row by row, each cell with its column, and None where a cell from the row above reaches down."""
    rows, busy = [], {}
    for number, cells in enumerate(table.header + table.body):
        row, waiting, column = [], list(cells), 0
        while column < table.width:
            cell = None if busy.get(column, 0) > number else waiting.pop(0)
            row.append((column, cell))
            if cell:
                busy[column] = number + cell.rows
            column += cell.columns if cell else 1
        rows.append(row)
    return rows


def marked_up(sheet, text, lowered):
    return re.sub("([KC])v", lambda unit: unit[1] + lowered, text) if sheet.has_subscript else text


def web_page(sheet):
    def table(own):
        def row(cells, tag):
            def inner(cell):
                return marked_up(sheet, html.escape(cell.text), "<sub>v</sub>") + f"<sup>{cell.raised}</sup>"

            return "<tr>" + "".join(f"<{tag} rowspan={c.rows} colspan={c.columns}>{inner(c)}</{tag}>" for c in cells)

        head, body = "".join(row(cells, "th") for cells in own.header), "".join(row(cells, "td") for cells in own.body)
        title, rows = marked_up(sheet, own.title, "<sub>v</sub>"), f"<thead>{head}</thead><tbody>{body}</tbody>"
        rows = rows if sheet.repeats_header else head + body
        above = f"<table><caption>{title}</caption>" if sheet.seed % 2 else f"<h3>{title}</h3><table>"
        return f"<div>{above}{rows}</table><p><small>{own.note}</small></p></div>"

    ruling = {
        "grid": "td, th { border: 1px solid }",
        "rows": "td, th { border-bottom: 1px solid #888 }",
        "book": "table { border-block: 2px solid } th { border-bottom: 1px solid }",
        "none": "",
        "stripes": "tr:nth-child(even) td { background: #ddd } th { background: #234; color: #fff }",
        "columns": "td, th { border-inline: 1px solid } table { border: 1px solid } th { border-bottom: 1px solid }",
        "shaded": "table { border-collapse: separate } td { background: #e4ecf4 } th { background: #abc }",
    }[sheet.ruling]
    tables, prose = "".join(map(table, sheet.tables)), f"<p>{sheet.prose}</p>"
    body = {
        "beside": f"{prose}<main>{tables}</main>",
        "text": f"<main>{prose}{tables}</main>" if sheet.seed % 4 < 2 else f"<main>{tables}{prose}</main>",
        "break": f'{prose}<div style="height: {205 + sheet.seed % 5 * 4}mm"></div>{tables}',
    }.get(sheet.placing, prose + tables + prose)
    return f"""<!DOCTYPE html><meta charset="utf-8"><style>
@page {{ size: A4 {"landscape" if sheet.placing == "turned" else ""}; margin: 15mm }}
body {{ font: {sheet.size}pt "{FONTS[sheet.font]}"; print-color-adjust: exact }}
main {{ display: flex; gap: 3em }} main > * {{ flex: 1 }}
table {{ border-collapse: collapse; width: {"100%" if sheet.is_wide else "auto"} }}
td, th {{ padding: {sheet.padding / 2}pt {sheet.padding}pt; text-align: {sheet.align} }}
th {{ text-align: {sheet.header_align} }}
{ruling}</style><h1>Armatura</h1>{body}"""


def office_text(sheet):
    line = "0.5pt solid #000000"
    borders = {
        "grid": [f'fo:border="{line}"'] * 3,
        "rows": [f'fo:border-bottom="{line}"'] * 3,
        "book": [f'fo:border-top="{line}" fo:border-bottom="{line}"', "", ""],
        "none": [""] * 3,
        "stripes": ['fo:background-color="#aabbcc"', 'fo:background-color="#dddddd"', ""],
        "columns": [f'fo:border="{line}"', *[f'fo:border-left="{line}" fo:border-right="{line}"'] * 2],
        "shaded": [
            f'fo:background-color="#{colour}" fo:border="1.5pt solid #ffffff"'
            for colour in ["aabbcc", "e4ecf4", "e4ecf4"]
        ],
    }[sheet.ruling]

    def style(name, family, properties):
        return f'<style:style style:name="{name}" style:family="{family}">{properties}</style:style>'

    def paragraph_style(name, size, more):
        font = f'fo:font-family="{FONTS[sheet.font]}" fo:font-size="{size}pt" style:font-size-asian="{size}pt"'
        return style(name, "paragraph", f"<style:paragraph-properties {more}/><style:text-properties {font}/>")

    def paragraph(name, text, raised=""):
        text = marked_up(sheet, html.escape(text), '<text:span text:style-name="sub">v</text:span>')
        return (
            f'<text:p text:style-name="{name}">{text}<text:span text:style-name="super">{raised}</text:span></text:p>'
        )

    def table(own):
        def cell(number, own_cell):
            covered, is_header = "<table:covered-table-cell/>", number < len(own.header)
            if not own_cell:
                return covered
            spans = f'table:number-rows-spanned="{own_cell.rows}" table:number-columns-spanned="{own_cell.columns}"'
            start = f'<table:table-cell table:style-name="c{0 if is_header else 1 + number % 2}" {spans}>'
            text = paragraph("head" if is_header else "cell", own_cell.text, own_cell.raised)
            return f"{start}{text}</table:table-cell>" + covered * (own_cell.columns - 1)

        rows = [
            "<table:table-row>" + "".join(cell(n, c) for _, c in row) + "</table:table-row>"
            for n, row in enumerate(places(own))
        ]
        head, body = "".join(rows[: len(own.header)]), "".join(rows[len(own.header) :])
        head = f"<table:table-header-rows>{head}</table:table-header-rows>" if sheet.repeats_header else head
        columns = f'<table:table-column table:number-columns-repeated="{own.width}"/>'
        return (
            paragraph("title", own.title)
            + f"<table:table>{columns}{head}{body}</table:table>"
            + paragraph("prose", own.note)
        )

    sides = {"center": "center", "right": "end", "left": "start"}
    padding = f'fo:padding="{sheet.padding / 2}pt" style:vertical-align="{"middle" if sheet.seed % 2 else "top"}"'
    styles = [
        *(
            style(f"c{n}", "table-cell", f"<style:table-cell-properties {padding} {own}/>")
            for n, own in enumerate(borders)
        ),
        *(
            style(name, "text", f'<style:text-properties style:text-position="{name} 58%"/>')
            for name in ["sub", "super"]
        ),
        paragraph_style("cell", sheet.size, f'fo:text-align="{sides[sheet.align]}"'),
        paragraph_style("head", sheet.size, f'fo:text-align="{sides[sheet.header_align]}"'),
        paragraph_style("prose", sheet.size, 'fo:text-align="justify" fo:margin-top="4pt"'),
        paragraph_style("gap", sheet.size, f'fo:margin-top="{200 + sheet.seed % 5 * 4}mm"'),
        paragraph_style(
            "title", sheet.size + 2, 'fo:margin-top="12pt" fo:margin-bottom="4pt" fo:keep-with-next="always"'
        ),
    ]
    names = {name: f"{name}:1.0" for name in ["office", "style", "text", "table"]} | {"fo": "xsl-fo-compatible:1.0"}
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{urn}"' for name, urn in names.items())
    width, height = ("297mm", "210mm") if sheet.placing == "turned" else ("210mm", "297mm")
    prose, gap = paragraph("prose", sheet.prose), paragraph("gap", "") if sheet.placing == "break" else ""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<office:document {spaces} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.text">
<office:automatic-styles>{"".join(styles)}<style:page-layout style:name="page">
<style:page-layout-properties fo:page-width="{width}" fo:page-height="{height}" fo:margin="15mm"/></style:page-layout>
</office:automatic-styles>
<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="page"/></office:master-styles>
<office:body><office:text>{prose}{gap}{"".join(map(table, sheet.tables))}{prose}
</office:text></office:body></office:document>"""


def latex(sheet):
    def escaped(text):
        for old, new in [("%", r"\%"), ("°", r"$^\circ$"), ("\u00a0", r"\,"), ('"', "''"), ("–", "--")]:
            text = text.replace(old, new)
        return marked_up(sheet, text, "$_v$")

    def table(own):
        wall = "|" if sheet.ruling in ("grid", "columns", "shaded") else ""
        rows, lines = places(own), []
        for number, row in enumerate(rows):
            cells = []
            for column, cell in row:
                cell = cell or replace(own.header[0][0], text="", rows=1)
                text = escaped(cell.text) + (f"$^{{{cell.raised}}}$" if cell.raised else "")
                if cell.rows > 1 and sheet.seed % 2:
                    lowered = (cell.rows - 1) * max(1, sheet.padding / 3) / 2
                    text = rf"\raisebox{{-{lowered:.3f}\normalbaselineskip}}[0pt][0pt]{{{text}}}"
                side = (sheet.header_align if number < len(own.header) else sheet.align)[0]
                cells.append(rf"\multicolumn{{{cell.columns}}}{{{wall * (column == 0)}{side}{wall}}}{{{text}}}")
            below = rows[number + 1] if number + 1 < len(rows) else row[-1:]
            is_ruled = sheet.ruling in ("grid", "rows", "shaded", "stripes") or (
                sheet.ruling != "none" and (number < len(own.header) or number + 1 == len(rows))
            )
            start = next(column for column, cell in below if cell) if number + 1 < len(rows) else 0
            lines.append(" & ".join(cells) + r"\\" + (rf"\cline{{{start + 1}-{own.width}}}" if is_ruled else ""))
        top, count = r"\hline " * (sheet.ruling != "none"), len(own.header)
        if sheet.placing == "break":
            head = top + "\n".join(lines[:count]) + (r"\endhead " if sheet.repeats_header else " ")
            inner = rf"\begin{{longtable}}{{*{{{own.width}}}c}}{head}" + "\n".join(lines[count:]) + r"\end{longtable}"
            return rf"\subsection*{{{escaped(own.title)}}}{inner} {escaped(own.note)}"
        inner = rf"\begin{{tabular}}[t]{{*{{{own.width}}}c}}{top}" + "\n".join(lines) + r"\end{tabular}"
        return rf"\subsection*{{{escaped(own.title)}}}{inner}\par\smallskip {escaped(own.note)}\par "

    def half(text):
        return rf"\begin{{minipage}}[t]{{0.47\textwidth}}{text}\end{{minipage}}"

    tables, prose = [table(own) for own in sheet.tables], escaped(sheet.prose) + "\n\n"
    body = {
        "beside": prose + r"\noindent" + r"\hfill".join(map(half, tables)),
        "text": r"\noindent" + half(prose) + r"\hfill" + half(tables[0]),
        "break": prose + rf"\vspace*{{{195 + sheet.seed % 5 * 4}mm}}" + tables[0],
        "turned": rf"{prose}\begin{{landscape}}{tables[0]}\end{{landscape}}",
    }.get(sheet.placing, prose + "".join(tables) + r"\bigskip " + prose)
    font = ["", r"\sffamily", r"\ttfamily"][sheet.font] + (r"\footnotesize" if sheet.size < 9 else r"\small")
    return rf"""\documentclass[a4paper]{{article}}\usepackage{{longtable,lscape}}\usepackage[margin=18mm]{{geometry}}
\setlength\tabcolsep{{{sheet.padding}pt}}\renewcommand\arraystretch{{{max(1, sheet.padding / 3)}}}
\setlength\parindent{{0pt}}
\begin{{document}}{font} {body}\end{{document}}"""
