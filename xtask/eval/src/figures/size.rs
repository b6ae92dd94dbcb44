//! The size of series, against the smallest rival in each case.

use anyhow::Result;
use shrink_format::Mode;

use super::Section;
use crate::data::{Data, records};
use crate::lab::Lab;
use crate::methods::{BEST, COARSE_BOUNDS, FAST, MODES, Method, PAPER};
use crate::report::Table;
use crate::results::{Leads, Results};
use crate::spelling::{bound_name, grouped};

const BOUNDS: [f64; 4] = [0.0, 0.0001, 0.001, 0.01];
/// These are run each time. The other rivals' sizes are recorded.
const RIVALS: [Method; 3] = [Method::Pco, Method::RoundedPco, Method::RoundedBwt];
const AUTHORS: &str = "the SHRINK authors' code";

pub(super) fn measure(data: &Data, long_series: Option<&Data>, lab: &mut Lab) -> Result<Section> {
    let results = lab.measure(&data.all, &[&MODES[..], &RIVALS].concat(), &BOUNDS)?;
    let leads = |mode| leads(&results, mode);
    let mut rows: Vec<_> = [FAST, BEST, PAPER].map(|mode| summary(mode, "the best rival", &leads(mode))).into();
    let against_authors = results.of(PAPER).leads_over_record(AUTHORS);
    rows.extend((against_authors.cases() > 0).then(|| summary(PAPER, AUTHORS, &against_authors)));
    let header = ["mode", "against", "mean", "cases lost", "worst case"];
    let unrecorded = data.all.iter().filter(|series| series.records.is_empty()).count();
    let caveat = match unrecorded {
        0 => String::new(),
        _ => format!(
            " **No sizes are recorded for {unrecorded} of the series, so only pco and the BWT coder meet them.**"
        ),
    };
    let mut text = format!(
        "## Size of series\n\n{}\n{}\n",
        Table::new(
            &format!("The rival's size over SHRINK's, on {} series at four bounds.{caveat}", data.all.len()),
            &header,
            rows
        ),
        by_series("Bits a value in `fast`, and the best rival's size over that of `fast` / `best`.", &results),
    );
    if let Some(long_series) = long_series {
        let results = lab.measure(&long_series.all, &[&[FAST, BEST][..], &RIVALS].concat(), &COARSE_BOUNDS)?;
        let caption =
            "The same for longer files, which count in no mean. Of the recorded rivals, only bzip3 was run on them.";
        text += &format!("{}\n", by_series(caption, &results));
    }
    let [fast, best] = [FAST, BEST].map(leads);
    Ok(Section {
        text,
        headline: format!(
            "On {} real series at four bounds, the smallest file from pcodec, bzip3, SZ3, LFZip and other compressors is \
             on average {:.2} times the size of SHRINK's, or {:.2} with `--mode best`.{caveat}",
            data.all.len(),
            fast.mean(),
            best.mean()
        ),
        losses: format!(
            "A rival's file is smaller in {} of those {} cases, and in {} with `--mode best`. The worst, as the rival's size over \
             SHRINK's, is {}.",
            fast.cases() - fast.wins(),
            fast.cases(),
            best.cases() - best.wins(),
            fast.describe_worst()
        ),
    })
}

fn leads(results: &Results, mode: Method) -> Leads {
    results.of(mode).leads_over_all(&results.filter(|row| !row.method.is_shrink()))
}

fn summary(mode: Method, against: &str, leads: &Leads) -> Vec<String> {
    let lost = format!("{} of {}", leads.cases() - leads.wins(), leads.cases());
    vec![mode.to_string(), against.into(), format!("{:.3}", leads.mean()), lost, leads.describe_worst()]
}

fn by_series(caption: &str, results: &Results) -> Table {
    let row = |rows: &Results| {
        let rivals = rows.filter(|row| !row.method.is_shrink());
        let cell = |case: &Results| {
            let [fast, best] = [FAST, BEST].map(|mode| case.of(mode).leads_over_all(&rivals).mean());
            format!("{:.2} ({fast:.2} / {best:.2})", case.of(FAST)[0].bits_per_value())
        };
        let series = &rows[0].series;
        let names = [series.short_label(), grouped(series.values.len() as u64)];
        names.into_iter().chain(rows.by_bound().iter().map(cell)).collect()
    };
    let mut table = Table::new(caption, &["series", "rows"], results.by_series().iter().map(row));
    table.header.extend(results.by_bound().iter().map(|rows| bound_name(rows[0].bound)));
    table
}

/// What coarser layers add to a file.
pub(super) fn layers(data: &Data, lab: &mut Lab) -> Result<Section> {
    let layered = Method::Layered(Mode::Fast);
    let results = lab.measure(&data.all, &[FAST, layered], &BOUNDS[..2])?;
    let row = |rows: Results| {
        let leads = rows.of(layered).leads_over(&rows.of(FAST));
        let worst = leads.worst().map_or(String::new(), |lead| format!("{:.3} ({})", lead.ratio, lead.case));
        vec![bound_name(rows[0].bound), format!("{:.3}", leads.mean()), worst]
    };
    let caption =
        "The size of a file with one layer over that of a file that also has layers at 0.01 and 0.001, in `fast`.";
    let table = Table::new(caption, &["finest layer", "mean", "worst case"], results.by_bound().into_iter().map(row));
    Ok(Section { text: format!("## Layers\n\n{table}\n"), ..Section::default() })
}

/// The programs whose sizes are recorded.
pub(super) fn rivals() -> Result<String> {
    let row = |program: records::Program| {
        let role = if program.is_rival() { "yes" } else { "no" };
        vec![program.program, program.version, program.settings, role.into()]
    };
    let caption = "Unless the settings say otherwise, a program was given the values as little-endian f64.";
    let header = ["program", "version", "settings", "counts as a rival"];
    Ok(format!("## Recorded programs\n\n{}\n", Table::new(caption, &header, records::programs()?.into_iter().map(row))))
}
