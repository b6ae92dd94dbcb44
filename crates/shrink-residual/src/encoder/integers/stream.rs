//! Choosing a stream's tag: the transforms are tried in order of how cheaply they can be ruled out.

use super::{Effort, affine, channels, choose_predictor, copies, dictionary, direct, runs, split};
use crate::coding::stream::tag;
use crate::support::extent::Extent;
use crate::support::wire::Put;

/// No transform is nested deeper than this.
const MAX_DEPTH: u8 = 4;
/// Fewer values cannot pay for a transform's further streams, but for a common factor or step.
const LEAST_TRANSFORMED: usize = 32;
/// Up to so many values may be smaller as a plain list.
const MOST_LISTED: usize = 8;
/// A smaller dictionary has too little to gain from a second coding.
const LEAST_RETRIED_BYTES: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Writer {
    pub(super) effort: Effort,
    depth: u8,
}

impl Writer {
    pub(super) fn new(effort: Effort) -> Self {
        Self { effort, depth: 0 }
    }

    pub(super) fn light(self) -> Self {
        Self { effort: Effort::Light, ..self }
    }

    /// The writer for the streams inside one of this writer's.
    pub(super) fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    pub(super) fn write(self, values: &[i64], out: &mut Vec<u8>) {
        let extent = Extent::of(values);
        if extent.span() == 0 {
            match values.first() {
                None => {}
                Some(0) => out.push(tag::ZEROS),
                Some(&value) => {
                    out.push(tag::CONSTANT);
                    out.put_signed(value);
                }
            }
            return;
        }
        let start = out.len();
        if self.effort == Effort::Light || self.depth >= MAX_DEPTH {
            self.inner().write_plainly(values, extent, out);
        } else if values.len() < LEAST_TRANSFORMED {
            self.inner().write_few(values, extent, out);
        } else {
            self.inner().write_transformed(values, extent, out);
        }
        if values.len() <= MOST_LISTED {
            replace_if_smaller(out, start, |out| {
                out.push(tag::LIST);
                values.iter().for_each(|&value| out.put_signed(value));
            });
        }
        if out.len() - start > split::least_packed_length(values.len(), extent) {
            replace_if_smaller(out, start, |out| split::write_packed(values, extent, out));
        }
    }

    fn write_plainly(self, values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
        direct::write(self, values, extent, &choose_predictor(values, Effort::Light), out);
    }

    /// So few values are cheap to code several times, and estimates from them are poor.
    fn write_few(self, values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
        let start = out.len();
        self.write_plainly(values, extent, out);
        if affine::is_steady(values) {
            replace_if_smaller(out, start, |out| affine::write_differences(self, values, out));
        } else {
            replace_if_smaller(out, start, |out| _ = affine::write_scaled(self, values, extent, out));
        }
    }

    fn write_transformed(self, values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
        if affine::is_steady(values) {
            return affine::write_differences(self, values, out);
        }
        let promise = runs::promise(values);
        if promise == runs::Promise::Certain {
            return runs::write(self, values, out);
        }
        if affine::write_scaled(self, values, extent, out) {
            return;
        }
        let copies = (promise == runs::Promise::None).then(|| copies::find(values)).flatten();
        if let Some(copies) = copies.as_ref().filter(|copies| copies.are_certain()) {
            return copies.write(self, out);
        }
        let start = out.len();
        let plan = choose_predictor(values, Effort::Full);
        if !dictionary::write_ranks(self, values, extent, &plan, out)
            && !split::write_noisy(self, values, extent, &plan, out)
        {
            direct::write(self, values, extent, &plan, out);
        }
        if promise == runs::Promise::Possible {
            replace_if_smaller(out, start, |out| runs::write(self, values, out));
        } else if let Some(copies) = copies {
            replace_if_smaller(out, start, |out| copies.write(self, out));
        }
        if let Some(count) = channels::count(values) {
            replace_if_smaller(out, start, |out| channels::write(self, values, count, out));
        }
    }

    /// A converter's counts, scaled and rounded, lie a few distinct distances apart.
    pub(super) fn write_sorted(self, entries: &[i64], out: &mut Vec<u8>) {
        let start = out.len();
        self.write(entries, out);
        if out.len() - start > LEAST_RETRIED_BYTES && out[start] != tag::DIFFERENCES {
            replace_if_smaller(out, start, |out| affine::write_differences(self, entries, out));
        }
    }
}

/// Replaces the bytes from `start` on with those that `write` gives, if it gives some but fewer.
fn replace_if_smaller(out: &mut Vec<u8>, start: usize, write: impl FnOnce(&mut Vec<u8>)) {
    let mut other = Vec::new();
    write(&mut other);
    if !other.is_empty() && other.len() < out.len() - start {
        out.truncate(start);
        out.append(&mut other);
    }
}
