//! Text through the crate's public functions. All inputs are made up or generated.

mod appending;
mod layouts;
mod loggers;
mod lossy;
mod mutations;
mod resavings;
mod spellings;
mod surprises;
mod templates;
mod times;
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

impl Packed {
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
