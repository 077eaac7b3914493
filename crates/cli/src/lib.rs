//! The `valvefit` command: parse, call, present. To use valvefit from Rust, see the crate `valvefit-jobs`.

mod commands;
mod console;
mod help;
mod screen;
mod serve;
mod show;

use std::ffi::OsString;

use clap::{ArgMatches, FromArgMatches, Parser};
use valvefit_jobs::Options;
use valvefit_jobs::base::Voice;

use crate::commands::Command;
use crate::console::Console;

/// Fit, classify, size and select valves from Kv tables and bench readings
#[derive(Parser)]
#[command(name = "valvefit", bin_name = "valvefit", version, max_term_width = 120)]
#[command(
    after_help = "Example:\n  valvefit fit data/stad.csv\n\nExit status: 0 done; 1 an input or a check failed, or there is no answer; 2 wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Print errors, but no notes, warnings or progress
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Print every note and warning on a line of its own
    #[arg(long, short, global = true, conflicts_with = "quiet")]
    verbose: bool,
}

/// What shells take for "ended by Ctrl+C".
const INTERRUPTED: i32 = 130;

/// The command line's voice, in the units that its flags are written in.
fn voice(matches: &ArgMatches) -> Voice {
    let Some((_, flags)) = matches.subcommand() else { return Voice::command_line() };
    let first_value = |name: &str| flags.try_get_raw(name).ok()??.next()?.to_str();
    let given = flags.ids().filter_map(|id| Some((id.as_str(), first_value(id.as_str())?)));
    given.fold(Options::new(), |options, (name, value)| options.text(name, value)).in_its_units(Voice::command_line())
}

fn tidy_up_on_interrupt() {
    let handler = || {
        valvefit_jobs::io::remove_unfinished_files();
        std::process::exit(INTERRUPTED);
    };
    // This fails if the caller has the signals ignored or handled, which is then how they are to stay.
    let _ = ctrlc::try_set_handler(handler);
}

/// Runs a command line, whose first word is the program's name, as the last work of a process. Gives its exit status.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let words: Vec<OsString> = words.into_iter().collect();
    let parsed = help::for_words(&words)
        .try_get_matches_from(words)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, voice(&matches))));
    let (cli, voice) = match parsed {
        Ok(parsed) => parsed,
        Err(complaint) => {
            // A closed stream is no reason to stop.
            let _ = complaint.print();
            return if complaint.use_stderr() { console::WRONG_USAGE } else { 0 };
        }
    };
    // This fails only if the pool exists already, and nothing has used it yet. Zero threads means all cores.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.jobs.map_or(0, usize::from));
    // A server's own thread only waits, so it cannot be one of them.
    let _ = if matches!(cli.command, Command::Serve(_)) { pool } else { pool.use_current_thread() }.build_global();
    if !matches!(cli.command, Command::Serve(_)) {
        tidy_up_on_interrupt();
    }
    let mut console = Console::new(cli.quiet, cli.verbose, voice);
    let result = cli.command.run(&mut console);
    console.finish(result)
}
