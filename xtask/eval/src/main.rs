//! The measurements behind the documentation: `cargo xtask eval` for `docs/paper.md`, and `cargo xtask results` for
//! `docs/results.md`.
//!
//! `data` gives the series and `methods` the compressors. The paper's `experiments` and our own `figures` ask the `lab`
//! for measurements, and turn them into the tables, plots and verdicts that `report` writes.

mod arguments;
mod data;
mod experiments;
mod figures;
mod lab;
mod measure;
mod methods;
mod report;
mod results;
mod spelling;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::arguments::{Arguments, Task, repository};
use crate::data::Data;
use crate::experiments::{EXPERIMENTS, Setup};
use crate::lab::Lab;
use crate::report::Report;

fn main() -> Result<()> {
    match Task::parse() {
        Task::Eval(arguments) => evaluate(&arguments),
        Task::Results(inputs) => figures::run(&inputs, repository()),
    }
}

fn evaluate(arguments: &Arguments) -> Result<()> {
    let start = Instant::now();
    ensure!(cfg!(feature = "sz3") || !arguments.sz3, "this build has no SZ3: run `cargo xtask eval --sz3`");
    let data = Data::load(&arguments.sources())?;
    let mut report = Report::new(arguments.out(), &data)?;
    let lab = Lab::new(arguments.jobs(), if arguments.quick { 1 } else { 5 });
    let mut setup = Setup { data: &data, lab, is_full: arguments.full };
    for (number, experiment) in (1..).zip(&EXPERIMENTS) {
        if arguments.only.is_empty() || arguments.only.contains(&number) {
            eprintln!("[{:>3} s] {number}. {}", start.elapsed().as_secs(), experiment.title);
            let findings = (experiment.run)(&mut setup).with_context(|| format!("experiment {number} failed"))?;
            report.add(number, experiment.title, findings)?;
        }
    }
    let page = report.finish()?;
    if arguments.update_docs {
        report.update_docs(&repository().join("docs"))?;
    }
    eprintln!("[{:>3} s] Done. The report is {}", start.elapsed().as_secs(), page.display());
    Ok(())
}
