//! APCA (Keogh et al., 2001) under a maximum error: constant segments, each as long as the bound allows.

use anyhow::Result;

use super::wire;

pub(super) fn encode(mut values: &[f64], bound: f64) -> Vec<u8> {
    let mut out = Vec::new();
    while let Some(&first) = values.first() {
        let (mut low, mut high, mut level, mut rows) = (first, first, 0.0, 0);
        for &value in values {
            (low, high) = (low.min(value), high.max(value));
            let middle = low.midpoint(high) as f32;
            if high - f64::from(middle) > bound || f64::from(middle) - low > bound {
                break;
            }
            (level, rows) = (middle, rows + 1);
        }
        wire::put_count(&mut out, rows);
        // A length of zero stands for one value that no f32 is near enough to.
        match rows {
            0 => out.extend(first.to_le_bytes()),
            _ => out.extend(level.to_le_bytes()),
        }
        values = &values[rows.max(1)..];
    }
    out
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    while !file.is_empty() {
        match wire::count(&mut file)? {
            0 => values.push(f64::from_le_bytes(wire::array(&mut file)?)),
            rows => values.resize(values.len() + rows, f32::from_le_bytes(wire::array(&mut file)?).into()),
        }
    }
    Ok(values)
}
