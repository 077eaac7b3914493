"""Word files as Word writes them, and a PDF that LibreOffice has locked."""

import zipfile


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def row(*cells, properties=""):
    inner = "".join(f"<w:tc><w:p>{cell if cell.startswith('<') else run(cell)}</w:p></w:tc>" for cell in cells)
    return f"<w:tr><w:trPr>{properties}</w:trPr>{inner}</w:tr>"


def test_a_word_file_gives_what_it_shows_once_its_changes_are_accepted(cli, tmp_path):
    revised = f"<w:del><w:r><w:delText>2.9</w:delText></w:r></w:del><w:ins>{run('2.5')}</w:ins>"
    marked = run("6.3") + run("2", '<w:position w:val="5"/>')
    rows = [
        row("Size", "20%", "60%", "100%"),
        row("DN10", "0.1", "1", "2", properties="<w:del/>"),
        row("DN15", run("0.5") + run("9", "<w:vanish/>"), revised, marked),
    ]
    with zipfile.ZipFile(tmp_path / "sheet.docx", "w") as archive:
        archive.writestr("word/document.xml", f"<w:body><w:p>{run('Kv')}</w:p><w:tbl>{''.join(rows)}</w:tbl></w:body>")
    result = cli.json("inspect", "sheet.docx")
    [valve] = result["valves"]
    assert [point["value"] for point in valve["points"]] == [0.5, 2.5, 6.3]
    assert any("hidden" in note for note in result["notes"])


def test_a_pdf_with_a_password_is_named(cli, tmp_path, office):
    (tmp_path / "locked.txt").write_text("Kv")
    options = '{"EncryptFile":{"type":"boolean","value":"true"},"DocumentOpenPassword":{"type":"string","value":"x"}}'
    office([tmp_path / "locked.txt"], f"pdf:writer_pdf_Export:{options}")
    [failure] = cli.json("inspect", "converted/locked.pdf", statuses=(1,))["failures"]
    assert "password" in str(failure)
