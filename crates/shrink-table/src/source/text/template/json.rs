//! JSON Lines. A nested value is named by its path, as in `wind.speed` and `phases.0`.
//!
//! JSON libraries give values, and not where they stand. This scanner also takes `NaN` and single quotes, as Python
//! writes them, since it only has to find the values.

use super::{Hint, Scan, quoted, skip_spaces};
use crate::source::text::stored::cell::escapes::Escapes;

const MAX_DEPTH: usize = 32;

/// The line may also be an element of an array that has one on each line.
pub(super) fn line(line: &[u8], scan: &mut Scan) -> Option<()> {
    let mut start = skip_spaces(line, 0);
    if matches!(line[start..], [b',', ..] | [b'[', b'{', ..]) {
        start = skip_spaces(line, start + 1);
    }
    line.get(start).filter(|byte| b"{[".contains(byte))?;
    let end = value(line, start, 0, scan)?;
    line[end..].iter().all(|byte| b" \t,]".contains(byte)).then_some(())
}

/// Scans the value at `start`, under the scan's current name, and returns where it ends.
pub(super) fn value(line: &[u8], start: usize, depth: usize, scan: &mut Scan) -> Option<usize> {
    match line.get(start)? {
        b'{' | b'[' if depth < MAX_DEPTH => members(line, start, depth, scan),
        b'"' | b'\'' => {
            let text = quoted(line, start)?;
            scan.push(text.clone(), Hint::String);
            Some(text.end + 1)
        }
        _ => {
            let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+');
            let end = start + line[start..].iter().take_while(is_inside).count();
            scan.push(start..end, Hint::None);
            (end > start).then_some(end)
        }
    }
}

/// Scans an object or an array.
fn members(line: &[u8], open: usize, depth: usize, scan: &mut Scan) -> Option<usize> {
    let is_object = line[open] == b'{';
    let close = if is_object { b'}' } else { b']' };
    let path = scan.name.len();
    let mut at = skip_spaces(line, open + 1);
    let mut index = 0;
    while *line.get(at)? != close {
        if is_object {
            let key = quoted(line, at).filter(|_| b"\"'".contains(&line[at]))?;
            let colon = skip_spaces(line, key.end + 1);
            line.get(colon).filter(|&&byte| byte == b':')?;
            scan.rename(path, &line[key], Escapes::Json);
            at = skip_spaces(line, colon + 1);
        } else {
            scan.number_name(path, index);
            index += 1;
        }
        at = skip_spaces(line, value(line, at, depth + 1, scan)?);
        match *line.get(at)? {
            b',' => at = skip_spaces(line, at + 1),
            byte if byte == close => {}
            _ => return None,
        }
    }
    Some(at + 1)
}
