"""What a seeded data sheet says and how it looks, apart from the program that prints it."""

import random
from dataclasses import dataclass, field

# Size, opening, the title of a table of values, that of a table of dimensions, a sentence, and the decimal mark.
LANGUAGES = {
    "en": ("Size", "Opening", "{} values", "Dimensions", "The valve shuts tight in both directions", "."),
    "de": ("Nennweite", "Öffnung", "{}-Werte", "Abmessungen", "Die Armatur schließt in beiden Richtungen dicht", ","),
    "fr": ("Diamètre", "Ouverture", "Valeurs de {}", "Dimensions", "La vanne est étanche dans les deux sens", ","),
    "es": ("Tamaño", "Apertura", "Valores {}", "Dimensiones", "La válvula cierra en ambos sentidos", ","),
    "ru": ("Ду", "Открытие", "Значения {}", "Размеры", "Затвор герметичен в обоих направлениях", ","),
    "zh": ("口径", "开度", "{} 值", "外形尺寸", "阀门双向密封，适用于水和空气", "."),
}
SIZES = [15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300]
INCHES = {15: '1/2"', 20: '3/4"', 25: '1"', 32: '1 1/4"', 40: '1 1/2"', 50: '2"', 65: '2 1/2"', 80: '3"', 100: '4"'}
RULINGS = ["grid", "rows", "book", "none", "stripes", "columns", "shaded"]


@dataclass
class Cell:
    text: str
    rows: int = 1
    columns: int = 1
    raised: str = ""


@dataclass
class Table:
    title: str
    header: list
    body: list
    width: int
    note: str = ""
    # For each valve: its DN, its unit and its points.
    valves: list = field(default_factory=list)


@dataclass
class Sheet:
    seed: int
    ruling: str
    align: str
    header_align: str
    font: int
    size: float
    padding: float
    is_wide: bool
    has_subscript: bool
    # "plain", "beside" for two tables side by side, "text" for prose beside one, "break" for a table over two pages,
    # or "turned" for a page in landscape.
    placing: str
    repeats_header: bool
    prose: str
    tables: list

    @property
    def valves(self):
        return [valve for table in self.tables for valve in table.valves]


def printed(value, mark, thousands):
    text = f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"
    number = float(text)
    if len(text) > 3 and "." not in text:
        text = text[:-3] + thousands + text[-3:]
    return text.replace(".", mark), number


def values_table(rng, language, series, unit, is_narrow, is_long):
    size_word, opening_word, title, _, _, mark = LANGUAGES[language]
    sign, last = rng.choice([("%", 100), ("°", 90)])
    is_down = rng.random() < 0.4
    if is_narrow:
        openings = [last * step // 5 for step in range(1, 6)]
    else:
        openings = list(range(10, last + 1, 5 if is_down and is_long else 10))
    count = rng.randint(2, 4) if is_narrow else rng.randint(9, 12) if is_long and not is_down else rng.randint(2, 7)
    start = rng.randrange(len(SIZES) - count + 1)
    sizes = SIZES[start : start + count]
    in_inches = language == "en" and sizes[-1] in INCHES and rng.random() < 0.5
    is_bare = not in_inches and rng.random() < 0.5
    labels = [INCHES[dn] if in_inches else str(dn) if is_bare else f"DN{dn}" for dn in sizes]
    if not in_inches and not is_bare and rng.random() < 0.5:
        labels = [label.replace("DN", "DN ") for label in labels]
    corner = "DN" if is_bare else size_word
    power, factor, thousands = rng.uniform(1.1, 2.4), rng.uniform(0.02, 0.05), rng.choice(["", "", "\u00a0"])
    grid, valves, note = [], [], ""
    for dn in sizes:
        figures = [printed(factor * dn * dn * (opening / last) ** power, mark, thousands) for opening in openings]
        cells, points = (
            [Cell(text) for text, _ in figures],
            [(o, v) for o, (_, v) in zip(openings, figures, strict=True)],
        )
        if rng.random() < 0.12:
            cells[0], points = Cell(rng.choice(["", "-", "–"])), points[1:]
        if rng.random() < 0.1:
            cells[rng.randrange(1, len(cells))].raised, note = "1)", f"1) {LANGUAGES[language][4]}"
        grid.append(cells)
        valves.append((dn, unit.lower(), points))
    has_two_rows = rng.random() < 0.6
    marked = [Cell(f"{opening}{sign}") for opening in openings]
    steps, named = ([Cell(str(opening)) for opening in openings], f"{opening_word} ({sign})")
    if is_down:
        sides, first = (steps, named) if rng.random() < 0.6 else (marked, opening_word)
        tops = [Cell(label) for label in labels]
        header = (
            [[Cell(first, rows=2), Cell(corner, columns=count)], tops]
            if has_two_rows or is_bare
            else [[Cell(first), *tops]]
        )
        body = [[side, *(cells[row] for cells in grid)] for row, side in enumerate(sides)]
        return Table(f"{series} {title.format(unit)}", header, body, count + 1, note, valves)
    body, lead = [[Cell(label), *cells] for label, cells in zip(labels, grid, strict=True)], [corner]
    if not is_narrow and not is_long and rng.random() < 0.35:
        factors = [["FL", "0.90"], ["xT", "0.72"]][: rng.randint(1, 2)]
        rows, lead = [], [corner, ""]
        for label, *cells in body:
            label.rows = 1 + len(factors)
            rows.append([label, Cell(unit), *cells])
            rows += [[Cell(name), *(Cell(value.replace(".", mark)) for _ in cells)] for name, value in factors]
        body = rows
    if has_two_rows:
        header = [[*(Cell(text, rows=2) for text in lead), Cell(named, columns=len(steps))], steps]
    else:
        header = [[*map(Cell, lead), *marked]]
    return Table(f"{series} {title.format(unit)}", header, body, len(lead) + len(steps), note, valves)


def dimensions_table(rng, language):
    names = ["L", "H", "D", "kg"][: rng.randint(2, 4)]
    body = [
        [Cell(str(dn)), *(Cell(str(40 + dn * (n + 2))) for n in range(len(names)))] for dn in SIZES[: rng.randint(3, 6)]
    ]
    return Table(LANGUAGES[language][3], [[Cell("DN"), *map(Cell, names)]], body, len(names) + 1)


def sheet(seed, languages, placings):
    rng = random.Random(seed)
    language, placing = rng.choice(languages), rng.choice(placings)
    is_narrow = placing in ("beside", "text")
    tables = [values_table(rng, language, "B7", rng.choice(["Kv", "Cv"]), is_narrow, placing == "break")]
    if placing == "beside" or (placing == "plain" and rng.random() < 0.7):
        is_of_values = rng.random() < 0.5
        unit = rng.choice(["Kv", "Cv"])
        tables.append(
            values_table(rng, language, "G2", unit, is_narrow, False)
            if is_of_values
            else dimensions_table(rng, language)
        )
        rng.shuffle(tables)
    align = rng.choice(["center", "right", "left"])
    return Sheet(
        seed=seed,
        ruling=rng.choice(RULINGS),
        align=align,
        header_align=rng.choice([align, align, "center"]),
        font=rng.randrange(3),
        size=rng.choice([7, 8, 9]),
        padding=rng.uniform(2.5, 5),
        is_wide=rng.random() < 0.5,
        has_subscript=rng.random() < 0.4,
        placing=placing,
        repeats_header=rng.random() < 0.5,
        prose=". ".join([LANGUAGES[language][4]] * rng.randint(6, 10)) + ".",
        tables=tables,
    )
