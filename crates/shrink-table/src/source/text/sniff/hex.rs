//! Columns of digits that are hexadecimal by their neighbours.

use super::kind::Evidence;
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::hex::HexStyle;
use crate::source::text::stored::description::Description;

/// A byte that happens to have no letter is hexadecimal too, if it stands beside one that is and has as many digits.
pub(super) fn spread(columns: &[Evidence], description: &mut Description) {
    let pairs = || (1..columns.len()).map(|at| (at - 1, at));
    for (known, other) in pairs().chain(pairs().rev().map(|(left, right)| (right, left))) {
        let Form { kind: Kind::Hex, style, .. } = description.forms[known] else { continue };
        let digits = HexStyle::unpack(style).filter(|style| style.prefix == 0).map(|style| usize::from(style.digits));
        let texts = columns[other].contents(description);
        let is_alike = texts.iter().all(|text| Some(text.len()) == digits && text.iter().all(u8::is_ascii_digit));
        // A column before the bytes, such as their count, must also have their leading zeros.
        let is_placed = known < other || texts.iter().any(|text| text.starts_with(b"0"));
        let form = &mut description.forms[other];
        if form.kind == Kind::Integer && columns[other].forced.is_none() && is_alike && is_placed {
            *form = Form { kind: Kind::Hex, style, ..form.clone() };
        }
    }
}
