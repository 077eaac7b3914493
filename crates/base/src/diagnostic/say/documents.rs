//! What reading has to say of PDFs, web pages, Word files and pasted text. A `text` quotes the document.

crate::diagnostic::wording::wordings! {
    pdf_has_a_password() Password: "the PDF is protected by a password" => "open it, and save or print a copy without the password";
    document_too_large(what, limit, things) TooLarge: "the {what} has more than the limit of {limit} {things}";
    no_such_page(page, count) NotFound: "there is no page {page}; the PDF has {count} {count:page/pages}";
    has_no_pages() PassedOver: "<page> does nothing here, since only a PDF has pages";
    page_is_unread(page, cause) DamagedFile: "page {page} is not read: {cause}";
    page_has_no_text(count, pages) NoText:
        "{count:page/pages} {pages} {count:has/have} no text layer, only pictures or the outlines of letters, and there is no OCR"
        => "if a table is there, ask the maker for a PDF with text, or type it into a spreadsheet";
    font_is_undecoded(count, pages) UndecodedText:
        "{count:page/pages} {pages} {count:has/have} text in a font whose letters cannot be decoded"
        => "if a table of valves is in that font, type it into a spreadsheet";
    figures_are_hidden(count, pages) PassedOver:
        "passed over figures on {count:page/pages} {pages} that are invisible or painted over, as the text of a scan is" => "to read them, give <hidden>";
    page_has_only_a_chart(count, pages) OnlyAChart: "{count:page/pages} {pages} {count:has/have} a chart, and no table of valves" => "`digitise` reads charts";
    table_goes_on(page, next) TableGoesOn: "the last table of page {page} goes on over page {next}, which is not read" => "add it to <page>";
    no_table_of_valves(count) NoTable:
        "no table of Kv or Cv against opening was found; it has {count} other {count:table/tables} with numbers" => "`inspect` shows why each is passed over";
    other_tables_passed_over(count, tables) PassedOver: "passed over {count} {count:table that is/tables that are} not of Kv or Cv against opening: {tables}";
    has_no_coefficients_by_opening() NotAValveTable: "nothing shows that it is of Kv or Cv against opening" => "if it is, give <sheet>";
    only_this_table_lacks_a_unit() NotAValveTable:
        "it has figures against opening, but does not say Kv or Cv, as the other tables do" => "if it is of valves, read it with <sheet> and <coefficient>";
    figures_lack_a_header() TableGoesOn:
        "these figures have no header, and are not read; they may go on from the table of valves before them" => "see them with `inspect -o page.png`";
    report_passed_over() PassedOver: "passed over, since it is a page that valvefit has written";

    table_in_doubt(cause) UnclearCells: "the table is not read, since {cause}" => "see it with `inspect -o page.png`, and copy it into a spreadsheet";
    text_is_between_columns(text) UnclearCells: "\"{text}\" could belong to either of two columns";
    figure_shares_a_cell(text) UnclearCells: "\"{text}\" and another figure of its row stand in one column";
    label_has_unclear_rows(text) UnclearCells: "nothing shows which rows \"{text}\" is for";
    figure_is_in_no_cell(text) UnclearCells: "\"{text}\" slants or is far larger than the rest, and is in no cell";
    sequel_has_other_columns(page) UnclearCells: "it seems to go on, on page {page}, but with other columns";
    looks_like_two_tables() UnclearCells: "its header does not fit its figures, as if two tables stood side by side";
    first_column_has_no_header() UnclearCells: "its first column has figures and no header; <name-column> takes them for names";
    page_ends_inside_a_table() UnclearCells: "the file ends in the middle of it";
    figure_is_undecoded(text) UnclearCells: "\"{text}\" has a letter that cannot be decoded";
    only_a_pdf_is_drawn() WrongUsage: "only the pages of a PDF are drawn";
    too_many_pages_to_draw(count, limit) TooLarge: "there are {count} pages to draw, and the limit is {limit}" => "give <page>";

    broken_json(cause) DamagedFile: "this is not whole JSON: {cause}";
    lists_differ_in_length(key, count, other) BadValue: "the list \"{key}\" has {count} {count:item/items}, where the one beside it has {other}";
    lists_taken_apart(first, last) AssumedColumns: "the cells of column {first} are lists, and their items are read as columns {first} to {last}";
    paste_has_lost_its_columns() NoTable: "the text has one cell on each line, so the paste has lost its columns"
        => "give the PDF or the web page itself, or paste the table into a spreadsheet and save that";
}
