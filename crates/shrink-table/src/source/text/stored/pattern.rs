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
pub(crate) fn checksum(sentence: &[u8]) -> [u8; 2] {
    let checked = sentence[..sentence.len().saturating_sub(1)].iter().skip_while(|byte| !b"$!".contains(byte)).skip(1);
    let sum = checked.fold(0, |sum, byte| sum ^ byte);
    [sum >> 4, sum & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
}

/// Prints a row from its `cell`s. `None` if the template is malformed.
pub(crate) fn fill<'a>(
    mut template: &[u8],
    columns: usize,
    cell: impl Fn(usize) -> Option<&'a [u8]>,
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
                out.extend(checksum(&out[start..]));
                rest
            }
            [high @ FIRST_COLUMN..=u8::MAX, low, ref rest @ ..] => {
                slots_left = slots_left.checked_sub(1)?;
                out.extend_from_slice(cell(usize::from(high - FIRST_COLUMN) << 8 | usize::from(low))?);
                rest
            }
            _ => return None,
        };
    }
    out.extend_from_slice(template);
    Some(())
}
