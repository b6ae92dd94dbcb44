//! The lines above the first row: which are the header, and which of those has the names.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::sample::{Sample, line_starts};
use crate::meaning::names::{is_time_name, is_unit, words};
use crate::source::text::read::sieve::is_comment;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::description::HeadRow;
use crate::source::text::template::arrange::lines;

pub(super) const MAX_ROWS: usize = 8;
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
    pub(crate) fn of_row(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Self {
        Self::new(sample, grid.extent(line), separator, line.width())
    }

    /// Without the sign of the comment, as NumPy puts before a header.
    fn of_comment(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Self {
        let extent = grid.extent(line);
        let is_sign = |byte: &&u8| **byte == b' ' || b"#%/!;*".contains(byte) && **byte != separator;
        let sign = grid.text[extent.clone()].iter().take_while(is_sign).count();
        Self::new(sample, extent.start + sign..extent.end, separator, 0)
    }

    /// Without a first word such as `~A` or `#Fields:`, which marks the line as that of the names.
    fn after_marker(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Option<Self> {
        let extent = grid.extent(line);
        let text = &grid.text[extent.clone()];
        let marker = &text[..text.iter().position(|&byte| byte == b' ')?];
        let is_marker =
            matches!(marker, [b'~' | b'#' | b'!' | b'%', _, ..] | [_, .., b':']) && !marker.contains(&separator);
        is_marker.then(|| Self::new(sample, extent.start + marker.len() + 1..extent.end, separator, 0))
    }

    /// `extent` is in the sample's table, and `width` as for [`Grid::of_rows`].
    fn new(sample: &Sample, extent: Range<usize>, separator: u8, width: usize) -> Self {
        let start = sample.start + extent.start;
        let grid = Grid::of_rows(&sample.table()[extent], separator, width);
        let line = grid.lines.first().copied().unwrap_or(Line { first: 0, cells: 0 });
        let place = |cell: usize| grid.span(line, cell..cell + 1);
        Self {
            cells: (0..line.width()).map(place).map(|span| start + span.start..start + span.end).collect(),
            texts: grid.cells(line).map(|cell| Escapes::Quotes.read(cell, sample.encoding).trim().to_owned()).collect(),
            filled: grid.filled_width(line),
        }
    }

    /// Between spaces, with the words of each name as one cell: `Time (s)`, or `Wind speed` where wider gaps divide the
    /// names. A bar that closes the line is no name.
    fn with_phrases(self, sample: &Sample) -> Self {
        let is_padded = |cell: &Range<usize>| sample.text[cell.clone()].starts_with(b" ");
        let has_wide_gaps = self.cells.iter().take(self.filled).skip(1).any(is_padded);
        let mut joined = Self { cells: Vec::new(), texts: Vec::new(), filled: 0 };
        for (cell, text) in self.cells.into_iter().zip(self.texts).take(self.filled).filter(|(_, text)| text != "|") {
            let goes_on = text.starts_with(['(', '[']) || has_wide_gaps && !is_padded(&cell);
            if let Some((last_cell, last_text)) =
                joined.cells.last_mut().zip(joined.texts.last_mut()).filter(|_| goes_on)
            {
                last_cell.end = cell.end;
                last_text.push(' ');
                last_text.push_str(&text);
            } else {
                joined.cells.push(cell);
                joined.texts.push(text);
            }
        }
        Self { filled: joined.cells.len(), ..joined }
    }

    /// Whether it is like `gain = 2` or `Model: x`, and only happens to have as many words as there are columns.
    fn is_assignment(&self) -> bool {
        self.texts.iter().any(|text| text == "=") || self.texts.iter().filter(|text| text.ends_with(':')).count() == 1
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

    /// Whether it has a name of its own for each of `width` columns.
    fn is_complete(&self, width: usize) -> bool {
        let is_name = |text: &&String| Class::of(text.as_bytes()) == Class::Word;
        let names: BTreeSet<_> = self.texts.iter().filter(is_name).collect();
        names.len() >= width && 2 * names.iter().filter(|name| is_unit(name)).count() < names.len()
    }

    /// Whether it is like the line of a setting, or like one that ends a block of them.
    fn is_setting(&self, width: usize) -> bool {
        self.filled == 1 && width > 2 || self.texts.iter().any(|text| Class::of(text.as_bytes()).is_value())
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

/// The table whose header is looked for.
pub(crate) struct Search<'a> {
    pub(crate) sample: &'a Sample,
    pub(crate) grid: &'a Grid<'a>,
    pub(crate) separator: u8,
    /// The cells of a row that are used.
    pub(crate) width: usize,
    /// The cells of a row, with those at its end that are always empty.
    pub(crate) cells: usize,
}

impl Search<'_> {
    /// The rows of the header, from the lines above the table.
    pub(crate) fn find(&self, above: &[Line], comment: Option<&[u8]>) -> Vec<Heading> {
        let &Self { sample, grid, separator, .. } = self;
        let text = |line: Line| &grid.text[grid.extent(line)];
        let upwards =
            above.iter().rev().filter(|&&line| grid.filled_width(line) > 0 && !text(line).starts_with(b"sep="));
        let (comments, others): (Vec<Line>, Vec<_>) = upwards.partition(|&&line| {
            is_comment(text(line), comment)
                || comment.is_none() && matches!(text(line), [b'%' | b'!', b' ', ..] | [b'/', b'/', ..])
        });
        let rows = || others.iter().map(|&line| Heading::of_row(sample, grid, line, separator));
        let comments = || comments.iter().map(|&line| Heading::of_comment(sample, grid, line, separator));

        // A writer that leaves out empty last cells makes the rows look narrower than the header.
        let may_be_wider = rows().next().is_some_and(|nearest| self.is_wider(&nearest));
        let is_timed = |heading: &Heading| separator == b' ' && is_time_name(&heading.texts[0]);
        let marked = || {
            Heading::after_marker(sample, grid, *above.iter().rfind(|&&line| grid.filled_width(line) > 0)?, separator)
        };
        let phrases = |nearest: Option<Heading>| {
            let heading = nearest.filter(|heading| separator == b' ' && !heading.is_assignment())?.with_phrases(sample);
            (self.width > 1 && self.is_exact(&heading) && !heading.is_setting(0)).then(|| vec![heading])
        };
        let mut found = nearest_run(rows(), |heading| self.is_exact(heading) || may_be_wider && self.is_wider(heading))
            .or_else(|| marked().filter(|heading| self.is_exact(heading)).map(|heading| vec![heading]))
            .or_else(|| nearest_run(rows(), |heading| self.is_one_short(heading)))
            .or_else(|| nearest_run(comments(), |heading| self.is_exact(heading) && !heading.is_assignment()))
            .or_else(|| phrases(rows().next()))
            .or_else(|| phrases(comments().next()))
            .or_else(|| nearest_run(comments(), |heading| self.is_one_short(heading) && is_timed(heading)))
            .unwrap_or_default();
        // A setting above a full row of names ends the header, however well its own names would fit.
        let complete = found.iter().rposition(|heading| heading.is_complete(self.width)).unwrap_or(0);
        let title = found[..complete].iter().rposition(|heading| heading.is_setting(self.width));
        found.drain(..title.map_or(0, |last| last + 1));
        found
    }

    fn is_exact(&self, heading: &Heading) -> bool {
        let most = if self.separator == b' ' { self.width } else { self.cells };
        heading.width() >= self.width && (1..=most).contains(&heading.filled)
    }

    fn is_wider(&self, heading: &Heading) -> bool {
        self.separator != b' ' && self.width > 1 && heading.filled > self.width
    }

    /// R leaves the row names without a name, and a timestamp with a space in it has only one.
    fn is_one_short(&self, heading: &Heading) -> bool {
        let is_quoted = heading.cells.first().is_some_and(|cell| self.sample.text[cell.clone()].starts_with(b"\""));
        let is_no_title = self.width > 2 || self.separator == b' ' || is_quoted;
        let has_name = heading.texts.iter().any(|text| !Class::of(text.as_bytes()).is_value());
        heading.filled > 0
            && heading.filled + 1 == self.width
            && is_no_title
            && (has_name || is_quoted || self.separator != b' ')
    }
}

/// Of lines from the table upwards, the first that fit one after another, in the order of the file.
fn nearest_run(upwards: impl Iterator<Item = Heading>, fits: impl Fn(&Heading) -> bool) -> Option<Vec<Heading>> {
    let after_markers = upwards.enumerate().skip_while(|(at, heading)| *at < MAX_MARKERS && !fits(heading));
    let mut rows: Vec<_> = after_markers.map(|(_, heading)| heading).take_while(&fits).take(MAX_ROWS).collect();
    rows.reverse();
    (!rows.is_empty()).then_some(rows)
}

/// The row with the names. In a narrow table, those above it are more likely a title than those below it units.
pub(crate) fn names(rows: &[Heading], width: usize) -> Option<&Heading> {
    let rank = |heading: &&Heading| heading.rank(width);
    if width > 2 { rows.iter().rev().max_by_key(rank) } else { rows.iter().max_by_key(rank) }
}

/// The names in a title that lists the columns one to a line. It ends at `end` of the sample's table.
pub(crate) fn listed_names(sample: &Sample, end: usize, columns: usize, has_header: bool) -> Option<Vec<String>> {
    let title = &sample.table()[..end];
    let lines: Vec<_> = lines(title).map(|line| sample.encoding.decode(title[line].trim_ascii())).collect();
    numbered_names(&lines)
        .filter(|_| !has_header)
        .or_else(|| section_names(&lines))
        .filter(|names| names.len() == columns && columns > 1)
}

/// From lines such as `# Column 1: depth` and `# name 0 = depth: in metres`.
fn numbered_names(lines: &[Cow<'_, str>]) -> Option<Vec<String>> {
    let name = |line: &Cow<'_, str>| {
        let (label, rest) = line.split_once([':', '='])?;
        let is_listing =
            matches!(&words(label)[..], [word] if ["column", "col", "name", "field"].contains(&word.as_str()));
        let is_numbered = label.trim_end().ends_with(|letter: char| letter.is_ascii_digit());
        Some(rest.split(':').next()?.trim().to_owned()).filter(|_| is_listing && is_numbered)
    };
    Some(lines.iter().filter_map(name).collect::<Vec<_>>()).filter(|names| !names.is_empty())
}

/// From a section such as `~Curves` or `[column names]`.
fn section_names(lines: &[Cow<'_, str>]) -> Option<Vec<String>> {
    let lines: Vec<_> = lines.iter().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let starts_section = |line: &str| line.starts_with(['~', '[']);
    // Where a line of names stands between the last section and the rows, it has the last word.
    lines.last().filter(|line| starts_section(line))?;
    let lists_columns = |line: &str| {
        let is_listing = |word: &String| word == "c" || word.starts_with("curve") || word.starts_with("column");
        starts_section(line) && words(line).first().is_some_and(is_listing)
    };
    let section = lines.iter().skip_while(|line| !lists_columns(line)).skip(1).take_while(|line| !starts_section(line));
    Some(section.map(|line| line.split(['.', ':', '=']).next().unwrap_or("").trim().to_owned()).collect())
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
