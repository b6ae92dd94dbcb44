//! One series, and where it came from.

use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::generated;
use super::manifest::Entry;
use super::records::{self, Record};
use crate::spelling::grouped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// The paper's own file, by its hash.
    Paper,
    /// A file that has as many rows as the paper's, but not its hash.
    FullLength,
    /// Any other file.
    Other,
    /// The first rows of a file.
    Excerpt,
    Generated,
}

pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    /// Finite, and not empty.
    pub(crate) values: Vec<f64>,
    /// The size as `index,value` lines.
    pub(crate) csv_bytes: u64,
    /// The paper stops here, for want of decimals in the data.
    pub(crate) finest_bound: f64,
    /// The sizes that outside programs reached on it.
    pub(crate) records: Vec<Record>,
}

impl Series {
    pub(crate) fn new(name: &str, origin: Origin, values: Vec<f64>) -> Self {
        // The paper's files end their lines with CRLF.
        let csv_bytes = values.iter().enumerate().map(|(row, value)| format!("{row},{value}\r\n").len() as u64).sum();
        Self { name: name.into(), origin, values, csv_bytes, finest_bound: 0.0, records: Vec::new() }
    }

    pub(crate) fn generate(kind: &str, rows: usize) -> Self {
        Self::new(kind, Origin::Generated, generated::series(kind, rows, 0))
    }

    /// Reads up to `most_rows` lines of `index,value`, gzipped or not.
    pub(super) fn read(path: &Path, entry: &Entry, most_rows: usize) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let mut text: Box<dyn BufRead> = match bytes[..] {
            [0x1f, 0x8b, ..] => Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(&bytes[..]))),
            _ => Box::new(&bytes[..]),
        };
        let (mut values, mut csv_bytes, mut line) = (Vec::new(), 0, String::new());
        while values.len() < most_rows && text.read_line(&mut line)? > 0 {
            let value = line.split_once(',').and_then(|(_, value)| value.trim().parse::<f64>().ok());
            let value = value.filter(|value| value.is_finite()).with_context(|| {
                let start: String = line.trim_end().chars().take(40).collect();
                format!("line {}: {start:?} is not `index,value` with a finite value", values.len() + 1)
            })?;
            values.push(value);
            csv_bytes += line.len() as u64;
            line.clear();
        }
        ensure!(!values.is_empty(), "it has no rows");
        let origin = match text.fill_buf()? {
            [] if entry.is_papers_file(&bytes) => Origin::Paper,
            [] if entry.paper_rows == Some(values.len()) => Origin::FullLength,
            [] => Origin::Other,
            _ => Origin::Excerpt,
        };
        Ok(Self {
            name: entry.name.clone(),
            origin,
            records: records::of(&entry.name, &values)?,
            values,
            csv_bytes,
            finest_bound: entry.finest_bound.unwrap_or(0.0),
        })
    }

    /// For a page that lists its series elsewhere.
    pub(crate) fn short_label(&self) -> String {
        if self.origin == Origin::FullLength { self.label() } else { self.name.clone() }
    }

    /// Only the paper's own file goes by its bare name.
    pub(crate) fn label(&self) -> String {
        let (name, rows) = (&self.name, grouped(self.values.len() as u64));
        match self.origin {
            Origin::Paper => name.clone(),
            Origin::FullLength => format!("{name} (full length)"),
            Origin::Other => format!("{name} ({rows} rows)"),
            Origin::Excerpt => format!("{name} (first {rows} rows)"),
            Origin::Generated => format!("{name} (generated, {rows} rows)"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::manifest::git_blob_id;

    const PAPERS: &str = "0,1.5\r\n1,-2\r\n";

    fn read(text: &str, most_rows: usize) -> Result<Series> {
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, text)?;
        let entry = Entry {
            name: "Wafer".into(),
            paper_rows: Some(2),
            git_blob_id: Some(git_blob_id(PAPERS.as_bytes())),
            ..Entry::default()
        };
        Series::read(file.path(), &entry, most_rows)
    }

    #[test]
    fn only_the_whole_of_the_papers_file_has_a_bare_name() {
        let whole = read(PAPERS, 2).unwrap();
        assert_eq!((whole.label(), whole.csv_bytes), ("Wafer".into(), 13));
        assert_eq!(Series::new("", Origin::Other, whole.values).csv_bytes, 13);
        assert_eq!(read(PAPERS, 1).unwrap().label(), "Wafer (first 1 rows)");
        assert_eq!(read("0,1.5\n1,-3", 9).unwrap().label(), "Wafer (full length)");
        assert_eq!(read("0,1.5\n1,-3\n2,0", 9).unwrap().label(), "Wafer (3 rows)");
    }

    #[test]
    fn other_text_is_refused_with_its_line() {
        for (text, place) in
            [("index,value\n", "line 1"), ("0,1\n1,NaN\n", "line 2"), ("0,1,2\n", "line 1"), ("", "no rows")]
        {
            assert!(read(text, 9).is_err_and(|error| error.to_string().contains(place)), "{text:?}");
        }
    }
}
