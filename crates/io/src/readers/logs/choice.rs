//! Which channel is which signal.

use valvefit_base::{Diagnostic, Value, say};

use super::LogOptions;
use super::channel::Channel;
use crate::vocabulary::{Fit, Signal};
use crate::{Error, ReadOptions};

/// A message lists this many channels.
const MOST_LISTED: usize = 16;

/// What the user has said.
pub(super) struct Stated<'a> {
    pub options: &'a ReadOptions,
    pub of_logs: &'a LogOptions,
}

/// In place of a column's name, it says that the log has no such signal.
const NO_COLUMN: &str = "none";

impl Stated<'_> {
    pub fn names_a_column(&self, signal: Signal) -> bool {
        self.column(signal).is_some_and(|name| !name.eq_ignore_ascii_case(NO_COLUMN))
    }

    pub fn column(&self, signal: Signal) -> Option<&str> {
        match signal {
            Signal::Opening => &self.options.opening_column,
            Signal::Flow => &self.options.flow_column,
            Signal::Drop => &self.options.dp_column,
            Signal::Inlet => &self.options.p1_column,
            Signal::Outlet => &self.options.p2_column,
            Signal::Temperature => &self.of_logs.temperature_column,
        }
        .as_deref()
    }
}

pub(super) fn listed(channels: &[&Channel]) -> Value {
    Value::long_list(channels.iter().take(MOST_LISTED).map(|channel| channel.describe()), channels.len())
}

/// One channel, or several that carry on from page to page under one header. Else the candidates, which may be none.
pub(super) type Choice<'a, 'p> = Result<Vec<&'a Channel<'p>>, Vec<&'a Channel<'p>>>;

/// `Err` if the user has named a column that is not there.
pub(super) fn choose<'a, 'p>(
    channels: &[&'a Channel<'p>],
    signal: Signal,
    stated: &Stated,
) -> Result<Choice<'a, 'p>, Error> {
    if stated.column(signal).is_some() && !stated.names_a_column(signal) {
        return Ok(Err(Vec::new()));
    }
    let is_free = |channel: &Channel| {
        !Signal::ALL.iter().filter_map(|&other| stated.column(other)).any(|name| channel.is_called(name))
    };
    let fit = |channel: &Channel| match stated.column(signal) {
        Some(name) => channel.is_called(name).then_some(Fit::Named),
        None => channel.fit(signal).filter(|_| is_free(channel)),
    };
    let best = channels.iter().filter_map(|channel| fit(channel)).max();
    let rivals: Vec<&Channel> =
        channels.iter().copied().filter(|channel| best.is_some() && fit(channel) == best).collect();
    let carry_on = rivals
        .windows(2)
        .all(|pair| pair[0].label.text == pair[1].label.text && pair[0].page.number != pair[1].page.number);
    match stated.column(signal) {
        Some(name) if rivals.is_empty() || !carry_on => {
            Err(Error::unclear(say::no_such_column(name, listed(channels))))
        }
        _ if best > Some(Fit::Possible) && carry_on => Ok(Ok(rivals)),
        _ => Ok(Err(rivals)),
    }
}

/// What to tell a user whose headers do not settle a signal.
pub(super) fn doubt(signal: Signal, candidates: &[&Channel]) -> Diagnostic {
    let (name, option) = (Value::term(signal.name()), Value::option(signal.option()));
    match candidates {
        [] => say::signal_is_missing(name, option),
        _ => say::several_signals_fit(name, listed(candidates), option),
    }
}
