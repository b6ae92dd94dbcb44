//! InfluxDB's line protocol: `measurement,tag=text field=1.5,count=2i 1700000000000000000`.

use super::{Hint, Scan, find_unescaped, quoted, skip_spaces};
use crate::source::text::stored::cell::escapes::Escapes;

pub(super) fn line(line: &[u8], scan: &mut Scan) -> Option<()> {
    let start = skip_spaces(line, 0);
    let mut at = find_unescaped(line, start, b", ");
    let measurement = &line[start..at];
    // A pair in this place starts a line of another kind.
    if measurement.is_empty() || measurement.contains(&b'=') {
        return None;
    }
    scan.push_named(b"measurement", start..at, Hint::Text);
    while *line.get(at)? == b',' {
        let value = key(line, at + 1, scan)?;
        at = find_unescaped(line, value, b", ");
        scan.push(value..at, Hint::Text);
    }
    at = field(line, skip_spaces(line, at), scan)?;
    while line.get(at) == Some(&b',') {
        at = field(line, at + 1, scan)?;
    }
    let time = skip_spaces(line, at);
    let end = time + line[time..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-')).count();
    if end > time {
        scan.push_named(b"time", time..end, Hint::Epoch);
    }
    (skip_spaces(line, end) == line.len()).then_some(())
}

/// Names the next slot by the key at `start`, and returns where its value starts.
fn key(line: &[u8], start: usize, scan: &mut Scan) -> Option<usize> {
    let end = find_unescaped(line, start, b"=, ");
    scan.rename(0, &line[start..end], Escapes::Backslash);
    (end > start && line.get(end) == Some(&b'=')).then_some(end + 1)
}

/// Returns where the field ends.
fn field(line: &[u8], start: usize, scan: &mut Scan) -> Option<usize> {
    let value = key(line, start, scan)?;
    if *line.get(value)? == b'"' {
        let text = quoted(line, value)?;
        scan.push(text.clone(), Hint::Text);
        return Some(text.end + 1);
    }
    let end = find_unescaped(line, value, b", ");
    let is_marked_integer = matches!(line[value..end], [.., b'0'..=b'9', b'i' | b'u']);
    scan.push(value..end - usize::from(is_marked_integer), if is_marked_integer { Hint::Integer } else { Hint::None });
    Some(end)
}
