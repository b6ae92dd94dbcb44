//! Values coded as their distance from guesses that the decoder also has.

use super::ranks::{Dictionary, look_up};
use super::{Writer, direct, runs};
use crate::Result;
use crate::coding::entropy::Effort;
use crate::coding::predict::search;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::extent::Extent;
use crate::support::wire::{Cursor, Put};

/// Bits a value that guesses must save, since reading then takes the time to make them.
const LEAST_SAVING: f32 = 0.1;

/// Returns false, and writes nothing, unless the guesses pay.
pub(crate) fn write(values: &[i64], mut guesses: Buffer<i64>, out: &mut Vec<u8>) -> bool {
    let dictionary = Dictionary::paying(values, Extent::of(values));
    let ranks = dictionary.as_ref().map(|dictionary| dictionary.ranks(values));
    let entries = dictionary.map(|dictionary| dictionary.entries).unwrap_or_default();
    let symbols = ranks.as_deref().unwrap_or(values);
    to_ranks(&entries, &mut guesses);
    let mut misses = guesses;
    misses.iter_mut().zip(symbols).for_each(|(guess, symbol)| *guess = symbol.wrapping_sub(*guess));

    let plan = search::choose(&misses, Effort::Full);
    let saving = search::choose(symbols, Effort::Full).bits - plan.bits;
    if saving < LEAST_SAVING {
        return false;
    }
    let start = out.len();
    out.put_count(entries.len());
    super::write_sorted(&entries, out);
    if (1.0..20.0).contains(&plan.bits) {
        direct::write(Writer { effort: Effort::Full, depth: 1 }, &misses, Extent::of(&misses), &plan, out);
    } else {
        super::write(&misses, out);
    }
    // Estimates know nothing of runs.
    if runs::promise(values) != runs::Promise::None && super::encode_integers(values).len() <= out.len() - start {
        out.truncate(start);
    }
    out.len() > start
}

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
        to_ranks(&entries, &mut ranks);
        add(&ranks);
        look_up(&entries, out);
    }
    Ok(())
}

/// Replaces each guess by the rank of the nearest entry, the lower of two. Without entries it changes nothing.
fn to_ranks(entries: &[i64], guesses: &mut [i64]) {
    let (Some(&least), Some(&greatest)) = (entries.first(), entries.last()) else { return };
    let last_nearest = |pair: &[i64]| pair[0].wrapping_add_unsigned(pair[1].abs_diff(pair[0]) / 2);
    let limits: Vec<i64> = entries.windows(2).map(last_nearest).collect();
    if greatest.abs_diff(least) > 8 * guesses.len() as u64 {
        return guesses.iter_mut().for_each(|guess| *guess = limits.partition_point(|limit| limit < guess) as i64);
    }
    let mut ranks = Vec::with_capacity(greatest.abs_diff(least) as usize + 1);
    for (limit, rank) in limits.iter().chain([&greatest]).zip(0u32..) {
        ranks.resize(limit.abs_diff(least) as usize + 1, rank);
    }
    guesses
        .iter_mut()
        .for_each(|guess| *guess = ranks[(*guess).clamp(least, greatest).abs_diff(least) as usize].into());
}
