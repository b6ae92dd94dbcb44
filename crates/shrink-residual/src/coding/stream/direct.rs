//! Values coded as they are: predicted, and their residuals entropy coded.

use super::{LANES, Reader, SERIAL, Writer};
use crate::Result;
use crate::coding::entropy::adaptive::{Decoder, Encoder, IntegerModel};
use crate::coding::entropy::lanes::{self, Dealt};
use crate::coding::entropy::{self, Effort};
use crate::coding::predict::search::Plan;
use crate::coding::predict::{self, Mirror, Predictor};
use crate::support::extent::Extent;
use crate::support::number::bit_length;
use crate::support::wire::{Cursor, Put};

pub(super) fn write(writer: Writer, values: &[i64], extent: Extent<i64>, plan: &Plan, out: &mut Vec<u8>) {
    // Up to here, tables and lanes cost more bytes than their speed is worth.
    let most_serial = if writer.effort == Effort::Full { 2048 } else { 512 };
    if values.len() <= most_serial {
        write_serial(values, plan, out)
    } else {
        write_lanes(writer, values, extent, plan, out)
    }
}

/// The bit length of recent residuals, in sixteenths.
struct Recent(usize);

impl Recent {
    fn length(&self) -> usize {
        (self.0 + 8) / 16
    }

    fn learn(&mut self, residual: i64) {
        self.0 = (3 * self.0 + 16 * bit_length(residual.unsigned_abs()) as usize) / 4;
    }
}

fn write_serial(values: &[i64], plan: &Plan, out: &mut Vec<u8>) {
    let first_length = (plan.bits as usize).saturating_sub(2).min(64);
    let (mut encoder, mut model, mut recent) = (Encoder::default(), IntegerModel::new(65), Recent(16 * first_length));
    let (mut walk, mut mirror) = (plan.predictor.walk(values[0]), Mirror::default());
    for &value in &values[1..] {
        let residual = mirror.flip(value.wrapping_sub(walk.predict()));
        model.encode_near(&mut encoder, recent.length(), residual);
        recent.learn(residual);
        walk.learn(value);
    }
    out.push(SERIAL);
    plan.predictor.write(out);
    out.put_signed(values[0]);
    out.put_count(first_length);
    out.put_section(&encoder.finish());
}

pub(super) fn read_serial(cursor: &mut Cursor, out: &mut [i64]) -> Result<()> {
    let predictor = Predictor::read(cursor)?;
    out[0] = cursor.signed()?;
    let (mut model, mut recent) = (IntegerModel::new(65), Recent(16 * cursor.count(64)?));
    let (mut decoder, mut walk, mut mirror) =
        (Decoder::new(cursor.section()?), predictor.walk(out[0]), Mirror::default());
    for value in &mut out[1..] {
        let residual = model.decode_near(&mut decoder, recent.length());
        recent.learn(residual);
        *value = walk.predict().wrapping_add(mirror.unflip(residual));
        walk.learn(*value);
    }
    Ok(())
}

fn write_lanes(writer: Writer, values: &[i64], extent: Extent<i64>, plan: &Plan, out: &mut Vec<u8>) {
    // Every lane starts without history.
    let has_long_reach = plan.predictor.reach() * 32 * 64 > values.len();
    let lanes = if has_long_reach { 8 } else { lanes::lanes_for(f64::from(plan.bits) * values.len() as f64) };
    let mut dealt = Dealt::deal(values, lanes);
    let seed = |lane: usize| values[(lane * dealt.step_count()).saturating_sub(1).min(values.len() - 1)];
    let seeds: Vec<i64> = (0..lanes).map(seed).collect();
    let is_wide = extent.span() >> 32 != 0;
    out.extend([LANES, lanes as u8, is_wide.into()]);
    out.put_signed(extent.least);
    plan.predictor.write(out);
    writer.light().write(&seeds, out);
    predict::lanes::to_residuals(&plan.predictor, &seeds, &mut dealt);
    entropy::write(&dealt, None, writer.effort, out);
    if is_wide {
        let before = [extent.least].into_iter().chain(values.iter().copied());
        let carry = |(value, before): (&i64, i64)| value.wrapping_sub(nearest_with_low_bits(before, *value)) >> 32;
        writer.write(&values.iter().zip(before).map(carry).collect::<Vec<_>>(), out);
    }
}

/// Lanes hold 32 bits. A wider value is taken to lie near the one before, and a carry makes up the rest.
fn nearest_with_low_bits(before: i64, low_bits: i64) -> i64 {
    before.wrapping_add((low_bits.wrapping_sub(before) as i32).into())
}

pub(super) fn read_lanes(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let lanes = lanes::read_lanes(reader.cursor)?;
    let (is_wide, least) = (reader.cursor.count(1)? == 1, reader.cursor.signed()?);
    let (predictor, seeds) = (Predictor::read(reader.cursor)?, reader.read(lanes)?);
    let mut dealt = Dealt::new(out.len(), lanes);
    entropy::read(reader.cursor, None, &mut dealt)?;
    predict::lanes::to_values(&predictor, &seeds, &mut dealt);
    dealt.collect(least, out);
    if is_wide {
        let (carries, mut before) = (reader.read(out.len())?, least);
        for (value, carry) in out.iter_mut().zip(carries) {
            before = nearest_with_low_bits(before, *value).wrapping_add(carry << 32);
            *value = before;
        }
    }
    Ok(())
}
