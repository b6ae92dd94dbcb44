//! The lines above the first row: which are the header, and which of those has the names.

use std::collections::BTreeSet;
use std::ops::Range;

use super::names::{is_time_name, is_unit};
use super::sample::{Sample, line_starts};
use crate::text::cell::Class;
use crate::text::cell::form::read_text;
use crate::text::description::HeadRow;
use crate::text::read::sieve::is_comment;
use crate::text::split::grid::{Grid, Line};

const MAX_ROWS: usize = 8;
/// Lines such as `[data]` that may stand between the header and the rows.
const MAX_MARKERS: usize = 2;

/// A row of the header.
pub(crate) struct Heading {
    /// The places of its cells in the sample.
    cells: Vec<Range<usize>>,
    texts: Vec<String>,
    /// Its cells up to the last that is not empty.
    pub(crate) filled: usize,
}

impl Heading {
    /// Without the sign of a comment, as NumPy puts before a header.
    pub(crate) fn new(sample: &Sample, line: Range<usize>, (separator, width): (u8, usize), is_comment: bool) -> Self {
        let text = &sample.table()[line.clone()];
        let is_sign = |byte: &&u8| is_comment && (**byte == b' ' || b"#%/!;*".contains(byte) && **byte != separator);
        let sign = text.iter().take_while(is_sign).count();
        let (grid, start) = (Grid::of_rows(&text[sign..], separator, width), sample.start + line.start + sign);
        let line = grid.lines.first().copied().unwrap_or(Line { first: 0, cells: 0 });
        let place = |cell: usize| grid.span(line, cell..cell + 1);
        Self {
            cells: (0..line.width()).map(place).map(|span| start + span.start..start + span.end).collect(),
            texts: grid.cells(line).map(|cell| read_text(cell, sample.encoding).trim().to_owned()).collect(),
            filled: grid.filled_width(line),
        }
    }

    /// The greater, the more it looks like the names of `width` columns.
    fn rank(&self, width: usize) -> impl Ord + use<> {
        let filled = || self.texts.iter().filter(|text| !text.is_empty());
        let distinct: BTreeSet<_> = filled().collect();
        let words = distinct.iter().filter(|text| Class::of(text.as_bytes()) == Class::Word).count();
        let is_units = 2 * filled().filter(|text| is_unit(text)).count() >= filled().count();
        let names_time = filled().any(|text| is_time_name(text) && !is_unit(text));
        (2 * distinct.len() >= width, names_time || !is_units, names_time && 2 * words >= width, words)
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cells that are there of a span.
    fn within(&self, span: &Range<usize>) -> Range<usize> {
        span.start.min(self.width())..span.end.min(self.width())
    }

    pub(crate) fn name(&self, span: &Range<usize>) -> String {
        self.texts[self.within(span)].join(" ").trim().to_owned()
    }
}

/// The rows of the header, from the lines above a table whose rows have `cells` cells, of which `width` are used.
pub(crate) fn find(
    sample: &Sample,
    grid: &Grid<'_>,
    above: &[Line],
    separator: u8,
    (width, cells): (usize, usize),
    comment: Option<&[u8]>,
) -> Vec<Heading> {
    let text = |line: Line| &grid.text[grid.extent(line)];
    let filled = above.iter().rev().filter(|&&line| grid.filled_width(line) > 0 && !text(line).starts_with(b"sep="));
    let (comments, others): (Vec<Line>, Vec<_>) = filled.partition(|&&line| {
        is_comment(text(line), comment)
            || comment.is_none() && matches!(text(line), [b'%' | b'!', b' ', ..] | [b'/', b'/', ..])
    });
    let search = |lines: &[Line], are_comments: bool, fits: &dyn Fn(&Heading) -> bool| {
        let headings = lines.iter().map(|&line| {
            Heading::new(
                sample,
                grid.extent(line),
                (separator, if are_comments { 0 } else { line.width() }),
                are_comments,
            )
        });
        let headings = headings.enumerate().skip_while(|(at, heading)| *at < MAX_MARKERS && !fits(heading));
        let mut rows: Vec<_> = headings.map(|(_, heading)| heading).take_while(fits).take(MAX_ROWS).collect();
        rows.reverse();
        Some(rows).filter(|rows| !rows.is_empty())
    };
    let is_exact = |heading: &Heading| {
        heading.width() >= width && (1..=if separator == b' ' { width } else { cells }).contains(&heading.filled)
    };
    let is_wider = |heading: &Heading| separator != b' ' && width > 1 && heading.filled > width;
    // R leaves the row names without a name, and a timestamp with a space in it has only one.
    let is_one_short = |heading: &Heading| {
        let is_quoted = heading.cells.first().is_some_and(|cell| sample.text[cell.clone()].starts_with(b"\""));
        heading.filled > 0 && heading.filled + 1 == width && (width > 2 || separator == b' ' || is_quoted)
    };
    let is_timed_one_short =
        |heading: &Heading| separator == b' ' && is_one_short(heading) && is_time_name(&heading.texts[0]);
    // A writer that leaves out empty last cells makes the rows look narrower than the header.
    let is_nearest_wider = search(&others[..others.len().min(1)], false, &is_wider).is_some();
    let is_as_wide = |heading: &Heading| is_exact(heading) || is_nearest_wider && is_wider(heading);
    search(&others, false, &is_as_wide)
        .or_else(|| search(&others, false, &is_one_short))
        .or_else(|| search(&comments, true, &is_exact))
        .or_else(|| search(&comments, true, &is_timed_one_short))
        .unwrap_or_default()
}

/// The row with the names. In a narrow table, those above it are more likely a title than those below it units.
pub(crate) fn names(rows: &[Heading], width: usize) -> Option<&Heading> {
    let rank = |heading: &&Heading| heading.rank(width);
    if width > 2 { rows.iter().rev().max_by_key(rank) } else { rows.iter().max_by_key(rank) }
}

/// The sample's text before `end`, with the cells of `rows` divided among columns that take `spans` of them.
pub(crate) fn head(sample: &Sample, rows: &[Heading], spans: &[Range<usize>], end: usize) -> Vec<HeadRow> {
    let (text, mut done, mut head) = (&sample.text[..end], 0, Vec::new());
    for row in rows {
        let place =
            |span: Range<usize>| (!span.is_empty()).then(|| row.cells[span.start].start..row.cells[span.end - 1].end);
        let places: Vec<_> = spans.iter().map(|span| place(row.within(span))).collect();
        let Some((first, last)) = places.iter().flatten().next().zip(places.iter().flatten().next_back()) else {
            continue;
        };
        let line_end = row.cells[row.width() - 1].end;
        let next = line_starts(&text[line_end..]).next().map_or(end, |offset| line_end + offset);
        let cells = places.iter().map(|place| Some(text[place.clone()?].to_vec())).collect();
        head.push(HeadRow { before: text[done..first.start].to_vec(), cells, after: text[last.end..next].to_vec() });
        done = next;
    }
    head.extend((done < end).then(|| HeadRow { before: text[done..].to_vec(), ..HeadRow::default() }));
    head
}
