//! The bytes of a template, and filling it with cells.
//!
//! A template is the text of a row and of the lines up to the next, in which [`MARK`] starts what is not literal.

use memchr::memchr;

/// UTF-8 never has this byte.
const MARK: u8 = 0xff;
/// After the mark: that byte itself.
const LITERAL: u8 = 0;
/// After the mark: the two digits of an NMEA checksum.
const CHECKSUM: u8 = 1;
/// After the mark, this and greater bytes are the high byte of a column's number. The low byte follows.
const FIRST_COLUMN: u8 = 2;

pub(crate) fn push_literal(mut text: &[u8], template: &mut Vec<u8>) {
    while let Some(at) = memchr(MARK, text) {
        template.extend_from_slice(&text[..at]);
        template.extend([MARK, LITERAL]);
        text = &text[at + 1..];
    }
    template.extend_from_slice(text);
}

pub(crate) fn push_cell(column: usize, template: &mut Vec<u8>) {
    template.extend([MARK, FIRST_COLUMN + (column >> 8) as u8, column as u8]);
}

pub(crate) fn push_checksum(template: &mut Vec<u8>) {
    template.extend([MARK, CHECKSUM]);
}

/// Of a sentence up to and with its `*`.
pub(crate) fn checksum(sentence: &[u8], is_lower_case: bool) -> [u8; 2] {
    let checked = sentence[..sentence.len().saturating_sub(1)].iter().skip_while(|byte| !b"$!".contains(byte)).skip(1);
    let sum = checked.fold(0, |sum, byte| sum ^ byte);
    let digits = if is_lower_case { b"0123456789abcdef" } else { b"0123456789ABCDEF" };
    [sum >> 4, sum & 15].map(|digit| digits[usize::from(digit)])
}

/// The columns that a template prints, each with the bytes of the template before and after its cell.
pub(crate) fn cells_of(template: &[u8]) -> impl Iterator<Item = (usize, &[u8], &[u8])> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let at = from + memchr(MARK, template.get(from..)?)?;
            if let [high @ FIRST_COLUMN..=u8::MAX, low, ref after @ ..] = template[at + 1..] {
                from = at + 3;
                return Some((column_number(high, low), &template[..at], after));
            }
            from = at + 2;
        }
    })
}

/// The columns that a template prints, in their own order.
pub(crate) fn columns_of(template: &[u8]) -> Vec<usize> {
    let mut columns: Vec<_> = cells_of(template).map(|(column, ..)| column).collect();
    columns.sort_unstable();
    columns
}

fn column_number(high: u8, low: u8) -> usize {
    usize::from(high - FIRST_COLUMN) << 8 | usize::from(low)
}

/// Prints a row from its `cell`s. `None` if the template is malformed.
pub(crate) fn fill<'a>(
    mut template: &[u8],
    columns: usize,
    cell: impl Fn(usize) -> Option<&'a [u8]>,
    has_lower_case_checksums: bool,
    out: &mut Vec<u8>,
) -> Option<()> {
    let start = out.len();
    // No line has a column twice, or two checksums. A forged template could otherwise print a great deal.
    let mut slots_left = columns;
    let mut has_checksum = false;
    while let Some(at) = template.iter().position(|&byte| byte == MARK) {
        out.extend_from_slice(&template[..at]);
        template = match template[at + 1..] {
            [LITERAL, ref rest @ ..] => {
                out.push(MARK);
                rest
            }
            [CHECKSUM, ref rest @ ..] if !has_checksum => {
                has_checksum = true;
                out.extend(checksum(&out[start..], has_lower_case_checksums));
                rest
            }
            [high @ FIRST_COLUMN..=u8::MAX, low, ref rest @ ..] => {
                slots_left = slots_left.checked_sub(1)?;
                out.extend_from_slice(cell(column_number(high, low))?);
                rest
            }
            _ => return None,
        };
    }
    out.extend_from_slice(template);
    Some(())
}
