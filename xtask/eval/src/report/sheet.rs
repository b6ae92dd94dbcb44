//! An experiment's measurements as CSV, one to a row.

use anyhow::Result;
use serde::Serialize;

use crate::measure::Measurement;

#[derive(Serialize)]
struct Row<'a> {
    series: String,
    rows: usize,
    method: String,
    bound: f64,
    largest_error: f64,
    bytes: u64,
    base_bytes: Option<u64>,
    csv_bytes: u64,
    ratio_to_csv: f32,
    ratio_to_f64: f32,
    bits_per_value: f32,
    compress_seconds: f32,
    base_seconds: Option<f32>,
    residual_seconds: Option<f32>,
    decompress_seconds: f32,
    note: Option<&'a str>,
}

pub(super) fn to_csv(measurements: &[Measurement], note: Option<&str>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in measurements {
        writer.serialize(Row {
            series: row.series.label(),
            rows: row.series.values.len(),
            method: row.method.to_string(),
            bound: row.bound,
            largest_error: row.largest_error,
            bytes: row.bytes,
            base_bytes: row.base_bytes,
            csv_bytes: row.series.csv_bytes,
            ratio_to_csv: row.csv_ratio() as f32,
            ratio_to_f64: row.f64_ratio() as f32,
            bits_per_value: row.bits_per_value() as f32,
            compress_seconds: row.encode_seconds as f32,
            base_seconds: row.stages.map(|stages| stages.base as f32),
            residual_seconds: row.stages.map(|stages| stages.residuals as f32),
            decompress_seconds: row.decode_seconds as f32,
            note,
        })?;
    }
    Ok(writer.into_inner()?)
}
