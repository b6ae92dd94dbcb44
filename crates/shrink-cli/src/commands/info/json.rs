//! `info --json`, whose figures are not rounded. An infinite error is `null`.

use serde_json::{Value, json};
use shrink_format::{ColumnInfo, DataType, Field, Info, TimeUnit};
use shrink_table::Detected;

use super::{detected, level_bytes, line_end_name, source_name, type_name};

pub(super) fn describe(info: &Info) -> Value {
    let columns = info.schema.fields.iter().zip(&info.columns).map(|(field, column)| describe_column(field, column));
    json!({
        "source": source_name(&info.schema),
        "text": detected(info).map(|detected| describe_text(&info.schema.fields, &detected)),
        "mode": info.schema.mode.name(),
        "shape": info.schema.layout.as_ref().map(|layout| &layout.shape),
        "rows": info.rows,
        "chunks": info.chunks,
        "bytes": info.bytes,
        "columns": columns.collect::<Value>(),
    })
}

fn describe_column(field: &Field, column: &ColumnInfo) -> Value {
    let level = |bound: Option<f64>, error: f64, bytes: u64| json!({"bound": bound, "error": error, "bytes": bytes});
    let (base, layers) = if field.always_exact {
        (None, vec![level(Some(0.0), 0.0, level_bytes(column))])
    } else {
        let layers = field.bounds.iter().zip(&column.layers);
        let layers = layers.map(|(bound, layer)| level(Some(bound.get()), layer.error, layer.bytes));
        (Some(level(None, column.base.error, column.base.bytes)), layers.collect())
    };
    let (unit, zone) = match &field.data_type {
        DataType::Timestamp { unit, zone } => (Some(unit_name(*unit)), zone.as_deref()),
        _ => (None, None),
    };
    json!({
        "name": field.name,
        "type": type_name(&field.data_type),
        "unit": unit,
        "zone": zone,
        "always_exact": field.always_exact,
        "missing": column.summary.missing,
        "base": base,
        "layers": layers,
        "side_bytes": column.side_bytes,
    })
}

fn unit_name(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Second => "s",
        TimeUnit::Millisecond => "ms",
        TimeUnit::Microsecond => "us",
        TimeUnit::Nanosecond => "ns",
    }
}

fn describe_text(fields: &[Field], detected: &Detected) -> Value {
    let times =
        detected.times.iter().map(|(column, phrase)| json!({"column": fields[*column].name, "written": phrase}));
    json!({
        "encoding": detected.encoding,
        "byte_order_mark": detected.byte_order_mark,
        "line_end": line_end_name(detected),
        "separator": detected.separator,
        "decimal_mark": detected.decimal_mark,
        "header_rows": detected.header_rows,
        "title_lines": detected.title_lines,
        "times": times.collect::<Value>(),
        "remarks": detected.remarks,
    })
}
