//! The command line.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, Parser};

use crate::data::{Download, PUBLISHED_AT, Sources};
use crate::experiments::{self, EXPERIMENTS};
use crate::figures::Inputs;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
pub(crate) enum Task {
    /// Runs the SHRINK paper's evaluation, and writes its tables, plots and report.
    ///
    /// Without --data-dir or --download it runs on generated series.
    #[command(after_help = experiments::list())]
    Eval(Arguments),
    /// Measures every figure of docs/results.md and the README, and writes them there.
    Results(Inputs),
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// Read NAME.csv.gz or NAME.csv from this folder, for each series in datasets/manifest.csv; of several folders, the first
    /// that has the file is used
    #[arg(long, value_name = "DIR")]
    data_dir: Vec<PathBuf>,
    /// Fetch the paper's eight published files; they take the place of those in --data-dir
    #[arg(long)]
    download: bool,
    /// Where --download fetches from
    #[arg(long, value_name = "URL", default_value = PUBLISHED_AT, hide_default_value = true, requires = "download")]
    mirror: String,
    /// Where --download keeps the files [default: target/eval-data]
    #[arg(long, value_name = "DIR", requires = "download")]
    cache_dir: Option<PathBuf>,
    /// Where the results go [default: target/eval]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only these experiments, such as 2,4
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=EXPERIMENTS.len() as i64))]
    pub(crate) only: Vec<u8>,
    /// Use the first rows of each series, to check that everything runs
    #[arg(long)]
    pub(crate) quick: bool,
    /// Grow the series of experiment 6 past 1 GB
    #[arg(long, conflicts_with = "quick")]
    pub(crate) full: bool,
    /// Include SZ3, which needs cmake, libclang and libzstd-dev to build
    #[arg(long)]
    pub(crate) sz3: bool,
    /// Measurements to take at once, each on one thread [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Also put the figures into docs/paper.md, and its plots beside it
    #[arg(long, requires = "data_dir", conflicts_with_all = ["quick", "only"])]
    pub(crate) update_docs: bool,
}

impl Arguments {
    pub(crate) fn sources(&self) -> Sources {
        let cache = self.cache_dir.clone().unwrap_or_else(|| repository().join("target/eval-data"));
        let download = self.download.then(|| Download { mirror: self.mirror.clone(), cache });
        Sources { folders: self.data_dir.clone(), download, is_quick: self.quick }
    }

    pub(crate) fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| repository().join("target/eval"))
    }

    pub(crate) fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this package is two folders down")
}
