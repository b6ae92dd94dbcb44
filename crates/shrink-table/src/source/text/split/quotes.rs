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

/// Whether the first of `bytes` that is no padding ends a cell, or there is none.
fn reaches_border<'a>(mut bytes: impl Iterator<Item = &'a u8>, separator: u8) -> bool {
    let first = bytes.find(|&&byte| byte != b' ' || separator == b' ');
    first.is_none_or(|&byte| byte == separator || byte == b'\n' || byte == b'\r')
}

/// What the quote at `at` is, in `text` that starts with a line.
pub(super) fn quote(text: &[u8], at: usize, separator: u8) -> Quote {
    if reaches_border(text[..at].iter().rev(), separator) {
        closing_quote(text, at + 1, separator)
    } else {
        Quote::Ordinary
    }
}

/// What a quote is that would open a cell before `from`.
pub(super) fn closing_quote(text: &[u8], mut from: usize, separator: u8) -> Quote {
    while let Some(next) = memchr(b'"', &text[from..]).map(|offset| from + offset) {
        if text.get(next + 1) != Some(&b'"') {
            let closes = reaches_border(text[next + 1..].iter(), separator);
            return if closes { Quote::ClosedAt(next) } else { Quote::Ordinary };
        }
        from = next + 2;
    }
    Quote::Unclosed
}
