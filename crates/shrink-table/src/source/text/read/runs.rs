//! Which lines of a block are rows, and which of those are in doubt.
//!
//! Rows come in runs, which messages, rules and gaps divide. A line that is not regular is a row if it stands in such a
//! run, but no bound may change it. A short run that is set off from the others, and does not go on where they ended, is
//! in doubt as a whole, or is a footer. Lines that are no rows are kept as text that follows the row before them.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::sieve::{Look, Sieve};
use crate::source::text::split::blocks::Edges;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::split::lines::line_starts;
use crate::source::text::split::words::is_surely_total;

/// A run is short if the one before it is so many times as long.
const SHORT_RUN_RATIO: usize = 3;
/// The most lines of a footer under a rule or a heading, and of one that only a gap or a message sets off.
const FOOTER_LINES: usize = 32;
const LOOSE_LINES: usize = 8;
/// A shape is usual if one in so many lines has it, and at least [`USUAL_LINES`] do.
const USUAL_SHARE: usize = 4;
const USUAL_LINES: usize = 8;
/// So many keys show whether they count the rows. Fewer than the least may rise by chance.
const AXIS_KEYS: Range<usize> = 5..17;
/// A count goes on if it grows by no more than so many of its usual steps.
const MOST_STEPS: f64 = 4.0;
/// One that starts again has steps within this factor of the usual ones.
const STEP_RATIO: f64 = 2.0;
/// A label is a name if one in so many lines has it. It may be one if it comes so many times.
const NAME_SHARE: usize = 16;
const REPEATS: usize = 3;
/// A total is so many times the largest of so many values above it.
const TOTAL_RATIO: f64 = 3.0;
const TOTALLED_ROWS: usize = 4;

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Sorted {
    pub(crate) rows: Vec<Line>,
    /// The numbers of those that must come back as written.
    pub(crate) doubtful: Vec<usize>,
    /// The lines that are neither rows nor fillers.
    pub(crate) stray_lines: u64,
}

/// What stands above a run. Of several, the last variant counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Break {
    None,
    Gap,
    Message,
    Heading,
    Rule,
    /// The table's own header, again.
    Head,
}

struct Run {
    above: Break,
    lines: Range<usize>,
}

/// What becomes of the lines of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Table,
    Doubtful,
    Apart,
}

/// How the key tells where a row belongs.
#[derive(Clone, Copy)]
enum Axis {
    Time,
    Count { step: f64 },
}

/// Whether so many of `all` lines are too many to be exceptions.
pub(super) fn is_usual(count: usize, all: usize) -> bool {
    count >= USUAL_LINES && USUAL_SHARE * count >= all
}

/// A line is taken for what a glance shows, unless it `is_suspect`.
pub(crate) fn sort(sieve: &Sieve, grid: &Grid<'_>, edges: Edges, is_suspect: impl Fn(Line) -> bool) -> Sorted {
    let glance = |line: Line| sieve.glance(grid, line).filter(|_| !is_suspect(line));
    let plain_lines = grid.lines.iter().take_while(|&&line| glance(line) == Some(Look::Regular)).count();
    let has_gap = |mut lines: Range<usize>| lines.any(|at| follows_gap(grid, at));
    let may_have_title = edges.is_first && has_gap(0..grid.lines.len().min(LOOSE_LINES + 1));
    let may_have_footer =
        edges.is_last && (sieve.has_labels || has_gap(grid.lines.len().saturating_sub(LOOSE_LINES)..grid.lines.len()));
    if plain_lines == grid.lines.len() && !may_have_title && !may_have_footer {
        return Sorted { rows: grid.lines.clone(), ..Sorted::default() };
    }
    let mut looks = vec![Look::Regular; plain_lines];
    looks.extend(grid.lines[plain_lines..].iter().map(|&line| glance(line).unwrap_or_else(|| sieve.look(grid, line))));
    let mut sorter = Sorter { sieve, grid, edges, looks, axis: None };
    sorter.axis = sorter.find_axis();
    sorter.accept_labels_like_totals();
    sorter.accept_usual_looks();
    sorter.find_totals();
    sorter.doubt_new_labels();
    sorter.sort()
}

/// There are at least two `keys`.
fn mean_step(keys: &[f64]) -> f64 {
    (keys[keys.len() - 1] - keys[0]) / (keys.len() - 1) as f64
}

/// Whether an empty line stands above the line of this number.
fn follows_gap(grid: &Grid<'_>, at: usize) -> bool {
    let Some(before) = at.checked_sub(1) else { return false };
    let between = &grid.text[grid.extent(grid.lines[before]).end..grid.extent(grid.lines[at]).start];
    between.len() > 1 && between != b"\r\n" && line_starts(between).count() > 1
}

struct Sorter<'a> {
    sieve: &'a Sieve,
    grid: &'a Grid<'a>,
    edges: Edges,
    /// For each line.
    looks: Vec<Look>,
    axis: Option<Axis>,
}

impl Sorter<'_> {
    fn key(&self, at: usize) -> Option<f64> {
        self.sieve.key_value(self.grid, self.grid.lines[at])
    }

    fn find_axis(&self) -> Option<Axis> {
        if self.sieve.width == 1 {
            return None;
        } else if self.sieve.is_dated() {
            return Some(Axis::Time);
        }
        let regular = (0..self.looks.len()).filter(|&at| self.looks[at] == Look::Regular);
        let keys: Vec<_> = regular.take(AXIS_KEYS.end - 1).filter_map(|at| self.key(at)).collect();
        let is_count = AXIS_KEYS.contains(&keys.len()) && keys.is_sorted_by(|a, b| a < b);
        is_count.then(|| Axis::Count { step: mean_step(&keys) })
    }

    fn label(&self, at: usize) -> &[u8] {
        self.sieve.label(self.grid, self.grid.lines[at])
    }

    fn last_regular(&self) -> Option<usize> {
        self.looks.iter().rposition(|&look| look == Look::Regular)
    }

    /// A label that only starts as a total does is a name if it comes often, and may be one if rows follow it.
    fn accept_labels_like_totals(&mut self) {
        let is_open = |&at: &usize| self.looks[at] == Look::Total && !is_surely_total(self.label(at));
        let open: Vec<_> = (0..self.looks.len()).filter(is_open).collect();
        let mut counts = BTreeMap::<_, usize>::new();
        open.iter().for_each(|&at| *counts.entry(self.label(at)).or_default() += 1);
        let last_regular = self.last_regular();
        let look_at = |at: usize| match counts[self.label(at)] {
            count if count >= USUAL_LINES && NAME_SHARE * count >= self.looks.len() => Look::Regular,
            count if count >= REPEATS || Some(at) < last_regular => Look::Blemished,
            _ => Look::Total,
        };
        let looks: Vec<_> = open.into_iter().map(|at| (at, look_at(at))).collect();
        looks.into_iter().for_each(|(at, look)| self.looks[at] = look);
    }

    /// What many lines do is the table's way: a writer may leave out empty last cells, or have a station called `Total`.
    fn accept_usual_looks(&mut self) {
        let mut counts = BTreeMap::<_, usize>::new();
        for (&look, line) in self.looks.iter().zip(&self.grid.lines).filter(|(look, _)| **look != Look::Regular) {
            *counts.entry((look, line.width())).or_default() += 1;
        }
        let all = self.looks.iter().filter(|&&look| look < Look::Filler).count();
        let totals = self.looks.iter().filter(|&&look| look == Look::Total).count();
        let last_regular = self.last_regular();
        for (at, (look, line)) in self.looks.iter_mut().zip(&self.grid.lines).enumerate() {
            let count = counts.get(&(*look, line.width())).copied().unwrap_or(0);
            let is_accepted = match look {
                Look::Unkeyed => self.axis.is_none() || is_usual(count, all),
                // Between spaces, the cells of a short row may have slipped into other columns.
                Look::Uneven if self.sieve.is_between_spaces() => is_usual(count, all) && 2 * count > all,
                Look::Uneven | Look::Blemished | Look::Labelled => is_usual(count, all),
                Look::Total => is_usual(totals, all) || totals == all,
                _ => false,
            };
            if is_accepted {
                // The results under a short table are a good part of its lines too.
                let may_be_result = *look == Look::Labelled && last_regular.is_some_and(|last| at > last);
                *look = if may_be_result { Look::Blemished } else { Look::Regular };
            }
        }
    }

    /// A line without its key is a total if its values are far beyond those of the rows above it.
    fn find_totals(&mut self) {
        for at in TOTALLED_ROWS..self.looks.len() {
            let ends_run = self.looks.get(at + 1).is_none_or(|&next| next != Look::Unkeyed);
            let above = at - TOTALLED_ROWS..at;
            if self.looks[at] != Look::Unkeyed || !ends_run {
                continue;
            }
            let mut largest = vec![f64::NAN; self.sieve.spans.len()];
            for row in above.filter(|&row| self.looks[row] == Look::Regular) {
                let numbers = self.sieve.numbers(self.grid, self.grid.lines[row]);
                largest.iter_mut().zip(numbers).for_each(|(largest, number)| *largest = largest.max(number.abs()));
            }
            let pairs = self.sieve.numbers(self.grid, self.grid.lines[at]).zip(largest);
            let pairs: Vec<_> = pairs.filter(|(own, largest)| !own.is_nan() && *largest > 0.0).collect();
            let sums = pairs.iter().filter(|(own, largest)| own.abs() > TOTAL_RATIO * largest).count();
            if sums > 0 && 2 * sums >= pairs.len() {
                self.looks[at] = Look::Total;
            }
        }
    }

    /// The last lines are in doubt if their labels are new where a few take turns, or lack the digits that all others have.
    fn doubt_new_labels(&mut self) {
        if !self.edges.is_last || !self.sieve.has_labels {
            return;
        }
        let end = self.looks.len().saturating_sub(LOOSE_LINES);
        let known: HashSet<_> = (0..end).map(|at| self.label(at)).collect();
        let has_digit = |label: &[u8]| label.iter().any(u8::is_ascii_digit);
        let take_turns = (1..=end / USUAL_SHARE).contains(&known.len());
        let are_numbered = end > 0 && known.iter().all(|label| has_digit(label));
        let is_new = |label: &[u8]| take_turns && !known.contains(label) || are_numbered && !has_digit(label);
        let new = (end..self.looks.len()).rev().take_while(|&at| is_new(self.label(at))).count();
        self.looks.iter_mut().rev().take(new).for_each(|look| *look = (*look).max(Look::Blemished));
    }

    fn runs(&self) -> Vec<Run> {
        let gaps: Vec<_> = (0..self.looks.len()).map(|at| follows_gap(self.grid, at)).collect();
        let is_double_spaced = 2 * gaps.iter().filter(|&&gap| gap).count() + 1 >= gaps.len();
        let mut runs: Vec<Run> = Vec::new();
        let mut above = Break::None;
        for (at, look) in self.looks.iter().enumerate() {
            if gaps[at] && !is_double_spaced {
                above = above.max(Break::Gap);
            }
            let own = match look {
                Look::Filler => Break::Gap,
                // Words that are set off by a gap are the title of what follows.
                Look::Message if above == Break::Gap => Break::Heading,
                Look::Message => Break::Message,
                Look::Heading => Break::Heading,
                Look::Rule => Break::Rule,
                Look::Head => Break::Head,
                _ => Break::None,
            };
            match runs.last_mut() {
                _ if own != Break::None => above = above.max(own),
                Some(run) if above == Break::None => run.lines.end = at + 1,
                _ => runs.push(Run { above: std::mem::replace(&mut above, Break::None), lines: at..at + 1 }),
            }
        }
        runs
    }

    /// Whether the key of line `next` goes on from that of line `last`.
    fn continues(&self, last: usize, next: usize) -> bool {
        match (self.axis, self.key(last).zip(self.key(next))) {
            (Some(Axis::Time), Some((last, next))) => next >= last,
            (Some(Axis::Count { step }), Some((last, next))) => next > last && next - last <= MOST_STEPS * step,
            _ => false,
        }
    }

    /// Whether more of the run may stand in the next block.
    fn is_open(&self, run: &Run) -> bool {
        !self.edges.is_last && run.lines.end == self.looks.len()
    }

    /// `table` is the last run that was surely of the table, and `last_row` its last regular line.
    fn standing(&self, run: &Run, table: &Run, last_row: usize) -> Standing {
        let lines = run.lines.len();
        let is_short = SHORT_RUN_RATIO * lines <= table.lines.len() && lines <= FOOTER_LINES;
        let has_own_header = run.lines.start.checked_sub(1).is_some_and(|above| self.looks[above] == Look::Heading);
        let has_rows = run.lines.clone().any(|at| self.may_stand_alone(at));
        if self.continues(last_row, run.lines.start) {
            let is_set_apart = has_own_header || run.above == Break::Heading && lines <= LOOSE_LINES;
            return if is_set_apart && is_short { Standing::Doubtful } else { Standing::Table };
        } else if run.above == Break::Head && has_rows {
            return Standing::Table;
        }
        // Some tables have a rule after every few rows.
        let is_ruled_off = run.above == Break::Rule && table.above != Break::Rule;
        let is_at_end = self.edges.is_last && self.looks.len() - run.lines.start <= FOOTER_LINES;
        let is_titled = run.above == Break::Heading && (has_own_header || !self.has_time(run));
        let starts_again = self.starts_again(run);
        let may_be_results = !starts_again && (self.axis.is_some() || is_at_end || lines <= LOOSE_LINES);
        let is_footer = is_short && (is_ruled_off || is_titled && is_at_end) && (may_be_results || has_own_header);
        let counts_otherwise =
            matches!(self.axis, Some(Axis::Count { .. })) && !starts_again && lines >= AXIS_KEYS.start;
        if (is_footer || !has_rows) && !self.is_open(run) {
            Standing::Apart
        } else if has_own_header
            || counts_otherwise
            || is_short && (lines <= LOOSE_LINES || run.above >= Break::Heading)
        {
            Standing::Doubtful
        } else {
            Standing::Table
        }
    }

    /// Whether the key of a run counts as that of the table does, as after a restart or in the next sweep.
    fn starts_again(&self, run: &Run) -> bool {
        let keys: Vec<_> = run.lines.clone().take(AXIS_KEYS.end - 1).filter_map(|at| self.key(at)).collect();
        let is_like = |own: f64| match self.axis {
            Some(Axis::Count { step }) => own.abs() <= STEP_RATIO * step && step <= STEP_RATIO * own.abs(),
            Some(Axis::Time) => true,
            None => false,
        };
        let is_one_way = keys.is_sorted() || keys.iter().rev().is_sorted();
        AXIS_KEYS.contains(&keys.len()) && is_one_way && is_like(mean_step(&keys))
    }

    fn has_time(&self, run: &Run) -> bool {
        self.sieve.is_dated() && self.key(run.lines.start).is_some()
    }

    /// Whether a line is enough like a row to be one, though no regular row stands beside it.
    fn may_stand_alone(&self, at: usize) -> bool {
        let has_most_cells = 2 * self.grid.lines[at].width() > self.sieve.used_width;
        self.looks[at] == Look::Regular || self.key(at).is_some() && (self.sieve.is_dated() || has_most_cells)
    }

    /// A word in place of a reading is told from the label of a result by the regular rows that follow it, or by
    /// coming again. In place of a time or a count, the rest of the line must hold readings.
    fn is_row_in(&self, run: &Run, at: usize, last_regular: Option<usize>) -> bool {
        let word = |at: usize| self.sieve.key_text(self.grid, self.grid.lines[at]);
        let is_repeated =
            || [at.wrapping_sub(1), at + 1].into_iter().any(|it| run.lines.contains(&it) && word(it) == word(at));
        let is_amid_rows = Some(at) < last_regular || self.is_open(run);
        match self.looks[at] {
            Look::Total => false,
            Look::Labelled if self.axis.is_some() => self.sieve.width > 2 && is_amid_rows,
            Look::Labelled => is_amid_rows || is_repeated(),
            _ => true,
        }
    }

    fn sort(&self) -> Sorted {
        let runs = self.runs();
        let mut sorted = Sorted::default();
        if self.edges.is_first && runs.first().is_none_or(|run| run.lines.start > 0) && !self.looks.is_empty() {
            sorted.push(self.grid.lines[0], true);
        }
        let mut table = None;
        for (number, run) in runs.iter().enumerate() {
            let standing = match table {
                Some((table, last_row)) => self.standing(run, table, last_row),
                None if self.may_be_title(run, runs.get(number + 1)) => Standing::Doubtful,
                None => Standing::Table,
            };
            let last_regular = run.lines.clone().rfind(|&at| self.looks[at] == Look::Regular);
            for at in run.lines.clone() {
                let is_row = standing != Standing::Apart && self.is_row_in(run, at, last_regular);
                if is_row || at == 0 && self.edges.is_first {
                    sorted.push(self.grid.lines[at], standing != Standing::Table || self.looks[at] != Look::Regular);
                }
            }
            if standing == Standing::Table
                && let Some(last_row) = last_regular
            {
                table = Some((run, last_row));
            }
        }
        let filled = self.looks.iter().filter(|&&look| look != Look::Filler).count();
        Sorted { stray_lines: filled.saturating_sub(sorted.rows.len()) as u64, ..sorted }
    }

    /// Whether the text starts with a few lines like rows, and then starts again.
    fn may_be_title(&self, run: &Run, next: Option<&Run>) -> bool {
        let starts_again = |next: &Run| {
            SHORT_RUN_RATIO * run.lines.len() <= next.lines.len()
                && !self.continues(run.lines.end - 1, next.lines.start)
        };
        self.edges.is_first && run.lines.len() <= LOOSE_LINES && next.is_some_and(starts_again)
    }
}

impl Sorted {
    fn push(&mut self, row: Line, is_doubtful: bool) {
        self.doubtful.extend(is_doubtful.then_some(self.rows.len()));
        self.rows.push(row);
    }
}
