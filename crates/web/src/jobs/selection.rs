//! The valves for a duty, and for a schedule.

use valvefit_jobs::base::{Diagnostic, Exact, Measure, Short, columns as column};
use valvefit_jobs::characterization::Valve;
use valvefit_jobs::hydraulics::{Candidate, Selection, Verdict};
use valvefit_jobs::report::{DataSheet, Figure, Tag};
use valvefit_jobs::{Answer, DocumentSettings, Journal, SelectRequest, SelectResult};

use super::{Job, Run};
use crate::blocks::{Block, Tone};
use crate::fitted::{key_of, origin};
use crate::forms::{Pairs, name_of, options_of, pair, value_of};
use crate::refusal::{Outcome, Refusal};

/// So many candidates get a card unless the form asks for others, and never more than the most.
const USUAL_CARDS: usize = 6;
const MOST_CARDS: usize = 50;
/// A figure that is passed on to a workbook keeps so many digits.
const PASSED_DIGITS: usize = 7;
/// The fields of a duty that a workbook on it heeds, or that do not bear on the answer.
const IN_A_WORKBOOK: &str = "flow load dt dp density specific-gravity fluid temperature window tag top";

pub(super) fn limit_the_candidates(pairs: &mut Pairs) {
    if value_of(pairs, "top").is_none() {
        pairs.push(pair("top", USUAL_CARDS));
    }
}

fn selection(run: &mut Run) -> Outcome<Selection> {
    limit_the_candidates(&mut run.pairs);
    if value_of(&run.pairs, "top").and_then(|top| top.parse().ok()) > Some(MOST_CARDS) {
        return Err(Refusal::of_field("top", format!("the page shows at most {MOST_CARDS} candidates")));
    }
    match run.request::<SelectRequest>(|_| {})? {
        SelectResult::Ranking(selection) => Ok(selection),
        _ => Err(Refusal::new("give one duty")),
    }
}

/// A candidate's position is among the valves that were offered, which are not all if the duty names some.
fn valve_of<'a>(run: &Run<'a>, candidate: &Candidate) -> Outcome<&'a Valve> {
    let is_it = |valve: &&Valve| *valve.identity() == candidate.identity && valve.curve().source() == candidate.source;
    let valves = run.fitted.valves();
    valves.get(candidate.position).into_iter().chain(valves).find(is_it).ok_or_else(|| Refusal::gone("valve"))
}

fn card(run: &Run, rank: usize, candidate: &Candidate) -> Outcome<Block> {
    let (valve, voice) = (valve_of(run, candidate)?, run.journal.voice());
    let sheet = DataSheet::of(Tag::new("", voice.units()), candidate, valve);
    let tone = if candidate.verdict == Verdict::Fails { Tone::Error } else { Tone::Warning };
    let reasons = candidate.verdict_reasons.iter().map(|reason| Block::message(tone, voice.message(reason)));
    let gaps = candidate.not_checked.iter().map(|gap| Block::message(Tone::Assumed, voice.message(gap)));
    let (decisive, others): (Vec<&Diagnostic>, Vec<_>) =
        candidate.other_warnings().partition(|warning| Tone::of(warning) <= Tone::Warning);
    let said = |warnings: Vec<&Diagnostic>| {
        warnings.into_iter().map(|warning| Block::said(warning, voice)).collect::<Vec<_>>()
    };
    let is_in_the_title = |label: &str| ["Maker", "Series", "Valve", "Table"].contains(&label);
    let facts =
        sheet.facts().into_iter().filter(|(label, _)| !is_in_the_title(label)).map(|(label, text)| pair(label, text));
    let mut blocks: Vec<Block> =
        [Block::text(sheet.verdict())].into_iter().chain(reasons).chain(said(decisive)).chain(gaps).collect();
    let [service, results] = sheet.cases().map(|table| Block::table(&table));
    blocks.extend([Block::Facts { facts: facts.collect() }, results, service]);
    blocks.push(Block::chart(
        &Figure::of_duty(valve, candidate),
        format!("The duty on the curve of {}", candidate.name),
    )?);
    let title = format!("Assumptions and notes ({})", others.len());
    blocks.extend((!others.is_empty()).then(|| Block::Folded { title, blocks: said(others) }));
    Ok(Block::Candidate {
        rank,
        name: candidate.name.clone(),
        origin: origin(&candidate.identity, &candidate.source),
        valve: key_of(valve.curve()),
        verdict: candidate.verdict.name(),
        blocks,
    })
}

pub(super) fn ranking(run: &mut Run) -> Outcome<Vec<Block>> {
    let (selection, voice) = (selection(run)?, run.journal.voice().clone());
    let mut blocks = Vec::new();
    if selection.out_of_range > 0 {
        blocks.push(Block::text(format!("Too small or too large: {} of the valves.", selection.out_of_range)));
    }
    if let Some(first) = selection.skipped.first() {
        let (count, cause) = (selection.skipped.len(), voice.message(&first.cause));
        blocks.push(Block::message(
            Tone::Warning,
            format!("Not judged: {count} of the valves, such as {}: {cause}", first.identity),
        ));
    }
    for (rank, candidate) in (1..).zip(&selection.candidates) {
        blocks.push(card(run, rank, candidate)?);
    }
    // Each card has its valve's warnings, so only those of the run as a whole are left to tell.
    let of_the_run = run.journal.messages().into_iter().filter_map(|message| Some((message.diagnostic?, message.text)));
    let of_the_run: Vec<Diagnostic> =
        of_the_run.filter(|(said, text)| voice.line(said) == *text).map(|(said, _)| said).collect();
    run.journal = Journal::new().with_voice(voice);
    run.journal.tell(of_the_run);
    Ok(blocks)
}

pub(super) fn schedule(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request::<SelectRequest>(|_| {})?;
    let first = [
        column::TAG,
        column::VERDICT,
        column::NAME,
        column::MAKER,
        column::SERIES,
        column::PRESETTING,
        column::OPENING_PERCENT,
    ];
    Ok(vec![Block::table_led_by(result.table(), &first)])
}

/// Why a workbook on a duty may not agree with its ranking.
fn workbook_limits(run: &Run, best: &Candidate) -> Vec<Block> {
    let of_documents = options_of::<DocumentSettings>();
    let is_taken = |name: &str| {
        IN_A_WORKBOOK.split(' ').any(|taken| taken == name) || of_documents.iter().any(|option| name_of(option) == name)
    };
    let names = run.pairs.iter().map(|(name, _)| name).filter(|name| !is_taken(name));
    let mut labels: Vec<String> = names.map(|name| run.job.form.voice().option(name, None)).collect();
    labels.dedup();
    let left_out = (!labels.is_empty()).then(|| {
        format!(
            "The workbook takes no account of {}, so its best valve can differ from the ranking.",
            labels.join(", ")
        )
    });
    let choked = (best.normal.choked == Some(true)).then(|| {
        format!(
            "The flow through {} is choked. The workbook leaves choking out, so its setting is too small.",
            best.identity
        )
    });
    let warnings = left_out.map(|text| Block::message(Tone::Warning, text));
    choked.map(|text| Block::message(Tone::Error, text)).into_iter().chain(warnings).collect()
}

/// The options with which a workbook opens on a duty's normal case, and what it leaves out. An empty duty gives none.
pub(super) fn workbook_duty(of: &Run, duty: &[(String, String)]) -> Outcome<(Pairs, Vec<Block>)> {
    let job = Job::named("select")?;
    let pairs = job.form.accepted(duty)?;
    if pairs.is_empty() {
        return Ok(Default::default());
    }
    let mut run = Run { job, command: job.command, pairs, series: None, journal: Journal::new(), ..*of };
    let selection = selection(&mut run)?;
    let best = selection.candidates.first().ok_or_else(|| Refusal::new("no valve can be judged for it"))?;
    let normal = &best.normal;
    if normal.conditions.z.is_some() {
        return Err(Refusal::new("the workbook is for liquids"));
    }
    let worked_out = |figure: f64, unit: &str| format!("{} {unit}", Exact(Short(figure).rounded(PASSED_DIGITS)));
    let typed = |name| value_of(&run.pairs, name).map(str::to_owned);
    let is_by_volume = |_: &String| normal.flow_as_given().0 == Measure::CubicMetresAnHour;
    let pairs = [
        pair("flow", typed("flow").filter(is_by_volume).unwrap_or_else(|| worked_out(normal.flow_m3h, "m3/h"))),
        pair("dp", typed("dp").unwrap_or_else(|| worked_out(normal.dp_kpa, "kPa"))),
        pair("density", worked_out(normal.conditions.density_kgm3, "kg/m3")),
    ];
    let pairs = pairs.into_iter().chain(typed("window").map(|window| pair("window", window)));
    Ok((pairs.collect(), workbook_limits(&run, best)))
}
