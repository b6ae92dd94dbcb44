//! Choosing the separator that makes the most numbers and timestamps of the text.

use memchr::memmem;

use super::patterns::is_in_format;
use super::sample::{commonest, spread};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::description::Remark;
use crate::source::text::wording::Finding;

/// In the order in which they win a tie.
const CANDIDATES: [u8; 5] = *b";,\t| ";
const LINES: usize = 40;
const CELLS_OF_A_LINE: usize = 64;
/// What a score is multiplied by. Spaces are found in any text, and any separator leaves a single column whole.
const FOR_SPACES: f64 = 0.8;
const FOR_ONE_COLUMN: f64 = 0.9;
const FOR_A_HEADER: f64 = 3.0;
/// A separator with this share of the best score might as well be meant.
const CLOSE: f64 = 0.9;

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
    fn of(grid: &Grid<'_>, line: Line, time_format: Option<&str>) -> Self {
        let mut tally = Self { width: line.width(), digits: 0, value_digits: 0 };
        for cell in spread(&grid.cells(line).collect::<Vec<_>>(), CELLS_OF_A_LINE) {
            let digits = cell.iter().filter(|byte| byte.is_ascii_digit()).count();
            tally.digits += digits;
            let is_time = || is_interval(cell) || time_format.is_some_and(|format| is_in_format(content(cell), format));
            if digits > 0 && (Class::of(cell).is_value() || is_marked_number(cell) || is_time()) {
                tally.value_digits += digits;
            }
        }
        tally
    }
}

/// Spaces would cut it into two good timestamps.
fn is_interval(cell: &[u8]) -> bool {
    let text = content(cell);
    memmem::find(text, b" - ").is_some_and(|dash| {
        let end = &text[dash + 3..];
        let digits = end.iter().rposition(u8::is_ascii_digit).map_or(0, |last| last + 1);
        Class::of(&text[..dash]) == Class::Date && matches!(Class::of(&end[..digits]), Class::Date | Class::Clock)
    })
}

fn try_separator(text: &[u8], separator: u8, time_format: Option<&str>) -> Trial {
    let grid = Grid::new(text, separator);
    let mut lines = spread(&grid.lines, LINES);
    lines.retain(|&line| !text[grid.extent(line)].starts_with(b"# "));
    let tallies: Vec<_> = lines.iter().map(|&line| Tally::of(&grid, line, time_format)).collect();
    let widths = tallies.iter().filter(|line| line.value_digits > 0).map(|line| (line.width, line.value_digits));
    let width = commonest(widths).unwrap_or(tallies.last().map_or(1, |line| line.width));
    // Rows of another width count for half.
    let valued: usize = tallies.iter().map(|line| line.value_digits * (1 + usize::from(line.width == width))).sum();
    let all: usize = tallies.iter().map(|line| 2 * line.digits).sum();
    let mut above = tallies.iter().take_while(|line| line.width != width || line.value_digits == 0);
    // Lines that are merely cut in the wrong places have no values either, so some good part of the digits must be values.
    let has_header = width > 1 && (all == 0 || 8 * valued >= all) && above.any(|line| line.width == width);
    let weight = match separator {
        b' ' => FOR_SPACES,
        _ if has_header => FOR_A_HEADER,
        _ if width > 1 => 1.0,
        _ => FOR_ONE_COLUMN,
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
pub(crate) fn guess(text: &[u8], time_format: Option<&str>) -> (u8, Option<Remark>) {
    if let [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] = *text
        && CANDIDATES.contains(&separator)
    {
        return (separator, None);
    }
    let trials = CANDIDATES.map(|separator| try_separator(text, separator, time_format));
    // Spaces are found in any text, so they give way to a separator that fits a header.
    let has_rival = trials.iter().any(|trial| trial.separator != b' ' && trial.has_header && trial.has_values);
    let rivals = trials.iter().filter(|trial| trial.separator != b' ' || !has_rival);
    let best = rivals.fold(&trials[0], |best, trial| if trial.score > best.score { trial } else { best });
    match best {
        Trial { separator: b',', width: 2, has_header: false, .. } => pairs_or_decimals(text),
        Trial { width: 1, .. } if !text.contains(&b',') => (b',', None),
        _ => (best.separator, trials.iter().any(|trial| trial.rivals(best)).then(|| Finding::CloseSeparator.into())),
    }
}

impl Trial {
    fn rivals(&self, best: &Self) -> bool {
        let splits = |trial: &Self| trial.separator != b' ' && trial.width > 1 && trial.has_values;
        self.separator != best.separator && splits(self) && splits(best) && self.score >= CLOSE * best.score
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
    if pairs.is_sorted_by(|a, b| a.0 < b.0) && (pairs.len() > 3 || titles == 0 || titles == grid.lines.len()) {
        (b',', None)
    } else if titles > 0 || pairs.iter().any(|(_, second)| matches!(second, [b'0', _, ..])) {
        (b';', None)
    } else {
        (b',', Some(Remark::PairsOrDecimals))
    }
}
