//! Recognising an input, and reading it in batches.

pub(crate) mod array;
pub(crate) mod audit;
pub(crate) mod batches;
pub(crate) mod conform;
mod foreign;
pub(crate) mod frame;
pub(crate) mod kind;
pub(crate) mod options;
pub(crate) mod outline;
mod pairing;
#[cfg_attr(not(feature = "parquet"), path = "parquet/absent.rs")]
pub(crate) mod parquet;
pub(crate) mod text;

use std::collections::BTreeMap;

use shrink_format::{Field, Mode, Scalar, Schema};

use self::text::{Known, TimeSpellings};
use crate::meaning::choices::{Choice, Choices, value_of};
use crate::meaning::facts::{Hint, Survey};
use crate::meaning::head::Head;
use crate::meaning::names::column_names;
use crate::meaning::table::{Batches, Table};
use crate::support::error::counted;
use crate::support::format::{PARQUET_MAGIC, PARQUET_TAG};
use crate::support::input::Input;
use crate::support::message::{Advice, message};
use crate::{Cause, DateOrder, Format, Options, Result, Setting};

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
        return Err(Cause::BadSetting
            .with(message![format!("a .{} file says its own types: leave out ", format.extension()), Setting::Dtype])
            .into());
    }
    Ok(format)
}

/// Text may start with the same letters, but then none of the control bytes of a page or a footer follows.
fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(&PARQUET_MAGIC).is_some_and(|rest| rest.iter().take(8).any(|&byte| byte < 9 || byte == 0x15))
}

fn is_plain_text(start: &[u8]) -> bool {
    start.contains(&b'\n') && start.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}

/// The input's columns, all exact. It is read as the source of the `stored` file was, where it leaves a choice.
pub(crate) fn survey(input: &mut Input<'_>, options: &Options, stored: &Schema) -> Result<Schema> {
    let mut schema = match recognise(input, options, Some(stored))? {
        Format::Text | Format::Tsv => text::survey(input, &options.dialect, stored)?,
        format => survey_typed(format, input, options, Some(stored))?,
    };
    // A series that was compressed from memory has no name to compare.
    if let ([found], [stored]) = (&mut schema.fields[..], &stored.fields[..])
        && stored.name.is_empty()
    {
        found.name.clear();
    }
    Ok(schema)
}

/// For a source whose columns have types of their own.
fn survey_typed(format: Format, input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Schema> {
    let choices = options.choices();
    match format {
        Format::Raw => array::survey_raw(options.dtype.as_ref(), stored),
        Format::Parquet => parquet::survey(input, stored),
        _ => {
            let needs = array::Needs {
                ranges: choices.has_relative_bound(),
                names: choices.names_a_column(),
                best_axis: choices.mode() != Mode::Paper,
            };
            array::survey_npy(input, needs, stored)
        }
    }
}

/// What an input that is to be compressed says of its columns.
pub(crate) fn report(input: &mut Input<'_>, options: &Options) -> Result<Survey> {
    let earlier = options.earlier.as_deref();
    let format = recognise(input, options, earlier)?;
    if format == Format::Text {
        let dialect = options.dialect.with_bounds_for(options.choices().bounded_names());
        return text::report(input, &dialect, earlier.zip(options.choices().like.as_deref()));
    }
    if format == Format::Raw && options.dtype.is_none() && is_plain_text(&input.start(foreign::START_BYTES)?) {
        let fault = "it is not like the earlier file: it is text, and that was made from raw numbers; if it holds such \
                     numbers too, give ";
        return Err(Cause::Misfit.with(message![fault, Setting::Dtype]).into());
    }
    refuse_settings_of_text(options, &format!("a .{} file", format.extension()))?;
    let alike = earlier.filter(|earlier| Format::of(earlier).ok() == Some(format));
    let mut schema = survey_typed(format, input, options, alike)?;
    schema.stride = schema.stride.or(alike.and_then(|earlier| array::stride_like(&schema, earlier)));
    if format == Format::Parquet {
        let hints = parquet::hints(&schema)?;
        return Ok(Survey::new(schema, |column| hints[column]));
    }
    array::report(schema)
}

/// The same for a table that a program holds. A frame's description says what its columns are, and else the fields do.
pub(crate) fn report_memory(schema: Schema, options: &Options) -> Result<Survey> {
    refuse_settings_of_text(options, "a table in memory")?;
    let given = |field: &Field| Some(if field.always_exact { Hint::Exact } else { Hint::Values });
    let hints = match frame::Frame::of(&schema)? {
        Some(frame) => frame.hints(&schema),
        None => schema.fields.iter().map(given).collect(),
    };
    Ok(Survey::new(schema, |column| hints[column]))
}

/// A setting is obeyed or refused, and never ignored.
fn refuse_settings_of_text(options: &Options, source: &str) -> Result<()> {
    let Some(setting) = options.dialect.setting_only_for_text() else { return Ok(()) };
    Err(Cause::BadSetting.with(message![setting, format!(" is for text, and this is {source}: leave it out")]).into())
}

/// Rows that are appended follow the decisions of the `stored` file, so a setting may only repeat one of those.
pub(crate) fn check_further_settings(options: &Options, format: Format, stored: &Schema) -> Result<()> {
    let refusal = |advice: Advice| {
        let fault = message![advice, " is not how the compressed file was made, and appended rows follow that"];
        Err(Cause::BadSetting.with(fault).into())
    };
    let (choices, names) = (options.choices(), column_names(stored));
    if format != Format::Text {
        refuse_settings_of_text(options, &format!("a .{} file", format.extension()))?;
        let is_stored = |fill: &Scalar| {
            stored.fields.iter().any(|it| it.fills.iter().any(|own| own.to_f64() as f32 == fill.to_f64() as f32))
        };
        let is_new = |word: &&String| !value_of(word).is_some_and(|fill| is_stored(&fill) || fill.to_f64().is_nan());
        if let Some(word) = choices.missing.iter().find(is_new) {
            return refusal(Setting::Missing.set_to(word));
        }
    }
    if let Some(name) = options.dialect.contradicted_type(&names, &stored.fields) {
        return refusal(Setting::Type.set_for(name, "TYPE"));
    }
    if let Choice::Given(given) = &choices.time {
        let time: Vec<_> = text::time_parts(stored)?.iter().map(|part| &names[part.0]).collect();
        // A date and a time of day that stand side by side in text are one column, which has both their names.
        let is_stored = |name: &String| time.iter().any(|own| *own == name || own.split(' ').any(|part| part == name));
        if !given.iter().all(is_stored) {
            return refusal(Setting::Time.set_to(given.join(",")));
        }
    }
    Ok(())
}

/// Adds the columns that hold times to the `survey`'s facts.
pub(crate) fn report_times(
    survey: &mut Survey,
    head: &Head<'_>,
    options: &Options,
    choices: &Choices,
    shown_orders: &BTreeMap<usize, DateOrder>,
) -> Result<TimeSpellings> {
    let times_of_day = parquet::kinds(&survey.schema)?.iter().map(kind::Kind::unit_since_midnight).collect();
    let known = Known {
        choices,
        dates: options.dialect.date_order(),
        shown_orders,
        earlier: options.earlier.as_deref(),
        times_of_day,
    };
    TimeSpellings::report(survey, head, &known)
}

/// Fails if the source could not be written back within the `schema`'s bounds.
pub(crate) fn check_bounds(schema: &Schema) -> Result<()> {
    if schema.source.first() == Some(&PARQUET_TAG) {
        parquet::check_bounds(schema)
    } else {
        frame::check_bounds(schema)
    }
}

impl Table for Input<'_> {
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>> {
        batches(self, schema)
    }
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
