//! Results go to standard output; warnings, errors and progress go to standard error.

use std::io::{BufWriter, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use valvefit_jobs::base::Code;
use valvefit_jobs::base::Voice;
use valvefit_jobs::{Error, Journal, Level, Progress};

use crate::screen::{Screen, wrapped};

/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);

const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;

/// Why a command ends early.
pub enum Stop {
    Job(Error),
    /// Standard output could not be written.
    Output(std::io::Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Job(error)
    }
}

pub type Outcome = Result<(), Stop>;

/// Gathers messages, and says them when the command ends.
pub struct Console {
    pub journal: Journal,
    is_quiet: bool,
    /// Whether each message ends with its code. A pipe gets it only when it asks for every detail.
    shows_codes: bool,
    bar: ProgressBar,
    summary: Option<String>,
}

fn has_colour() -> bool {
    let is_set =
        |name: &str, holds: fn(&std::ffi::OsStr) -> bool| std::env::var_os(name).is_some_and(|value| holds(&value));
    std::io::stderr().is_terminal()
        && !is_set("NO_COLOR", |value| !value.is_empty())
        && !is_set("TERM", |term| term == "dumb")
// A Windows console shows the codes for colours as text until it is asked to obey them.
&& anstyle_query::windows::enable_ansi_colors().unwrap_or(true)
}

/// A closed standard error is no reason to stop.
fn say(level: Level, text: &str) {
    let line = wrapped(&format!("{level}: {text}"), crate::screen::width(std::io::stderr()), ("", "  "));
    let style = match level {
        Level::Error if has_colour() => AnsiColor::Red.on_default().bold(),
        Level::Warning if has_colour() => AnsiColor::Yellow.on_default().bold(),
        _ => Style::new(),
    };
    let line = line.replacen(level.name(), &format!("{style}{level}{style:#}"), 1) + "\n";
    let _ = std::io::stderr().write_all(line.as_bytes());
}

impl Console {
    pub fn new(is_quiet: bool, is_verbose: bool, voice: Voice) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}");
        let bar = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let (shown, start, mut journal) =
            (bar.clone(), Instant::now(), Journal::new().verbose(is_verbose).with_voice(voice));
        if !is_quiet && std::io::stderr().is_terminal() {
            journal = journal.with_progress(move |Progress { stage, done, total, .. }| {
                shown.set_message(stage);
                shown.set_length(total as u64);
                shown.set_position(done as u64);
                if shown.is_hidden() && start.elapsed() > PATIENCE {
                    shown.set_draw_target(ProgressDrawTarget::stderr());
                }
            });
        }
        Self { journal, is_quiet, shows_codes: is_verbose || std::io::stderr().is_terminal(), bar, summary: None }
    }

    pub fn clear_progress(&self) {
        self.bar.finish_and_clear();
    }

    /// Sets the last line that a terminal shows.
    pub fn end_with(&mut self, summary: impl FnOnce() -> String) {
        let is_seen = std::io::stdout().is_terminal() || std::io::stderr().is_terminal();
        self.summary = (is_seen && !self.is_quiet).then(summary);
    }

    pub fn finish(self, result: Outcome) -> u8 {
        self.clear_progress();
        let messages =
            self.journal.messages().into_iter().filter(|message| !self.is_quiet || message.level == Level::Error);
        let coded =
            |text: &str, code: &str| if self.shows_codes { format!("{text} [{code}]") } else { text.to_owned() };
        for message in messages {
            // A correction is to be pasted, so its lines stay as they are.
            let offer = message.text.split_once('\n').filter(|_| message.code == Code::CorrectionOffered.name());
            say(message.level, &coded(offer.map_or(&message.text, |offer| offer.0), &message.code));
            offer.into_iter().for_each(|offer| _ = writeln!(std::io::stderr(), "\n{}", offer.1));
        }
        let (status, cause) = match result {
            Err(Stop::Job(error)) => {
                let cause = error.diagnostic();
                (
                    if error.is_usage() { WRONG_USAGE } else { FAILED },
                    coded(&self.journal.voice().line(&cause), cause.code()),
                )
            }
            // With a broken pipe, the reader has seen all that it wants.
            Err(Stop::Output(error)) if error.kind() != ErrorKind::BrokenPipe => {
                (FAILED, format!("cannot write the result: {error}"))
            }
            _ => {
                self.summary.iter().for_each(|summary| _ = end(summary));
                return u8::from(self.journal.has_errors());
            }
        };
        say(Level::Error, &cause);
        status
    }
}

fn end(summary: &str) -> std::io::Result<()> {
    match crate::screen::width(std::io::stderr()) {
        None => Screen::new(&mut std::io::stdout()).line(summary),
        width => writeln!(std::io::stderr(), "{}", wrapped(summary, width, ("", ""))),
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(std::io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(Stop::Output)
}
