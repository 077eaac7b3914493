"""Projects over workbooks, and the marks in what `diff` writes."""

import re

import openpyxl


def test_the_keys_of_one_sheet_leave_the_others_alone(cli, tmp_path):
    book = openpyxl.Workbook()
    for sheet, name in [(book.active, "Ball"), (book.create_sheet(), "Globe")]:
        sheet.title = name
        for row in [["Valve", "25%", "50%", "75%", "100%"], [f"{name} 1", 1, 2, 4, 8]]:
            sheet.append(row)
    book.save(tmp_path / "south.xlsx")
    one_sheet = '[[input]]\npath = "south.xlsx"\nsheet = "Globe"\ncoefficient = "cv"\nseries = "G"\n'
    whole_file = '[[input]]\npath = "south.xlsx"\ncoefficient = "kv"\nmaker = "South"\n'

    def read(project):
        (tmp_path / "valvefit.toml").write_text(project)
        valves = cli.json("fit", "valvefit.toml")["valves"]
        return sorted((valve["name"], valve["coefficient_unit"], valve["maker"]) for valve in valves)

    assert read(one_sheet) == [("Globe 1", "cv", None)]
    assert read(whole_file + one_sheet) == [("Ball 1", "kv", "South"), ("Globe 1", "cv", "South")]


def test_the_changed_cells_and_no_others_are_marked(cli, tmp_path):
    header = "Valve,Kv at 25%,Kv at 50%,Kv at 75%,Kv at 100%\n"
    (tmp_path / "old.csv").write_text(header + "A,10,20,30,40\nB,1,2,4,8\n")
    (tmp_path / "new.csv").write_text(header + "A,10,22,30,40\nB,1,2,4,8\n")
    cli.run("diff", "old.csv", "new.csv", "-o", "d.xlsx", "-o", "d.html", statuses=(1,))
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "d.xlsx").active.iter_rows() for cell in row]
    assert [round(cell.value, 9) for cell in cells if cell.fill.fill_type == "solid"] == [20, 22, 10]
    page = (tmp_path / "d.html").read_text()
    assert re.findall(r'class="number fail">([^<]*)<', page) == ["20", "22", "+10"]
    assert page.count("<svg") == 1
