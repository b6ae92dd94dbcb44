//! What the commands say about a file.

use indicatif::DecimalBytes;
use serde_json::{Value, json};
use shrink_table::{ColumnInfo, DataType, Detected, Field, Format, Info, LevelInfo};

use crate::commands::dialect::character_name;

/// The most columns that the summary names.
const NAMES_SHOWN: usize = 40;

/// Escapes the characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The line that follows compression.
pub(crate) fn summary(input_bytes: u64, info: &Info, is_lossy_asked: bool) -> String {
    let (before, after) = (DecimalBytes(input_bytes), DecimalBytes(info.bytes));
    let mut line = format!("{before} -> {after}, ratio {:.2}, ", input_bytes as f64 / info.bytes as f64);
    let fields = &info.schema.fields;
    if fields.iter().all(|field| field.bounds.iter().any(|bound| bound.is_exact())) {
        line += "lossless";
    } else {
        let errors = info.columns.iter().filter_map(|column| column.layers.last()).map(|layer| layer.error);
        line += &format!("largest error {}", brief(errors.fold(0.0, f64::max)));
    }
    let exact: Vec<_> = fields.iter().filter(|field| field.always_exact).map(|field| printable(&field.name)).collect();
    if is_lossy_asked && !exact.is_empty() {
        line += &format!("; kept exact: {}", exact[..exact.len().min(NAMES_SHOWN)].join(", "));
        if exact.len() > NAMES_SHOWN {
            line += &format!(" and {} more", exact.len() - NAMES_SHOWN);
        }
    }
    line
}

/// Rounded to six significant digits.
fn brief(error: f64) -> String {
    let rounded: f64 = format!("{error:.5e}").parse().unwrap_or(error);
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}

fn type_name(data_type: &DataType) -> String {
    match data_type {
        DataType::Timestamp { .. } => "timestamp".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn mode_name(info: &Info) -> String {
    format!("{:?}", info.schema.mode).to_lowercase()
}

fn source_name(info: &Info) -> &'static str {
    Format::of(&info.schema).map_or("unknown", Format::extension)
}

fn column_lines(field: &Field, column: &ColumnInfo) -> Vec<[String; 5]> {
    let line = |level: String, error: String, bytes: u64| {
        [printable(&field.name), type_name(&field.data_type), level, error, bytes.to_string()]
    };
    if field.always_exact {
        let layers: u64 = column.layers.iter().map(|layer| layer.bytes).sum();
        return vec![line("exact".to_owned(), brief(0.0), column.base.bytes + layers + column.side_bytes)];
    }
    let levels = ["base".to_owned()].into_iter().chain(field.bounds.iter().map(ToString::to_string));
    let sizes = [&column.base].into_iter().chain(&column.layers);
    let mut lines: Vec<_> = levels.zip(sizes).map(|(level, size)| line(level, brief(size.error), size.bytes)).collect();
    if column.side_bytes > 0 {
        lines.push(line("spelling".to_owned(), String::new(), column.side_bytes));
    }
    lines
}

/// A description that this version cannot read leaves the other figures worth showing.
fn detected(info: &Info) -> Option<Detected> {
    Detected::of(&info.schema).ok().flatten()
}

fn line_end_name(detected: &Detected) -> String {
    detected.line_end.replace('\r', "CR").replace('\n', "LF")
}

/// How a text source was read.
fn text_lines(info: &Info, detected: &Detected) -> String {
    let mark = if detected.byte_order_mark { " with a byte-order mark" } else { "" };
    let mut lines = vec![
        format!("text    {}{mark}, {} line ends", detected.encoding, line_end_name(detected)),
        format!(
            "cells   separator {}, decimal {}",
            character_name(detected.separator),
            character_name(detected.decimal_mark)
        ),
        format!("above   header rows {}, title lines {}", detected.header_rows, detected.title_lines),
    ];
    lines.extend(
        detected.times.iter().map(|(column, phrase)| format!("time    {}: {phrase}", info.schema.fields[*column].name)),
    );
    lines.extend(detected.remarks.iter().map(|remark| format!("check   {remark}")));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn text_json(info: &Info, detected: &Detected) -> Value {
    let time =
        |(column, phrase): &(usize, String)| json!({"column": info.schema.fields[*column].name, "written": phrase});
    json!({
        "encoding": detected.encoding,
        "byte_order_mark": detected.byte_order_mark,
        "line_end": line_end_name(detected),
        "separator": detected.separator,
        "decimal_mark": detected.decimal_mark,
        "header_rows": detected.header_rows,
        "title_lines": detected.title_lines,
        "times": detected.times.iter().map(time).collect::<Vec<_>>(),
        "remarks": detected.remarks,
    })
}

/// The file's figures, then a line for each level of each column.
pub(crate) fn table(info: &Info) -> String {
    let mut lines = vec![["column", "type", "level", "error", "bytes"].map(str::to_owned)];
    lines.extend(info.schema.fields.iter().zip(&info.columns).flat_map(|(field, column)| column_lines(field, column)));
    let [a, b, c, d, e] =
        std::array::from_fn(|at| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0).min(60));
    let mut text = format!("source  {}\n", source_name(info));
    text.extend(detected(info).map(|detected| text_lines(info, &detected)));
    text += &format!("mode    {}\n", mode_name(info));
    if let Some(layout) = &info.schema.layout {
        text += &format!("shape   {:?}{}\n", layout.shape, if layout.fortran_order { ", Fortran order" } else { "" });
    }
    text += &format!("rows    {}\nchunks  {}\nbytes   {}\n", info.rows, info.chunks, info.bytes);
    for [name, data_type, level, error, bytes] in lines {
        text += &format!("\n{name:a$}  {data_type:b$}  {level:c$}  {error:d$}  {bytes:>e$}");
    }
    text
}

/// The same figures, unrounded. An infinite error is `null`.
pub(crate) fn json(info: &Info) -> Value {
    let column = |(field, column): (&Field, &ColumnInfo)| {
        let layer =
            |(bound, layer): (f64, &LevelInfo)| json!({"bound": bound, "error": layer.error, "bytes": layer.bytes});
        let layers: Vec<_> = field.bounds.iter().map(|bound| bound.get()).zip(&column.layers).map(layer).collect();
        json!({
            "name": field.name,
            "type": type_name(&field.data_type),
            "always_exact": field.always_exact,
            "missing": column.summary.missing,
            "base": {"error": column.base.error, "bytes": column.base.bytes},
            "layers": layers,
            "side_bytes": column.side_bytes,
        })
    };
    json!({
        "source": source_name(info),
        "text": detected(info).map(|detected| text_json(info, &detected)),
        "mode": mode_name(info),
        "shape": info.schema.layout.as_ref().map(|layout| &layout.shape),
        "rows": info.rows,
        "chunks": info.chunks,
        "bytes": info.bytes,
        "columns": info.schema.fields.iter().zip(&info.columns).map(column).collect::<Vec<_>>(),
    })
}
