//! Delimited lines of several kinds, such as `IMU,0.5,0.1,9.8` and `GPS,0.5,47.2,8.5,410`.
//!
//! The first columns are common to all kinds, and one of them holds the tag. Each further cell has a column of its own
//! kind, whose name is the tag, a point and more. The names and their order thus say how lines are read.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use memchr::memchr;

use super::{Hint, Scan};
use crate::source::text::split::words::is_total;
use crate::source::text::stored::cell::frame::trim;
use crate::source::text::stored::description::Description;

/// The name of the column of tags.
pub(crate) const TAG: &str = "kind";
const TAG_BYTES: usize = 24;

#[derive(Default)]
pub(crate) struct Kinds {
    separator: u8,
    shared: Vec<Vec<u8>>,
    tag_cell: usize,
    /// For each tag, the names of the cells after the shared ones.
    own: HashMap<Vec<u8>, Vec<Vec<u8>>>,
}

impl Kinds {
    pub(crate) fn of(description: &Description) -> Self {
        let encode = |text: &str| description.encoding.encode(text).into_owned();
        let mut kinds = Self { separator: description.separator, ..Self::default() };
        for name in &description.keys {
            match name.split_once('.') {
                Some((tag, _)) => kinds.own.entry(encode(tag)).or_default().push(encode(name)),
                None => kinds.shared.push(encode(name)),
            }
        }
        kinds.tag_cell = kinds.shared.iter().position(|name| name == TAG.as_bytes()).unwrap_or(0);
        kinds
    }
}

pub(super) fn line(line: &[u8], kinds: &Kinds, scan: &mut Scan) -> Option<()> {
    let tag = cells(line, kinds.separator).nth(kinds.tag_cell)?;
    let tag = trim(&line[tag]);
    let own = kinds.own.get(&*kind_of(tag)).map(Vec::as_slice);
    // A kind that is rare or new has no columns, and its values stay in their line.
    let mut names = kinds.shared.iter().chain(own.or_else(|| is_of_other_kind(line, tag, kinds).then_some(&[]))?);
    let mut has_number = false;
    for (number, place) in cells(line, kinds.separator).enumerate() {
        let text = &line[place.clone()];
        let is_number = number != kinds.tag_cell && starts_number(text);
        has_number |= is_number;
        // Spaces before a number belong to its style.
        let start = place.start + if is_number { 0 } else { text.iter().take_while(|&&byte| byte == b' ').count() };
        let end = place.end - line[start..place.end].iter().rev().take_while(|&&byte| byte == b' ').count();
        match names.next() {
            Some(name) => {
                scan.push_named(name, start..end, if number == kinds.tag_cell { Hint::Text } else { Hint::None })
            }
            None if start < end => scan.push_named(b"", start..end, Hint::None),
            None => {}
        }
    }
    has_number.then_some(())
}

fn is_of_other_kind(line: &[u8], tag: &[u8], kinds: &Kinds) -> bool {
    let numbers = cells(line, kinds.separator)
        .enumerate()
        .filter(|(at, it)| *at != kinds.tag_cell && starts_number(&line[it.clone()]));
    is_tag(tag) && !is_total(tag) && numbers.count() >= 2
}

pub(crate) fn is_tag(text: &[u8]) -> bool {
    let is_word = text.first().is_some_and(u8::is_ascii_alphabetic) && !text.ends_with(b":");
    let is_inside =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"_-$@".contains(byte) || is_word && b".:/ ".contains(byte);
    (1..=TAG_BYTES).contains(&text.len()) && text.iter().all(is_inside)
}

/// What the names of a tag's columns start with. A point ends that.
pub(crate) fn kind_of(tag: &[u8]) -> Cow<'_, [u8]> {
    if tag.contains(&b'.') {
        tag.iter().map(|&byte| if byte == b'.' { b'_' } else { byte }).collect()
    } else {
        tag.into()
    }
}

pub(crate) fn starts_number(cell: &[u8]) -> bool {
    matches!(trim(cell), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9' | b'.', ..])
}

/// The places of a line's cells, without their quotes. A run of spaces is one separator.
pub(crate) fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        let rest = line.get(start..).filter(|rest| separator != b' ' || !trim(rest).is_empty())?;
        let padding = rest.iter().take_while(|&&byte| byte == b' ').count();
        let first = start + padding;
        let close =
            line[first..].strip_prefix(b"\"").and_then(|inner| memchr(b'"', inner)).map(|length| first + 1 + length);
        let from = close.unwrap_or(first);
        let end = memchr(separator, &line[from..]).map_or(line.len(), |offset| from + offset);
        next = end + 1;
        Some(close.filter(|&close| close + 1 == end).map_or(start..end, |close| first + 1..close))
    })
}
