//! Generalized Deduplication (Vestergaard et al., 2020; Hurst et al., 2024): a value's high bits are a base, stored
//! once in a dictionary, and its low bits a deviation, stored as they are.

use anyhow::{Context, Result};
use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

use super::wire;

const MOST_PLACES: u8 = 18;
const SIGN: u64 = 1 << 63;

/// How values become integers in the same order: as decimals with this many places, or else as their bits.
#[derive(Clone, Copy)]
struct Places(u8);

impl Places {
    const BITS: Self = Self(u8::MAX);

    fn of(values: &[f64]) -> Self {
        let fits = |places: &Self| values.iter().all(|&v| places.value(places.key(v)).to_bits() == v.to_bits());
        (0..=MOST_PLACES).map(Self).find(fits).unwrap_or(Self::BITS)
    }

    fn scale(self) -> Option<f64> {
        10_u64.checked_pow(self.0.into()).map(|scale| scale as f64)
    }

    fn key(self, value: f64) -> u64 {
        let magnitude = self.scale().map_or(value.abs().to_bits(), |scale| (value.abs() * scale).round() as u64);
        if value.is_sign_negative() { !(SIGN | magnitude) } else { SIGN | magnitude }
    }

    fn value(self, key: u64) -> f64 {
        let (sign, magnitude) = if key & SIGN == 0 { (-1.0, !key ^ SIGN) } else { (1.0, key ^ SIGN) };
        sign * self.scale().map_or(f64::from_bits(magnitude), |scale| magnitude as f64 / scale)
    }
}

fn bits_for(greatest: u64) -> u32 {
    u64::BITS - greatest.leading_zeros()
}

/// The number of low bits that gives the smallest file. `distinct` ascends from zero.
fn best_split(distinct: &[u64], width: u32, rows: usize) -> u32 {
    let mut first_differences = [0_u64; 65];
    distinct.windows(2).for_each(|pair| first_differences[bits_for(pair[0] ^ pair[1]) as usize] += 1);
    let size = |&low: &u32| {
        let bases = 1 + first_differences[low as usize + 1..].iter().sum::<u64>();
        bases * u64::from(width - low) + rows as u64 * u64::from(bits_for(bases - 1) + low)
    };
    (0..=width.min(63)).min_by_key(size).unwrap_or(0)
}

pub(super) fn encode(values: &[f64]) -> Result<Vec<u8>> {
    let places = Places::of(values);
    let mut keys: Vec<u64> = values.iter().map(|&value| places.key(value)).collect();
    let least = keys.iter().copied().fold(u64::MAX, u64::min);
    keys.iter_mut().for_each(|key| *key -= least);
    let mut bases = keys.clone();
    bases.sort_unstable();
    let width = bits_for(bases[bases.len() - 1]);
    let low = best_split(&bases, width, keys.len());
    bases.iter_mut().for_each(|base| *base >>= low);
    bases.dedup();

    let mut out = vec![places.0, (width - low) as u8, low as u8];
    out.extend(least.to_le_bytes());
    wire::put_count(&mut out, bases.len());
    wire::put_count(&mut out, keys.len());
    let mut bits = BitWriter::endian(out, BigEndian);
    bases.iter().try_for_each(|&base| bits.write_var(width - low, base))?;
    for key in keys {
        bits.write_var(bits_for(bases.len() as u64 - 1), bases.partition_point(|&base| base < key >> low) as u64)?;
        bits.write_var(low, key & ((1 << low) - 1))?;
    }
    bits.byte_align()?;
    Ok(bits.into_writer())
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let [places, high, low] = wire::array(&mut file)?;
    let least = u64::from_le_bytes(wire::array(&mut file)?);
    let (count, rows) = (wire::count(&mut file)?, wire::count(&mut file)?);
    let mut bits = BitReader::endian(file, BigEndian);
    let bases = (0..count).map(|_| bits.read_var(high.into())).collect::<Result<Vec<u64>, _>>()?;
    let value = |_| {
        let base = bases.get(bits.read_var::<u64>(bits_for(count as u64 - 1))? as usize).context("no such base")?;
        Ok(Places(places).value(least + (base << low | bits.read_var::<u64>(low.into())?)))
    };
    (0..rows).map(value).collect()
}
