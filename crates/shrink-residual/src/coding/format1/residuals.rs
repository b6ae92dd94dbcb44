//! Format 1's residuals in lanes: interleaved rANS, under contexts of the recent and the last magnitude.
//!
//! A magnitude is about 256·log₂(1 + the zigzag code of a residual). Each step has three phases, and each ends by
//! refilling the states: tokens, the low 16 raw bits, and the other raw bits.

use super::tables::{self, TOKENS};
use crate::Result;
use crate::coding::entropy::words::Words;
use crate::coding::lanes::Transposed;
use crate::support::error::ensure;
use crate::support::simd::{self, Kernel, Vector};
use crate::support::wire::Cursor;

const MAX_CONTEXTS: usize = 128;

/// Fills `residuals`. With `classes` and their number, those take the place of the last magnitude's class.
pub(super) fn read(
    cursor: &mut Cursor,
    classes: Option<(&Transposed, usize)>,
    residuals: &mut Transposed,
) -> Result<()> {
    let settings = i32::from(cursor.byte()?);
    let contexts = Contexts { inertia: settings & 15, recent: Ladder::read(cursor)?, second: Ladder::read(cursor)? };
    let mantissa_bits = settings >> 4;
    let count = contexts.recent.count * contexts.second.count;
    let fits = (1..=MAX_CONTEXTS).contains(&count) && classes.is_none_or(|(_, count)| count == contexts.second.count);
    ensure(fits && (1..=4).contains(&mantissa_bits), "the contexts are out of range")?;
    let precision = i32::from(cursor.byte()?);
    ensure((8..=12).contains(&precision), "a table's precision is out of range")?;
    let slots = &tables::read_slots(cursor.section()?, count, precision)?;
    let bytes = cursor.section()?;
    let classes = classes.map(|(classes, _)| classes);
    simd::run(residuals.lanes(), Decoder { contexts, mantissa_bits, classes, slots, precision, bytes, residuals })
}

/// Cuts magnitudes into `count` classes: the first up to `floor`, then one for every 65536 / `gain`.
#[derive(Clone, Copy)]
struct Ladder {
    floor: i32,
    gain: i32,
    count: usize,
}

impl Ladder {
    fn read(cursor: &mut Cursor) -> Result<Self> {
        let floor = cursor.count(1 << 13)? as i32;
        let gain = cursor.count(1 << 16)? as i32;
        Ok(Self { floor, gain, count: cursor.count(MAX_CONTEXTS)? })
    }

    #[inline(always)]
    fn classes<V: Vector>(self, magnitudes: V) -> V {
        let above = magnitudes.sub(V::splat(self.floor)).max(V::splat(0));
        above.mul(V::splat(self.gain)).add(V::splat(0xffff)).shr_by(16).min(V::splat(self.count as i32 - 1))
    }
}

#[derive(Clone, Copy)]
struct Contexts {
    /// The recent magnitude moves 2^-inertia of the way to each new one.
    inertia: i32,
    recent: Ladder,
    second: Ladder,
}

#[inline(always)]
fn magnitudes<V: Vector>(codes: V) -> V {
    let capped = codes.and(V::splat(i32::MAX)).or(codes.shr_by(31).shl_by(30)).min(V::splat(1 << 30));
    capped.add(V::splat(1)).to_f32().shr_by(15).sub(V::splat(127 << 8))
}

/// The least zigzag code that each token stands for, and its number of raw bits.
#[inline(always)]
fn expand<V: Vector>(tokens: V, mantissa_bits: i32) -> (V, V) {
    let floats = tokens.shr_by(1);
    let raw_bits = floats.shr_by(mantissa_bits).sub(V::splat(1)).max(V::splat(0));
    let sizes = floats.sub(raw_bits.shl_by(mantissa_bits)).shl(raw_bits);
    (sizes.add(sizes).or(tokens.and(V::splat(1))), raw_bits)
}

struct Decoder<'a> {
    contexts: Contexts,
    mantissa_bits: i32,
    classes: Option<&'a Transposed>,
    slots: &'a [i32],
    precision: i32,
    bytes: &'a [u8],
    residuals: &'a mut Transposed,
}

impl Kernel for Decoder<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Result<()> {
        let Self { contexts, slots, precision, .. } = self;
        let zero = V::splat(0);
        let sixteen = V::splat(16);
        let words = Words::new(self.bytes);
        let mut states = [zero; GROUPS];
        let mut position = words.start(&mut states);
        let mut recent = [V::splat(contexts.recent.floor); GROUPS];
        let mut last = [zero; GROUPS];
        let classes = self.classes.map(Transposed::steps::<GROUPS>);
        for (step, out) in self.residuals.steps_mut::<GROUPS>().iter_mut().enumerate() {
            let mut window = words.window(position);
            let mut entries = [zero; GROUPS];
            for group in 0..GROUPS {
                let second = match classes {
                    Some(classes) => V::load(&classes[step][group]),
                    None => contexts.second.classes(last[group]),
                };
                let first = contexts.recent.classes(recent[group]);
                let context = first.mul(V::splat(contexts.second.count as i32)).add(second);
                let slot = states[group].and(V::splat((1 << precision) - 1));
                entries[group] = context.shl_by(precision).or(slot).look_up(slots);
            }
            for group in 0..GROUPS {
                let rest = states[group].shr_by(precision);
                let place = entries[group].shr_by(8).and(V::splat(0xfff));
                states[group] = window.refill(rest.mul(entries[group].shr_by(20)).add(rest.add(place)));
            }
            let mut codes = [zero; GROUPS];
            let mut high_counts = [zero; GROUPS];
            let mut has_high = zero;
            for group in 0..GROUPS {
                let (least, counts) = expand(entries[group].and(V::splat(TOKENS as i32 - 1)), self.mantissa_bits);
                let bits = window.take_bits(&mut states[group], counts.min(sixteen));
                codes[group] = least.or(bits.add(bits));
                high_counts[group] = counts.sub(counts.min(sixteen));
                has_high = has_high.or(high_counts[group]);
            }
            if has_high.any() {
                for group in 0..GROUPS {
                    let bits = window.take_bits(&mut states[group], high_counts[group]);
                    codes[group] = codes[group].or(bits.shl_by(17));
                }
            }
            for group in 0..GROUPS {
                last[group] = magnitudes(codes[group]);
                let pull = last[group].sub(recent[group]).shr_signed(V::splat(contexts.inertia));
                recent[group] = recent[group].add(pull);
                out[group] = codes[group].unzigzag().row();
            }
            position += window.used();
        }
        words.finish(position, &states)
    }
}
