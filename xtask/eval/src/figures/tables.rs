//! The size of text tables without loss, against xz and bzip2.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;
use shrink_format::Reader;

use super::Section;
use super::programs::{Programs, version};
use crate::report::Table;
use crate::results::{Lead, Leads};
use crate::spelling::grouped;

/// A logger's day, by the hour and by ten minutes.
const SMALL_ROWS: [usize; 2] = [24, 144];
const QUICK_LINES: usize = 300;

pub(super) struct TextFile {
    pub(super) name: String,
    pub(super) text: Vec<u8>,
}

impl TextFile {
    /// The first `count` lines, and the rest.
    pub(super) fn split_lines(&self, count: usize) -> (&[u8], &[u8]) {
        self.text.split_at(self.lines().take(count).map(<[u8]>::len).sum())
    }

    fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.text.split_inclusive(|&byte| byte == b'\n')
    }

    /// How many of its lines SHRINK does not take for rows. In a plain table they stand above the rows.
    pub(super) fn title_lines(&self, programs: &Programs) -> Result<usize> {
        fs::write(programs.path("whole"), &self.text)?;
        programs.run("shrink compress whole -f -o whole.shrink")?;
        let rows = Reader::new(File::open(programs.path("whole.shrink"))?)?.info()?.rows;
        Ok(self.lines().count().saturating_sub(rows as usize))
    }
}

/// The gzipped files in `folder`, in the order of their names.
pub(super) fn read_all(folder: &Path, is_quick: bool) -> Result<Vec<TextFile>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let Some(name) = entry.file_name().to_string_lossy().strip_suffix(".gz").map(String::from) else { continue };
        let mut file = TextFile { name, text: Vec::new() };
        let read = File::open(entry.path()).and_then(|gzip| MultiGzDecoder::new(gzip).read_to_end(&mut file.text));
        read.with_context(|| format!("cannot read {}", entry.path().display()))?;
        if is_quick {
            file.text.truncate(file.split_lines(QUICK_LINES).0.len());
        }
        files.push(file);
    }
    ensure!(!files.is_empty(), "{} has no gzipped files", folder.display());
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}

pub(super) fn measure(tables: &[TextFile], logs: &[TextFile], programs: &Programs) -> Result<Section> {
    let mut rows = Vec::new();
    let mut whole = |files: &[TextFile]| -> Result<Leads> {
        let mut leads = Vec::new();
        for TextFile { name, text } in files {
            let (bytes, lead) = compare(name, text, programs)?;
            rows.push(vec![
                lead.case.clone(),
                grouped(text.len() as u64),
                grouped(bytes),
                format!("{:.2}", lead.ratio),
            ]);
            leads.push(lead);
        }
        Ok(leads.into_iter().collect())
    };
    let mut groups = vec![("tables".to_owned(), whole(tables)?), ("logs".into(), whole(logs)?)];
    let titles: Vec<usize> = tables.iter().map(|table| table.title_lines(programs)).collect::<Result<_>>()?;
    for count in SMALL_ROWS {
        let first_rows =
            tables.iter().zip(&titles).map(|(table, title)| (&table.name, table.split_lines(title + count).0));
        let leads = first_rows.map(|(name, text)| Ok(compare(name, text, programs)?.1));
        groups.push((format!("the tables' first {count} rows"), leads.collect::<Result<_>>()?));
    }

    let summary = |(name, leads): &(String, Leads)| {
        let lost = format!("{} of {}", leads.cases() - leads.wins(), leads.cases());
        vec![name.clone(), format!("{:.2}", leads.mean()), lost, leads.describe_worst()]
    };
    let caption = format!(
        "The smaller file from {} (`-6`) and {} (`-9`), over that from `shrink compress FILE`, which gave the same bytes back.",
        version("xz")?,
        version("bzip2")?
    );
    let [(_, tables), (_, logs), (_, smallest), ..] = &groups[..] else { unreachable!("there are four groups") };
    Ok(Section {
        text: format!(
            "## Tables and logs\n\n{}\n{}\n",
            Table::new(&caption, &["files", "mean", "files lost", "worst case"], groups.iter().map(summary)),
            Table::new("Each whole file.", &["file", "bytes", "with SHRINK", "ratio"], rows)
        ),
        headline: format!(
            "The better of xz and bzip2 needs {:.1} times the room for {} real tables, and {:.1} times for {} loggers' files.",
            tables.mean(),
            tables.cases(),
            logs.mean(),
            logs.cases()
        ),
        losses: format!(
            "Against xz and bzip2 the worst ratio is {:.2} on a whole file, and {:.2} on a table of {} rows.",
            tables.least().min(logs.least()),
            smallest.least(),
            SMALL_ROWS[0]
        ),
    })
}

/// SHRINK's bytes for `text`, once they have given it back, and its lead. A file that it refuses counts at its full size.
fn compare(name: &str, text: &[u8], programs: &Programs) -> Result<(u64, Lead)> {
    fs::write(programs.path("table"), text)?;
    let (ours, case) = if let Err(refusal) = programs.run("shrink compress table -f -o table.shrink") {
        eprintln!("    {name}: {refusal}");
        (text.len() as u64, format!("{name}, which was refused"))
    } else {
        programs.run("shrink decompress table.shrink -f -o back").with_context(|| format!("cannot restore {name}"))?;
        ensure!(fs::read(programs.path("back"))? == text, "{name} came back with other bytes");
        (programs.size_of("table.shrink")?, name.into())
    };
    programs.run("xz -6 -f -k table")?;
    programs.run("bzip2 -9 -f -k table")?;
    let (theirs, rival) = (programs.size_of("table.xz")?, "xz").min((programs.size_of("table.bz2")?, "bzip2"));
    Ok((ours, Lead { ratio: theirs as f64 / ours as f64, case, rival: rival.into() }))
}
