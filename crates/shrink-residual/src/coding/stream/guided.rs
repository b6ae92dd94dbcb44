//! Values coded as their distance from guesses that the decoder also has.
//!
//! The bytes are a dictionary, which may be empty, and a stream of misses. With a dictionary, a miss counts ranks.

use crate::Result;
use crate::coding::indices::look_up;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::wire::Cursor;

/// A table of every guess's rank is made where it has at most this many entries for each guess.
const MOST_TABLE_ENTRIES_PER_GUESS: u64 = 8;

pub(crate) fn read(cursor: &mut Cursor, guesses: &[i64], out: &mut [i64]) -> Result<()> {
    let count = cursor.count(out.len())?;
    let entries = super::read(cursor, count)?;
    ensure(entries.is_sorted(), "a dictionary is out of order")?;
    super::read_into(cursor, out)?;
    let mut add =
        |guesses: &[i64]| out.iter_mut().zip(guesses).for_each(|(miss, guess)| *miss = miss.wrapping_add(*guess));
    if count == 0 {
        add(guesses);
    } else {
        let mut ranks = Buffer::filled_from(guesses.iter().copied());
        to_nearest_ranks(&entries, &mut ranks);
        add(&ranks);
        look_up(&entries, out);
    }
    Ok(())
}

/// Replaces each guess by the rank of the nearest entry, the lower of two. Without entries it changes nothing.
pub(crate) fn to_nearest_ranks(entries: &[i64], guesses: &mut [i64]) {
    debug_assert!(entries.is_sorted());
    let (Some(&least), Some(&greatest)) = (entries.first(), entries.last()) else { return };
    let last_nearest = |pair: &[i64]| pair[0].wrapping_add_unsigned(pair[1].abs_diff(pair[0]) / 2);
    let limits: Vec<i64> = entries.windows(2).map(last_nearest).collect();
    if greatest.abs_diff(least) > MOST_TABLE_ENTRIES_PER_GUESS * guesses.len() as u64 {
        return guesses.iter_mut().for_each(|guess| *guess = limits.partition_point(|limit| limit < guess) as i64);
    }
    let mut ranks = Vec::with_capacity(greatest.abs_diff(least) as usize + 1);
    for (limit, rank) in limits.iter().chain([&greatest]).zip(0u32..) {
        ranks.resize(limit.abs_diff(least) as usize + 1, rank);
    }
    for guess in guesses {
        *guess = ranks[(*guess).max(least).min(greatest).wrapping_sub(least) as usize].into();
    }
}
