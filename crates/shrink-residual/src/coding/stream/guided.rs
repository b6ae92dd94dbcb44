//! Values coded as their distance from guesses that the decoder also has.
//!
//! The bytes are a dictionary, which may be empty, and a stream of misses. With a dictionary, a miss counts ranks.

use crate::Result;
use crate::support::error::ensure;
use crate::support::wire::Cursor;

/// A table of every guess's rank is made where it has at most this many entries for each guess.
const MOST_TABLE_ENTRIES_PER_GUESS: u64 = 8;

pub(crate) fn read(cursor: &mut Cursor, guesses: &[i64], out: &mut [i64]) -> Result<()> {
    let count = cursor.count(out.len())?;
    let entries = super::read(cursor, count)?;
    ensure(entries.is_sorted(), "a dictionary is out of order")?;
    super::read_into(cursor, out)?;
    let Some(ranks) = NearestRanks::new(&entries, guesses.len()) else {
        out.iter_mut().zip(guesses).for_each(|(miss, guess)| *miss = miss.wrapping_add(*guess));
        return Ok(());
    };
    for (miss, &guess) in out.iter_mut().zip(guesses) {
        // A damaged rank gives the last entry.
        *miss = entries[(miss.wrapping_add(ranks.of(guess)) as usize).min(entries.len() - 1)];
    }
    Ok(())
}

/// Replaces each guess by the rank of the nearest entry, the lower of two. Without entries it changes nothing.
pub(crate) fn to_nearest_ranks(entries: &[i64], guesses: &mut [i64]) {
    if let Some(ranks) = NearestRanks::new(entries, guesses.len()) {
        guesses.iter_mut().for_each(|guess| *guess = ranks.of(*guess));
    }
}

struct NearestRanks {
    least: i64,
    greatest: i64,
    /// For each entry but the last, the greatest integer that is nearest to it.
    limits: Vec<i64>,
    /// The rank of every integer from `least` to `greatest`, or nothing if those are too many.
    table: Vec<u32>,
}

impl NearestRanks {
    /// For so many `guesses`. None without entries.
    fn new(entries: &[i64], guesses: usize) -> Option<Self> {
        debug_assert!(entries.is_sorted());
        let (&least, &greatest) = entries.first().zip(entries.last())?;
        let last_nearest = |pair: &[i64]| pair[0].wrapping_add_unsigned(pair[1].abs_diff(pair[0]) / 2);
        let limits: Vec<i64> = entries.windows(2).map(last_nearest).collect();
        let mut table = Vec::new();
        if greatest.abs_diff(least) <= MOST_TABLE_ENTRIES_PER_GUESS * guesses as u64 {
            table.reserve_exact(greatest.abs_diff(least) as usize + 1);
            for (limit, rank) in limits.iter().chain([&greatest]).zip(0..) {
                table.resize(limit.abs_diff(least) as usize + 1, rank);
            }
        }
        Some(Self { least, greatest, limits, table })
    }

    #[inline(always)]
    fn of(&self, guess: i64) -> i64 {
        let offset = guess.max(self.least).min(self.greatest).wrapping_sub(self.least) as usize;
        self.table
            .get(offset)
            .map_or_else(|| self.limits.partition_point(|&limit| limit < guess) as i64, |&rank| rank.into())
    }
}
