//! Token frequencies for each context: how they are stored, and the lookup tables made from them.
//!
//! A count is known only to within its square root, so the square root is what is stored, and coarsely. The roots are
//! in an adaptive Exp-Golomb code. An arithmetic coder would save a tenth of their bytes, and take as long to read as
//! 20,000 residuals.

use super::bits::{BitReader, BitWriter};
use super::token::{self, MAX_TOKENS};
use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::simd::{self, WIDTH};
use crate::support::wire::{Cursor, Put, unzigzag, zigzag};

/// The width of a frequency, a place and a first slot inside a table's entry.
pub(super) const FIELD_BITS: i32 = 11;
pub(super) const FIELD_MASK: i32 = (1 << FIELD_BITS) - 1;

const MAX_ROOT: u32 = 4095;
/// A root is that of this share of the count. Finer roots cost more to store than they save.
const ROOT_SCALE: f32 = 0.4;
/// No Exp-Golomb code of a root's difference starts with more zeros than this.
const MAX_ZEROS: u32 = 14;
/// After these roots comes a count of further zeros, since cells that are wide leave most small tokens unused.
const GAP: [u32; 3] = [0; 3];

pub(crate) struct Tables {
    /// For each context, up to its last token that occurs.
    roots: Vec<Vec<u32>>,
}

impl Tables {
    /// `counts` has a row of `row_length` tokens for each context.
    pub(crate) fn new(counts: &[u32], row_length: usize) -> Self {
        debug_assert!(row_length <= MAX_TOKENS);
        let roots_of = |counts: &[u32]| {
            let length = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
            let greatest = counts.iter().copied().max().unwrap_or(0) as f32;
            let scale = ROOT_SCALE.min((MAX_ROOT - 1).pow(2) as f32 / greatest);
            let root = |&count: &u32| (((count as f32 * scale).sqrt() + 0.5) as u32).max(count.min(1));
            counts[..length].iter().map(root).collect()
        };
        Self { roots: counts.chunks(row_length).map(roots_of).collect() }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let numbers: usize = self.roots.iter().map(|roots| roots.len() + 1).sum();
        let mut room = BitWriter::room(numbers * 4 * MAX_ZEROS as usize);
        let mut bits = BitWriter::new(&mut room);
        let mut lengths = Golomb::default();
        let mut gaps = Golomb::default();
        let mut last_length = 0;
        for roots in &self.roots {
            lengths.put(&mut bits, roots.len() as i64 - last_length);
            last_length = roots.len() as i64;
            let mut differences = Golomb::default();
            let mut token = 0;
            while token < roots.len() {
                if roots[..token].ends_with(&GAP) {
                    let unused = roots[token..].iter().take_while(|&&root| root == 0).count();
                    gaps.put(&mut bits, unused as i64);
                    token += unused;
                }
                differences.put(&mut bits, i64::from(roots[token]) - expected_root(&roots[..token]));
                token += 1;
            }
        }
        out.put_section(bits.finish());
    }

    pub(super) fn read(cursor: &mut Cursor, contexts: usize, most_tokens: usize) -> Result<Self> {
        let mut bits = BitReader::new(cursor.section()?);
        let mut tables = Vec::with_capacity(contexts);
        let mut lengths = Golomb::default();
        let mut gaps = Golomb::default();
        let mut length = 0;
        for _ in 0..contexts {
            length += lengths.take(&mut bits);
            ensure((0..=most_tokens as i64).contains(&length), "a table has too many tokens")?;
            let mut roots = Vec::with_capacity(length as usize);
            let mut differences = Golomb::default();
            while roots.len() < length as usize {
                if roots.ends_with(&GAP) {
                    let unused = gaps.take(&mut bits);
                    ensure((0..length - roots.len() as i64).contains(&unused), "a table's gap is out of range")?;
                    roots.resize(roots.len() + unused as usize, 0);
                }
                let root = expected_root(&roots) + differences.take(&mut bits);
                ensure((0..=MAX_ROOT.into()).contains(&root), "a frequency is out of range")?;
                roots.push(root as u32);
            }
            tables.push(roots);
        }
        Ok(Self { roots: tables })
    }

    /// For the encoder, each context's and token's `raw bits << 22 | first slot << 11 | frequency − 1`.
    pub(super) fn codes(&self, precision: i32, mantissa_bits: i32) -> Vec<Vec<i32>> {
        let codes_of = |roots: &Vec<u32>| {
            let mut codes = vec![0; roots.len()];
            share_slots(roots, precision, |token, first_slot, frequency| {
                let (_, raw_bits) = token::parts(token, mantissa_bits);
                codes[token] = (raw_bits << FIELD_BITS | first_slot as i32) << FIELD_BITS | (frequency as i32 - 1);
            });
            codes
        };
        self.roots.iter().map(codes_of).collect()
    }

    /// For the decoder, each context's and slot's `head << 27 | raw bits << 22 | place << 11 | frequency − 1`, where
    /// the place is the slot's among its token's.
    pub(super) fn slots(&self, precision: i32, mantissa_bits: i32) -> Buffer<i32> {
        // Slots are written a vector at a time, and what runs over a token's end is written over by the next.
        let mut buffer = Buffer::new((self.roots.len() << precision) + WIDTH);
        let slots = &mut *buffer;
        simd::widest(
            #[inline(always)]
            || {
                for (context, roots) in self.roots.iter().enumerate() {
                    let table = &mut slots[context << precision..][..(1 << precision) + WIDTH];
                    if roots.iter().all(|&root| root == 0) {
                        table.fill(0);
                    }
                    share_slots(
                        roots,
                        precision,
                        #[inline(always)]
                        |token, first_slot, frequency| {
                            let (head, raw_bits) = token::parts(token, mantissa_bits);
                            let first = head << 27 | raw_bits << (2 * FIELD_BITS) | (frequency as i32 - 1);
                            let mut entries: [i32; WIDTH] =
                                std::array::from_fn(|place| first | (place as i32) << FIELD_BITS);
                            for slots in table[first_slot..][..frequency.next_multiple_of(WIDTH)].as_chunks_mut().0 {
                                *slots = entries;
                                entries = entries.map(|entry| entry.wrapping_add((WIDTH as i32) << FIELD_BITS));
                            }
                        },
                    );
                }
            },
        );
        buffer
    }
}

/// The root of the last token of the same sign, or else of the only one.
#[inline(always)]
fn expected_root(earlier: &[u32]) -> i64 {
    match *earlier {
        [] => 0,
        [.., root, _] | [root] => root.into(),
    }
}

/// Calls `visit` with each token that occurs, its first slot and its number of slots.
///
/// Every such token gets one slot. The others go to the tokens whose share is more than one, in proportion to that
/// excess. Rounding the running sum, and not each share, makes them add up exactly.
#[inline(always)]
fn share_slots(roots: &[u32], precision: i32, mut visit: impl FnMut(usize, usize, usize)) {
    let weight = |root: u32| u64::from(root * root);
    let total_weight: u64 = roots.iter().map(|&root| weight(root)).sum();
    let excess = |root: u32| (weight(root) << precision).saturating_sub(total_weight);
    // There are more slots than tokens, so this is not zero if any token occurs.
    let total_excess: u64 = roots.iter().map(|&root| excess(root)).sum();
    let spare_slots = (1 << precision) - roots.iter().filter(|&&root| root > 0).count() as u64;
    let mut excess_so_far = 0;
    let mut spare_given = 0;
    let mut next_slot = 0;
    for (token, &root) in roots.iter().enumerate().filter(|&(_, &root)| root > 0) {
        excess_so_far += excess(root);
        let spare_so_far = (excess_so_far * spare_slots + total_excess / 2) / total_excess;
        let frequency = 1 + (spare_so_far - spare_given) as usize;
        visit(token, next_slot, frequency);
        spare_given = spare_so_far;
        next_slot += frequency;
    }
}

/// An Exp-Golomb code for signed numbers, whose order follows their recent size.
struct Golomb {
    /// About four times the mean of the recent zigzag codes.
    recent: u64,
}

impl Default for Golomb {
    fn default() -> Self {
        Self { recent: 32 }
    }
}

impl Golomb {
    #[inline(always)]
    fn order(&self) -> u32 {
        ((self.recent / 4) | 1).ilog2()
    }

    #[inline(always)]
    fn learn(&mut self, code: u64) {
        self.recent = self.recent / 2 + 2 * code;
    }

    fn put(&mut self, bits: &mut BitWriter, number: i64) {
        let code = zigzag(number);
        let shifted = code + (1 << self.order());
        let zeros = shifted.ilog2() - self.order();
        debug_assert!(zeros <= MAX_ZEROS);
        bits.put((shifted << 1 | 1) << zeros, zeros + 1 + shifted.ilog2());
        self.learn(code);
    }

    #[inline(always)]
    fn take(&mut self, bits: &mut BitReader) -> i64 {
        let window = bits.peek();
        // Zeros past the end make the longest code, and so a number that the caller refuses.
        let zeros = window.trailing_zeros().min(MAX_ZEROS);
        let length = zeros + self.order();
        let code = (window >> (zeros + 1) & ((1 << length) - 1) | 1 << length) - (1 << self.order());
        bits.skip(zeros + 1 + length);
        self.learn(code);
        unzigzag(code)
    }
}
