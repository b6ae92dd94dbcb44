//! The spaces and quotes around a cell's content.

use std::iter::repeat_n;

use super::packed::{packed, small};

const RIGHT: u8 = 1;
const LEFT: u8 = 2;
/// To the right, between the quotes.
const INSIDE: u8 = 3;

packed! {
    /// The low bits of every style.
    Frame {
        quoted: bool = (0, 1, 1),
        /// Spaces before.
        lead: u8 = (1, 5, 31),
        /// Spaces after.
        trail: u8 = (6, 3, 7),
        /// The side to which more spaces push the content, until the cell is `width` bytes long.
        align: u8 = (9, 2, 3),
        width: u8 = (11, 7, 127),
    }
}

/// Without the spaces, tabs and NULs around it.
pub(crate) fn trim(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | 0, rest @ ..] = text {
        text = rest;
    }
    while let [rest @ .., b' ' | b'\t' | 0] = text {
        text = rest;
    }
    text
}

/// What stands between a cell's quotes, if it has them.
pub(crate) fn between_quotes(cell: &[u8]) -> Option<&[u8]> {
    trim(cell).strip_prefix(b"\"")?.strip_suffix(b"\"")
}

/// A number or timestamp without its frame.
pub(crate) fn content(cell: &[u8]) -> &[u8] {
    trim(between_quotes(cell).unwrap_or(cell))
}

impl Frame {
    /// The frames that may have given `cell`, the simplest first.
    pub(crate) fn readings(cell: &[u8]) -> impl Iterator<Item = Self> + use<> {
        let lead = small(cell.iter().take_while(|&&byte| byte == b' ').count());
        let trail = small(cell.iter().rev().take_while(|&&byte| byte == b' ').count());
        let fixed = Self { quoted: between_quotes(cell).is_some(), lead, trail, align: 0, width: 0 };
        let right = Self { lead: 0, align: RIGHT, width: small(cell.len()), ..fixed };
        let left = Self { trail: 0, align: LEFT, width: small(cell.len()), ..fixed };
        let inside = between_quotes(cell).filter(|inner| inner.starts_with(b" "));
        let inside = inside.map(|inner| Self { align: INSIDE, width: small(inner.len()), ..fixed });
        [Some(fixed), (lead > 0).then_some(right), (trail > 0).then_some(left), inside].into_iter().flatten()
    }

    /// The bytes before and after the content, if this frame would give `cell`.
    #[inline]
    pub(crate) fn margins(self, cell: &[u8]) -> Option<(usize, usize)> {
        let before = cell.iter().take_while(|&&byte| byte == b' ').count();
        let after = cell[before..].iter().rev().take_while(|&&byte| byte == b' ').count();
        let inner = &cell[before..cell.len() - after];
        let is_framed =
            (before, after) == self.spaces(inner.len()) && (!self.quoted || matches!(inner, [b'"', .., b'"']));
        (is_framed && self.align != INSIDE)
            .then_some((before + usize::from(self.quoted), after + usize::from(self.quoted)))
    }

    fn spaces(self, inner: usize) -> (usize, usize) {
        let (lead, trail) = (usize::from(self.lead), usize::from(self.trail));
        let fill = usize::from(self.width).saturating_sub(lead + inner + trail);
        (lead + if self.align == RIGHT { fill } else { 0 }, trail + if self.align == LEFT { fill } else { 0 })
    }

    /// Frames what `out` holds from `start` on. Content with a quote, a line end or the separator is always quoted.
    pub(crate) fn wrap(self, out: &mut Vec<u8>, start: usize, needs_quotes: bool) {
        if self.align == INSIDE {
            out.splice(start..start, repeat_n(b' ', usize::from(self.width).saturating_sub(out.len() - start)));
        }
        if self.quoted || needs_quotes {
            out.insert(start, b'"');
            out.push(b'"');
        }
        let (before, after) = self.spaces(out.len() - start);
        if before > 0 {
            let end = out.len();
            out.resize(end + before, b' ');
            out.copy_within(start..end, start + before);
            out[start..start + before].fill(b' ');
        }
        out.extend(repeat_n(b' ', after));
    }
}
