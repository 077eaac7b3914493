//! What flow tests and plant logs have to say. A field called `cell` quotes the user's text.

crate::diagnostic::wording::wordings! {
    // Flow tests.
    pipe_loss_missing() NoPipeLoss: "no pipe loss is given, so it counts as the valve's and Kv comes out low"
        => "give <pipe-loss> or <pipe-dp-column>";
    pipe_loss_extrapolated() PipeLossExtrapolated: "the pipe loss is extrapolated beyond the flows at which it was measured";
    water_temperature_assumed(temperature) AssumedTemperature: "the water is taken to be at {temperature}" => "give <temperature>";
    test_has_no_size() NoSize: "ζ, velocity and Reynolds number need the valve's size" => "give <dn>";
    accuracy_assumed(percent) AssumedAccuracy: "the uncertainty assumes instruments at the standard's limit of {percent} %"
        => "give <flow-accuracy> and <dp-accuracy>";
    single_flow() SingleFlow: "one flow cannot show the scatter, so the uncertainty leaves it out";
    two_curves() Hysteresis:
        "rising and falling flows differ by more than 5 %, so the result is two curves, each with its own Kv";
    disc_moves() MovingDisc: "the disc moves with the flow, so each flow has its own Kv, and the one stated is at the greatest flow";
    kv_rises_with_flow() KvRises: "Kv rises with the flow"
        => "for a disc that moves with it, as in a check valve, give <moving-disc>";
    reynolds_is_low() LowReynolds:
        "the Reynolds number is under the 40 000 that annex A.4 of ISO 9644 advises, so Kv may depend on the flow";
    stray_dropped(row, flow, kv) StrayDropped: "row {row} ({flow}) strays to Kv {kv} and is dropped from the average";
    stray_dropped_at_reynolds(row, flow, reynolds, kv) StrayDropped:
        "row {row} ({flow}, Re {reynolds:3}) strays to Kv {kv} and is dropped from the average";
    bench_drop_assumed() AssumedBenchDp: "the pipe's drop is taken off the column headed as the valve's"
        => "if that is done already, head it \"net dp\"";
    rule_fails(clause, description, value, unit, limit) CheckFailed:
        "clause {clause} fails: {description} is {value}{unit}, and must be {limit}";
    row_has_no_drop() NotANumber: "the row has no pressure drop";
    column_could_be_pipe_loss() UnclearColumns: "this column could be the pipe's loss"
        => "give <pipe-dp-column> if it is, and <ignore-column> if not";
    drops_do_not_add_up() UnclearColumns: "the total drop is not that of the pipe plus that of the valve"
        => "give <dp-column> and <pipe-dp-column>";
    row_drops_do_not_add_up() BadValue: "the valve's drop is not the total less the pipe's";
    pipe_run_unclear() UnclearLayout: "the run without the valve must be one table of one pipe";

    mercury_under_water() AssumedManometer: "the drop in mmHg is taken as the reading of a U-tube with water above its mercury, 123 Pa for each mm";
    mercury_as_pressure() AssumedManometer: "the drop in mmHg is taken as a pressure, 133 Pa for each mm" => "if it is read off a U-tube under water, put \"manometer\" in its header, which raises Kv by 4 %";
    smaller_drop_is_the_pipes(column) AssumedColumns: "one drop is the sum of two others, and the smaller of those, {column}, is taken as the pipe's" => "if it is the valve's, give <dp-column> and <pipe-dp-column>";
    pipe_drop_taken_as_bench(column) AssumedColumns: "the only drop is {column}, which is headed as the pipe's, and is taken as that across the valve" => "if another column has that, give <dp-column>";
    declared_kv_not_positive() BadValue: "a declared Kv has to be above zero";

    // Against a declared curve.
    has_only_a_declared_curve() NotAValveTable: "this is the log sheet of a flow test, and its Kv is the declared one; flow-test gives the measured curve" => "to fit the declared one, give <value-column>";
    no_declared_curve() NotDeclared: "the declared table has no single valve of this name and size";
    declared_curve_has_no_scale() NotDeclared: "the declared table does not say whether it is Kv or Cv" => "put that in its header";
    opening_not_declared() NotDeclared: "the declared table has no flow at this opening";
    one_declared_figure() NotDeclared: "one declared Kv for all openings holds only for the fully open valve" => "for the others, give a curve as <declared>";
    declared_twice(in_sheet, in_table) NotDeclared: "the sheet declares Kv {in_sheet}, which is used, and the table {in_table}";
    declared_curve_assumed(name) AssumedColumns: "it is held against the declared curve of \"{name}\"";
    off_at(percent, opening) OffDeclared: "{percent} % at {opening}";
    open_where_shut(opening) OffDeclared: "open at {opening}, where the reference is shut";
    off_the_declared(tolerance, places) OffDeclared: "Kv is more than {tolerance} % off the declared one: {places:and}";
    declared_in_doubt(tolerance, places) OffDeclared: "the test is too uncertain to tell whether Kv is within {tolerance} % of the declared one: {places:and}";
    loss_off_the_declared(percent) OffDeclared: "the loss is {percent:.1} % off the declared one, where clause 5.4.2 advises at most 10 %";
    off_the_reference(tolerance, places) OffDeclared: "it is more than {tolerance} % off the reference: {places:and}";
    reference_does_not_reach(openings) NotChecked: "the reference does not reach {openings:or}";
    only_shapes_compared() NotChecked: "only one of the two tables has a scale, so their shapes are compared and not their values";
    pass_is_of_slopes() NotChecked: "the pass covers the slope of each step from 10 to 90 % of the travel and the last value, and not the value at each opening" => "to hold that too, give <point-tolerance>";

    // Reading a plant log.
    signals_read_as(signals) AssumedSignals: "read as {signals}";
    date_order_assumed(first) AssumedTimes: "the dates are taken with the {first} first, which makes the shorter log";
    seconds_assumed() AssumedTimes: "the times are taken as seconds";
    rows_sorted_by_time(count) AssumedTimes:
        "the rows are put in the order of their times, which go back {count} {count:time/times}";
    even_steps_assumed() AssumedTimes: "no column has times, so the rows are taken to be evenly spaced and in order"
        => "if one has, give <time-column>";
    readings_of_bad_quality(count, signal) PassedOver:
        "{count} {count:reading/readings} of the {signal} {count:is/are} not of good quality";
    cells_without_reading(count, column, cell, row) PassedOver:
        "{count} {count:cell/cells} of column {column} {count:holds/hold} no reading, the first \"{cell}\" in row {row}";
    column_has_no_reading() NotANumber: "the column has no reading";
    signal_is_missing(signal, option) UnclearColumns: "no header names the {signal}" => "give {option}";
    several_signals_fit(signal, columns, option) UnclearColumns: "the {signal} could be {columns}" => "give {option}";
    both_signals_unclear(first, second) UnclearColumns: "{first}. And {second}";
    signals_unclear_among(cause, columns) UnclearColumns: "{cause}. The columns are {columns}";
    zone_names_are_unclear() UnclearTimes: "the times change between zones, and one is a name that several zones share, such as CST" => "give <time-zone>";
    hour_is_repeated() AssumedTimes: "an hour of the night comes twice, which is taken as the end of summer time" => "to be sure, give <time-zone>";
    hour_is_interleaved(count) AssumedTimes: "every time in one hour of the night comes twice, as when summer time ends; the two passes cannot be told apart, so those {count} rows are left out";
    only_one_clock_is_put_back() UnclearTimes: "the clock of one signal is put back by an hour, and that of another is not" => "give <time-zone>";
    rows_cannot_be_joined() UnclearTimes: "this signal cannot be joined to the flow, since the times of neither can be read" => "write the times like 2026-01-25 14:05:09, or put the signals in one table";
    header_row_assumed(row) AssumedSignals: "row {row} is taken as the header, since it names the opening and the flow";
    zones_are_mixed() UnclearTimes: "some times state their zone and others do not" => "give <time-zone>";
    dates_are_mixed() UnclearTimes: "the signals cannot be joined, since only some have dates";
    times_do_not_overlap() UnclearTimes: "this signal's times do not overlap with those of the flow" => "check <time-zone>";
    unknown_time_zone() WrongUsage: "write a time zone like Europe/Paris, UTC or +02:00";
    travel_assumed(end) AssumedTravel: "the travel is taken to run from 0 to {end}" => "give <full-travel>";
    log_needs_full_travel() UnclearTravel: "the unit of the openings does not say where the valve is fully open"
        => "give <full-travel>";
    opening_unit_assumed(unit) AssumedOpeningUnit: "the openings are taken as {unit} of the travel" => "give <opening-unit>";
    openings_outside_travel(least, most, start, end) UnclearTravel:
        "the openings run from {least} to {most}, and the travel from {start} to {end}"
        => "give <opening-scale>, such as 0.1, or <full-travel>";
    not_a_pressure_unit(unit) MissingUnit: "\"{unit}\" is no unit of pressure";
    pressures_unused(columns) UnusedPressures: "the pressures in {columns} are not used"
        => "for Kv, give <p1-column> and <p2-column>";
    pressures_lack_units(options) UnusedPressures: "Kv needs units that the headers lack" => "give {options:and}";
    one_pressure_is_unmarked() MissingUnit: "only one of the two pressures says gauge or absolute" => "give <pressure-unit>";
    choking_not_checked_in_log() AssumedUnchoked:
        "the pressures say neither gauge nor absolute, so only the drop is used and choking is not checked"
        => "give <pressure-unit>, such as barg";

    // What a plant log shows.
    water_assumed() AssumedFluid: "the fluid is taken to be water" => "give <fluid>";
    cold_water_assumed(temperature) AssumedFluid: "the fluid is taken to be water at {temperature}"
        => "give <fluid> and <temperature>";
    log_is_choked(percent) Choked: "the flow is choked in {percent:.0} % of the rows, where Kv rests on FL or xT";
    log_is_viscous() Viscous: "the flow is not fully turbulent, so the Kv is less than it would be with water";
    impossible_rows_dropped(count, cause) ImpossibleState: "{count} {count:row is/rows are} dropped, the first since {cause}";
    only_installed_flow() InstalledFlow:
        "without a pressure drop this is the installed flow, which depends on the plant, and no Kv";
    backlash_not_shown(reason) NoBacklash:
        "the log cannot show the backlash, since {reason}; the curve may be off by half of the backlash";
    log_scatters(quantity, percent) Scatter:
        "at one opening the {quantity} scatters by {percent:.0} %, so something else changes it too, and the curve is only a mean";
    flow_start_not_shown(reason) NoFlowStart: "the log cannot show where the flow starts, since {reason}";
    little_travel(covered, needed) LittleTravel: "the curve covers only {covered:3} % of the travel, and a class needs {needed} %";
    valve_seldom_rests(count, usual, worst, at_rest) MovingValve: "the valve seldom rests from one row to the next, so the curve also uses {count} rows at which it was moving; its points are uncertain by about {usual:.1} %, and by up to {worst:.1} %, where their scatter alone would give {at_rest:.1} %";
    log_falls() Falling: "the flow falls as the signal rises, as in a valve that a signal closes";
}
