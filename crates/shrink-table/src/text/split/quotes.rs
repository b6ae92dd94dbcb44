//! Where quoted cells start and end. A quote that does not open a well-formed cell is an ordinary character, so an
//! inch mark or a line that was cut off harms no other row.

use memchr::memchr;

pub(super) enum Quote {
    Ordinary,
    /// It opens a cell that the quote at this place closes.
    ClosedAt(usize),
    /// It would open a cell, but the text ends first.
    Unclosed,
}

/// What the quote at `at` is, in `text` that starts with a line.
pub(super) fn quote(text: &[u8], at: usize, separator: u8) -> Quote {
    let is_border = |byte: Option<&u8>| byte.is_none_or(|&byte| byte == separator || byte == b'\n' || byte == b'\r');
    let is_not_padding = |byte: &&u8| **byte != b' ' || separator == b' ';
    if !is_border(text[..at].iter().rfind(is_not_padding)) {
        return Quote::Ordinary;
    }
    let mut from = at + 1;
    while let Some(next) = memchr(b'"', &text[from..]).map(|offset| from + offset) {
        if text.get(next + 1) != Some(&b'"') {
            let closes = is_border(text[next + 1..].iter().find(is_not_padding));
            return if closes { Quote::ClosedAt(next) } else { Quote::Ordinary };
        }
        from = next + 2;
    }
    Quote::Unclosed
}
