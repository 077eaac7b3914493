//! What fitting has to say of a curve.

crate::diagnostic::wording::wordings! {
    typo_left_out(value, opening) ExcludedPoint:
        "{value:exact} at {opening} does not follow its neighbours and looks like a typo; it is left out";
    typo_at_end_left_out(value, opening) ExcludedPoint:
        "{value:exact} at {opening} does not follow its neighbours and looks like a typo; it is left out, and the model does not reach that far";
    more_typos_left_out(count) ExcludedPoint: "{count} more {count:point looks like a typo, and is/points look like typos, and are} left out";
    typo_kept(value, opening) SuspectPoint:
        "{value:exact} at {opening} does not follow its neighbours and looks like a typo; it is kept";
    more_typos_kept(count) SuspectPoint: "{count} more {count:point looks like a typo, and is/points look like typos, and are} kept";
    points_swapped_left_out(value, opening, next, next_opening) ExcludedPoint:
        "{value:exact} at {opening} and {next:exact} at {next_opening} look swapped; both are left out"
        => "if the maker's sheet agrees, swap them back";
    points_swapped_kept(value, opening, next, next_opening) SuspectPoint:
        "{value:exact} at {opening} and {next:exact} at {next_opening} look swapped; both are kept";
    last_value_is_not_the_largest(value, opening, before) SuspectPoint:
        "{value:exact} at {opening} is under the {before:exact} before it; it is kept, but check both, since it sizes the valve";
    last_value_jumps(value, opening, ratio, expected) SuspectPoint:
        "{value:exact} at {opening} is {ratio:2} times the value before it, where the table leads to about {expected:2}; it is kept, but check it, since it sizes the valve";
    point_off_the_curve(value, opening) SuspectPoint:
        "{value:exact} at {opening} lies off the curve through its neighbours; it is kept, but check it";
    figure_is_unlike_other_sizes(value, opening, expected) OddFigure:
        "{value:exact} at {opening} is unlike the other sizes, which put it near {expected:exact}; it is kept, but check it";
    sizes_look_swapped(kvs, other, other_kvs) SwappedSizes:
        "its last figure is {kvs:exact} and that of {other} is {other_kvs:exact}, so the two look swapped; they are kept, but check them";
    row_repeats_a_size(other) CopiedRow: "every figure is the same as in the smaller {other}; they are kept, but check both";
    kvs_does_not_grow(kvs, other, other_kvs) KvsOrder:
        "its last figure, {kvs:exact}, is not above the {other_kvs:exact} of the smaller {other}; it is kept, but check both";
    size_has_another_class(class, usual) ClassDeparts: "this size is {class}, and its series is {usual}";
    zeros_left_out(count, opening) ExcludedZero:
        "this model cannot reach zero, so {count} {count:value of zero is/values of zero are} left out, the first at {opening}";

    table_falls() Falling: "the table falls as the opening grows, and is fitted as falling"
        => "if its openings are counted from the open valve, give <counted-from=open>";
    table_turns() NotMonotone: "the table both falls and rises, so the formula is allowed to do so too";
    coefficient_not_stated() UnknownCoefficient: "the table does not say Kv or Cv, or says both"
        => "to size valves from it, give <coefficient>";
    table_stops_short(last, full) StopsShort:
        "the table stops at {last}, short of the full travel of {full}; Kvs and the class refer to {last}";
    overtravel_left_out(count, full, last) Overtravel:
        "the table runs to {last}, beyond the full travel of {full}; Kvs refers to {full}, and {count} {count:point beyond it is/points beyond it are} left out"
        => "if the valve is fully open only at {last}, give that as <full-travel>";
    value_at_full_travel_interpolated(value, full) Overtravel:
        "the table has no point at the full travel of {full}, so {value} is interpolated there";
    overtravel_in_the_model(full, last) Overtravel:
        "the model runs to {last}, beyond the usual full travel of {full}, so Kvs and the share of travel refer to {last}"
        => "to rate the valve at {full}, fit it again from its table";
    points_smoothed(percent) AssumedReadings: "the points scatter by {percent:2} % as readings do, and are smoothed"
        => "to follow them as a maker's table, give <treat-as=table>";
    table_bends_sharply(openings) Kink: "the table bends sharply at {openings:and}; the formula follows it with a knee";

    fit_misses_a_point(percent, opening, tolerance) Tolerance:
        "the fit is {percent:3} % off at {opening}, beyond the tolerance of {tolerance} %";
    fit_is_within_rounding(percent, opening, between) WithinRounding:
        "the table's figures are rounded, and the formula is allowed that: it is {percent:2} % off at {opening}, and {between:2} % between the points"
        => "for a closer one, give a number as <terms>";
    fit_moves_a_rounded_kvs(percent, opening, kvs, stated) WithinRounding:
        "the table is a simple law but for its rounding; the formula is that law, {percent:2} % off at {opening}, with a Kvs of {kvs:4} where the table has {stated:exact}"
        => "for a closer one, give a number as <terms>";
    fit_misses_a_zero(value, tolerance) Tolerance:
        "the fit gives {value:3} where the table has zero, beyond the tolerance of {tolerance} %";
    fit_misses_scattered_points(miss) Tolerance: "{miss}; a closer fit would follow the scatter";
    fit_strays_between_points(percent, opening, tolerance) BetweenPoints:
        "between the table's points the fit strays {percent:3} % from them, at {opening}; the tolerance is {tolerance} %";
    saved_fit_strays_between_points(percent, opening) BetweenPoints:
        "between the table's points the fit strays {percent:3} % from them, at {opening}"
        => "it was saved by an earlier release, so fit its table again";
    fit_falls(from, to) FitReverses: "the fit falls from {from} to {to}, although the table rises";
    fit_rises(from, to) FitReverses: "the fit rises from {from} to {to}, although the table falls";
    fit_goes_negative(least) FitNegative: "the fit goes negative, down to {least}";
    fit_swings() FormulaDigits: "this model swings too far between its points to be computed or printed faithfully"
        => "give a lower <degree>";

    polynomial_falls(from, to) FitReverses: "the fit falls from x = {from} to {to}, although the data rises"
        => "<monotone> prevents that";
    polynomial_rises(from, to) FitReverses: "the fit rises from x = {from} to {to}, although the data falls"
        => "<monotone> prevents that";
    constraint_binds() Constrained: "the fit had to be held monotone, so the standard errors are approximate";
    powers_cancel(error) Cancellation:
        "these powers of x cancel: even with all their digits they miss the fitted values by {error:2}"
        => "lower the degree, or shift x so that its middle is near zero";

    cannot_be_fitted(cause) NoFit: "{cause}";
    columns_differ_in_length(openings, found, name) NoFit: "there are {openings} openings and {found} {name}";
    too_few_openings(found) NoFit: "too few points: a curve needs at least 2 distinct openings, and this has {found}";
    every_value_is_zero() NoFit: "every value is zero";
    bad_point(number, name, value, expected) BadValue: "point {number}: the {name} is {value:exact}, and must be {expected}";
    travel_too_short(travel, largest) UnclearTravel:
        "the full travel is {travel:exact}, but the table has an opening of {largest:exact}";
    openings_far_beyond_travel(last, full) UnclearTravel:
        "the openings run to {last}, which is far beyond the full travel of {full}"
        => "if they are in another unit, give <opening-unit>; if the valve does open so far, give <full-travel>";
    outside_the_table(asked, low, high) OutsideTable: "{asked:exact} is outside the table, which runs from {low:exact} to {high:exact}";
    saved_model_is_broken() DamagedFile: "the saved model is incomplete or does not match its points";
}
