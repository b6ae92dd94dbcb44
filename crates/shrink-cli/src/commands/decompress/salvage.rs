//! What `decompress --salvage` says.

use anyhow::{Result, ensure};
use shrink_format::{Loss, Reader};

use crate::number;

/// Fails, with a line for each loss, unless all that was read was intact.
pub(super) fn check(name: &str, reader: &Reader<'_>) -> Result<()> {
    let describe = |loss: &Loss| match loss {
        Loss::Header => "\n  the header is damaged, but could be restored".to_owned(),
        Loss::Rows(rows) => format!("\n  rows {rows:?} are lost"),
        Loss::End(row) => format!("\n  the end is missing or damaged: any rows from {row} on are lost"),
        Loss::Accuracy { rows, column, error, .. } => {
            let column = &reader.schema().fields[*column].name;
            format!("\n  rows {rows:?} of column {column:?} are coarser, within {}", number::margin(*error))
        }
        other => format!("\n  {other:?}"),
    };
    let losses: String = reader.losses().iter().map(describe).collect();
    ensure!(losses.is_empty(), "{name} is damaged, and the output has what could be saved:{losses}");
    Ok(())
}
