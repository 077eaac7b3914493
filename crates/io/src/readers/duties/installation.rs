//! The columns of a schedule that describe a valve's pipes, its factors and its limits.

use valvefit_base::{Diagnostic, NominalSize, say};
use valvefit_hydraulics::{Installation, Length, Style, Velocity};

use crate::Error;
use crate::format::Row;
use crate::readers::measured::{Measured, optional, plain_number};
use crate::readers::picker::Picker;
use crate::readers::sizes::SizeScale;
use crate::table::{Purpose, Table};
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Role, Word};

/// The limits that a row sets for its valve's outlet.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct RowLimits {
    /// Of a liquid.
    pub velocity: Option<Velocity>,
    /// Of a gas.
    pub mach: Option<f64>,
    /// In dB(A).
    pub noise_dba: Option<f64>,
}

/// A column of pipes.
enum Line {
    /// The nominal size stands for the bore.
    Size(usize, SizeScale),
    Bore(Measured),
}

impl Line {
    /// The column of the pipes on one side of the valve or, with no `side`, on both.
    fn find(picker: &mut Picker, side: Option<Word>, role: &'static str) -> Result<Option<Self>, Error> {
        let table = picker.table;
        let is_of_a_pipe = |label: &Label| {
            let is_on_the_side = side.map_or(!label.has(Word::Upstream | Word::Downstream), |side| label.has(side));
            is_on_the_side
                && label.has(Word::Pipe | Word::Line)
                && !label.has(Word::Length)
                && !label.is_of_a_measurement()
        };
        let is_a_size = |label: &Label| label.has_role(Role::Size);
        let is_a_bore = |label: &Label| {
            (label.has(Word::Id) || (label.has(Word::Bore) && !is_a_size(label))) && label.unit_of::<Length>().is_some()
        };
        let is_smooth = |label: &Label| !label.has(Word::Roughness);
        if let Some(bore) =
            picker.one::<Length>(role, None, |label| is_of_a_pipe(label) && is_a_bore(label) && is_smooth(label))?
        {
            return Ok(Some(Self::Bore(bore)));
        }
        // A column headed only `pipe` may be of materials, and one headed only `line` of numbers.
        let holds_sizes = |&column: &usize| {
            let is_a_size =
                |text: &str| NominalSize::bare_number(text).is_some() || text.parse::<NominalSize>().is_ok();
            table.sample.iter().any(|row| is_a_size(row.text(column)))
        };
        let is_only_a_pipe = |label: &Label| {
            label.is(Word::Pipe)
                || (side.is_some() && label.words().len() <= 3 && !label.has(Word::Serial | Word::Kind))
        };
        let named = picker.find(|label| is_of_a_pipe(label) && is_a_size(label));
        let column = named
            .into_iter()
            .chain(picker.find(|label| is_of_a_pipe(label) && is_only_a_pipe(label)).into_iter().filter(holds_sizes))
            .next();
        Ok(column.map(|column| {
            Self::Size(picker.claim(column, Purpose::used(role)), SizeScale::of_column(table, column, picker.size_unit))
        }))
    }

    fn read(line: &Option<Self>, table: &Table, row: &Row) -> Result<Option<Length>, Error> {
        match line {
            None => Ok(None),
            Some(Self::Bore(bore)) => bore.read(table, row),
            Some(Self::Size(column, scale)) => scale.length_in(table, row, *column),
        }
    }
}

pub(super) struct InstallationColumns {
    line: Option<Line>,
    inlet: Option<Line>,
    outlet: Option<Line>,
    wall: Option<Measured>,
    schedule: Option<usize>,
    style: Option<usize>,
    fl: Option<usize>,
    xt: Option<usize>,
    fd: Option<usize>,
    xfz: Option<usize>,
    pub max_velocity: Option<Measured>,
    max_mach: Option<usize>,
    max_noise: Option<usize>,
}

impl InstallationColumns {
    pub fn new(picker: &mut Picker) -> Result<Self, Error> {
        let has_word = |label: &Label, word: &str| label.words().iter().any(|found| found == word);
        let is_a_limit =
            |label: &Label| label.has(Word::Greatest) || has_word(label, "limit") || has_word(label, "allowable");
        // Only the pipe after the valve bears on the noise.
        let is_of_the_outlet = |label: &Label| !label.has(Word::Upstream);
        let wall =
            picker.one::<Length>("pipe's wall", None, |label| label.has(Word::Wall) && is_of_the_outlet(label))?;
        let max_velocity = picker
            .one::<Velocity>("limit on the velocity", None, |label| label.has(Word::Velocity) && is_a_limit(label))?;
        let mut first = |role, wanted: &dyn Fn(&Label) -> bool| picker.first(Purpose::used(role), wanted);
        let is_a_schedule = |label: &Label| {
            label.is(Word::PipeSchedule)
                || (label.has(Word::PipeSchedule) && label.has(Word::Pipe | Word::Line | Word::Downstream))
        };
        Ok(Self {
            wall,
            max_velocity,
            schedule: first("pipe's schedule", &|label| {
                is_a_schedule(label) && is_of_the_outlet(label) && !label.has_role(Role::Size)
            }),
            style: first("body style", &|label| label.is_symbol(&["style", "body style"])),
            fl: first("FL", &|label| label.is(Word::Fl) || (label.has(Word::Fl) && label.has(Word::Factor))),
            xt: first("xT", &|label| label.has(Word::Xt)),
            fd: first("Fd", &|label| label.is(Word::Fd)),
            xfz: first("xFz", &|label| label.is_symbol(&["xfz"])),
            max_mach: first("limit on the Mach number", &|label| has_word(label, "mach") && is_a_limit(label)),
            max_noise: first("limit on the noise", &|label| label.has(Word::Noise) && is_a_limit(label)),
            inlet: Line::find(picker, Some(Word::Upstream), "inlet pipe")?,
            outlet: Line::find(picker, Some(Word::Downstream), "outlet pipe")?,
            line: Line::find(picker, None, "line size")?,
        })
    }

    /// A pipe that is given for one side only is that of both.
    pub fn read(&self, table: &Table, row: &Row) -> Result<(Installation, RowLimits), Error> {
        let number = |column| plain_number(column, table, row, &[]);
        let filled = |column: Option<usize>| column.filter(|&column| !is_gap(row.text(column)));
        let fault = |column: usize, cause: Diagnostic| table.at(Error::data(cause), row.number, column);
        let line = Line::read(&self.line, table, row)?;
        let (inlet, outlet) =
            (Line::read(&self.inlet, table, row)?.or(line), Line::read(&self.outlet, table, row)?.or(line));

        let mut all = Installation::default();
        (all.pipes, all.pipe_wall) = (inlet.or(outlet).zip(outlet.or(inlet)), optional(&self.wall, table, row)?);
        let schedule =
            |column| row.text(column).parse().map_err(|cause: valvefit_hydraulics::Error| fault(column, cause.into()));
        all.pipe_schedule = filled(self.schedule).filter(|_| all.pipe_wall.is_none()).map(schedule).transpose()?;
        let unknown_style = |column| fault(column, say::style_is_unknown(row.text(column), Style::NAMES.join(", ")));
        all.style = filled(self.style)
            .map(|column| Style::named_in(row.text(column)).ok_or_else(|| unknown_style(column)))
            .transpose()?;
        (all.fl, all.xt, all.fd, all.xfz) = (number(self.fl)?, number(self.xt)?, number(self.fd)?, number(self.xfz)?);
        let limits = RowLimits {
            velocity: optional(&self.max_velocity, table, row)?,
            mach: number(self.max_mach)?,
            noise_dba: plain_number(self.max_noise, table, row, &["db", "dba", "db(a)"])?,
        };
        Ok((all, limits))
    }
}
