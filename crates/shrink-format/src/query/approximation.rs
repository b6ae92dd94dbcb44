//! A column of one chunk, decoded at some level, with all that the file says of its errors.

use std::ops::Range;

use shrink_residual::{SegmentAccuracy, base_accuracy};

use super::estimate::Accuracy;
use super::scan::{ChunkRows, Scan};
use super::sum::Sum;
use super::tally::Tally;
use crate::layout::directory::{BlockId, Target};
use crate::read::decode::Fetched;
use crate::{BitVec, Column, Error, Result, Scalar, Schema, Values};

/// Consecutive rows whose errors are known together: a segment of the base, or else the whole chunk.
pub(super) struct Span {
    pub(super) rows: Range<usize>,
    pub(super) accuracy: Accuracy,
    /// The sum of the originals less that of the decoded values, if it is known.
    residual_sum: Option<Sum>,
}

pub(super) struct Approximation {
    pub(super) column: Column,
    /// The rows that are left out as fills.
    pub(super) fills: Option<BitVec>,
    /// In order, and covering every row.
    pub(super) spans: Vec<Span>,
    /// The least and the greatest original reading.
    pub(super) limits: Option<(Scalar, Scalar)>,
}

impl Approximation {
    /// `column` is what `target` of `fetched` decoded to.
    pub(super) fn new(
        scan: &Scan,
        rows: &ChunkRows,
        fetched: &Fetched,
        target: Target,
        column: Column,
    ) -> Result<Self> {
        let schema = &*scan.schema;
        let (number, layers) = target;
        let field = &schema.fields[number];
        let entry = &fetched.directory.columns[number];
        // A small chunk keeps its first layer as its base, even in a file that lists no bounds.
        let bound = layers.checked_sub(1).and_then(|layer| field.bounds.get(layer));
        let fraction = bound.filter(|_| field.pointwise).map(|bound| bound.get());
        let accuracy = Accuracy::new(entry.levels[layers].error, fraction);
        let stored_fills = field.fill_rows(&column, rows.keys_of_fills.as_ref());
        let is_exact = accuracy.error == 0.0;
        let mut spans = if layers == 0 && !is_exact { segments(schema, fetched, number)? } else { Vec::new() };
        if spans.is_empty() {
            let rows = 0..column.values.len();
            let decoded_sum =
                || Tally::of_rows(&column, stored_fills.as_deref(), std::slice::from_ref(&rows), accuracy).1;
            let residual_sum = (!is_exact).then(|| Sum::of_summary(&entry.summary) - decoded_sum());
            spans.push(Span { rows, accuracy, residual_sum });
        }
        let limits = entry.summary.range.filter(|_| !scan.fills.adds_readings(&entry.summary));
        Ok(Self { fills: scan.fills.rows(field, &column, stored_fills), column, spans, limits })
    }

    /// The figures of the originals of `runs`, which are in order. No error among them is over `largest_error`.
    pub(super) fn tally(&self, runs: &[Range<usize>], largest_error: f64) -> Tally {
        let tally = match &self.spans[..] {
            [chunk] => self.tally_in(chunk, runs, largest_error),
            _ => self.tally_by_span(runs, largest_error),
        };
        match (&self.column.values, self.limits) {
            (Values::Text(_), _) => tally.counts_only(),
            (_, Some(limits)) => tally.within(limits),
            (_, None) => tally,
        }
    }

    fn tally_by_span(&self, runs: &[Range<usize>], largest_error: f64) -> Tally {
        let mut numbers = Vec::new();
        let mut pieces = Vec::new();
        for run in runs {
            let first = self.spans.partition_point(|span| span.rows.end <= run.start);
            for (number, span) in (first..).zip(&self.spans[first..]).take_while(|(_, span)| span.rows.start < run.end)
            {
                numbers.push(number);
                pieces.push(run.start.max(span.rows.start)..run.end.min(span.rows.end));
            }
        }
        let mut total = Tally::default();
        let mut done = 0;
        for same in numbers.chunk_by(PartialEq::eq) {
            total.merge(&self.tally_in(&self.spans[same[0]], &pieces[done..][..same.len()], largest_error));
            done += same.len();
        }
        total
    }

    /// For `k` of a span's `n` rows, the residuals add up to at most `k` errors. They also add up to the span's
    /// residual sum, give or take the `n - k` errors of the other rows.
    fn tally_in(&self, span: &Span, runs: &[Range<usize>], largest_error: f64) -> Tally {
        let (mut tally, decoded_sum) =
            Tally::of_rows(&self.column, self.fills.as_deref(), runs, span.accuracy.at_most(largest_error));
        if let Some(residual_sum) = span.residual_sum {
            let others = span.rows.len() - runs.iter().map(Range::len).sum::<usize>();
            let of_others = span.accuracy.of_sum(others as u64, f64::INFINITY);
            tally.sum = tally.sum.intersect((decoded_sum + residual_sum).widened(of_others));
        }
        tally
    }
}

/// The segments of a column's base, or none if it does not tell their accuracy.
fn segments(schema: &Schema, fetched: &Fetched, column: usize) -> Result<Vec<Span>> {
    let directory = &fetched.directory;
    let Some(base) = fetched.base_lines(column) else { return Ok(Vec::new()) };
    let segments = base_accuracy(base, directory.rows as usize)
        .map_err(|error| Error::decoding(directory.place(schema, BlockId::Level { column, level: 0 }), error))?;
    let entry = &directory.columns[column];
    // The base of a merged chunk was measured against values that had an error already.
    let carried = Accuracy::new(entry.carried_error, None);
    let span = |SegmentAccuracy { rows, error, residual_sum: (low, high), .. }| {
        let error = if carried.error == 0.0 { error } else { (error.next_up() + carried.error.next_up()).next_up() };
        Span {
            accuracy: Accuracy::new(error.min(entry.levels[0].error), None),
            residual_sum: Some(Sum::between(low, high).widened(carried.of_sum(rows.len() as u64, f64::INFINITY))),
            rows,
        }
    };
    Ok(segments.into_iter().map(span).collect())
}

/// Whether a column's base knows some sums or values better than a layer with that `error` does.
pub(super) fn base_adds_to(error: f64, schema: &Schema, fetched: &Fetched, column: usize) -> Result<bool> {
    let is_better = |span: &Span| span.residual_sum.is_some_and(|sum| sum.slack < error * span.rows.len() as f64);
    Ok(segments(schema, fetched, column)?.iter().any(is_better))
}
