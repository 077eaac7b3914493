//! What sizing, selecting, solving and balancing have to say of a duty.

crate::diagnostic::wording::wordings! {
    pressures_taken_as_absolute() AssumedAbsolute: "the pressures are taken as absolute"
        => "write barg, kPag or psig for gauge, and bara, kPaa or psia for absolute";
    water_column_taken_as_gauge() AssumedGauge: "a pressure that is a column of water is taken as gauge" => "for an absolute one, write it like mH2O(a)";
    fluid_temperature_assumed(temperature) AssumedTemperature: "the fluid is taken to be at {temperature}" => "give <temperature>";
    vapour_pressure_assumed() AssumedProperty:
        "the vapour pressure is taken as zero, so the flow may cavitate and choke sooner" => "give <vapour-pressure>";
    critical_pressure_assumed() AssumedProperty: "the critical pressure is taken as water's" => "give <critical-pressure>";
    ideal_gas_assumed() AssumedProperty: "the compressibility factor Z is taken as 1, as for an ideal gas"
        => "give <z>, or name the gas with <fluid>" => "name the gas with <fluid>";
    z_of_the_named_gas(given, gas, named) AssumedProperty: "the molar mass is {given}, but the compressibility factor Z is still that of {gas}, whose molar mass is {named}; at high pressure that can be several percent off" => "give <z>, or the whole analysis as <fluid>" => "give the whole analysis as <fluid>";
    properties_of_the_named_liquid(given, liquid, named) AssumedProperty: "the density is {given}, but what else is not given is still that of {liquid}, whose density is {named}" => "give <viscosity> and <vapour-pressure>";
    normal_volume_is_ideal(ideal, real) AssumedProperty: "the normal or standard flow is taken as that of an ideal gas, which makes {ideal}; of the real gas at 0 °C it would be {real}" => "if that is meant, give the flow by mass";
    normal_volume_of_a_vapour(ideal) AssumedProperty: "this gas condenses at 0 °C, so its normal or standard flow is taken as that of an ideal gas, which makes {ideal}";
    turbulent_flow_assumed() AssumedProperty: "the viscosity is not known, so the flow is taken as turbulent" => "give <viscosity>";
    gas_condenses_at_outlet() OutOfScope: "the gas cools so far in the valve that part of it condenses, which the equations leave out";
    globe_factor_assumed(factor, value, option) AssumedFactor: "{factor} is taken as {value}, a globe valve's"
        => "give {option} or <style>" => "give <style>";
    style_factor_assumed(factor, value, style, option) AssumedFactor:
        "{factor} is taken as {value}, typical of the body style {style}" => "give {option}";
    rotary_factor_assumed(factor, value, style, percent, option) AssumedFactor:
        "{factor} is taken as {value:2}, typical of a {style} valve at {percent:.0} % of its travel" => "give {option}";
    fl_too_low(value) BadFactor: "FL is {value}, which is too low for any valve";

    gas_too_dense() OutOfScope: "the gas is so dense that the equations for gases lose their accuracy";
    kv_too_large_for_size() OutOfScope: "this Kv is so large for the valve's size that the equations lose their accuracy";
    viscous_by_2011(reynolds, factor) Viscous:
        "the flow is viscous: at Re {reynolds:2} the Kv is divided by {factor:3}, after the 2011 edition of IEC 60534-2-1, which tells a full trim from a reduced one by its Kvs";
    viscous_by_1998(reynolds, factor) Viscous:
        "the flow is viscous: at Re {reynolds:2} the Kv is divided by {factor:3}, after the 1998 edition of IEC 60534-2-1"
        => "give <kvs> for that of 2011";
    viscous_without_size() Viscous: "the flow is not fully turbulent, so the valve passes less than its Kv says"
        => "to correct for that, give <valve-size>";
    liquid_flashes() Flashing:
        "the outlet is below the vapour pressure: the liquid flashes, and its vapour is not in the outlet velocity or the noise";
    flow_is_choked(drop) Choked: "the flow is choked from a drop of {drop}";
    flow_is_choked_and_cavitates(drop) Choked: "the flow is choked from a drop of {drop}, and the liquid cavitates";
    cavitation_sets_in(ratio, onset) Cavitation:
        "cavitation has set in: the pressure ratio xF is {ratio:2}, above xFz of {onset:2}";
    cavitation_sets_in_by_estimate(ratio, onset) Cavitation:
        "cavitation has set in: the pressure ratio xF is {ratio:2}, above an estimated xFz of {onset:2}";
    outlet_too_fast(velocity, limit) OutletVelocity: "{velocity:3} at the outlet, above the limit of {limit}";
    outlet_mach_too_high(mach, limit) OutletMach: "Mach {mach:3} at the outlet, above the limit of {limit}";
    too_noisy(noise, limit) Noise: "the noise is {noise:.0} dB(A), above the limit of {limit}";
    too_noisy_by_rough_guide(noise, limit) Noise:
        "the noise is {noise:.0} dB(A), above the limit of {limit}, and at this Mach number only a rough guide";
    noise_basis(bore, wall, schedule, factors) NoiseBasis:
        "the noise is for a bare steel pipe of {bore} mm bore with a {wall} mm wall{schedule}{factors}"
        => "for another pipe, give <outlet-pipe> and <pipe-wall>";
    outlet_not_checked(what) NotChecked: "without the valve's size, {what} are not checked" => "give <valve-size>";
    choking_not_checked() NotChecked: "without an inlet pressure, choking, cavitation and noise are not checked" => "give <p1>";

    valve_too_small(coefficient, needed, has, opening) OutOfRange:
        "too small for the duty, which needs {coefficient} {needed}; it has {has} at {opening}";
    valve_too_large(coefficient, needed, has, opening) OutOfRange:
        "too large for the duty, which needs {coefficient} {needed}; it has {has} at {opening}";
    no_travel_in_reserve() OutOfRange: "it has almost no travel in reserve";
    outside_the_window(percent, low, high) OutsideWindow: "at {percent:.1} % of its travel, outside the window of {low} to {high} %";
    flows_out_of_order(case, flow, expected, normal) BadValue: "the {case} flow is {flow}, and must be {expected} the normal flow of {normal}";
    circuit_takes_it_all(taken, whole) Starved: "no valve can pass it, since the circuit alone takes {taken:3} of the {whole:3}";
    gain_out_of_limits(gain) InstalledGain:
        "the installed gain is {gain:2}; a control loop wants 0.5 to 3, varying by at most a factor of 2";
    gains_out_of_limits(least, greatest) InstalledGain:
        "the installed gain is {least:2} to {greatest:2}; a control loop wants 0.5 to 3, varying by at most a factor of 2";
    on_a_plateau(from, to) Plateau: "the table is on a plateau from {from} to {to}; any opening there gives about this Kv";
    beside_a_shut_point(shut, open) BesideShut:
        "the table is shut at {shut} and has its next figure at {open}; the curve between them is an estimate, and may well be 20 % off";
    several_solutions(count, openings) SeveralSolutions: "there are {count} solutions: {openings:and}";
    setting_too_high(percent) CoarseStep: "at the nearest setting the flow is +{percent:.0} % off";
    setting_too_low(percent) CoarseStep: "at the nearest setting the flow is -{percent:.0} % off";
    opening_not_rounded(cause) CoarseStep: "the opening is not rounded: {cause}";
    valve_skipped(cause) Skipped: "not considered: {cause}";
    falling_curve_not_selected() Falling:
        "its Kv falls as the opening grows, so its travel may be counted from the wrong end"
        => "if the openings are counted from the open valve, give <counted-from=open>; if it does close as they grow, give <allow-falling>"
        => "if the openings are counted from the open valve, give <counted-from=open>";
    closure_assumed(percent, opening) AssumedClosure:
        "the table has no flow under {percent:2} %, at {opening}; lower signals lie on a straight line to the closed valve";

    full_flow_assumed(percent) AssumedFullFlow: "the table ends at {percent} % of the travel, so the full signal stops there, and the authority is taken as that of the valve at that opening" => "if it is that of the fully open valve, give <kvs>";
    top_assumed(percent, opening) AssumedFullFlow: "the table has no flow over {percent:2} %, at {opening}; higher signals lie on a straight line to the fully open valve";
    kvs_below_the_table(given, tabled) BadValue: "the given value of the fully open valve is {given}, and its table already reaches {tabled}";
    kvs_not_needed() OptionUnused: "the table reaches full travel, so its own last value stands, and not the given one";
    drop_hard_to_measure(least) WeakSignal: "a drop under {least:2} is hard to measure, so the flow is uncertain";
    setting_needs_available_pressure() NotChecked: "a new setting needs the pressure that is available across the whole branch"
        => "give <available-dp>";
    branch_takes_it_all(taken, available) NoAnswer:
        "at the target flow the rest of the branch alone takes {taken:3} of the {available:3}";
    nearest_setting_gives(cause, opening, flow) NoAnswer: "{cause}; {opening} gives {flow:3}";
    no_setting_for_target(cause) NoAnswer: "no setting gives the target: {cause}";

    flow_is_transitional(reynolds) Transitional: "the flow is transitional (Re {reynolds:2}), where any formula can be 20 % off or more";
    laminar_law_out_of_scope() OutOfScope: "the laminar law does not hold above a Reynolds number of 2000";
    laminar_law_used() OutOfScope: "the flow is laminar, so the laminar law is used instead of the given specific resistance";
    old_steel_out_of_scope() OutOfScope: "this formula is for old steel and iron water pipes of ordinary bore"
        => "for other pipe give <roughness>";
    colebrook_out_of_scope() OutOfScope:
        "Colebrook's equation is established up to a relative roughness of 0.05 and a Reynolds number of 1e8";
    not_a_volume_or_time(cell) BadQuantity: "\"{cell}\" is not a volume or a time above zero" => "write it like 500 mL or 30 s";
    laminar_row_left_out(row) PassedOver: "row {row} is laminar, and is left out of the calibration";
    manometer_taken_as_water() AssumedManometer: "the loss is the difference of the manometer's two legs, taken as water"
        => "for mercury, head them \"h1 (mmHg)\"";

    figure_out_of_range(name, value, expected) BadValue: "the {name} is {value}, and must be {expected}";
    outlet_not_below_inlet(outlet, inlet) BadValue: "the outlet pressure of {outlet} is not below the inlet pressure of {inlet}";
    drop_above_inlet(drop, inlet, most) BadValue: "the pressure drop is {drop}, but from an inlet pressure of {inlet} even a full vacuum gives only {most}";
    liquid_boils_at_inlet(vapour, inlet) BadValue: "the vapour pressure of {vapour} is above the inlet pressure of {inlet}, so the liquid boils before the valve";
    steam_below_saturation(temperature, pressure, saturation) BadValue: "at {temperature} and {pressure} it is water, and not steam, which is saturated there at {saturation:.1}" => "for saturated steam, give no temperature";
    valve_larger_than_pipe(size, bore) BadValue: "the valve of {size} mm is larger than its pipe of {bore} mm";
    mixture_is_frozen(freezing, temperature) BadValue: "this mixture freezes at {freezing:.1}, and is to be at {temperature}";
    duty_is_incomplete(cause) IncompleteDuty: "{cause}";
    no_answer(cause) NoAnswer: "{cause}";
    table_is_relative() NoScale: "the table is relative, so it gives no Kv to size with";
    table_has_no_scale() NoScale: "the table does not say whether it is Kv or Cv" => "give <coefficient=kv> or <coefficient=cv>";

    load_needs_temperature_change() UnclearColumns:
        "a load needs a column of its change of temperature, such as \"dT (K)\", or of supply and return";
    fluid_needs_properties(cause) BadQuantity: "{cause}" => "any other liquid needs its density or specific gravity in its row, and any other gas its molar mass and gamma";
    steam_is_not_saturated(temperature, saturation) BadValue: "the steam is called saturated, but is at {temperature}, and at its pressure it is saturated at {saturation:.1}";
    phase_is_unknown(cell) BadValue: "\"{cell}\" is neither liquid nor gas, and two-phase flow at the inlet is not covered";
    row_is_of_a_gas() IncompleteDuty: "the row's phase is gas, but its fluid is not given as one" => "give the gas's name, or its molar mass and gamma";
    row_is_of_a_liquid() IncompleteDuty: "the row's phase is liquid, but its fluid is not given as one" => "give its density or specific gravity, and its vapour pressure";
    fluid_in_another_column(header, cell) IncompleteDuty: "the column \"{header}\" says \"{cell}\", but nothing names the row's fluid, which would be taken for water" => "head that column \"fluid\", or give <fluid>";
    design_temperature_used() AssumedTemperature: "the design temperature is taken as the fluid's, since no other is given";
    property_not_needed(property) PassedOver: "the {property} takes no part in the sizing";
    style_is_unknown(cell, styles) BadValue: "\"{cell}\" is none of the body styles {styles}";
    list_has_no_measured_drop() UnclearColumns: "the list has no measured drop yet" => "enter it under a header such as \"measured dp (kPa)\"";
    load_has_no_temperature_change() NotANumber: "the load has no change of temperature";
    drop_disagrees_with_pressures() BadValue: "the pressure drop is not the inlet pressure less the outlet pressure";
    setting_column_unclear(columns) UnclearColumns:
        "no single header names the setting that was measured at. The columns are {columns}";
}
