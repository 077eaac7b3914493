//! What reading has to say of charts. An `axis` is x or y, a `flag` an option, and a `curve` a curve's name.

crate::diagnostic::wording::wordings! {
    holds_no_charts() NoChart: "charts are read from PDF, SVG, PNG and JPEG, and this is none of those" => "save it as one";
    no_chart_of_valves() NoChart: "no chart of valves was found" => "if there is one, give its <frame>";
    frame_has_no_curve() NoChart: "no curve was found inside <frame>";
    no_chart_is_read(count) NoChart: "no curve is read from its {count} {count:chart/charts}";
    no_points_to_save() LeftOut: "the file is not written, since there are no points of Kv or Cv";
    no_such_chart(number, count) NotFound: "there is no chart {number}; {count} {count:was/were} found";
    axes_need_one_chart(count) WrongUsage: "there are {count} charts, and axes and names hold for only one" => "give <chart>";
    frame_needs_a_page() WrongUsage: "<frame> holds for only one page" => "give <page>";
    log_axis_is_not_positive(flag) WrongUsage: "{flag} is logarithmic, so both of its ends must be above zero";
    svg_has_pictures() UnreadLines: "the pictures inside the SVG are not read" => "if the chart is one of them, save it as PNG";
    chart_is_of_other_things(y, x, frame) PassedOver: "passed over a chart of {y} against {x}, which is no valve's curve" => "if it is, give <frame> {frame} and its axes";
    chart_is_of_a_rating(frame) PassedOver: "passed over a chart whose line stays level and then falls, as a pressure rating does"
        => "if it is a valve's curve, give <frame> {frame} and its axes";

    axis_is_unknown(axis, cause, flag) ChartIncomplete: "the {axis} axis is unknown, since {cause}; {flag} takes the values at the frame's edges";
    axis_numbers_are_no_text() ChartIncomplete: "it has no numbers that are text";
    axis_numbers_are_uneven(numbers) ChartIncomplete: "its numbers ({numbers}) do not show one linear or logarithmic scale";
    axis_numbers_may_be_thousands(numbers) ChartIncomplete: "its numbers ({numbers}) may be thousands, and <decimal> does not say";
    axis_numbers_have_an_unknown_unit(numbers) ChartIncomplete: "its numbers ({numbers}) have an unknown unit";
    axis_has_a_factor(title) ChartIncomplete: "\"{title}\" multiplies its numbers";
    axis_has_two_scales() ChartIncomplete: "it has two rows of numbers, and nothing shows the unit of each";
    axis_has_no_unit(axis, flag) ChartIncomplete: "the {axis} axis has no known unit of flow or pressure; {flag} takes one, as in 1..100kPa or 0.1..10m3/h";
    axis_is_of_other_things(axis, flag) ChartIncomplete: "the chart seems to be of something else, so its {axis} axis is taken only from {flag}";
    title_is_no_known_opening(title) ChartIncomplete: "\"{title}\" is not known as an opening" => "if it is one, give <opening-unit>";
    settings_may_be_sizes(values) ChartIncomplete: "the labels of the lines, which have Kv {values}, may be sizes and not settings" => "if they are settings, give <openings>";
    chart_names_no_coefficient() ChartIncomplete: "no text says that the chart is of Kv or Cv, or a share of it" => "if it is, give <coefficient>";
    chart_is_of_a_flow() ChartIncomplete: "the chart is of a flow, and not of Kv or Cv" => "if that is of water at a drop of 1 bar, give <coefficient=kv>";
    chart_counts_from_open() ChartIncomplete: "the chart counts the travel from the open valve, and does not say how long it is" => "give <full-travel>";
    curve_names_do_not_fit(names, count) ChartIncomplete: "<curve-names> has {names} {names:name/names}, and {count} {count:curve was/curves were} found"
        => "see them with `digitise -o check.png`";
    lines_have_no_settings(count, values) ChartIncomplete: "the {count} lines have Kv {values}, and their settings are unknown" => "give <openings>, with one for each in that order";

    axis_numbers_have_no_marks(axis) AssumedOfAChart: "the numbers of the {axis} axis stand at no grid lines or ticks, so it is calibrated by their middles";
    axis_taken_for_the_opening(axis) AssumedOfAChart: "the {axis} axis is taken for the opening, in no known unit" => "give <opening-unit>";
    chart_coefficient_is_unknown() UnknownCoefficient: "the chart does not say whether it is of Kv or Cv" => "give <coefficient>";
    chart_kv_converted(factor) AssumedOfAChart: "the chart has Kv in another unit of flow, so its values are multiplied by {factor} to give m³/h";
    chart_openings_reversed(full) AssumedOfAChart: "the chart counts from the open valve; its openings are counted from closed, with {full} fully open";
    chart_is_of_zeta() ChartIncomplete: "the chart is of ζ, which gives Kv only with the valve's size, so it is in no table of points" => "give <dn>";
    picture_straightened(degrees) AssumedOfAChart: "the picture is askew by {degrees}°, and was straightened";
    curves_have_no_names(count) AssumedOfAChart: "{count} {count:curve has/curves have} no name in text; curves are numbered from the one that ends lowest" => "give <curve-names>";

    chart_and_option_disagree(stated, given) DoubtfulAxis: "the chart says {stated}, which is used, and not {given}";
    given_opening_unit_contradicts(stated) DoubtfulAxis: "<opening-unit> is used, but the axis is in {stated}";
    flow_taken_for_a_coefficient() DoubtfulAxis: "the chart is of a flow, which is Kv only for water at a drop of 1 bar, and Cv at 1 psi; check the chart's conditions";
    printed_axis_is_linear(axis, flag) DoubtfulAxis: "the numbers of the {axis} axis are on a linear scale, so {flag} does nothing";
    given_axis_contradicts(flag, from, to) DoubtfulAxis: "{flag} is used, but by the chart's own numbers the frame's edges are at {from} and {to}";
    given_axis_misses_its_grid(flag, log) DoubtfulAxis: "with {flag} as given, the grid lines and ticks stand at no round values; check its ends, and {log}";
    given_axis_misses_its_grid_and_edges(flag, log, frame) DoubtfulAxis:
        "with {flag} as given, the grid lines and ticks stand at no round values; check its ends, and {log}"
        => "if the ends are those of the outermost ticks, and not of the frame, give <frame> {frame}";
    chart_has_a_second_scale(title) DoubtfulAxis: "every curve is read on the left scale, but some may belong to the right one (\"{title}\")"
        => "an empty name in <curve-names> leaves a curve out";

    curve_is_hidden(curve, from, to) DoubtfulTrace: "\"{curve}\" is hidden, or runs together with another line, from {from} to {to}, and is less sure there";
    curve_may_be_swapped(curve, at) DoubtfulTrace: "\"{curve}\" touches a line that looks the same at {at}, and the two may be swapped from there on";
    curve_changes_its_pen(curve, at) DoubtfulTrace: "\"{curve}\" goes on in another style of line from {at}, which may mark a range that is not to be used";
    curve_name_is_unsure(curve) DoubtfulTrace: "the label \"{curve}\" is about as near to another curve" => "if it is wrong, give <curve-names>";
    given_name_is_anothers(name) DoubtfulTrace: "<curve-names> is used, but on the chart \"{name}\" is another curve; the names go from the curve that ends lowest";
    curve_falls(curve) DoubtfulTrace: "\"{curve}\" falls as the opening grows" => "if the axis counts from the open valve, give <counted-from=open>";
    curve_leaves_the_frame(curve, at) DoubtfulTrace: "\"{curve}\" reaches the frame's edge at {at}, which need not be where the valve is fully open";
    trace_ends_in_the_open(curve, at) DoubtfulTrace: "the trace of \"{curve}\" ends at {at}, before its axis does, and may have been lost there";
    trace_starts_in_the_open(curve, at) DoubtfulTrace: "the trace of \"{curve}\" starts only at {at}, and may have been lost before that";
    curve_is_below_zero(curve, flag) UnreadLines: "\"{curve}\" is left out, since it goes below zero; check {flag}";
    curve_is_of_another_quantity(curve) UnreadLines: "\"{curve}\" is left out, since by its name it is of another quantity" => "to read it, give <curve-names>";
    lines_are_too_near_an_axis(count) UnreadLines: "{count} {count:line is/lines are} left out, too near an axis for Kv to be read";
    zeta_is_too_small_to_read(curve, count) UnreadLines: "{count} {count:point/points} of \"{curve}\" {count:is/are} left out, where ζ cannot be told from zero";
    chart_has_unread_lines(count) UnreadLines: "{count} {count:line or marker is/lines or markers are} part of no curve" => "see {count:it/them} with `digitise -o check.png`";

    line_has_another_slope(line, slope) UnreadLines: "{line} is left out, since its drop goes with the flow to the power of {slope}, and not of 2";
    line_has_no_setting(kv) UnreadLines: "the line of Kv {kv} is left out, since no label gives its setting" => "give <openings>";
    chart_has_too_few_lines(count, values) UnreadLines: "a curve takes the lines of two settings or more, and the chart has {count} [Kv: {values}]";
    settings_are_out_of_order(settings) DoubtfulTrace: "by rising Kv, the settings are {settings}, so a label may be at the wrong line" => "give <openings>";
    settings_are_unsure() DoubtfulTrace: "some labels stand between two lines, so their settings may be those of the other" => "give <openings>";

    fit_is_within_uncertainty(error, opening) WithinUncertainty: "the fit is {error:2} % off at {opening}, but within each point's own uncertainty";
    values_are_coarse_below(opening) CoarseValues: "below {opening}, the points cannot tell the value to 10 %";
    values_are_coarse() CoarseValues: "the points cannot tell the value to 10 % at the largest opening";
}
