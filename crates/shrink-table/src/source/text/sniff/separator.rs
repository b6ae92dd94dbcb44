//! Choosing the separator that makes the most numbers and timestamps of the text.

use super::sample::{commonest, spread};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::description::Remark;

/// In the order in which they win a tie.
const CANDIDATES: [u8; 5] = *b";,\t| ";
const LINES: usize = 40;
const CELLS_OF_A_LINE: usize = 64;

struct Trial {
    separator: u8,
    score: f64,
    width: usize,
    has_header: bool,
    has_values: bool,
}

/// What a separator makes of one line.
struct Tally {
    width: usize,
    digits: usize,
    /// The digits that are part of a number or a timestamp.
    value_digits: usize,
}

impl Tally {
    fn of(grid: &Grid<'_>, line: Line) -> Self {
        let mut tally = Self { width: line.width(), digits: 0, value_digits: 0 };
        for cell in spread(&grid.cells(line).collect::<Vec<_>>(), CELLS_OF_A_LINE) {
            let digits = cell.iter().filter(|byte| byte.is_ascii_digit()).count();
            tally.digits += digits;
            if digits > 0 && (Class::of(cell).is_value() || is_marked_number(cell)) {
                tally.value_digits += digits;
            }
        }
        tally
    }
}

fn try_separator(text: &[u8], separator: u8) -> Trial {
    let grid = Grid::new(text, separator);
    let mut lines = spread(&grid.lines, LINES);
    lines.retain(|&line| !text[grid.extent(line)].starts_with(b"# "));
    let tallies: Vec<_> = lines.iter().map(|&line| Tally::of(&grid, line)).collect();
    let widths = tallies.iter().filter(|line| line.value_digits > 0).map(|line| (line.width, line.value_digits));
    let width = commonest(widths).unwrap_or(tallies.last().map_or(1, |line| line.width));
    // Rows of another width count for half.
    let valued: usize = tallies.iter().map(|line| line.value_digits * (1 + usize::from(line.width == width))).sum();
    let all: usize = tallies.iter().map(|line| 2 * line.digits).sum();
    let mut above = tallies.iter().take_while(|line| line.width != width || line.value_digits == 0);
    // Lines that are merely cut in the wrong places have no values either, so some good part of the digits must be values.
    let has_header = width > 1 && (all == 0 || 8 * valued >= all) && above.any(|line| line.width == width);
    let weight = match separator {
        b' ' => 0.8,
        _ if has_header => 3.0,
        _ if width > 1 => 1.0,
        _ => 0.9,
    };
    Trial {
        separator,
        score: weight * (valued as f64 + 0.001) / (all as f64 + 0.001),
        width,
        has_header,
        has_values: valued > 0,
    }
}

/// The separator, and a remark if the text could as well be read otherwise.
pub(crate) fn guess(text: &[u8]) -> (u8, Option<Remark>) {
    if let [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] = *text
        && CANDIDATES.contains(&separator)
    {
        return (separator, None);
    }
    let trials = CANDIDATES.map(|separator| try_separator(text, separator));
    // Spaces are found in any text, so they give way to a separator that fits a header.
    let has_rival = trials.iter().any(|trial| trial.separator != b' ' && trial.has_header && trial.has_values);
    let rivals = trials.iter().filter(|trial| trial.separator != b' ' || !has_rival);
    let best = rivals.fold(&trials[0], |best, trial| if trial.score > best.score { trial } else { best });
    match best {
        Trial { separator: b',', width: 2, has_header: false, .. } => pairs_or_decimals(text),
        Trial { width: 1, .. } if !text.contains(&b',') => (b',', None),
        _ => (best.separator, None),
    }
}

/// Lines such as `12,5` are two integers or one decimal.
fn pairs_or_decimals(text: &[u8]) -> (u8, Option<Remark>) {
    let grid = Grid::new(text, b',');
    let is_title = |line: &&Line| grid.cells(**line).all(|cell| Class::of(cell) == Class::Word);
    let titles = grid.lines.iter().take_while(is_title).count();
    let mut pairs = Vec::new();
    for &line in grid.lines[titles..].iter().take(10 * LINES) {
        let whole = |cell: &[u8]| str::from_utf8(content(cell)).ok()?.parse::<i64>().ok();
        match grid.cells(line).collect::<Vec<_>>()[..] {
            [_] => {}
            [first, second @ [_, ..]]
                if let Some(first) = whole(first)
                    && second.iter().all(u8::is_ascii_digit) =>
            {
                pairs.push((first, second))
            }
            _ => return (b',', None),
        }
    }
    if pairs.is_sorted_by(|a, b| a.0 < b.0) && (pairs.len() > 3 || titles == 0) {
        (b',', None)
    } else if titles > 0 || pairs.iter().any(|(_, second)| matches!(second, [b'0', _, ..])) {
        (b';', None)
    } else {
        (b',', Some(Remark::PairsOrDecimals))
    }
}
