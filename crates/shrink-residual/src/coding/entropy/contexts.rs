//! Which table codes a residual, judged by the residuals before it in its lane.
//!
//! A residual's *level* is the logarithm of its size, on a scale of 16 steps. The bits of an f32 serve as that
//! logarithm, so a level costs one conversion. A context is made of up to four things:
//!
//! - the *recent* level, a moving average, which follows the size of the noise;
//! - the *held* level, that of the last residual that was not zero;
//! - that residual's sign;
//! - whether the very last residual was zero.
//!
//! The last three tell apart the flat stretches, flickers and edges of signals that switch. They cost time, so a
//! stream that does without them skips their code.

use super::Classes;
use super::token::tokens_of;
use crate::Result;
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Kernel, Row, Vector};
use crate::support::wire::Cursor;

/// With the caller's classes. A context's number fits a signed byte.
pub(crate) const MAX_CONTEXTS: usize = 128;
pub(crate) const STEPS: usize = 16;

/// Where the levels' 16 steps lie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The size at which the first step starts, in half octaves from one half. Under 64.
    pub(crate) floor: i32,
    /// A step is 2^coarseness eighths of an octave. Under 4.
    pub(crate) coarseness: i32,
}

impl Scale {
    /// A level shifted right by this is its step.
    #[inline(always)]
    pub(crate) fn shift(self) -> i32 {
        20 + self.coarseness
    }

    /// The floor, as the bits of an f32.
    #[inline(always)]
    pub(crate) fn floor_bits(self) -> i32 {
        0.5f32.to_bits() as i32 + (self.floor << 22)
    }

    #[inline(always)]
    pub(crate) fn top(self) -> i32 {
        ((STEPS as i32) << self.shift()) - 1
    }

    #[inline(always)]
    fn levels<V: Vector>(self, residuals: V) -> V {
        let size_bits = residuals.to_f32().and(V::splat(i32::MAX));
        size_bits.sub(V::splat(self.floor_bits())).max(V::splat(0)).min(V::splat(self.top()))
    }
}

/// Groups the steps into classes. Bit *i* says that step *i* + 1 starts a new class, and the top bit is clear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cuts(pub(crate) u16);

impl Cuts {
    pub(crate) fn classes(self) -> usize {
        self.0.count_ones() as usize + 1
    }

    /// Each step's class, times `stride`.
    fn table(self, stride: usize) -> [u8; STEPS] {
        std::array::from_fn(|step| ((self.0 & ((1 << step) - 1)).count_ones() as usize * stride) as u8)
    }
}

/// A context's number has these as its digits, from the lowest: recent class, held class, sign, zero, caller's class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contexts {
    pub(crate) scale: Scale,
    /// The step at which the recent level starts.
    pub(crate) first_step: i32,
    /// The recent level moves 2^-inertia of the way to each new one. Under 16.
    pub(crate) inertia: i32,
    pub(crate) recent: Cuts,
    pub(crate) held: Cuts,
    pub(crate) by_sign: bool,
    pub(crate) by_zero: bool,
}

impl Contexts {
    /// How many values each digit has, but for the caller's class.
    pub(crate) fn digits(&self) -> [usize; 4] {
        [self.recent.classes(), self.held.classes(), 1 + usize::from(self.by_sign), 1 + usize::from(self.by_zero)]
    }

    /// For each of the caller's classes.
    pub(crate) fn count(&self) -> usize {
        self.digits().iter().product()
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.push((self.scale.floor | self.scale.coarseness << 6) as u8);
        out.push((self.first_step | self.inertia << 4) as u8);
        out.extend((self.recent.0 | u16::from(self.by_zero) << 15).to_le_bytes());
        out.extend((self.held.0 | u16::from(self.by_sign) << 15).to_le_bytes());
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self> {
        let scale = i32::from(cursor.byte()?);
        let start = i32::from(cursor.byte()?);
        let recent = u16::from_le_bytes([cursor.byte()?, cursor.byte()?]);
        let held = u16::from_le_bytes([cursor.byte()?, cursor.byte()?]);
        Ok(Self {
            scale: Scale { floor: scale & 63, coarseness: scale >> 6 },
            first_step: start & 15,
            inertia: start >> 4,
            recent: Cuts(recent & 0x7fff),
            held: Cuts(held & 0x7fff),
            by_sign: held >> 15 == 1,
            by_zero: recent >> 15 == 1,
        })
    }
}

/// Follows the contexts of all lanes from step to step.
pub(super) struct Tracker<V, const GROUPS: usize> {
    scale: Scale,
    inertia: i32,
    recent_table: [u8; STEPS],
    held_table: [u8; STEPS],
    /// What a digit of 1 adds to a context's number; 0 for a digit that is not used.
    sign_stride: i32,
    zero_stride: i32,
    class_stride: i32,
    is_recent_alone: bool,
    recent: [V; GROUPS],
    /// The held class and the sign, with their strides.
    held: [V; GROUPS],
    /// The contexts of the coming step, without the caller's class.
    next: [V; GROUPS],
}

impl<V: Vector, const GROUPS: usize> Tracker<V, GROUPS> {
    #[inline(always)]
    pub(super) fn new(contexts: &Contexts) -> Self {
        debug_assert!(contexts.count() <= MAX_CONTEXTS);
        let [recent, held, sign, zero] = contexts.digits();
        let recent_table = contexts.recent.table(1);
        Self {
            scale: contexts.scale,
            inertia: contexts.inertia,
            recent_table,
            held_table: contexts.held.table(recent),
            sign_stride: (recent * held * (sign - 1)) as i32,
            zero_stride: (recent * held * sign * (zero - 1)) as i32,
            class_stride: contexts.count() as i32,
            is_recent_alone: contexts.count() == recent,
            recent: [V::splat(contexts.first_step << contexts.scale.shift()); GROUPS],
            held: [V::splat(0); GROUPS],
            next: [V::splat(recent_table[contexts.first_step as usize].into()); GROUPS],
        }
    }

    /// The contexts of the coming step.
    #[inline(always)]
    pub(super) fn contexts(&self, classes: Option<&[Row; GROUPS]>) -> [V; GROUPS] {
        let mut contexts = self.next;
        if let Some(classes) = classes {
            for group in 0..GROUPS {
                let class = V::load(&classes[group]).and(V::splat((1 << Classes::BITS) - 1));
                contexts[group] = contexts[group].add(class.mul(V::splat(self.class_stride)));
            }
        }
        contexts
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, residuals: &[V; GROUPS]) {
        let shift = self.scale.shift();
        let mut levels = *residuals;
        for group in 0..GROUPS {
            levels[group] = self.scale.levels(residuals[group]);
            let pull = levels[group].sub(self.recent[group]).shr_signed(V::splat(self.inertia));
            self.recent[group] = self.recent[group].add(pull);
            self.next[group] = self.recent[group].shr_by(shift).look_up_small(&self.recent_table);
        }
        if self.is_recent_alone {
            return;
        }
        for group in 0..GROUPS {
            let is_zero = residuals[group].equals(V::splat(0));
            let sign = residuals[group].shr_signed(V::splat(31)).and(V::splat(self.sign_stride));
            let fresh = levels[group].shr_by(shift).look_up_small(&self.held_table).add(sign);
            self.held[group] = is_zero.select(self.held[group], fresh);
            self.next[group] = self.next[group].add(self.held[group].add(is_zero.and(V::splat(self.zero_stride))));
        }
    }
}

/// `context · row_length + token` for each residual. Every token is under `row_length`.
pub(crate) fn symbols(
    residuals: &Transposed,
    classes: Option<Classes>,
    contexts: &Contexts,
    mantissa_bits: i32,
    row_length: usize,
) -> Transposed {
    let classes = classes.map(|classes| classes.of_rows);
    simd::run(residuals.lanes(), Labeller { residuals, classes, contexts, mantissa_bits, row_length })
}

struct Labeller<'a> {
    residuals: &'a Transposed,
    classes: Option<&'a Transposed>,
    contexts: &'a Contexts,
    mantissa_bits: i32,
    row_length: usize,
}

impl Kernel for Labeller<'_> {
    type Output = Transposed;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Transposed {
        let mut symbols = self.residuals.like();
        let mut tracker = Tracker::<V, GROUPS>::new(self.contexts);
        let classes = self.classes.map(Transposed::steps::<GROUPS>);
        let row_length = V::splat(self.row_length as i32);
        for (step, (out, rows)) in symbols.steps_mut().iter_mut().zip(self.residuals.steps::<GROUPS>()).enumerate() {
            let contexts = tracker.contexts(classes.map(|classes| &classes[step]));
            let residuals = simd::load_all::<V, GROUPS>(rows);
            let out: &mut [Row; GROUPS] = out;
            for group in 0..GROUPS {
                out[group] = contexts[group].mul(row_length).add(tokens_of(residuals[group], self.mantissa_bits)).row();
            }
            tracker.learn(&residuals);
        }
        symbols
    }
}
