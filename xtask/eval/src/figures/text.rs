//! The command's speed and memory on a long text, beside zstd's.

use std::fs::{self, File};
use std::io::{Read, Write};

use anyhow::{Context, Result, ensure};

use super::Section;
use super::programs::{Cost, Programs, version};
use super::tables::TextFile;
use crate::report::Table;
use crate::spelling::rounded;

const LONG_BYTES: usize = 1_000_000_000;
const QUICK_BYTES: usize = 2_000_000;
/// A text this many times shorter shows whether memory grows with the input.
const SHORTER: usize = 5;

const ZSTD: &str = "zstd -3 --single-thread -q -f text -o packed";
const ONE_THREAD: &str = "shrink compress --threads 1 -f text -o packed";
const TWO_THREADS: &str = "shrink compress --threads 2 -f text -o packed";
const MANY_THREADS: &str = "shrink compress --threads 16 -f text -o packed";
const DECOMPRESS: &str = "shrink decompress --threads 1 -f packed -o back";
/// The words of a line that the page leaves out.
const FILE_WORDS: [&str; 6] = ["-q", "-f", "-o", "text", "packed", "back"];

pub(super) fn measure(tables: &[TextFile], programs: &Programs, is_quick: bool) -> Result<Section> {
    let table = tables.iter().max_by_key(|table| table.text.len()).context("there is no table")?;
    let (title, body) = table.split_lines(table.title_lines(programs)?);
    let copies = if is_quick { QUICK_BYTES } else { LONG_BYTES }.div_ceil(body.len().max(1));

    let mut rows = Vec::new();
    let mut run_all = |copies: usize, lines: &[&str]| -> Result<Vec<f64>> {
        let pieces = || [title].into_iter().chain(std::iter::repeat_n(body, copies));
        let mut text = File::create(programs.path("text"))?;
        pieces().try_for_each(|piece| text.write_all(piece))?;
        // Or writing it out would go on during the first run.
        text.sync_all()?;
        let mut seconds = Vec::new();
        for line in lines {
            let cost = programs.run(line)?;
            rows.push(row(line, &cost, programs.size_of("text")?, programs.size_of("packed")?));
            seconds.push(cost.seconds);
        }
        check_back(pieces(), programs)?;
        ["text", "packed", "back"].into_iter().try_for_each(|name| fs::remove_file(programs.path(name)))?;
        Ok(seconds)
    };
    let seconds = run_all(copies, &[ZSTD, ONE_THREAD, TWO_THREADS, MANY_THREADS, DECOMPRESS])?;
    run_all(copies.div_ceil(SHORTER), &[ONE_THREAD, DECOMPRESS])?;

    let lead = seconds[0] / seconds[1];
    let caption = format!(
        "The rows of {}, repeated, from file to file and without loss. Each command ran once, and was timed by the clock. \
         On one thread SHRINK compresses at {lead:.2} times the speed of {}.",
        table.name,
        version("zstd")?
    );
    let header = ["command", "text, MB", "seconds", "peak memory, MB", "compressed, MB"];
    Ok(Section {
        text: format!("## Speed and memory on text\n\n{}\n", Table::new(&caption, &header, rows)),
        headline: format!("SHRINK compresses text at {lead:.1} times the speed of `zstd -3`."),
        ..Section::default()
    })
}

fn row(line: &str, cost: &Cost, text_bytes: u64, packed_bytes: u64) -> Vec<String> {
    let megabytes = |bytes: u64| rounded(bytes as f64 / 1e6);
    let words: Vec<&str> = line.split(' ').filter(|word| !FILE_WORDS.contains(word)).collect();
    let memory = cost.bytes.map_or("not measured".into(), megabytes);
    vec![
        format!("`{}`", words.join(" ")),
        megabytes(text_bytes),
        rounded(cost.seconds),
        memory,
        megabytes(packed_bytes),
    ]
}

fn check_back<'a>(pieces: impl Iterator<Item = &'a [u8]>, programs: &Programs) -> Result<()> {
    ensure!(programs.size_of("back")? == programs.size_of("text")?, "the long text came back with another length");
    let mut back = File::open(programs.path("back"))?;
    for piece in pieces {
        let mut found = vec![0; piece.len()];
        back.read_exact(&mut found)?;
        ensure!(found == piece, "the long text came back with other bytes");
    }
    Ok(())
}
