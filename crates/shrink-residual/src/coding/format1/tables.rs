//! Format 1's token frequencies, stored as the square roots of the counts.

use crate::Result;
use crate::coding::entropy::adaptive::Decoder;
use crate::coding::entropy::integers::IntegerModel;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::bit_length;

/// Tokens stay below this.
pub(super) const TOKENS: usize = 128;
const MAX_ROOT: i64 = 1 << 16;
const FIRST_ROOT_CONTEXT: usize = 10;
const LENGTH_CONTEXT: usize = 11;

/// For each of the 2^`precision` slots of each context: `(frequency − 1) << 20 | place among the token's << 8 | token`.
pub(super) fn read_slots(bytes: &[u8], contexts: usize, precision: i32) -> Result<Buffer<i32>> {
    let mut decoder = Decoder::new(bytes);
    let mut model = IntegerModel::new(LENGTH_CONTEXT + 1);
    let mut slots = Buffer::new(contexts << precision);
    let mut length = 0i64;
    for mut rest in slots.chunks_mut(1 << precision) {
        length = length.wrapping_add(model.decode(&mut decoder, LENGTH_CONTEXT));
        ensure((0..=TOKENS as i64).contains(&length), "a table has too many tokens")?;
        let roots = read_roots(&mut model, &mut decoder, length as usize)?;
        for (token, frequency) in (0..).zip(frequencies(&roots, 1 << precision)) {
            let own;
            (own, rest) = rest.split_at_mut(frequency as usize);
            let first = frequency.wrapping_sub(1) << 20 | token;
            own.iter_mut().enumerate().for_each(|(place, slot)| *slot = (first | (place as u32) << 8) as i32);
        }
        rest.fill(0);
    }
    Ok(slots)
}

fn read_roots(model: &mut IntegerModel, decoder: &mut Decoder, length: usize) -> Result<Vec<i64>> {
    let mut roots = Vec::with_capacity(length);
    for _ in 0..length {
        // A root is expected to equal that of the last token of the same sign.
        let (expected, context) = match *roots {
            [] => (0i64, FIRST_ROOT_CONTEXT),
            [.., root, _] | [root] => (root, (bit_length(root as u64) as usize).min(FIRST_ROOT_CONTEXT - 1)),
        };
        let root = expected.wrapping_add(model.decode(decoder, context));
        ensure((0..=MAX_ROOT).contains(&root), "a frequency is out of range")?;
        roots.push(root);
    }
    Ok(roots)
}

fn frequencies(roots: &[i64], slots: u32) -> [u32; TOKENS] {
    let present = || (0..roots.len()).filter(|&token| roots[token] > 0);
    let total: i64 = roots.iter().map(|root| root * root).sum();
    // One slot for each token is held back, so that rounding up cannot overdraw.
    let budget = i64::from(slots) - present().count() as i64;
    let mut frequencies = [0; TOKENS];
    present().for_each(|token| frequencies[token] = ((roots[token].pow(2) * budget + total / 2) / total).max(1) as u32);
    let used: u32 = frequencies.iter().sum();
    present().for_each(|token| frequencies[token] = frequencies[token] * slots / used);
    let spare = slots - frequencies.iter().sum::<u32>();
    present().take(spare as usize).for_each(|token| frequencies[token] += 1);
    frequencies
}
