//! What reading and writing have to say of a file as a whole. A field called `cell` quotes the user's text.

crate::diagnostic::wording::wordings! {
    system_error(cause) FileAccess: "{cause}";
    cannot_be_written(cause) FileAccess: "cannot be written: {cause}";
    nothing_matches() FileAccess: "no file has such a name";
    folder_is_empty() NoTable: "the folder holds no tables";
    file_is_empty() NoTable: "the file is empty";
    no_table() NoTable: "no table of numbers was found";
    damaged(what, cause) DamagedFile: "the {what} is damaged or cut short: {cause}";
    broken_catalogue(cause) DamagedFile: "this is not a whole valvefit catalogue: {cause}";
    has_a_password() Password: "the file is protected by a password"
        => "open it in a spreadsheet program, and save a copy without the password";
    newer_catalogue(version, known) NewerFormat:
        "the catalogue has format version {version}, and this valvefit reads up to version {known}" => "upgrade valvefit";
    format_not_read(format, remedy) UnreadFormat: "this is {format}, which is not read" => "{remedy}";
    binary_file() UnreadFormat: "this is a binary file, not CSV, text, xlsx, xls, ods, Parquet, PDF or docx";
    json_for_a_table() UnreadFormat: "this is a saved catalogue, and a table is needed here";
    not_a_table_ending() WrongUsage: "a table is saved as .csv, .parquet or .xlsx";

    file_too_large(gibibytes) TooLarge: "the file is larger than the limit of {gibibytes} GiB" => "split it";
    workbook_too_large(gibibytes) TooLarge: "the workbook unpacks to more than the limit of {gibibytes} GiB";
    sheet_too_large(limit) TooLarge: "the sheet has more than the limit of {limit}" => "split it";
    row_too_wide(limit) TooLarge: "the row has more than the limit of {limit} columns";
    cell_too_long(limit) TooLarge: "the cell has more than the limit of {limit} characters";
    too_many_texts(limit) TooLarge: "the column has more than the limit of {limit} different texts"
        => "to go on without it, give <ignore-column>";

    unknown_encoding(label) UnclearEncoding: "\"{label}\" is not a known encoding";
    invalid_text(encoding) UnclearEncoding: "the text is cut short or is not valid {encoding}" => "give <encoding>";
    encoding_guessed(encoding) AssumedEncoding: "the file is not valid UTF-8, so it is read as {encoding}"
        => "if names look wrong, give <encoding>";
    delimiter_not_ascii() WrongUsage: "the delimiter must be an ASCII character";
    no_such_sheet(name, sheets) NotFound: "there is no sheet \"{name}\"; the sheets are {sheets}";
    no_such_column(name, columns) NotFound: "no single column is called \"{name}\"; the columns are {columns}";
    header_row_is_empty() UnclearLayout: "the row that is given as the header is empty" => "give another <header-row>";

    files_passed_over(count, first) PassedOver:
        "passed over {count} {count:file whose ending is/files whose endings are} not that of a table, such as {first}";
    summary_passed_over() PassedOver: "passed over, since it is a summary that valvefit has saved";
    table_passed_over(row, reason) PassedOver: "passed over the table at row {row}: {reason}";
    cells_passed_over(reason, cells) PassedOver: "passed over ({reason}): {cells}";
    saved_valves_passed_over(count, table) DuplicateValves:
        "passed over {count} saved {count:valve that is/valves that are} also read from {table}"
        => "to keep a catalogue out of the inputs, save it in another folder";
    saved_valves_repeat(count, table) DuplicateValves:
        "{count} saved {count:valve is/valves are} also read from {table}, and so {count:appears/appear} twice";
    catalogue_lacks_inputs(count) PassedOver:
        "the catalogue lacks {count} {count:input/inputs} that failed when it was made";

    // Why cells were passed over. Each of these stands inside another sentence.
    is_hidden() PassedOver: "hidden" => "to read it, give <hidden>";
    is_ignored() PassedOver: "set aside by <ignore-column>";
    is_not_needed() PassedOver: "not needed";
    is_only_copied() PassedOver: "no calculation takes it, so it is only copied to the results";
    is_not_data() PassedOver: "not data";
    is_outside_the_header() PassedOver: "outside the header's columns";
    is_above_the_header() PassedOver: "numbers above the header";
    has_no_numbers() PassedOver: "no table of numbers";
    is_of_another_type() PassedOver: "neither numbers nor text";
    is_a_row_index() PassedOver: "the numbers that pandas gave the rows";
    is_another_quantity() PassedOver: "a quantity that is not used";
    is_a_factor_of_no_valve() PassedOver: "a factor for no valve of the table";
    is_a_limit() PassedOver: "a limit and not a value";
    has_no_opening() PassedOver: "a value with no opening";
    is_incomplete() PassedOver: "a value is missing";
    is_a_kvs_without_opening() PassedOver: "a Kvs whose opening is not known";
    changes_within_a_valve() PassedOver: "it changes within a valve";
    changes_within_a_test() PassedOver: "it changes within a test";
    is_in_the_net_drop() PassedOver: "taken off the net drop already";
    repeats_a_column(column) PassedOver: "the same readings as column {column}";
    is_not_the_measured_column(column) PassedOver: "the measured readings are in column {column}";
    is_not_the_first_table() PassedOver: "only one table is read" => "<sheet> or <header-row> picks another";

    not_a_number(cell) NotANumber: "\"{cell}\" is not a number";
    cell_is_empty() NotANumber: "the cell is empty";
    formula_not_calculated() UncalculatedFormula: "the formula has no saved value, since the workbook was never calculated"
        => "open the workbook in a spreadsheet program and save it, after a full recalculation (Ctrl+Shift+F9 in LibreOffice)";
    decimal_mark_in_doubt(cell) UnclearDecimal: "\"{cell}\" could have a decimal mark or a thousands separator"
        => "give <decimal=point> or <decimal=comma>";
    row_longer_than_header() BadValue: "the row has more cells than the header; is a delimiter inside a number or a name?";
    bad_quantity(cell, problem, examples) BadQuantity: "\"{cell}\" {problem}" => "write it like {examples}";
    column_has_no_unit(examples) MissingUnit: "no known unit is given" => "put it in the header, as in {examples}";
    column_is_missing(what, option, columns) UnclearColumns: "no header names {what} among the columns {columns}"
        => "give {option}";
    several_columns_fit(role, columns, option) UnclearColumns: "the {role} could be column {columns:or}" => "give {option}";
    several_columns_fit_without_option(role, columns) UnclearColumns: "the {role} could be column {columns:or}"
        => "give <ignore-column> for the others";
    column_is_not_read() UnreadColumn: "this column could change the answer, and is not read from a table"
        => "give its value as an option where there is one, and <ignore-column> to go on without it";
    column_is_not_of_water() UnreadColumn: "this column could change the answer, and does not say water"
        => "give the fluid as an option where there is one, and <ignore-column> to go on without the column";
    x_and_y_unclear(columns) UnclearColumns: "it is not clear which of the columns {columns} are x and y"
        => "give <x> and <y>";
    deviation_not_positive() BadValue: "a standard deviation must be above zero";
    rows_incomplete(rows) MissingValue: "left out, since a value is missing: row {rows}";
}
