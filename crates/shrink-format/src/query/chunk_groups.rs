//! What one chunk adds to each group.

use std::ops::Range;

use rayon::prelude::*;

use super::approximation::{Approximation, base_adds_to};
use super::grouping::Grouping;
use super::ledger::{GroupId, Ledger, Total};
use super::scan::{ChunkKeys, Scan};
use crate::read::chunk::Chunk;
use crate::read::decode::Fetched;
use crate::{Batch, Key, Level, Reader, Result, Schema};

/// A chunk may have a group for every row, so only this many tallies are made at once.
const TALLIES_AT_ONCE: usize = 1 << 13;

/// The blocks of a chunk that its summaries cannot answer for.
pub(super) struct Job {
    /// Its targets are the chosen columns, and then those that the scan needs.
    fetched: Fetched,
    chosen: usize,
    scan: Scan,
    grouping: Grouping,
}

impl Job {
    pub(super) fn fetch(
        reader: &mut Reader<'_>,
        chunk: Chunk,
        chosen: &[(usize, Level)],
        scan: &Scan,
        grouping: &Grouping,
    ) -> Result<Self> {
        let target = |&(column, level): &(usize, Level)| {
            let field = &reader.schema().fields[column];
            let entry = &chunk.directory.columns[column];
            let layers = level.layers(field, entry)?.max(scan.fills.least_layers(field, entry)?);
            // Layers add nothing to a level that happens to be exact.
            let exact = (usize::from(field.always_exact)..layers).find(|&fewer| entry.levels[fewer].error == 0.0);
            Ok((column, exact.unwrap_or(layers)))
        };
        let mut targets = chosen.iter().map(target).collect::<Result<Vec<_>>>()?;
        scan.include(&mut targets, &chunk.directory);
        let fetched = reader.fetch_targets(chunk, targets, false)?;
        Ok(Self { fetched, chosen: chosen.len(), scan: scan.clone(), grouping: grouping.clone() })
    }

    pub(super) fn side_memory(&self) -> u64 {
        self.fetched.side_memory
    }

    pub(super) fn decode(mut self) -> Result<ChunkGroups> {
        let bases = self.add_useful_bases()?;
        let Self { fetched, chosen, scan, grouping } = self;
        let mut columns = fetched.decode(Batch::default())?.columns;
        let base_columns = columns.split_off(columns.len() - bases.len());
        let rows = scan.rows_of(&fetched.directory, &fetched.targets[..columns.len()], &columns);

        let mut pieces = Vec::new();
        let first_row = i128::from(fetched.directory.first_row);
        let place_of = |row| if grouping.clock().is_some() { rows.ticks(row) } else { Some(first_row + row as i128) };
        for run in rows.runs.iter().cloned() {
            grouping.cut(run, place_of, |start, run| {
                rows.keys.cut(run, |key, rows| pieces.push(Piece { start, key, rows }));
            });
        }
        pieces.sort_by_key(|piece| (piece.start, piece.key));

        let mut sources = Vec::new();
        for (&target, column) in fetched.targets[..chosen].iter().zip(columns) {
            let largest_errors = scan.largest_errors(target, &rows.keys);
            sources.push(Source {
                finest: Approximation::new(&scan, &rows, &fetched, target, column)?,
                base: None,
                largest_errors,
            });
        }
        for (at, column) in bases.into_iter().zip(base_columns) {
            sources[at].base = Some(Approximation::new(&scan, &rows, &fetched, (fetched.targets[at].0, 0), column)?);
        }
        Ok(ChunkGroups::Decoded(Decoded { pieces, keys: rows.keys, sources }))
    }

    /// Makes targets of the bases that know some figures better than the layers above them, as a base knows the means
    /// of its segments. Their blocks came with those layers. Returns the places of their columns among the chosen.
    fn add_useful_bases(&mut self) -> Result<Vec<usize>> {
        let schema: &Schema = &self.scan.schema;
        let mut places = Vec::new();
        for at in 0..self.chosen {
            let (column, layers) = self.fetched.targets[at];
            let error = self.fetched.directory.columns[column].levels[layers].error;
            if layers > 0 && error > 0.0 && base_adds_to(error, schema, &self.fetched, column)? {
                self.fetched.targets.push((column, 0));
                places.push(at);
            }
        }
        Ok(places)
    }
}

pub(super) enum ChunkGroups {
    /// All rows are in the one group that starts here.
    Summarised(i128, Total),
    Decoded(Decoded),
}

pub(super) struct Decoded {
    /// By group, and then by row.
    pieces: Vec<Piece>,
    keys: ChunkKeys,
    sources: Vec<Source>,
}

/// Consecutive rows of one group.
struct Piece {
    start: i128,
    /// The place of its key among those of the chunk.
    key: usize,
    rows: Range<usize>,
}

/// All that is known of one chosen column.
struct Source {
    finest: Approximation,
    base: Option<Approximation>,
    /// For each key of the chunk, a bound on the errors of its rows in `finest`.
    largest_errors: Vec<f64>,
}

impl ChunkGroups {
    /// Adds the groups to the ledger, and finishes those that start before `complete_before`.
    pub(super) fn enter<E>(
        self,
        ledger: &mut Ledger,
        complete_before: i128,
        finish: &mut dyn FnMut((GroupId, Total)) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Summarised(start, total) => ledger.add((start, None), total),
            Self::Decoded(decoded) => {
                let groups = decoded.pieces.chunk_by(|a, b| (a.start, a.key) == (b.start, b.key));
                let wanted: Vec<_> = groups.filter(|pieces| ledger.wants(&decoded.id(pieces))).collect();
                for some in wanted.chunks(TALLIES_AT_ONCE.div_ceil(decoded.sources.len().max(1))) {
                    let totals: Vec<_> = some.par_iter().map(|pieces| decoded.total(pieces)).collect();
                    for (pieces, total) in some.iter().zip(totals) {
                        // This chunk has nothing more for the intervals before the one that it has come to.
                        let before = complete_before.min(pieces[0].start);
                        std::iter::from_fn(|| ledger.pop_before(before)).try_for_each(&mut *finish)?;
                        ledger.add(decoded.id(pieces), total);
                    }
                }
            }
        }
        std::iter::from_fn(|| ledger.pop_before(complete_before)).try_for_each(finish)
    }
}

impl Decoded {
    fn id(&self, pieces: &[Piece]) -> (i128, Option<Key>) {
        (pieces[0].start, self.keys.values[pieces[0].key].clone())
    }

    fn total(&self, pieces: &[Piece]) -> Total {
        let runs: Vec<_> = pieces.iter().map(|piece| piece.rows.clone()).collect();
        let tally = |source: &Source| {
            let tally = source.finest.tally(&runs, source.largest_errors[pieces[0].key]);
            source.base.as_ref().map_or(tally, |base| tally.intersect(&base.tally(&runs, f64::INFINITY)))
        };
        Total { rows: runs.iter().map(|run| run.len() as u64).sum(), tallies: self.sources.iter().map(tally).collect() }
    }
}
