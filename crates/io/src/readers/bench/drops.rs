//! Tells a log sheet's pressure drops apart: across the test section, of the pipe alone, and of the valve alone.

use valvefit_base::{Diagnostic, Severity, say};
use valvefit_hydraulics::{Dimension, Flow, PressureDrop, Unit};

use crate::Error;
use crate::format::Row;
use crate::readers::measured::{Measured, optional};
use crate::readers::picker::{Picker, agree};
use crate::table::{Purpose, Table};
use crate::vocabulary::{Label, Word};

/// The total may differ from pipe plus valve by this share, since all three are rounded.
const SUM_ROUNDING: f64 = 0.05;
/// The sum is looked for among this many columns at most.
const MOST_DROPS: usize = 6;
/// The share of a column of mercury that is left where water stands on its other leg: the densities of mercury and
/// of water at 20 °C, over that of mercury at 0 °C, which defines the unit.
const UNDER_WATER: f64 = (13_545.9 - 998.2) / 13_595.1;
/// A drop goes with a power of the flow in this range.
const POWERS_OF_FLOW: std::ops::Range<f64> = 1.2..2.8;

const TOTAL: &str = "pressure drop of the test section";
const PIPE: &str = "pressure drop of the pipe";
const NET: &str = "pressure drop of the valve alone";

/// What a header says that a drop is across.
#[derive(Clone, Copy, PartialEq)]
enum Across {
    Section,
    Pipe,
    /// The valve, with the pipe's share taken off.
    Net,
    /// The valve, which may or may not include the pipe between the taps.
    Valve,
}

fn across(label: &Label) -> Across {
    let is_a_u_tube = label.words().windows(2).any(|pair| pair == ["u", "tube"]);
    match (label.has(Word::Valve), label.has(Word::Pipe) && !is_a_u_tube) {
        _ if label.has(Word::Net) => Across::Net,
        _ if label.has(Word::Total) => Across::Section,
        (false, true) => Across::Pipe,
        (true, false) => Across::Valve,
        _ => Across::Section,
    }
}

#[derive(Default)]
pub(super) struct Drops {
    pub total: Option<Measured>,
    pub pipe: Option<Measured>,
    pub net: Option<Measured>,
    /// Whether a drop in a column of mercury is read off a U-tube that has water above the mercury.
    is_under_water: bool,
    /// What had to be assumed of the columns.
    pub assumptions: Vec<Diagnostic>,
}

/// The positions of three samples of which the first is the sum of the others in most rows, and most nearly so.
fn find_sum(samples: &[Vec<Option<f64>>]) -> Option<[usize; 3]> {
    let count = samples.len().min(MOST_DROPS);
    let triples = (0..count).flat_map(|total| (0..count).flat_map(move |a| (0..a).map(move |b| [total, a, b])));
    let median_miss = |triple: [usize; 3]| {
        let [total, a, b] = triple.map(|position| &samples[position]);
        let miss =
            |row: usize| Some(((total[row]? - a[row]? - b[row]?) / total[row].filter(|&total| total > 0.0)?).abs());
        let mut misses: Vec<f64> = (0..total.len()).filter_map(miss).collect();
        misses.sort_by(f64::total_cmp);
        Some((*misses.get(misses.len() / 2)?, triple))
    };
    let sums = triples.filter(|[total, a, b]| total != a && total != b).filter_map(median_miss);
    sums.filter(|sum| sum.0 <= SUM_ROUNDING).min_by(|a, b| a.0.total_cmp(&b.0)).map(|sum| sum.1)
}

/// Whether a sample mostly changes from row to row as a drop does with the flow, and not as a static pressure does.
fn follows_the_flow(sample: &[Option<f64>], flows: &[Option<f64>]) -> bool {
    /// Flows nearer than this share are repeats.
    const LEAST_STEP: f64 = 0.05;
    let power = |row: usize| {
        let step = Some((flows[row]? / flows[row - 1]?).ln()).filter(|step| step.abs() > LEAST_STEP)?;
        Some((sample[row]? / sample[row - 1]?).ln() / step)
    };
    let powers: Vec<f64> = (1..sample.len()).filter_map(power).collect();
    2 * powers.iter().filter(|power| POWERS_OF_FLOW.contains(power)).count() > powers.len()
}

fn is_in_mercury(column: &Measured, table: &Table, row: &Row) -> bool {
    let unit = |text: String| Unit::named(text.split_once(' ')?.1, Dimension::Pressure);
    column.text(table, row).ok().flatten().and_then(unit).is_some_and(|unit| unit.symbol().ends_with("Hg"))
}

impl Drops {
    /// Three of these columns, if one is the sum of the others. That one is the bench's.
    fn by_sum(picker: &mut Picker, candidates: &[Measured]) -> Result<Option<Self>, Error> {
        let (table, flags) = (picker.table, picker.flags);
        let samples: Vec<_> = candidates.iter().map(|column| column.sample::<PressureDrop>(table)).collect();
        let Some([total, a, b]) = find_sum(&samples) else { return Ok(None) };
        let kind = |position: usize| across(&picker.whole_header(candidates[position].column));
        let is_pipe =
            |one: usize, other: usize| kind(one) == Across::Pipe || matches!(kind(other), Across::Net | Across::Valve);
        let by_headers = [(a, b), (b, a)].into_iter().find(|&(pipe, net)| is_pipe(pipe, net) && !is_pipe(net, pipe));
        let size = |position: usize| samples[position].iter().flatten().sum::<f64>();
        let (pipe, net) = by_headers.unwrap_or(if size(a) < size(b) { (a, b) } else { (b, a) });
        picker.ledger.reading.evidence.push("one drop is the sum of two others".to_owned());
        Ok(Some(Self {
            total: Some(picker.take(candidates[total].clone(), TOTAL, Some(flags.drop))?),
            pipe: Some(picker.take(candidates[pipe].clone(), PIPE, Some(flags.pipe))?),
            net: Some(picker.take(candidates[net].clone(), NET, None)?),
            assumptions: by_headers
                .is_none()
                .then(|| say::smaller_drop_is_the_pipes(table.describe(candidates[pipe].column)))
                .into_iter()
                .collect(),
            is_under_water: false,
        }))
    }

    /// `is_drop` tells the headers of the candidates.
    pub fn new(picker: &mut Picker, is_drop: impl Fn(&Label) -> bool, flow: &Measured) -> Result<Self, Error> {
        let (table, flags) = (picker.table, picker.flags);
        let candidates = picker.readable::<PressureDrop>(&picker.find(is_drop));
        let kinds: Vec<Across> = candidates.iter().map(|own| across(&picker.whole_header(own.column))).collect();
        let is_stated = flags.drop.1.is_some() || flags.pipe.1.is_some();
        // Under headers that are not known, a drop shows by its unit and by how it goes with the flow.
        let flows = flow.sample::<Flow>(table);
        let mut by_figures = picker
            .readable::<PressureDrop>(&picker.find(|label| !label.has(Word::Upstream | Word::Downstream | Word::Pump)));
        by_figures.retain(|column| follows_the_flow(&column.sample::<PressureDrop>(table), &flows));
        for columns in [&candidates, &by_figures].into_iter().filter(|_| !is_stated) {
            if let Some(drops) = Self::by_sum(picker, columns)? {
                return Ok(drops);
            }
        }
        let of = |wanted: &[Across]| {
            candidates.iter().zip(&kinds).filter(|own| wanted.contains(own.1)).map(|own| own.0.clone()).collect()
        };
        let mut drops =
            Self::by_headers(picker, of(&[Across::Section]), of(&[Across::Pipe]), of(&[Across::Net, Across::Valve]))?;
        // Beside two that the user has named, their difference is still checked row by row.
        if let Some((total, pipe)) = drops.total.as_ref().zip(drops.pipe.as_ref()).filter(|_| is_stated) {
            let is_the_rest = |own: &&Measured| {
                let samples = [total, pipe, own].map(|column| column.sample::<PressureDrop>(table));
                own.column != pipe.column && find_sum(&samples).is_some_and(|sum| sum[0] == 0)
            };
            drops.net =
                candidates.iter().find(is_the_rest).map(|own| picker.take(own.clone(), NET, None)).transpose()?;
        }
        Ok(drops)
    }

    fn by_headers(
        picker: &mut Picker,
        totals: Vec<Measured>,
        pipes: Vec<Measured>,
        nets: Vec<Measured>,
    ) -> Result<Self, Error> {
        let (table, flags) = (picker.table, picker.flags);
        let stated = |column: Option<usize>| column.map(|column| vec![Measured::new::<PressureDrop>(table, column)]);
        let says_net = |own: &Measured| table.columns[own.column].has(Word::Net);
        let pipes = stated(flags.pipe.1).unwrap_or(pipes);
        let (totals, nets) = match stated(flags.drop.1) {
            Some(own) if says_net(&own[0]) => (Vec::new(), own),
            Some(own) => (own, Vec::new()),
            // With a flag for the pipe, the user has said that it is to be taken off.
            None if flags.pipe.1.is_some() && !totals.is_empty() => (totals, Vec::new()),
            None => (totals, nets),
        };
        let sample = |own: &Measured| own.sample::<PressureDrop>(table);
        let contradiction = || Error::unclear(say::drops_do_not_add_up());
        let mut drops = Self::default();
        match (totals.first(), nets.first()) {
            (Some(total), Some(net)) if pipes.is_empty() && agree(&sample(total), &sample(net)) => {
                drops.total = picker.settle::<PressureDrop>([totals, nets].concat(), TOTAL, Some(flags.drop))?;
            }
            (Some(total), Some(net)) => {
                let exceeds =
                    |(net, total): (Option<f64>, Option<f64>)| net.zip(total).is_some_and(|(net, total)| net > total);
                if !pipes.is_empty() || sample(net).into_iter().zip(sample(total)).any(exceeds) {
                    return Err(contradiction());
                }
                drops.total = picker.settle::<PressureDrop>(totals, TOTAL, None)?;
                drops.net = picker.settle::<PressureDrop>(nets, NET, None)?;
            }
            (None, Some(net)) if says_net(net) => {
                drops.net = picker.settle::<PressureDrop>(nets, NET, Some(flags.drop))?;
                pipes
                    .iter()
                    .for_each(|pipe| _ = picker.claim(pipe.column, Purpose::PassedOver(say::is_in_the_net_drop())));
            }
            (total, _) => {
                let only_says_the_valves = total.is_none() && !nets.is_empty() && !pipes.is_empty();
                drops.assumptions.extend(only_says_the_valves.then(say::bench_drop_assumed));
                drops.total = picker.settle::<PressureDrop>([totals, nets].concat(), TOTAL, Some(flags.drop))?;
                drops.pipe = picker.settle::<PressureDrop>(pipes, PIPE, Some(flags.pipe))?;
            }
        }
        Ok(drops)
    }

    /// Settles what a drop in mmHg stands for. A header that names one manometer speaks for all.
    pub fn note_mercury(&mut self, picker: &Picker) {
        let table = picker.table;
        if self.columns().any(|column| table.sample.iter().any(|row| is_in_mercury(column, table, row))) {
            // `Hg` is a word for mercury too, but every such unit has it.
            let names_it = |word: &String| word != "hg" && Label::new(word).has(Word::Mercury);
            let is_of_a_manometer = |header: Label| header.has(Word::Manometer) || header.words().iter().any(names_it);
            let is_under_water = self.columns().map(|column| picker.whole_header(column.column)).any(is_of_a_manometer);
            self.is_under_water = is_under_water;
            self.assumptions.push(
                if is_under_water { say::mercury_under_water() } else { say::mercury_as_pressure() }
                    .with_severity(Severity::Warning),
            );
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = &Measured> {
        [&self.total, &self.pipe, &self.net].into_iter().flatten()
    }

    /// The drop of the test section and that of the pipe, in kPa.
    pub fn read(&self, table: &Table, row: &Row) -> Result<(Option<f64>, Option<f64>), Error> {
        let kpa = |column: &Option<Measured>| {
            let is_under_water =
                self.is_under_water && column.as_ref().is_some_and(|column| is_in_mercury(column, table, row));
            let share = if is_under_water { UNDER_WATER } else { 1.0 };
            Ok::<_, Error>(optional::<PressureDrop>(column, table, row)?.map(|drop| share * drop.pascals() / 1e3))
        };
        match (kpa(&self.total)?, kpa(&self.pipe)?, kpa(&self.net)?.zip(self.net.as_ref())) {
            (Some(total), Some(pipe), Some((net, column)))
                if (total - pipe - net).abs() > SUM_ROUNDING * total.abs() =>
            {
                Err(table.at(Error::data(say::row_drops_do_not_add_up()), row.number, column.column))
            }
            (Some(total), None, Some((net, _))) => Ok((Some(total), Some(total - net))),
            (None, _, Some((net, _))) => Ok((Some(net), Some(0.0))),
            (total, pipe, _) => Ok((total, pipe)),
        }
    }
}
