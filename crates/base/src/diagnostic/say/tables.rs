//! What reading has to say of a table of valves. A field called `cell` quotes the user's text.

crate::diagnostic::wording::wordings! {
    // Sizes and names.
    size_not_read(cell, problem) UnknownSize: "\"{cell}\" {problem}, so the valve has no size"
        => "write it like DN50, 50 mm or 2 in";
    size_unit_in_doubt(cell) UnknownSizeUnit: "the size \"{cell}\" could be mm or inches, so the valve has no size"
        => "give <size-unit=mm> or <size-unit=inch>" => "say which in its header";
    sizes_taken_as_inches() AssumedSizeUnit: "the sizes have no unit, and are taken as inches, since they are no usual DN"
        => "if they are mm, give <size-unit=mm>";
    sizes_taken_as_mm() AssumedSizeUnit: "the sizes have no unit, and are taken as DN, as such numbers mostly are"
        => "if they are inches, give <size-unit=inch>";
    size_is_unusual(size) UnusualSize: "DN{size} is not a standard size; it is used as it stands, but check it";
    size_too_small(size, coefficient, value) ImplausibleSize:
        "no bore of DN{size} passes {coefficient} {value}, so that size is not used"
        => "if the sizes are in inches, give <size-unit=inch>" => "if the size is in inches, say so in its header";
    size_too_large(size, coefficient, value) ImplausibleSize:
        "no valve of DN{size} has as little as {coefficient} {value}, so that size is not used"
        => "if the sizes are in mm, give <size-unit=mm>" => "check the size and the values";
    size_not_calculated() UnknownSize: "the size is a formula with no saved value, so the valve has no size"
        => "open the workbook in a spreadsheet program and save it";
    size_is_a_date(cell) DateForSize: "\"{cell}\" is a date, as Excel makes one of a size such as 1/2 or 3/4"
        => "format the cell as text and type it again";
    saved_size_disagrees(saved, in_name) UnknownSize:
        "the catalogue has DN{saved}, but the name says DN{in_name}, so the valve has no size"
        => "fit it again from its table";
    sizes_disagree(in_column, in_name) SizeConflict:
        "the column of sizes says DN{in_column}, which stands, but the name says DN{in_name}";
    option_outranked(option, count) OptionUnused:
        "{option} is not applied to {count} {count:valve whose table says/valves whose tables say} otherwise";
    names_joined(pairs) AssumedNames: "names that differ only in case, width or spacing are taken as one valve: {pairs}";

    // The layout.
    orientation_unclear() UnclearLayout: "either the first row or the first column could be the openings"
        => "give <layout=openings-across> or <layout=openings-down>";
    first_row_taken_for_openings() AssumedOpenings: "the table has no header, so its first row is taken for the openings";
    counted_columns_taken_as(meaning) AssumedOpenings: "the columns that are counted in words are taken as {meaning}"
        => "if they are not, give <openings>";
    column_taken_for_openings(column) AssumedColumns: "no header names the openings, so column {column} is taken for them";
    column_carries_curves_on(column) AssumedColumns:
        "column {column} carries the curves on, but is left out since its header is no opening"
        => "if it holds values, give <openings>";
    column_of_text(column) PassedOver: "column {column} has text and not values, so it is no valve";
    headers_give_no_openings() UnclearLayout: "the headers give no openings" => "list them with <openings>";
    header_is_no_opening() UnclearLayout: "this header stands among the openings, but is not one"
        => "list the openings with <openings>";
    openings_do_not_match(given, columns) UnclearLayout:
        "{given} openings are listed, and the table has {columns} columns of values" => "correct <openings>";
    opening_heads_several_columns() UnclearLayout: "an opening heads more than one column"
        => "put each set of values in a table of its own";
    columns_unclear(cause, columns) UnclearColumns: "{cause}. The columns are {columns}"
        => "give <opening-column> and <value-column>, or <openings>" => "choose <opening-column> and <value-column>";
    no_column_of_openings() UnclearColumns: "no header names a column of openings";
    several_columns_of_values() UnclearColumns: "more than one column could hold the values";
    tables_side_by_side() UnclearColumns: "there are tables side by side, each with its own names";
    no_column_of_values() UnclearColumns: "no header says Kv or Cv, and the columns do not look like valves";
    opening_column_lacks_numbers(column) UnclearColumns: "column {column} has too few numbers";
    factor_of_unclear_valve() UnclearColumns: "it is not clear which valve this factor is of"
        => "put it beside that valve's column, or give <ignore-column>" => "put it beside that valve's column";

    // Tables that are not of valves.
    is_a_plant_log() NotAValveTable:
        "this looks like a plant log, not a table of Kv or Cv. Logs are for `trend`, and bench readings are for `flow-test`";
    is_a_plant_log_or(cause) NotAValveTable:
        "this looks like a plant log, not a table of Kv or Cv. Logs are for `trend`, and bench readings are for `flow-test`. If it is a table of valves: {cause}";
    has_flows_and_drops_or(cause) NotAValveTable:
        "this table has flows and pressure drops, not Kv or Cv. Bench readings are for `flow-test`, and a schedule is for `select`. If it is a table of valves: {cause}";
    header_is_of_sizes() NotAValveTable: "the numbers in the header are sizes, and no row is an opening"
        => "if they are openings, give <layout=openings-across>";
    is_of_another_quantity(label) NotAValveTable: "\"{label}\" is no valve, and no header says Kv or Cv"
        => "if it is a table of valves, give <layout>, or <value-column> for each valve. Bench readings are for `flow-test`";
    is_a_summary() NotAValveTable: "this is a summary that valvefit has saved, and has no points to fit"
        => "give the tables or the .json catalogue instead";
    has_no_values() NotAValveTable: "the table has no rows of Kv or Cv values";
    has_single_points() NotAValveTable: "each valve has too few points for a curve, as in a list of sizes or dimensions";
    has_single_points_by_name(column) NotAValveTable:
        "each valve has too few points for a curve, as in a list of sizes or dimensions"
        => "if column {column} does not name valves, give <name-column=none>";
    columns_do_not_rise() NotAValveTable: "no header says Kv or Cv, and the columns do not rise as valves do"
        => "if they are valves, give <value-column>";
    values_are_from_a_log() PlantLog:
        "the values are not a flow coefficient: this looks like a plant log. Logs are for `trend`, and bench readings are for `flow-test`";

    // Openings.
    opening_unit_not_stated(last) UnknownOpeningUnit:
        "the table gives no unit for its openings, so {last} counts as fully open" => "give <opening-unit> or <full-travel>";
    percent_taken_as_fractions() AssumedFractions:
        "the header says percent but no opening is above 1, so the openings are read as fractions of 100 %"
        => "if they are percent, give <opening-unit=percent>";
    signal_span_assumed(closed, open) AssumedSignal: "the travel is taken to span {closed} to {open}";
    last_setting_numbered(number) NamedSetting: "the last setting is a word with no number, and is taken as {number}";
    fully_open_left_out(last) UnplacedValue:
        "the table does not say at which opening the valve is \"fully open\", so that value is left out, and Kvs refers to {last}"
        => "give <full-travel>";
    openings_turned_round(figure, opening) Converted:
        "the table counts towards the closed valve; openings are counted from closed, so {figure} in the table is {opening} open";
    closing_needs_full_travel() UnclearTravel:
        "the table counts towards the closed valve, but does not say where that is" => "give <full-travel>";
    full_travel_in_another_unit(given, table) UnclearTravel:
        "the full travel is given in {given}, and the table's openings are in {table}" => "correct <full-travel>";
    opening_in_another_unit(cell) BadValue: "\"{cell}\" is not in the unit of the other openings";
    openings_repeat(passes) RepeatedOpenings:
        "the table goes through its openings {passes} times, which are taken as repeated readings of one valve"
        => "if they are different valves, name each one";
    valve_split() SplitValve: "the openings start again with other values, so these rows are taken as a valve of their own";
    valve_split_without_factors() SplitValve:
        "the openings start again with other values, so these rows are taken as a valve of their own, without their factors and uncertainties";

    // Values.
    cells_have_no_value(cells) MissingValue: "no value in {cells}";
    values_have_no_opening(cells) MissingValue: "left out as a value with no opening: {cells}";
    limits_left_out(cells) LimitForValue: "left out as a limit and not a value: {cells}";
    footnote_marks_dropped(cells) Footnote: "read without the footnote mark, whose note may matter: {cells}";
    separator_assumed(value) AssumedSeparator:
        "a number could have a decimal mark or a thousands separator, and is read as {value}, in keeping with the others"
        => "if that is wrong, give <decimal>";
    negatives_taken_as_zero(cells) AssumedZero:
        "taken as zero, since it is just below zero where the valve is shut, as in a curve traced from a chart: {cells}";
    value_is_negative(cell) BadValue: "{cell} is negative, which a flow coefficient cannot be";
    value_is_infinite(cell) BadValue: "\"{cell}\" is infinite, which only the ζ of a shut valve can be";
    value_in_another_unit(cell) BadValue: "\"{cell}\" is not in the unit of the other values";
    last_value_repeats(value) RepeatedLastValue:
        "the last value, {value:exact}, repeats the one before it; it is kept as a plateau, but may only fill an empty cell";
    cells_and_table_disagree(in_cells, elsewhere) CoefficientConflict:
        "the cells say {in_cells}, which stands, and the rest of the table says {elsewhere}";
    opening_units_disagree(in_cells, elsewhere) OpeningUnitConflict:
        "a cell gives its opening in {in_cells}, which stands for all the valve's openings, and the rest of the table says {elsewhere}"
        => "correct the cell, or give <opening-unit>";
    header_and_title_disagree(in_header, in_title) CoefficientConflict:
        "a column's header says {in_header}, which stands, and the title says {in_title}"
        => "if that header is a valve's name, put the title's unit in it";
    table_and_option_disagree(in_table, given) CoefficientConflict:
        "the table says {in_table}, which stands, although {given} was given" => "<coefficient> is for tables that do not say";
    zeta_converted(size) Converted: "ζ is converted to Kv for a bore of {size} mm";
    zeta_needs_size() MissingSize: "ζ can be turned into Kv only with the valve's size" => "give <dn>";
    zeta_needs_readable_size(cause) MissingSize: "ζ can be turned into Kv only with the valve's size, and {cause}";
    zeta_is_zero() BadValue: "a ζ of zero would be an infinite Kv";
    values_are_scaled(label) MissingUnit: "\"{label}\" has a factor, by which the values may have been multiplied or divided"
        => "write the values out in full, and take the factor out of the header";
    taken_as_percent_of_rating(rating) Converted:
        "the values end at 100, but the table rates the valve at {rating}, so they are taken as percent of that"
        => "if they are not, set the rating's column aside with <ignore-column>";
    rating_disagrees(rating, largest) RatingConflict: "the table rates the valve at {rating}, but its curve reaches {largest}; the curve stands";
    flow_unit_converted(factor) Converted: "Kv is converted from the table's flow unit to m³/h, by a factor of {factor}";
    flow_unit_is_blank(column, other) AssumedFlowUnit:
        "column {column} gives no unit for this valve, so its Kv is taken to be in m³/h, though another valve's is in {other}";
    zeta_uncertainty_unused() UncertaintyUnused: "the uncertainties of ζ are not used as weights";
    uncertainties_incomplete() UncertaintyUnused: "not every value has an uncertainty above zero, so none is used as a weight";
    factor_from_title(factor, value) AssumedFactor:
        "{factor} is taken as {value:exact} from the text around the table, unless the valve has its own";
    factor_is_impossible(factor, value) BadFactor: "{factor} is {value:exact}, which that factor cannot be; its values are not used";
    factor_repeats(row, factor) RepeatedFactor: "row {row} gives {factor} again, with other values; the first are used";
}
