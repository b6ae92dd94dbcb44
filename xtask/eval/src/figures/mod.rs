//! `cargo xtask results`: the figures of `docs/results.md`, and the README's summary of them.

mod base;
mod programs;
mod size;
mod speed;
mod tables;
mod text;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use self::programs::Programs;
use crate::data::{Data, Sources};
use crate::lab::Lab;
use crate::report::page;

const TASK: &str = "results";
const PLOT: &str = "docs/plots/size-and-speed.svg";
/// The README's lines are wrapped at this many characters.
const LINE_LENGTH: usize = 120;

#[derive(Args)]
pub(crate) struct Inputs {
    /// A folder of the series in datasets/manifest.csv, as NAME.csv.gz or NAME.csv
    #[arg(long, value_name = "DIR")]
    data_dir: PathBuf,
    /// A folder of longer files of some of those series; they are shown apart, and count in no mean
    #[arg(long, value_name = "DIR")]
    long_series: Option<PathBuf>,
    /// A folder of gzipped text tables
    #[arg(long, value_name = "DIR")]
    tables: PathBuf,
    /// A folder of gzipped files as loggers and instruments wrote them
    #[arg(long, value_name = "DIR")]
    logs: PathBuf,
    /// Write the pages and the plot into this folder, and leave the repository's as they are
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use the first rows of everything, to check that it all runs
    #[arg(long, requires = "out")]
    quick: bool,
}

impl Inputs {
    fn load(&self, folder: &Path) -> Result<Data> {
        Data::load(&Sources { folders: vec![folder.into()], download: None, is_quick: self.quick })
    }
}

/// One part of the page.
#[derive(Default)]
struct Section {
    text: String,
    /// Sentences for the README: what was found on average, and where rivals win.
    headline: String,
    losses: String,
}

pub(crate) fn run(inputs: &Inputs, repository: &Path) -> Result<()> {
    // All that can be missing is looked for first, so that no mistake shows only after minutes.
    let programs = Programs::find()?;
    let data = inputs.load(&inputs.data_dir)?;
    let long_series = inputs.long_series.as_ref().map(|folder| inputs.load(folder)).transpose()?;
    let tables = tables::read_all(&inputs.tables, inputs.quick)?;
    let logs = tables::read_all(&inputs.logs, inputs.quick)?;
    let out = inputs.out.as_deref().unwrap_or(repository);

    let start = Instant::now();
    let announce = |what: &str| eprintln!("[{:>3} s] {what}", start.elapsed().as_secs());
    let mut lab = Lab::new(std::thread::available_parallelism().map_or(1, NonZeroUsize::get), 1);
    announce("Size of series");
    let size = size::measure(&data, long_series.as_ref(), &mut lab)?;
    let layers = size::layers(&data, &mut lab)?;
    announce("Speed in memory");
    let (speed, plot) = speed::measure(&data, &mut lab, inputs.quick)?;
    announce("The base");
    let base = base::measure(&data)?;
    announce("Tables and logs");
    let files = tables::measure(&tables, &logs, &programs)?;
    announce("Speed and memory on text");
    let text = text::measure(&tables, &programs, inputs.quick)?;

    let sections = [size, layers, speed, base, files, text];
    let join = |part: fn(&Section) -> &str| sections.iter().map(part).collect::<Vec<_>>().join(" ");
    let warning = if inputs.quick { "**A trial on the first rows. These figures mean nothing.**\n\n" } else { "" };
    let body: String = sections.iter().map(|section| section.text.as_str()).collect();
    let page = format!("{warning}{}\n\n{body}{}", page::machine(), size::rivals()?);
    let summary = format!("{warning}{}\n{}\n", wrap(&join(|part| &part.headline)), wrap(&join(|part| &part.losses)));
    page::write(&out.join(PLOT), plot.to_svg())?;
    for (name, figures) in [("docs/results.md", page), ("README.md", summary)] {
        page::update(&repository.join(name), &out.join(name), TASK, &figures)?;
    }
    announce(&format!("Done. The pages are in {}", out.display()));
    Ok(())
}

fn wrap(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= LINE_LENGTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}
