//! Whole lines, whatever their cells.

use std::ops::Range;

use memchr::memchr2_iter;

use crate::source::text::stored::cell::frame::trim;

/// The places of the lines that are not empty, without their ends.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    let ends = memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
    ends.map(move |end| std::mem::replace(&mut next, end + 1)..end).filter(|line| !line.is_empty())
}

/// The places after each line end.
pub(crate) fn line_starts(text: &[u8]) -> impl Iterator<Item = usize> {
    memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

/// Whether a line starts as the user said that comments do, or else with a `#` that is no spreadsheet's error.
pub(crate) fn is_comment(line: &[u8], comment: Option<&[u8]>) -> bool {
    const ERRORS: [&[u8]; 9] =
        [b"#N/A", b"#NA", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NUM!", b"#NULL!", b"#NV", b"#WERT!"];
    match comment {
        Some(start) => !start.is_empty() && line.starts_with(start),
        None => trim(line).starts_with(b"#") && !ERRORS.iter().any(|error| line.starts_with(error)),
    }
}
