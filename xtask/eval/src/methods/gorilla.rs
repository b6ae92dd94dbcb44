//! Gorilla's value coder (Pelkonen et al., 2015): the bits in which each float differs from the one before.

use anyhow::Result;
use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

use super::wire;

/// Where the differing bits lie.
#[derive(Clone, Copy)]
struct Window {
    leading: u32,
    trailing: u32,
}

impl Window {
    fn width(self) -> u32 {
        u64::BITS - self.leading - self.trailing
    }
}

pub(super) fn encode(values: &[f64]) -> Result<Vec<u8>> {
    let mut out = values[0].to_le_bytes().to_vec();
    wire::put_count(&mut out, values.len());
    let (mut bits, mut last) = (BitWriter::endian(out, BigEndian), None::<Window>);
    for change in values.windows(2).map(|pair| pair[0].to_bits() ^ pair[1].to_bits()) {
        bits.write_bit(change != 0)?;
        if change == 0 {
            continue;
        }
        let own = Window { leading: change.leading_zeros().min(31), trailing: change.trailing_zeros() };
        let reused = last.filter(|last| last.leading <= own.leading && last.trailing <= own.trailing);
        bits.write_bit(reused.is_none())?;
        if reused.is_none() {
            bits.write::<5, _>(own.leading)?;
            bits.write::<6, _>(own.width() - 1)?;
        }
        let window = last.insert(reused.unwrap_or(own));
        bits.write_var(window.width(), change >> window.trailing)?;
    }
    bits.byte_align()?;
    Ok(bits.into_writer())
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let mut value = u64::from_le_bytes(wire::array(&mut file)?);
    let (rows, mut values) = (wire::count(&mut file)?, vec![f64::from_bits(value)]);
    let (mut bits, mut window) = (BitReader::endian(file, BigEndian), Window { leading: 0, trailing: 0 });
    while values.len() < rows {
        if bits.read_bit()? {
            if bits.read_bit()? {
                window.leading = bits.read::<5, _>()?;
                window.trailing = u64::BITS - window.leading - (bits.read::<6, u32>()? + 1);
            }
            value ^= bits.read_var::<u64>(window.width())? << window.trailing;
        }
        values.push(f64::from_bits(value));
    }
    Ok(values)
}
