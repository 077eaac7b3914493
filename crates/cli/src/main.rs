//! The `valvefit` command: parse, call, print.

mod args;
mod commands;
mod console;
mod messages;
mod outcome;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::console::Console;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Fit, classify, size and select valves from Kv tables and bench readings
#[derive(Parser)]
#[command(name = "valvefit", version, max_term_width = 120)]
#[command(
    after_help = "Example:\n  valvefit fit data/stad.csv\n\nExit status: 0 done; 1 an input or a check failed, or there is no answer; 2 wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut console = Console::default();
    // This fails only if the pool exists already, and nothing has used it yet. Zero threads means all cores.
    let _ = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.jobs.map_or(0, usize::from))
        .use_current_thread()
        .build_global();
    let result = cli.command.run(&mut console);
    console.finish(result)
}
