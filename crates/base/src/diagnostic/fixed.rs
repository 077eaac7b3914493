//! The sentences of errors whose released type holds only a text.
//!
//! Programs match on variants such as `Error::Incomplete(&str)`, so those keep their shape. Each function here gives
//! the text for such a variant, and [`diagnostic`] finds the wording again for a front end with other terms.

use super::{Diagnostic, Voice};

macro_rules! fixed {
    ($($name:ident $code:ident: $statement:literal $(=> $remedy:literal)*;)+) => {
        super::wording::declare! { $($name() $code: $statement $(=> $remedy)*;)+ }
        $(
            #[doc = concat!("```text\n", $statement, "\n```")]
            pub fn $name() -> &'static str {
                let wording = &declared::$name;
                wording.text.get_or_init(|| Voice::command_line().message(&Diagnostic::worded(wording, Vec::new())))
            }
        )+
    };
}

/// The diagnostic whose text this is, if one of these functions gave it.
pub fn diagnostic(text: &str) -> Option<Diagnostic> {
    let wording = WORDINGS.iter().find(|wording| wording.text.get().is_some_and(|given| given == text))?;
    Some(Diagnostic::worded(wording, Vec::new()))
}

fixed! {
    gas_flow_of_a_liquid IncompleteDuty: "normal and standard flows are for gases"
        => "give <fluid>, or <molar-mass> and <gamma>" => "give <fluid>";
    load_needs_specific_heat IncompleteDuty: "a load needs a specific heat" => "name the liquid with <fluid>";
    gas_needs_inlet_pressure IncompleteDuty: "steam or a gas needs its inlet pressure" => "give <p1>";
    gas_needs_properties IncompleteDuty: "a gas needs its name or its properties"
        => "give <fluid>, or <molar-mass>, <gamma> and <temperature>" => "give <fluid>";
    fluid_of_two_kinds IncompleteDuty: "the fluid has properties of both a liquid and a gas" => "give those of only one: a density and a vapour pressure, or a molar mass, gamma and Z";
    water_boils IncompleteDuty: "at the inlet's pressure and temperature water boils" => "for steam, give <fluid=steam>";
    superheat_not_given IncompleteDuty: "superheated steam needs its temperature" => "give <temperature>";
    steam_is_supercritical IncompleteDuty: "above 220.64 bara steam is never saturated" => "give <temperature>";
    gas_condenses IncompleteDuty: "at the inlet's pressure and temperature this gas would be liquid, wholly or in part"
        => "for a liquid, give <density> and <vapour-pressure> instead of <fluid>";
    gas_has_no_state NoAnswer: "the equation of state has no solution for this gas" => "give <molar-mass>, <gamma> and <z>";
    pressures_incomplete IncompleteDuty: "the pressures are missing, or given twice over"
        => "give <dp>, or <p1> and <dp>, or <p1> and <p2>" => "give <dp>";
    two_of_three_needed IncompleteDuty: "exactly two of opening, flow and pressure drop are needed"
        => "give two of <opening>, <flow> and <dp>; <p1> and <p2> may stand for the drop";
    reducers_need_size IncompleteDuty: "reducers need the valve's size" => "give <valve-size>";
    viscous_flow_needs_size IncompleteDuty: "the viscous correction needs the valve's size" => "give <valve-size>";
    setting_needs_target IncompleteDuty: "a new setting needs the target flow" => "give <target-flow>";
    old_steel_is_for_water IncompleteDuty: "the formula for old steel is for water" => "give <roughness>";
    friction_needs_viscosity IncompleteDuty: "friction depends on the viscosity" => "give <viscosity>";

    flow_needed WrongUsage: "the flow is missing, or given twice over" => "give <flow>, or <load> with <dt>" => "give <flow>";
    measurement_needed WrongUsage: "the measured setting and drop are needed" => "give <opening> and <dp>, or <measurements>";
    measurements_given_twice WrongUsage: "the table of measurements has the settings, drops and target flows"
        => "with <measurements>, leave out <opening>, <dp> and <target-flow>";
    duty_given_twice WrongUsage: "the schedule has the tags, flows and pressures of all cases"
        => "with <schedule>, leave out the options that give them";
    target_needed WrongUsage: "an export needs its language or program" => "give <to>";
    pipe_needed WrongUsage: "the pipe's bore and length are needed" => "give <diameter> and <length>";
    head_or_flow_needed WrongUsage: "the head loss or the flow is needed" => "give <head> or <flow>; or both, with <calibrate>";
    roughness_needed WrongUsage: "Colebrook's equation needs the pipe's roughness" => "give <roughness>, which is 0 for smooth pipe";
    friction_laws_conflict WrongUsage: "the options ask for different laws of friction"
        => "check <method>, <roughness> and <specific-resistance>";
    step_or_signal_needed WrongUsage: "a table is either of Kv at steps of the opening, or a characteriser"
        => "give <step>, or <linearise> and perhaps <authority>";
    duty_on_another_chart WrongUsage: "a duty is marked only on the selection chart" => "give <kind=selection>";
    point_tolerance_needs_table WrongUsage: "a tolerance at each opening needs a reference table" => "give its file as <against>";
    pipe_drop_in_a_log WrongUsage: "only a flow test has a column of the pipe's own drop" => "leave out <pipe-dp-column>";
    filters_leave_nothing NothingToDo: "the filters leave no valve" => "loosen <class> or <where>";
}
