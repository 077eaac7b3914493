//! What a command has to say of its request and its outputs.

crate::diagnostic::wording::wordings! {
    wrong_usage(cause) WrongUsage: "{cause}";
    bad_option_value(option, cell, cause) WrongUsage: "{option} cannot be \"{cell}\": {cause}";
    option_needs_one_of(option, cell, choices) WrongUsage: "{option} cannot be \"{cell}\"; it is one of {choices}";
    options_missing(options) WrongUsage: "{options:and} {options:is/are} needed";
    options_conflict(options) WrongUsage: "{options:and} cannot be given together";
    option_given_twice(option) WrongUsage: "{option} can be given only once";
    option_is_a_switch(option) WrongUsage: "{option} is true or false";
    option_takes_no_table(option) WrongUsage: "{option} takes text, not a table";
    nothing_to_do(cause) NothingToDo: "{cause}";
    failed(cause) Failed: "{cause}";

    no_valve() NothingToDo: "there is no valve";
    no_such_valve(name, nearest) NotFound: "no valve is called \"{name}\"; the nearest names are {nearest}";
    valve_not_chosen(count, names) UnclearValve: "there are {count} valves: {names}" => "choose one with <valve>";
    several_valves_match(count, name, names) UnclearValve: "{count} valves are called \"{name}\"" => "choose one of {names}";
    row_fits_several_valves() UnclearValve: "the row could be of more than one valve"
        => "name it in a column \"valve\", or give <valve>" => "name it in a column \"valve\"";
    no_valve_of_size(size) NotFound: "no valve is of the size DN{size}";
    no_valve_of_series(whose) NotFound: "no valve of the catalogue is of \"{whose}\""
        => "if the row's maker and series are not the valve's, set their columns aside with <ignore-column>";
    valve_is_of_another_size(name, size) NotFound: "\"{name}\" is not of the size DN{size}";

    size_is_no_standard(option, size) UnusualSize: "{option} gives DN{size}, which is not a standard size; it is used as it stands, but check it";
    no_valve_can_be_judged() NoValveFits: "no valve can be judged for this duty";
    no_such_candidate(wanted, count) NotFound: "<candidate> is {wanted}, but the ranking has {count}";
    none_in_window() NoValveFits: "no valve is inside the wanted travel and meets every case; the nearest are listed"
        => "to accept other openings, widen <window>";
    tags_not_in_window(count) NoValveFits:
        "for {count} {count:tag/tags} no valve is inside the wanted travel and meets every case; the nearest is listed"
        => "to accept other openings, widen <window>";
    window_could_be_wider(count, low, high) OutsideWindow: "{count} {count:tag is/tags are} set outside the window" => "to accept {count:it/them}, widen <window> to {low}%..{high}%";
    option_not_used_for_tags(option, count) OptionUnused: "{option} is not used for {count} {count:tag/tags}, which {count:has its/have their} own or another fluid";
    valves_did_not_pass(failing, all) CheckFailed: "{failing} of {all} {all:valve/valves} did not pass";
    no_class_declared() CheckFailed: "not checked, since the table declares none of the three classes" => "give <against>";
    no_reference_curve() CheckFailed: "not checked, since the reference table has no single valve of this name";

    output_left_as_it_was(path) LeftOut: "no valve was fitted, so {path} is left as it was";
    valves_not_drawn(count, first) LeftOut: "{count} {count:valve/valves}, from \"{first}\" on, {count:is/are} left out"
        => "give a folder as <output> to draw all";
    data_sheets_left_out(shown, others) LeftOut: "only the first {shown} tags have a data sheet"
        => "split the schedule for the other {others}";
    no_chinese_font() LeftOut: "no Chinese font was found, so some names show as boxes"
        => "draw SVG, or install Noto Sans CJK";
    more_of_a_kind(count, code) LeftOut: "{count} more of the kind {code}" => "<verbose> shows them all";
    export_note(remark) ExportNote: "{remark}";
    network_units_assumed() ExportNote: "the valves are written for a network in m³/h, metres and mm, and are wrong in any other" => "for another, give <network-units>";
    not_exported(cause) Unsuitable: "not exported: {cause}";
    unsuitable(cause) Unsuitable: "{cause}";
    rendering_failed(cause) Failed: "rendering failed: {cause}";
}
