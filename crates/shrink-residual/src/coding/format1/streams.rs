//! The bodies of format 1's two tags for predicted values: *serial* for short runs, and *lanes* for long ones.

use super::residuals;
use crate::Result;
use crate::coding::entropy::adaptive::Decoder;
use crate::coding::entropy::integers::IntegerModel;
use crate::coding::lanes::{self, Transposed};
use crate::coding::predict::{self, Mirror, Predictor};
use crate::coding::stream::{Reader, wide};
use crate::support::number::bit_length;
use crate::support::wire::Cursor;

const LONGEST: usize = 64;

pub(in crate::coding) fn read_serial(cursor: &mut Cursor, out: &mut [i64]) -> Result<()> {
    let predictor = Predictor::read(cursor)?;
    out[0] = cursor.signed()?;
    // The bit length of recent residuals, in sixteenths.
    let mut recent = 16 * cursor.count(LONGEST)?;
    let mut decoder = Decoder::new(cursor.section()?);
    let mut model = IntegerModel::new(LONGEST + 1);
    let mut walk = predictor.walk(out[0]);
    let mut mirror = Mirror::default();
    for value in &mut out[1..] {
        let residual = model.decode_near(&mut decoder, (recent + 8) / 16);
        recent = (3 * recent + 16 * bit_length(residual.unsigned_abs()) as usize) / 4;
        *value = walk.predict().wrapping_add(mirror.unflip(residual));
        walk.learn(*value);
    }
    Ok(())
}

pub(in crate::coding) fn read_lanes(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let lanes = lanes::read_count(reader.cursor)?;
    let is_wide = reader.cursor.count(1)? == 1;
    let least = reader.cursor.signed()?;
    let predictor = Predictor::read(reader.cursor)?;
    let seeds = reader.read(lanes)?;
    let mut values = Transposed::new(out.len(), lanes);
    residuals::read(reader.cursor, None, &mut values)?;
    predict::lanes::to_values(&predictor, &seeds, &mut values);
    values.copy_to(least, out);
    if is_wide {
        wide::add_carries(least, &reader.read(out.len())?, out);
    }
    Ok(())
}
