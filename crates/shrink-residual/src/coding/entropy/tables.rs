//! Token frequencies for each context.
//!
//! A count is known only to within its square root, so the square root is what is stored, and coarsely.

use super::adaptive::{Decoder, Encoder, IntegerModel};
use super::token::TOKENS;
use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::bit_length;
use crate::support::wire::{Cursor, Put};

pub(super) type Counts = [u32; TOKENS];

const MAX_ROOT: i64 = 1 << 16;
const LENGTH_CONTEXT: usize = 11;

pub(super) struct Tables {
    /// Each context's frequencies sum to 2^precision.
    pub(super) precision: i32,
    /// For each context, up to its last token that occurs.
    roots: Vec<Vec<i64>>,
}

impl Tables {
    pub(super) fn new(counts: &[Counts]) -> Self {
        let roots = counts.iter().map(|counts| {
            let length = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
            counts[..length].iter().map(|&count| ((f64::from(count) * 0.4).sqrt() + 0.5) as i64).collect()
        });
        let roots: Vec<Vec<i64>> = roots.collect();
        // The decoder's slots should stay in the second-level cache.
        let precision = match roots.iter().filter(|roots| !roots.is_empty()).count() {
            0..=10 => 12,
            11..=30 => 11,
            _ => 10,
        };
        Self { precision, roots }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let (mut encoder, mut model) = (Encoder::default(), IntegerModel::new(LENGTH_CONTEXT + 1));
        let mut last_length = 0;
        for roots in &self.roots {
            model.encode(&mut encoder, LENGTH_CONTEXT, roots.len() as i64 - last_length);
            last_length = roots.len() as i64;
            for (token, &root) in roots.iter().enumerate() {
                let (expected, context) = expect(&roots[..token]);
                model.encode(&mut encoder, context, root - expected);
            }
        }
        out.push(self.precision as u8);
        out.put_section(&encoder.finish());
    }

    pub(super) fn read(cursor: &mut Cursor, contexts: usize) -> Result<Self> {
        let precision = i32::from(cursor.byte()?);
        ensure((8..=12).contains(&precision), "a table's precision is out of range")?;
        let (mut decoder, mut model) = (Decoder::new(cursor.section()?), IntegerModel::new(LENGTH_CONTEXT + 1));
        let mut length = 0i64;
        let tables = (0..contexts).map(|_| {
            length = length.wrapping_add(model.decode(&mut decoder, LENGTH_CONTEXT));
            ensure((0..=TOKENS as i64).contains(&length), "a table has too many tokens")?;
            let mut roots = Vec::with_capacity(length as usize);
            for _ in 0..length {
                let (expected, context) = expect(&roots);
                let root = expected.wrapping_add(model.decode(&mut decoder, context));
                ensure((0..=MAX_ROOT).contains(&root), "a frequency is out of range")?;
                roots.push(root);
            }
            Ok(roots)
        });
        Ok(Self { precision, roots: tables.collect::<Result<_>>()? })
    }

    /// For the encoder: `frequency << 16 | first slot` for each token of `context`.
    pub(super) fn codes(&self, context: usize) -> [i32; TOKENS] {
        let mut next_slot = 0;
        self.frequencies(context).map(|frequency| {
            next_slot += frequency;
            (frequency << 16 | (next_slot - frequency)) as i32
        })
    }

    /// For the decoder: `(frequency - 1) << 20 | place among the token's slots << 8 | token`, for every slot.
    pub(super) fn slots(&self) -> Buffer<i32> {
        let mut slots = Buffer::new(self.roots.len() << self.precision);
        for (context, mut rest) in slots.chunks_mut(1 << self.precision).enumerate() {
            for (token, frequency) in (0..).zip(self.frequencies(context)) {
                let own;
                (own, rest) = rest.split_at_mut(frequency as usize);
                let first = frequency.wrapping_sub(1) << 20 | token;
                own.iter_mut().enumerate().for_each(|(place, slot)| *slot = (first | (place as u32) << 8) as i32);
            }
            rest.fill(0);
        }
        slots
    }

    fn frequencies(&self, context: usize) -> Counts {
        let (roots, slots) = (&self.roots[context], 1 << self.precision);
        let present = || (0..roots.len()).filter(|&token| roots[token] > 0);
        // One slot for each token is held back, so that rounding up cannot overdraw.
        let (total, budget) =
            (roots.iter().map(|root| root * root).sum::<i64>(), i64::from(slots) - present().count() as i64);
        let mut frequencies = [0; TOKENS];
        present()
            .for_each(|token| frequencies[token] = ((roots[token].pow(2) * budget + total / 2) / total).max(1) as u32);
        let used: u32 = frequencies.iter().sum();
        present().for_each(|token| frequencies[token] = frequencies[token] * slots / used);
        let spare = slots - frequencies.iter().sum::<u32>();
        present().take(spare as usize).for_each(|token| frequencies[token] += 1);
        frequencies
    }
}

/// The next root is expected to equal the last one of the same sign; the context is that root's bit length.
fn expect(earlier: &[i64]) -> (i64, usize) {
    match *earlier {
        [] => (0, 10),
        [.., root, _] | [root] => (root, (bit_length(root as u64) as usize).min(9)),
    }
}
