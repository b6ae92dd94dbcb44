//! What `decompress --salvage` says.

use anyhow::{Context, Result, bail};
use shrink_format::{Loss, Reader};

use crate::input::Input;
use crate::number::at_least;

pub(crate) fn reader(input: &Input) -> Result<Reader<'_>> {
    Reader::salvage(input.seekable()?.0).map(crate::limit::apply).context(input.name.clone())
}

/// Fails, with a line for each loss, unless all that was asked for was intact. `warnings` are passed on either way.
pub(crate) fn check(input: &Input, reader: &Reader<'_>, warnings: Vec<String>) -> Result<Vec<String>> {
    let describe = |loss: &Loss| match loss {
        Loss::Rows(rows) => format!("\n  rows {rows:?} are lost"),
        Loss::End(row) => format!("\n  the end is missing or damaged: any rows from {row} on are lost"),
        Loss::Accuracy { rows, column, error, .. } => {
            let name = &reader.schema().fields[*column].name;
            format!("\n  rows {rows:?} of column {name:?} are coarser, within {}", at_least(*error))
        }
        other => format!("\n  {other:?}"),
    };
    match reader.losses().iter().map(describe).collect::<String>() {
        losses if losses.is_empty() => Ok(warnings),
        losses => {
            let warnings: String = warnings.iter().map(|warning| format!("\n{warning}")).collect();
            bail!("{} is damaged, and the output has what could be saved:{losses}{warnings}", input.name)
        }
    }
}
