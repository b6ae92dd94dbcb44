//! Ratios against the paper's two pairs of lossy baselines.

use anyhow::Result;
use shrink_format::Mode;

use super::{NINE_BOUNDS, Setup, views};
use crate::measure::Measurement;
use crate::methods::{BEST, FAST, Method, PAPER};
use crate::report::{Chart, Claim, Findings, Verdict};
use crate::results::Results;
use crate::spelling::rounded;

pub(super) fn against_piecewise(setup: &mut Setup) -> Result<Findings> {
    let rivals = [Method::SimPiece, Method::Apca];
    let mut findings = compare(setup, "piecewise", PAPER, &rivals, &NINE_BOUNDS)?;
    findings.method = "`paper` has its base at 5% of the range; `fast` and `best` choose their own. As in the paper, \
        the wind series stop at ε 0.001."
        .into();
    let lossy = findings.results.lossy();
    findings.claims = rivals.map(|rival| twofold(&lossy, PAPER, rival)).into();
    findings.claims.push(ahead(&lossy, PAPER, rivals, "on every series", ("ahead in every case", 1.0)));
    let pressure = lossy.of(PAPER).filter(|row| row.series.name == "Pressure");
    let greatest = pressure.iter().map(Measurement::csv_ratio).fold(0.0, f64::max);
    findings.claims.push(Claim {
        statement: "A lossy ratio of 150 to 170 on Pressure".into(),
        test: "at least 150 at some bound",
        measured: pressure
            .first()
            .map_or("no file".into(), |row| format!("{} on {}", rounded(greatest), row.series.label())),
        verdict: Verdict::of_papers_file(greatest >= 150.0, &pressure),
    });
    Ok(findings)
}

pub(super) fn against_general(setup: &mut Setup) -> Result<Findings> {
    let (paper, rivals) = (Method::with_base(Mode::Paper, 15), [Method::Hire, Method::Lfzip]);
    let shown = [&rivals[..], &[Method::RoundedBwt]].concat();
    let mut findings = compare(setup, "general", paper, &shown, &[1e-2, 1e-3, 1e-4, 1e-5])?;
    findings.method = "`paper` has its base at 15% of the range. Rounding + BWT is LFZip without its filter, which \
        LFZip's authors advise trying too; the verdicts leave it out. HIRE here has our coder for TRC and was never \
        checked against its original, so no verdict rests on it."
        .into();
    let lossy = findings.results.lossy();
    findings.claims = rivals.map(|rival| twofold(&lossy, paper, rival)).into();
    findings.claims.push(ahead(&lossy, paper, rivals, "nearly everywhere", ("ahead in 90% of cases", 0.9)));
    Ok(findings)
}

fn compare(
    setup: &mut Setup,
    name: &'static str,
    paper: Method,
    rivals: &[Method],
    bounds: &[f64],
) -> Result<Findings> {
    let Setup { data, lab, .. } = setup;
    let lossy = lab.measure_as_paper(&data.papers, &[&[paper, FAST, BEST], rivals].concat(), bounds)?;
    let results: Results = lossy.iter().chain(lab.measure(&data.papers, &[paper], &[0.0])?.iter()).collect();
    let title = format!("Compression ratio against {} and {}", rivals[0], rivals[1]);
    Ok(Findings {
        name,
        summaries: vec![views::mean_ratios(&results)],
        details: vec![views::ratios(&results)],
        plots: vec![Chart { name, title, panels: views::ratio_panels(&results) }],
        results,
        ..Findings::default()
    })
}

fn twofold(results: &Results, paper: Method, rival: Method) -> Claim {
    let leads = results.of(paper).leads_over(&results.of(rival));
    Claim {
        statement: format!("2 to 5 times the ratio of {rival}"),
        test: "mean at least 2",
        measured: views::describe_leads(&leads),
        verdict: if rival.is_stand_in() { Verdict::NotTested } else { Verdict::of(leads.mean() >= 2.0, results) },
    }
}

fn ahead(
    results: &Results,
    paper: Method,
    rivals: [Method; 2],
    place: &str,
    (test, share): (&'static str, f64),
) -> Claim {
    let others = results.filter(|row| rivals.contains(&row.method));
    let leads = results.of(paper).leads_over(&others);
    let holds = |others: &Results| results.of(paper).leads_over(others).wins() as f64 >= share * leads.cases() as f64;
    Claim {
        statement: format!("Ahead of both {} and {} {place}", rivals[0], rivals[1]),
        test,
        measured: views::describe_leads(&leads),
        verdict: Verdict::against(&others, holds),
    }
}
