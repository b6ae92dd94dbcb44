//! The places of a block's cells, found 64 bytes at a time.

use std::ops::Range;

use memchr::memchr;
use multiversion::multiversion;
use wide::u8x16;

use super::quotes::{Quote, quote};
use crate::source::text::stored::cell::frame::content;

/// A line's cells, as numbers of the block's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    pub(crate) first: u32,
    pub(crate) cells: u32,
}

impl Line {
    pub(crate) fn width(self) -> usize {
        self.cells as usize
    }
}

pub(crate) struct Grid<'a> {
    pub(crate) text: &'a [u8],
    /// Where each cell starts, and one more. A cell ends one byte before the next starts.
    starts: Vec<u32>,
    /// Those that are not empty.
    pub(crate) lines: Vec<Line>,
}

/// A bit for each of the 64 bytes that is one of `wanted`.
#[inline(always)]
fn find<const COUNT: usize>(lanes: &[u8x16; 4], wanted: [u8; COUNT]) -> u64 {
    let bits = |lane: u8x16| {
        let found = wanted.iter().fold(u8x16::splat(0), |found, &byte| found | lane.simd_eq(u8x16::splat(byte)));
        u64::from(found.to_bitmask())
    };
    bits(lanes[0]) | bits(lanes[1]) << 16 | bits(lanes[2]) << 32 | bits(lanes[3]) << 48
}

/// The bits from `first` on.
fn from_bit(first: usize) -> u64 {
    u64::MAX.checked_shl(first.min(64) as u32).unwrap_or(0)
}

fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let lowest = bits.trailing_zeros() as usize;
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn split_with_bit_instructions(text: &[u8], separator: u8) -> Grid<'_> {
    Grid::split(text, separator)
}

impl<'a> Grid<'a> {
    /// Splits whole lines. If the separator is a space, the others of a run are padding of the next cell.
    pub(crate) fn new(text: &'a [u8], separator: u8) -> Self {
        split_with_bit_instructions(text, separator)
    }

    #[inline(always)]
    fn split(text: &'a [u8], separator: u8) -> Self {
        let mut grid = Self { text, starts: Vec::with_capacity(text.len() / 4), lines: Vec::new() };
        grid.starts.push(0);
        let (windows, rest) = text.as_chunks::<64>();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        // It ends a last line that has no line end.
        last[rest.len()] = b'\n';
        let has_quotes = memchr(b'"', text).is_some();
        let (mut first, mut quoted_until, mut follows_gap) = (0, 0, 1);
        for (base, window) in (0..).step_by(64).zip(windows.iter().chain([&last])) {
            let lanes = std::array::from_fn(|lane| u8x16::from_array(window.as_chunks().0[lane]));
            let (mut separators, mut ends) = (find(&lanes, [separator]), find(&lanes, *b"\r\n"));
            if separator == b' ' {
                let gaps = separators | ends;
                separators &= !(gaps << 1 | follows_gap);
                follows_gap = gaps >> 63;
            }
            let quotes = if has_quotes { find(&lanes, [b'"']) } else { 0 };
            if quotes != 0 || quoted_until > base {
                let outside = outside_quotes(text, base, quotes, separator, &mut quoted_until);
                (separators, ends) = (separators & outside, ends & outside);
            }
            let (borders, known) = (separators | ends, grid.starts.len() as u32);
            grid.add_starts(base as u32 + 1, borders);
            while ends != 0 {
                let next = known + (borders & !ends & (ends - 1)).count_ones();
                let line = Line { first, cells: next - first };
                if line.cells > 1 || !grid.span(line, 0..1).is_empty() {
                    grid.lines.push(line);
                }
                (first, ends) = (next, ends & (ends - 1));
            }
        }
        grid
    }

    /// Adds `base` plus the place of each of `bits`. Writing a fixed number at a time, and dropping the spare ones, saves
    /// a branch that the lengths of cells would make hard to predict.
    #[inline(always)]
    fn add_starts(&mut self, base: u32, mut bits: u64) {
        let length = self.starts.len() + bits.count_ones() as usize;
        while bits != 0 {
            let mut starts = [0; 16];
            for start in &mut starts {
                *start = base + bits.trailing_zeros();
                bits &= bits.wrapping_sub(1);
            }
            self.starts.extend_from_slice(&starts);
        }
        self.starts.truncate(length);
    }

    /// Like [`Grid::new`], for rows of `width` cells. Where a line is short and taking each space for a separator makes
    /// it that wide, its runs of spaces are empty cells, and the cells after them keep their columns.
    pub(crate) fn of_rows(text: &'a [u8], separator: u8, width: usize) -> Self {
        let mut grid = Self::new(text, separator);
        if separator != b' ' {
            return grid;
        }
        for at in 0..grid.lines.len() {
            let line = grid.lines[at];
            if line.width() >= width {
                continue;
            }
            let starts_of = |cell: usize| {
                let span = grid.span(line, cell..cell + 1);
                span.start..=span.start + text[span.clone()].iter().take_while(|&&byte| byte == b' ').count()
            };
            let starts: Vec<_> = (0..line.width()).flat_map(starts_of).chain([grid.extent(line).end + 1]).collect();
            if starts.len() == width + 1 {
                grid.lines[at] = Line { first: grid.starts.len() as u32, cells: width as u32 };
                grid.starts.extend(starts.into_iter().map(|start| start as u32));
            }
        }
        grid
    }

    /// Full rows of `width` cells, from the place at which each cell starts and one more.
    pub(crate) fn of_cells(text: &'a [u8], starts: Vec<u32>, width: usize) -> Self {
        let rows = (starts.len() - 1).checked_div(width).unwrap_or(0);
        let line = |row: usize| Line { first: (row * width) as u32, cells: width as u32 };
        Self { text, starts, lines: (0..rows).map(line).collect() }
    }

    /// Where some cells of a line stand, with the separators between them. The line must have them.
    #[inline(always)]
    pub(crate) fn span(&self, line: Line, cells: Range<usize>) -> Range<usize> {
        let start = |cell: usize| self.starts[line.first as usize + cell] as usize;
        start(cells.start)..start(cells.end) - 1
    }

    /// Where one cell stands. `None` if the line ends before it.
    #[inline(always)]
    pub(crate) fn place(&self, line: Line, cell: usize) -> Option<Range<usize>> {
        let at = line.first as usize + cell;
        let &[start, next] = self.starts.get(at..at + 2).filter(|_| cell < line.width())? else { return None };
        Some(start as usize..(next as usize).wrapping_sub(1))
    }

    /// Where a line stands, without its line end.
    pub(crate) fn extent(&self, line: Line) -> Range<usize> {
        self.span(line, 0..line.width())
    }

    /// As many of these cells as the line has, as one text. `None` if it has none.
    pub(crate) fn get(&self, line: Line, cells: Range<usize>) -> Option<&'a [u8]> {
        (cells.start < line.width()).then(|| &self.text[self.span(line, cells.start..cells.end.min(line.width()))])
    }

    /// The cells of a line up to the last that is not empty.
    pub(crate) fn filled_width(&self, line: Line) -> usize {
        self.cells(line).rposition(|cell| !content(cell).is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn cells(&self, line: Line) -> impl DoubleEndedIterator<Item = &'a [u8]> + ExactSizeIterator {
        (0..line.width()).map(move |cell| &self.text[self.span(line, cell..cell + 1)])
    }
}

/// The bits of the window at `base` that are in no quoted cell.
fn outside_quotes(text: &[u8], base: usize, quotes: u64, separator: u8, quoted_until: &mut usize) -> u64 {
    let mut outside = from_bit(quoted_until.saturating_sub(base));
    for bit in each_bit(quotes) {
        if base + bit >= *quoted_until
            && let Quote::ClosedAt(close) = quote(text, base + bit, separator)
        {
            *quoted_until = close + 1;
            outside &= !from_bit(bit) | from_bit(*quoted_until - base);
        }
    }
    outside
}
