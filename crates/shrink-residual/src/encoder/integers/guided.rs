//! Whether guesses from other columns pay, and coding against them.

use super::stream::Writer;
use super::{Dictionary, Effort, choose_predictor, direct, encode_integers, runs, write_sorted};
use crate::coding::stream::guided::to_nearest_ranks;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::wire::Put;

/// Bits a value that guesses must save, since reading then takes the time to make them.
const LEAST_SAVING: f32 = 0.1;
/// Misses of these many bits are plain noise, in which no transform would find anything.
const NOISE_BITS: std::ops::Range<f32> = 1.0..20.0;

/// Returns false, and writes nothing, unless the guesses pay.
pub(crate) fn write_guided(values: &[i64], mut guesses: Buffer<i64>, out: &mut Vec<u8>) -> bool {
    let dictionary = Dictionary::paying(values, Extent::of(values));
    let ranks = dictionary.as_ref().map(|dictionary| dictionary.ranks(values));
    let entries = dictionary.map(|dictionary| dictionary.entries).unwrap_or_default();
    let symbols = ranks.as_deref().unwrap_or(values);
    to_nearest_ranks(&entries, &mut guesses);
    let mut misses = guesses;
    misses.iter_mut().zip(symbols).for_each(|(guess, symbol)| *guess = symbol.wrapping_sub(*guess));

    let plan = choose_predictor(&misses, Effort::Full);
    let saving = choose_predictor(symbols, Effort::Full).bits - plan.bits;
    if saving < LEAST_SAVING {
        return false;
    }
    let start = out.len();
    out.put_count(entries.len());
    write_sorted(&entries, out);
    if NOISE_BITS.contains(&plan.bits) {
        direct::write(Writer::new(Effort::Full).inner(), &misses, Extent::of(&misses), &plan, out);
    } else {
        super::write(&misses, out);
    }
    // Estimates know nothing of runs.
    if runs::promise(values) != runs::Promise::None && encode_integers(values).len() <= out.len() - start {
        out.truncate(start);
    }
    out.len() > start
}
