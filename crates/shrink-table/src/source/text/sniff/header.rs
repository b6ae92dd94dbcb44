//! The lines above the first row: which are the header, and which of those has the names.
//!
//! Each way to read those lines gives a candidate. It scores by how its cells fit the rows, by how plainly it stands
//! there, and by what its words say.

use std::ops::Range;

use super::body::FIRST_ROWS;
use super::heading::Heading;
use super::sample::Sample;
use crate::meaning::names::is_time_name;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::split::lines::{is_comment, line_starts};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::description::{HeadRow, is_line_end};
use crate::source::text::wording::Finding;

pub(super) const MAX_ROWS: usize = 8;
/// Lines such as `[data]` that may stand between the header and the rows.
const MAX_MARKERS: usize = 2;

/// The points for a header that names the time of a table which has one, and for one that reads as a title.
const NAMES_TIME: i32 = 3;
const PROSE: i32 = -5;
/// For a comment that stands between all other lines and the rows.
const NEAREST_COMMENT: i32 = 3;
/// A candidate that wins by no more than this is in doubt.
const CLOSE: i32 = 1;

/// How a candidate's cells fit those of the rows, with the points for that.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    Exact = 6,
    OneShort = 3,
    /// Once words are put together.
    Phrases = 1,
    /// It names only the first cells.
    Partial = -4,
}

/// Where a candidate stands, with the points for that.
#[derive(Clone, Copy)]
enum Place {
    Line = 4,
    AfterMarker = 3,
    Comment = 0,
}

struct Candidate {
    rows: Vec<Heading>,
    fit: Fit,
    score: i32,
}

/// The header that scored best.
#[derive(Default)]
pub(super) struct Header {
    pub(super) rows: Vec<Heading>,
    pub(super) finding: Option<Finding>,
}

/// The table whose header is looked for.
pub(super) struct Search<'a> {
    pub(super) sample: &'a Sample,
    pub(super) grid: &'a Grid<'a>,
    pub(super) separator: u8,
    /// Of the cells of a row that are used.
    pub(super) classes: &'a [Class],
    /// The cells of a row, with those at its end that are always empty.
    pub(super) cells: usize,
}

/// The lines above a table that are not empty, from the table upwards.
struct Above {
    lines: Vec<Line>,
    comments: Vec<Line>,
    nearest: Option<Line>,
}

impl Search<'_> {
    pub(super) fn find(&self, above: &[Line], comment: Option<&[u8]>) -> Header {
        let above = self.sort(above, comment);
        let mut candidates = self.candidates(&above);
        candidates.sort_by_key(|candidate| -candidate.score);
        let mut ranked = candidates.into_iter();
        let Some(best) = ranked.next() else {
            return Header { rows: Vec::new(), finding: self.may_have_names(&above).then_some(Finding::UnfitHeader) };
        };
        let texts = |candidate: &Candidate| names(&candidate.rows, self.width()).map(|names| names.texts.join(" "));
        let is_close =
            ranked.next().is_some_and(|next| best.score - next.score <= CLOSE && texts(&next) != texts(&best));
        let finding = match best.fit {
            Fit::Partial => Some(Finding::ShortHeader),
            _ if self.may_go_on_above(&best.rows, &above) => Some(Finding::SplitNames),
            _ => (is_close || self.may_be_title(&best.rows)).then_some(Finding::DoubtfulNames),
        };
        Header { rows: best.rows, finding }
    }

    fn width(&self) -> usize {
        self.classes.len()
    }

    fn sort(&self, above: &[Line], comment: Option<&[u8]>) -> Above {
        let text = |line: Line| &self.grid.text[self.grid.extent(line)];
        let is_filled = |line: &Line| self.grid.filled_width(*line) > 0 && !text(*line).starts_with(b"sep=");
        let has_other_sign = |line: Line| matches!(text(line), [b'%' | b'!', b' ', ..] | [b'%'] | [b'/', b'/', ..]);
        let mut upwards = above.iter().copied().rev().filter(is_filled);
        let (comments, lines) = upwards
            .clone()
            .partition(|&line| is_comment(text(line), comment) || comment.is_none() && has_other_sign(line));
        Above { lines, comments, nearest: upwards.next() }
    }

    fn rows(&self, above: &Above) -> impl Iterator<Item = Heading> {
        above.lines.iter().map(|&line| Heading::of_row(self.sample, self.grid, line, self.separator))
    }

    fn comments(&self, above: &Above) -> impl Iterator<Item = Heading> {
        above.comments.iter().map(|&line| Heading::of_comment(self.sample, self.grid, line, self.separator))
    }

    fn candidates(&self, above: &Above) -> Vec<Candidate> {
        // A writer that leaves out empty last cells makes the rows look narrower than the header.
        let may_be_wider = self.rows(above).next().is_some_and(|nearest| self.is_wider(&nearest));
        let fits_line = |heading: &Heading| self.is_exact(heading) || may_be_wider && self.is_wider(heading);
        let fits_comment = |heading: &Heading| self.is_exact(heading) && !heading.is_assignment();
        let is_short_comment = |heading: &Heading| self.is_one_short(heading) && self.has_one_name_for_time(heading);
        let marked = above.nearest.and_then(|line| Heading::after_marker(self.sample, self.grid, line, self.separator));
        let found = [
            (Fit::Exact, Place::Line, nearest_run(self.rows(above), fits_line)),
            (Fit::Exact, Place::AfterMarker, marked.into_iter().filter(|heading| self.is_exact(heading)).collect()),
            (Fit::OneShort, Place::Line, nearest_run(self.rows(above), |heading| self.is_one_short(heading))),
            (Fit::Exact, Place::Comment, nearest_run(self.comments(above), fits_comment)),
            (Fit::Phrases, Place::Line, self.in_phrases(self.rows(above).next())),
            (Fit::OneShort, Place::Comment, nearest_run(self.comments(above), is_short_comment)),
            (Fit::Phrases, Place::Comment, self.in_phrases(self.comments(above).next())),
            (Fit::Partial, Place::Line, self.rows(above).take(1).filter(|heading| self.is_partial(heading)).collect()),
        ];
        found.into_iter().filter_map(|(fit, place, rows)| self.score(fit, place, rows, above.nearest)).collect()
    }

    fn score(&self, fit: Fit, place: Place, mut rows: Vec<Heading>, nearest: Option<Line>) -> Option<Candidate> {
        rows.drain(..self.title_rows(&rows));
        let names = names(&rows, self.width())?;
        let end = rows.last()?.extent().end;
        let is_nearest = nearest.is_some_and(|line| self.sample.start + self.grid.extent(line).start < end);
        if names.is_equation() {
            return None;
        }
        // Numbers are names only right above their columns.
        if names.words() == 0 && (!is_nearest || self.is_above_gap(end)) {
            return None;
        }
        let for_place = place as i32
            + if is_nearest && matches!((fit, place), (Fit::Exact, Place::Comment)) { NEAREST_COMMENT } else { 0 };
        let for_time = if self.has_time() && names.names_time() { NAMES_TIME } else { 0 };
        let for_prose = if names.is_prose() { PROSE } else { 0 };
        Some(Candidate { score: fit as i32 + for_place + for_time + for_prose, rows, fit })
    }

    /// A setting or a gap above a row of names ends the header, however well the lines above would fit.
    fn title_rows(&self, rows: &[Heading]) -> usize {
        let has_names = |row: &Heading| {
            row.is_complete(self.width()) || row.names_time() && row.has_only_words() && !row.has_units()
        };
        let names = rows.iter().rposition(has_names).unwrap_or(0);
        let setting = rows[..names].iter().rposition(|heading| heading.is_setting(self.width()));
        let is_set_off = |pair: &[Heading]| {
            self.is_above_gap(pair[0].extent().end) && 2 * pair[1].words() > self.width() && !pair[0].names_time()
        };
        setting.max(rows.windows(2).rposition(is_set_off)).map_or(0, |last| last + 1)
    }

    /// Whether more empty lines follow the one that has this place of the sample than follow a row. Some writers put one
    /// after every line.
    fn is_above_gap(&self, place: usize) -> bool {
        let line_ends = |place: usize| {
            let rest = &self.sample.text[place..];
            line_starts(rest).take_while(|&next| rest.get(next).is_some_and(is_line_end)).count()
        };
        let last_rows = self.grid.lines.iter().rev().skip(1).take(FIRST_ROWS);
        let usual = last_rows.map(|&row| line_ends(self.sample.start + self.grid.extent(row).end)).min();
        line_ends(place) > usual.unwrap_or(0)
    }

    fn has_time(&self) -> bool {
        self.classes.iter().any(|class| matches!(class, Class::Date | Class::Clock))
    }

    /// A title may happen to have as many cells as there are columns, above all between spaces.
    fn may_be_title(&self, rows: &[Heading]) -> bool {
        let Some(names) = names(rows, self.width()).filter(|names| self.width() > 1 && !names.names_time()) else {
            return false;
        };
        let has_plain_words = names.texts.iter().all(|text| text.chars().all(char::is_alphabetic));
        let is_rival = |row: &&Heading| row.is_complete(self.width()) && row.has_only_words() && !row.has_units();
        names.is_prose()
            || self.separator == b' ' && has_plain_words && self.has_time()
            || rows.iter().filter(is_rival).count() > 1
    }

    /// Whether names repeat under a line that has a word for most columns, as where each is wrapped over two lines.
    fn may_go_on_above(&self, rows: &[Heading], above: &Above) -> bool {
        let Some(names) = names(rows, self.width()).filter(|names| names.has_repeats()) else { return false };
        let upper = self.rows(above).find(|row| row.extent().end < names.extent().start);
        upper.is_some_and(|row| row.has_only_words() && 2 * row.words() > self.width() && !row.is_prose())
    }

    /// Whether one of the lines right above the rows could be meant as their names.
    fn may_have_names(&self, above: &Above) -> bool {
        let mut nearest = self.rows(above).take(MAX_MARKERS + 1).chain(self.comments(above).take(MAX_MARKERS + 1));
        self.width() > 1
            && nearest.any(|heading| heading.has_only_words() && !heading.is_assignment() && !heading.is_prose())
    }

    fn in_phrases(&self, nearest: Option<Heading>) -> Vec<Heading> {
        let nearest = nearest.filter(|heading| self.separator == b' ' && self.width() > 1 && !heading.is_assignment());
        let phrases = nearest.map(|heading| heading.with_phrases(self.sample));
        phrases.into_iter().filter(|heading| self.is_exact(heading) && !heading.is_setting(0)).collect()
    }

    /// Whether a space cuts the rows' time in two, and so explains why a comment is one name short.
    fn has_one_name_for_time(&self, heading: &Heading) -> bool {
        let is_cut = self.classes.windows(2).any(|pair| pair == [Class::Date, Class::Clock]);
        self.separator == b' ' && (is_time_name(&heading.texts[0]) || is_cut && !heading.is_assignment())
    }

    /// Whether it is too short, but names the time where the rows have theirs.
    fn is_partial(&self, heading: &Heading) -> bool {
        let mut named = heading.texts.iter().zip(self.classes);
        let names_time = named.any(|(name, class)| matches!(class, Class::Date | Class::Clock) && is_time_name(name));
        self.separator != b' ' && heading.filled < self.width() && heading.has_only_words() && names_time
    }

    fn is_exact(&self, heading: &Heading) -> bool {
        let most = if self.separator == b' ' { self.width() } else { self.cells };
        heading.width() >= self.width() && (1..=most).contains(&heading.filled)
    }

    fn is_wider(&self, heading: &Heading) -> bool {
        self.separator != b' ' && self.width() > 1 && heading.filled > self.width()
    }

    /// R leaves the row names without a name, and a timestamp with a space in it has only one.
    fn is_one_short(&self, heading: &Heading) -> bool {
        let is_quoted = heading.cells.first().is_some_and(|cell| self.sample.text[cell.clone()].starts_with(b"\""));
        let is_no_title = self.width() > 2 || self.separator == b' ' || is_quoted;
        let has_name = heading.texts.iter().any(|text| !Class::of(text.as_bytes()).is_value());
        heading.filled > 0
            && heading.filled + 1 == self.width()
            && is_no_title
            && (has_name || is_quoted || self.separator != b' ')
    }
}

/// Of lines from the table upwards, the first that fit one after another, in the order of the file.
fn nearest_run(upwards: impl Iterator<Item = Heading>, fits: impl Fn(&Heading) -> bool) -> Vec<Heading> {
    let after_markers = upwards.enumerate().skip_while(|(at, heading)| *at < MAX_MARKERS && !fits(heading));
    let mut rows: Vec<_> = after_markers.map(|(_, heading)| heading).take_while(&fits).take(MAX_ROWS).collect();
    rows.reverse();
    rows
}

/// The row with the names. In a narrow table, those above it are more likely a title than those below it units.
pub(crate) fn names(rows: &[Heading], width: usize) -> Option<&Heading> {
    let rank = |heading: &&Heading| heading.rank(width);
    // Between spaces any title may fit, so only units make a lower row less likely.
    let has_title =
        rows.last().is_some_and(|last| last.is_between_spaces && last.is_complete(width) && !last.has_units());
    if width > 2 && !has_title { rows.iter().rev().max_by_key(rank) } else { rows.iter().max_by_key(rank) }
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
