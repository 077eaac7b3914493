//! What projects, their corrections and the comparison of catalogues have to say. A `reason` is the user's own text.

crate::diagnostic::wording::wordings! {
    project_is_not_toml(line, cause) BadProject: "line {line}: {cause}";
    newer_project(version, known) NewerFormat:
        "the project has version {version}, and this valvefit reads up to version {known}" => "upgrade valvefit";
    unknown_project_key(line, key, nearest) BadProject: "line {line}: \"{key}\" is not a known key; the nearest is \"{nearest}\"";
    project_key_is_wrong(line, key, expected) BadProject: "line {line}: \"{key}\" has to be {expected}";
    project_key_is_missing(line, table, key) BadProject: "line {line}: this {table} needs {key}";
    project_keys_conflict(line, key, other) BadProject: "line {line}: \"{key}\" does not go with \"{other}\"";
    project_setting_is_wrong(line, cause) BadProject: "line {line}: {cause}";
    project_table_is_inline(line, table) BadProject: "line {line}: this {table} is not under a heading of its own, so it can only be changed by hand";
    project_fitting_not_used() ProjectNotUsed: "the project's [fitting] is not used, since other fitting options or other inputs are given";
    project_duty_taken() ProjectDuty: "no duty is given, so the one that the project keeps is used";
    duties_share_a_tag(tag) BadProject: "several duties of the project have the tag \"{tag}\"" => "give each its own";
    project_duty_not_chosen(count, tags) WrongUsage: "the project has {count} duties: {tags}" => "choose one with <duty>";
    no_such_duty(tag, tags) NotFound: "the project has no duty with the tag \"{tag}\"; it has {tags}";
    project_has_no_duties() NotFound: "<duty> needs one project as the input, with a [[duty]]";
    saved_duty_given_twice() WrongUsage: "the project's duty is taken whole" => "with <duty>, leave out the options that state a duty or narrow the catalogue";
    project_has_no_inputs() BadProject: "the project lists no [[input]]" => "run `valvefit project init` on its folder";
    pattern_matches_nothing(line, pattern) BadProject: "line {line}: no file matches \"{pattern}\"";
    project_in_a_folder(file) ProjectNotUsed:
        "the folder has a project, whose options and corrections are not used" => "to use them, give {file} as the input";

    correction_matches_nothing(line, valve) BadCorrection: "line {line}: the correction is for {valve}, and there is no such valve";
    correction_is_for_a_failure(line, valve) BadCorrection:
        "line {line}: the correction is for {valve}, which could not be read, and can only be left out";
    correction_matches_several(line, count, valves) BadCorrection:
        "line {line}: the correction matches {count} valves: {valves}" => "add its maker, series or file";
    correction_has_two_units(line) BadCorrection:
        "line {line}: the valve has tables in more than one unit, so the value could be in either" => "add its file, or the figure that it was";
    correction_fails(line, cause) BadCorrection: "line {line}: the correction cannot be made: {cause}";
    point_corrected(was, opening, value, reason) Corrected: "{was:exact} at {opening} is corrected to {value:exact}: {reason}";
    point_added(value, opening, reason) Corrected: "{value:exact} at {opening} is added to the maker's table: {reason}";
    point_left_out(value, opening, reason) Corrected: "{value:exact} at {opening} is left out of the maker's table: {reason}";
    valve_renamed(name, reason) Corrected: "its name in the maker's table is {name}: {reason}";
    size_corrected(size, reason) Corrected: "its size is set to {size}: {reason}";
    class_corrected(class, reason) Corrected: "its class is set to {class}: {reason}";
    valve_left_out(valve, reason) Corrected: "{valve} is left out: {reason}";
    correction_is_outdated(opening, was, value, reason) OutdatedCorrection:
        "the correction at {opening} is for {was}, but the table now has {value:exact}, so it is not applied ({reason})";
    correction_is_needless(value, opening) OutdatedCorrection:
        "the table itself now has {value:exact} at {opening}, so the correction is not applied" => "remove it from the project";
    correction_has_no_point(opening, reason) OutdatedCorrection:
        "the table has no point at {opening}, so the correction is not applied ({reason})";
    point_corrected_twice(opening) OutdatedCorrection:
        "the point at {opening} has more than one correction, and the last holds" => "remove the others from the project";
    correction_offered() CorrectionOffered: "if the maker's sheet bears it out, paste this into the project";
    more_corrections_offered(count) CorrectionOffered: "{count} more {count:correction is/corrections are} offered in the catalogue's JSON";

    no_valve_is_named(name) NotFound: "there is no valve {name}";
    several_valves_are_named(count, name, valves) UnclearValve: "{count} valves are {name}: {valves}" => "give <to-series> or <to-maker>";
    valves_conflict(source, value, opening, other) Conflict:
        "it has {value:exact} at {opening}, where the same valve in {source} has {other:4}; both are kept"
        => "leave one out with a correction, or give each file its maker and series";
    valves_conflict_in_kind(source) Conflict:
        "the same valve is in {source} with other openings, units or sizing factors; both are kept" => "leave one out with a correction";
    saved_points_were_edited() EditedPoints:
        "its points no longer agree with its saved model, and the model is what is used"
        => "correct the figure in a project, or fit again with <tolerance>";

    steps_differ(count, valve) OtherSteps:
        "{count} {count:valve has/valves have} other openings than before, such as {valve}; the tables are compared by interpolation, as far as both reach";
    scales_differ(count, valve) OtherScale:
        "{count} {count:valve says/valves say} Kv or Cv on one side only, such as {valve}; the numbers are compared as they stand";
    catalogues_differ(added, removed, renamed, changed) CataloguesDiffer:
        "the catalogues differ: {added} added, {removed} removed, {renamed} renamed and {changed} changed";
    references_not_checked(count, valve) PassedOver:
        "{count} {count:valve/valves} of the reference {count:is/are} not among the inputs, such as {valve}";
    valves_cannot_be_compared(count, valve) PassedOver:
        "{count} {count:valve is/valves are} passed over, such as {valve}, for want of Kv or Cv, a rising curve, or figures over the working travel";
    valve_cannot_be_matched(valve) NoScale:
        "{valve} needs Kv or Cv, a rising curve, and figures over the working travel to be matched";
}
