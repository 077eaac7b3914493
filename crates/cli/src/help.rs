//! `-h` is one screen, and `--help` has everything.

use std::ffi::OsString;

use clap::{Arg, Command, CommandFactory};

/// The flags that `-h` shows for each command.
const MAIN_FLAGS: [(&str, &str); 23] = [
    ("fit", "output format tolerance terms coefficient maker series layout sheet"),
    ("series", "terms tolerance model output maker series format"),
    ("polyfit", "x y degree by sigma through-origin format"),
    ("inspect", "as layout sheet header-row format"),
    ("digitise", "output page chart x-axis y-axis log-x log-y frame coefficient format"),
    ("compare", "each by-terms all min-points output format"),
    ("check", "against valve rated rangeability format"),
    ("project", "format"),
    ("diff", "tolerance output coefficient format"),
    ("match", "to to-series to-maker opening window limit output format"),
    ("solve", "valve opening flow dp p1 fluid temperature"),
    ("size", "flow dp p1 p2 fluid temperature style valve-size"),
    ("select", "flow dp p1 p2 fluid window step schedule output"),
    ("rebalance", "valve opening dp available-dp target-flow step measurements"),
    ("table", "step linearise authority wide valve output"),
    ("export", "to output valve"),
    ("flow-test", "dn standard temperature pipe-loss output format"),
    ("trend", "opening-column flow-column dp-column p1-column p2-column fluid output"),
    ("pipe", "diameter length head flow roughness calibrate"),
    ("report", "output standard language detail"),
    ("plot", "output kind valve flow dp"),
    ("explain", "format"),
    ("serve", "project port no-open"),
];

pub fn whole() -> Command {
    crate::Cli::command()
}

/// The definition that these words are to be parsed by.
pub fn for_words(words: &[OsString]) -> Command {
    if !words.iter().any(|word| word == "-h") {
        return whole();
    }
    let more = "COMMAND -h shows its main flags, and --help all.";
    (whole().help_template(format!("{{usage-heading}} {{usage}}. {more}\n{{subcommands}}")))
        .disable_help_subcommand(true)
        .mut_args(|arg| arg.hide(true))
        .mut_subcommands(brief)
        .mut_subcommand("completions", |command| command.hide(true))
}

fn brief(command: Command) -> Command {
    let main = MAIN_FLAGS.iter().find(|own| own.0 == command.get_name()).map_or("", |own| own.1);
    let shorten = |arg: Arg| {
        let place = arg.get_long().map_or(Some(0), |flag| main.split(' ').position(|own| own == flag));
        let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
        let first_clause = help.split([';', '[', ':']).next().unwrap_or_default().trim_end().to_owned();
        let takes_values = arg.get_action().takes_values();
        // Beside long names, clap would put each flag's help on a line of its own.
        let arg = if takes_values && !arg.is_positional() { arg.value_name("…") } else { arg };
        let arg = arg.hide_possible_values(takes_values).hide_default_value(takes_values);
        arg.hide(place.is_none()).display_order(place.unwrap_or(0)).help(first_clause).help_heading(None)
    };
    let example = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let usage = format!(
        "valvefit {} [OPTIONS]{}",
        command.get_name(),
        command
            .get_positionals()
            .map(|own| format!(" {}", own.get_id().as_str().trim_end_matches('s').to_uppercase()))
            .collect::<String>()
    );
    command
        .override_usage(usage)
        .mut_args(shorten)
        .help_template("{about}\n{usage-heading} {usage}\n\n{all-args}{after-help}")
        .after_help(format!("{example}\n--help has all the flags."))
}
