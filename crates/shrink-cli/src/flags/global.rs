//! The flags that go with every command.

use std::fmt::Display;
use std::num::NonZeroUsize;

use anyhow::{Result, anyhow};

use crate::{memory, message};

#[derive(clap::Args)]
#[command(next_display_order = 100)]
pub(crate) struct Global {
    /// Show no progress and no summary
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Most bytes that one chunk may decode to, such as 4G [default: 192M plus 1024 times its size]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    pub(crate) max_decoded: Option<u64>,
}

impl Global {
    /// Left to itself, rayon would panic if they cannot be started.
    pub(crate) fn start_threads(&self) -> Result<()> {
        memory::suit(self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, NonZeroUsize::get));
        pool.build_global().map_err(|error| anyhow!("cannot start threads: {error}; ask for fewer with --threads"))
    }

    /// Says a line that `--quiet` leaves out.
    pub(crate) fn inform(&self, line: impl Display) {
        if !self.quiet {
            message::say(line);
        }
    }
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
    let usage = "give a whole number of bytes, or of K, M, G or T, such as 500M";
    let (count, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let bits = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(usage),
    };
    Ok(count.parse::<u64>().map_err(|_| usage)?.saturating_mul(1 << bits))
}
