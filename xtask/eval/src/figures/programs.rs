//! The `shrink` command and the general compressors, run as a user runs them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

/// How often a running program's memory is looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub(super) struct Programs {
    shrink: PathBuf,
    scratch: TempDir,
}

/// What one run of a program took.
pub(super) struct Cost {
    pub(super) seconds: f64,
    /// The peak resident size, which only Linux tells.
    pub(super) bytes: Option<u64>,
}

impl Programs {
    pub(super) fn find() -> Result<Self> {
        let shrink = env::var_os("SHRINK_BINARY").context("SHRINK_BINARY is not set: run `cargo xtask results`")?;
        for name in ["xz", "bzip2", "zstd"] {
            Command::new(name).arg("--help").output().with_context(|| format!("{name} has to be installed"))?;
        }
        Ok(Self { shrink: shrink.into(), scratch: tempfile::tempdir()? })
    }

    /// The programs run in the folder that holds these.
    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub(super) fn size_of(&self, name: &str) -> Result<u64> {
        Ok(fs::metadata(self.path(name))?.len())
    }

    /// Runs a `line` of words, the first of which names the program.
    pub(super) fn run(&self, line: &str) -> Result<Cost> {
        let (name, arguments) = line.split_once(' ').context("a command has arguments")?;
        let mut command = Command::new(if name == "shrink" { &self.shrink } else { Path::new(name) });
        // The allocator's settings for timings in memory would raise a program's peak.
        command.env_remove("MALLOC_TRIM_THRESHOLD_").env_remove("MALLOC_MMAP_THRESHOLD_");
        command.args(arguments.split(' ')).current_dir(&self.scratch).stdin(Stdio::null());
        command.stderr(fs::File::create(self.path("messages"))?);
        let start = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot start {name}"))?;
        let mut bytes = None;
        // What the system reports after the end would include this program's own peak, which the child inherits.
        let status = loop {
            bytes = peak_memory(child.id()).or(bytes);
            if let Some(status) = child.try_wait()? {
                break status;
            }
            thread::sleep(POLL_INTERVAL);
        };
        let seconds = start.elapsed().as_secs_f64();
        ensure!(status.success(), "`{line}` failed: {}", String::from_utf8_lossy(&fs::read(self.path("messages"))?));
        Ok(Cost { seconds, bytes })
    }
}

/// Such as "xz 5.4.1".
pub(super) fn version(name: &str) -> Result<String> {
    // bzip2 prints it as a message, and then compresses its input.
    let output = Command::new(name).arg("--version").stdin(Stdio::null()).output()?;
    let printed = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    let mut words = printed.split(|letter: char| !(letter.is_ascii_digit() || letter == '.'));
    let number = words.find(|word| word.matches('.').count() == 2).unwrap_or("of an unknown version");
    Ok(format!("{name} {number}"))
}

fn peak_memory(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
