//! Recognising an input, and reading it in batches.

pub(crate) mod array;
pub(crate) mod batches;
mod foreign;
pub(crate) mod options;
#[cfg_attr(not(feature = "parquet"), path = "parquet/absent.rs")]
pub(crate) mod parquet;
pub(crate) mod text;

use shrink_format::{Mode, Schema};

use crate::meaning::table::Batches;
use crate::support::error::counted;
use crate::support::format::PARQUET_MAGIC;
use crate::support::input::Input;
use crate::{Error, Format, Options, Result};

/// Goes by the contents. Raw numbers have no mark, so the options or a `stored` file must say that they are.
pub(crate) fn recognise(input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Format> {
    let is_raw = options.dtype.is_some() || stored.map(Format::of).transpose()? == Some(Format::Raw);
    if is_raw {
        input.ignore_false_gzip_mark();
    }
    let start = input.start(foreign::START_BYTES)?;
    let format = if start.starts_with(array::NPY_MAGIC) {
        Format::Npy
    } else if is_parquet(&start) {
        Format::Parquet
    } else if is_raw {
        return Ok(Format::Raw);
    } else {
        foreign::refuse(&start)?;
        return Ok(Format::Text);
    };
    if options.dtype.is_some() {
        return Err(Error::Options(format!("a .{} file says its own types: leave out --dtype", format.extension())));
    }
    Ok(format)
}

/// Text may start with the same letters, but then none of the control bytes of a page or a footer follows.
fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(&PARQUET_MAGIC).is_some_and(|rest| rest.iter().take(8).any(|&byte| byte < 9 || byte == 0x15))
}

/// The input's columns, all lossless. Those that bounds leave alone unless they name them are always exact.
/// Where the input leaves a choice, it is read as the source of the `stored` file was.
pub(crate) fn survey(input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Schema> {
    let mut schema = match recognise(input, options, stored)? {
        Format::Npy => {
            let needs = array::Needs {
                ranges: options.has_relative_bound(),
                names: options.names_a_column(),
                best_axis: options.mode != Mode::Paper,
            };
            array::survey_npy(input, needs, stored)?
        }
        Format::Raw => array::survey_raw(options.dtype.as_ref(), stored)?,
        Format::Parquet => parquet::survey(input, stored)?,
        Format::Text | Format::Tsv => text::survey(input, &options.dialect, stored)?,
    };
    // A series that was compressed from memory has no name to compare.
    if let ([found], Some([stored])) = (&mut schema.fields[..], stored.map(|stored| &stored.fields[..]))
        && stored.name.is_empty()
    {
        found.name.clear();
    }
    Ok(schema)
}

/// Reads from the start. `schema` is the survey's, with the mode and the bounds that will be stored.
pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    match Format::of(schema)? {
        Format::Npy | Format::Raw => array::batches(input, schema),
        Format::Parquet => parquet::batches(input, schema),
        Format::Text | Format::Tsv => text::batches(input, schema),
    }
}

/// The first way in which the columns of an input are not those of a stored file.
pub(crate) fn column_difference(found: &Schema, stored: &Schema) -> Option<String> {
    let (found, stored) = (&found.fields, &stored.fields);
    if found.len() != stored.len() {
        return Some(format!("it has {}, not {}", counted(found.len() as u64, "column"), stored.len()));
    }
    found.iter().zip(stored).find_map(|(found, stored)| {
        if found.name != stored.name {
            Some(format!("it has the column {:?} in place of {:?}", found.name, stored.name))
        } else if found.data_type != stored.data_type {
            Some(format!("its column {:?} is {:?}, not {:?}", found.name, found.data_type, stored.data_type))
        } else {
            None
        }
    })
}
