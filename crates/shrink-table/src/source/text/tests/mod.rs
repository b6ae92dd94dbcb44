//! Text through the crate's public functions. All inputs are made up or generated.

mod appending;
mod doubt;
mod formulas;
mod headers;
mod kinds;
mod layouts;
mod loggers;
mod lossy;
mod mutations;
mod patterns;
mod resavings;
mod spellings;
mod surprises;
mod templates;
mod times;
mod typed;
mod unstructured;

use std::io::Cursor;

use crate::{Compressed, Export, Options, Reader, Result, Selection};
use crate::{compress, decompress};

struct Packed {
    file: Vec<u8>,
    done: Compressed,
}

fn pack_with(text: impl AsRef<[u8]>, options: &Options) -> Result<Packed> {
    let mut file = Vec::new();
    let done = compress(Cursor::new(text), &mut file, options)?;
    Ok(Packed { file, done })
}

/// Compresses with no options, and checks that the same bytes come back.
#[track_caller]
fn pack(text: impl AsRef<[u8]>) -> Packed {
    let text = text.as_ref();
    let start = text[..text.len().min(300)].escape_ascii();
    let packed = pack_with(text, &Options::default()).unwrap_or_else(|error| panic!("{start}: {error}"));
    assert!(packed.bytes(&Selection::default()) == text, "other bytes came back for {start}");
    packed
}

#[track_caller]
fn pack_within(text: &str, bounds: &str) -> Packed {
    pack_with(text, &Options::default().bounds(bounds.parse().unwrap())).unwrap()
}

/// A reading that a bound of 1% changes, in most rows.
fn wave(row: usize) -> f64 {
    20.0 + 5.0 * (row as f64 / 9.0).sin() + (row * row % 97) as f64 / 97.0
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|row| line(row) + "\n").collect()
}

impl Packed {
    fn whole(&self) -> String {
        self.text(&Selection::default())
    }

    fn names(&self) -> Vec<&str> {
        self.done.info.schema.fields.iter().map(|field| field.name.as_str()).collect()
    }

    fn export(&self, selection: &Selection, export: &Export) -> Result<(Vec<u8>, Vec<String>)> {
        let mut text = Vec::new();
        let notices = decompress(&mut Reader::new(Cursor::new(&self.file))?, selection, export, &mut text)?;
        Ok((text, notices))
    }

    fn bytes(&self, selection: &Selection) -> Vec<u8> {
        self.export(selection, &Export::default()).unwrap().0
    }

    fn text(&self, selection: &Selection) -> String {
        String::from_utf8(self.bytes(selection)).unwrap()
    }

    fn plain(&self) -> String {
        self.plain_of(&Selection::default())
    }

    fn plain_of(&self, selection: &Selection) -> String {
        String::from_utf8(self.export(selection, &Export::default().plain(true)).unwrap().0).unwrap()
    }

    fn notices(&self) -> String {
        self.done.notices.join("; ")
    }

    /// The size of all notes.
    fn note_bytes(&self) -> u64 {
        self.done.info.notes_bytes + self.done.info.columns.iter().map(|column| column.side_bytes).sum::<u64>()
    }
}
