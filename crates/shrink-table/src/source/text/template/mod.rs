//! Lines that are not delimited, but repeat a few patterns with values in them.
//!
//! A scanner finds the values of a line and names each. A name is a column, and the rest of the line, with a mark in
//! place of each value, is its *template*. The description lists the common templates and a row's note says which it
//! has, so the line comes back whatever its spacing and the order of its keys. Only reading knows the syntax.

pub(super) mod arrange;
mod json;
mod labelled;
mod line_protocol;
mod nmea;
pub(super) mod tagged;

use std::ops::Range;
use std::sync::Arc;

use self::tagged::Kinds;
use super::Syntax;
use super::stored::cell::escapes::Escapes;
use super::stored::encoding::Encoding;

/// Values of further names stay in their templates.
pub(super) const MAX_COLUMNS: usize = 1024;
/// A longer name is no name. That keeps the names of nested values linear in the length of their line.
const MAX_NAME_BYTES: usize = 256;

/// What a syntax says of a value's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    None,
    /// It is named by its place alone.
    Unlabelled,
    Text,
    Hex,
    Epoch,
    /// It stands between the quotes of JSON, whatever it looks like.
    String,
    /// It is marked as an integer.
    Integer,
    /// A position or a time of day, whose last two digits before the point count to sixty.
    Sixtieths,
}

/// The two digits after a sentence.
#[derive(Clone, Copy, Default)]
pub(super) enum Checksum {
    #[default]
    None,
    Wrong,
    /// Digits without a letter have no case.
    Right {
        at: usize,
        is_lower_case: Option<bool>,
    },
}

/// A value in a line.
pub(super) struct Slot {
    /// In [`Scan::names`].
    name: Range<usize>,
    pub(super) place: Range<usize>,
    pub(super) hint: Hint,
}

/// The values of one line, in their order. Its memory is used again for the next.
#[derive(Default)]
pub(super) struct Scan {
    /// Only for tagged lines.
    kinds: Arc<Kinds>,
    pub(super) slots: Vec<Slot>,
    names: Vec<u8>,
    /// The name of the next slot.
    name: Vec<u8>,
    /// Whether some value was over a limit, and has no slot.
    pub(super) is_cut: bool,
    /// It follows the last slot.
    pub(super) checksum: Checksum,
}

impl Scan {
    pub(super) fn of(kinds: &Arc<Kinds>) -> Self {
        Self { kinds: Arc::clone(kinds), ..Self::default() }
    }

    /// Returns whether the line has this syntax, and a value.
    pub(super) fn read(&mut self, line: &[u8], syntax: Syntax) -> bool {
        self.slots.clear();
        self.names.clear();
        self.name.clear();
        self.is_cut = false;
        self.checksum = Checksum::None;
        let scanned = match syntax {
            Syntax::JsonLines => json::line(line, self),
            Syntax::LineProtocol => line_protocol::line(line, self),
            Syntax::Nmea => nmea::line(line, self),
            Syntax::Labelled => labelled::line(line, self),
            Syntax::Tagged => tagged::line(line, &Arc::clone(&self.kinds), self),
            Syntax::Delimited | Syntax::Unstructured => None,
        };
        scanned.is_some() && !self.slots.is_empty()
    }

    pub(super) fn name_of(&self, slot: &Slot) -> &[u8] {
        &self.names[slot.name.clone()]
    }

    /// Adds a slot under the current name.
    fn push(&mut self, place: Range<usize>, hint: Hint) {
        if self.name.len() <= MAX_NAME_BYTES && self.slots.len() < MAX_COLUMNS {
            let start = self.names.len();
            self.names.extend_from_slice(&self.name);
            self.slots.push(Slot { name: start..self.names.len(), place, hint });
        } else {
            self.is_cut = true;
        }
    }

    fn push_named(&mut self, name: &[u8], place: Range<usize>, hint: Hint) {
        self.name.clear();
        self.name.extend_from_slice(name);
        self.push(place, hint);
    }

    /// Makes the current name its first `kept` bytes, a point if there are any, and `part`.
    fn rename(&mut self, kept: usize, part: &[u8], escapes: Escapes) {
        self.name.truncate(kept);
        self.name.extend((kept > 0).then_some(b'.'));
        if part.contains(&b'\\') {
            self.name.extend_from_slice(escapes.read(part, Encoding::UTF_8).as_bytes());
        } else {
            self.name.extend_from_slice(part);
        }
    }

    fn number_name(&mut self, kept: usize, number: usize) {
        self.rename(kept, itoa::Buffer::new().format(number).as_bytes(), Escapes::None);
    }
}

/// The place of the first byte from `from` on that is one of `stops` and follows no backslash, or else the line's end.
fn find_unescaped(line: &[u8], from: usize, stops: &[u8]) -> usize {
    let mut at = from;
    while at < line.len() && !stops.iter().any(|&stop| stop == line[at]) {
        at += 1 + usize::from(line[at] == b'\\');
    }
    at.min(line.len())
}

/// What stands between the quote at `open` and the one that closes it.
fn quoted(line: &[u8], open: usize) -> Option<Range<usize>> {
    let close = find_unescaped(line, open + 1, &[*line.get(open)?]);
    (close < line.len()).then_some(open + 1..close)
}

fn skip_spaces(line: &[u8], from: usize) -> usize {
    from + line[from..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
