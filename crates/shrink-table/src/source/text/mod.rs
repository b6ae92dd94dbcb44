//! Text, as loggers, spreadsheets and libraries write it.
//!
//! `sniff` describes a file, `split` finds its cells, `read` turns them into batches and `write` turns those back.
//! A cell is its value and a style, which `cell` reads and prints. The `description` has each column's usual style,
//! and the `notes` have the exceptions. Reading checks that every cell would be printed as it stood, so a wrong guess
//! of a style costs size and nothing else.
//!
//! Lines that are not delimited become cells through a `template`. Text that is no table at all is `unstructured`.

mod axis;
mod detected;
mod dialect;
mod like;
mod more;
mod read;
mod settled;
mod sniff;
mod split;
mod stamps;
pub(crate) mod stored;
mod template;
#[cfg(test)]
mod tests;
mod unstructured;
mod wording;
mod write;

use shrink_format::{Batch, Schema};

pub use self::axis::TimeAxis;
pub(crate) use self::axis::{time_axis, time_parts};
pub use self::detected::Detected;
pub use self::dialect::{ColumnType, DateOrder, Dialect};
pub(crate) use self::more::{check_plain_rows, wider_schema};
use self::read::{Rows, Start};
pub(crate) use self::settled::{read_schema_with_time, schema_with_time};
pub(crate) use self::stamps::{Known, TimeSpellings};
use self::stored::description::Description;
pub use self::stored::syntax::Syntax;
use self::unstructured::Lines;
pub(crate) use self::unstructured::refusal as not_a_table;
pub(crate) use self::write::plain::Plain;
pub(crate) use self::write::{write, write_plain};
use crate::Result;
use crate::meaning::facts::Survey;
use crate::meaning::precedent::Precedent;
use crate::meaning::table::Batches;
use crate::support::format::TEXT_TAG;
use crate::support::input::Input;
use crate::support::message::Message;

pub(crate) fn is_source_of(schema: &Schema) -> bool {
    schema.source.first() == Some(&TEXT_TAG)
}

/// Text that starts as the source of a `stored` file did is read as that was, so its flags need no repeating.
pub(crate) fn survey(input: &mut Input<'_>, dialect: &Dialect, stored: &Schema) -> Result<Schema> {
    if more::starts_alike(input, stored)? {
        return Ok(stored.clone());
    }
    // The version that made the file may have known fewer syntaxes.
    let syntax = dialect.syntax.or(Description::load(stored)?.map(|description| description.syntax));
    let as_stored = sniff::survey(input, &Dialect { syntax, ..dialect.clone() });
    Ok(as_stored.or_else(|_| sniff::survey(input, dialect))?.schema)
}

/// What text that is to be compressed says of its columns. It is read as the source of an `earlier` file was.
pub(crate) fn report(
    input: &mut Input<'_>,
    dialect: &Dialect,
    earlier: Option<(&Schema, &Precedent)>,
) -> Result<Survey> {
    match earlier {
        Some((schema, precedent)) if is_source_of(schema) => like::survey(input, dialect, schema, precedent),
        Some((schema, _)) => sniff::survey(input, &like::with_dates_of(schema, dialect)?),
        None => sniff::survey(input, dialect),
    }
}

/// Whether the file was made from lines that name their values, and so may each have other ones.
pub(crate) fn names_its_values(schema: &Schema) -> Result<bool> {
    Ok(Description::load(schema)?.is_some_and(|description| description.syntax.has_templates()))
}

/// The columns of times whose year is not in the text.
pub(crate) fn columns_without_year(schema: &Schema) -> Result<Vec<usize>> {
    let forms = Description::load(schema)?.unwrap_or_default().forms;
    let lacks_year = |&column: &usize| forms[column].pattern.as_ref().is_some_and(|it| it.first_month.is_some());
    Ok((0..forms.len()).filter(lacks_year).collect())
}

/// The words that stand for a missing value in a file's text.
pub(crate) fn missing_words(schema: &Schema) -> Result<Vec<String>> {
    let description = Description::load(schema)?.unwrap_or_default();
    Ok(description.missing.iter().map(|word| description.encoding.decode(word).into_owned()).collect())
}

/// The guesses about a file's text that the user should check.
pub(crate) fn remarks(schema: &Schema) -> Result<Vec<Message>> {
    Ok(Description::load(schema)?.map(|description| description.all_remarks(&schema.fields)).unwrap_or_default())
}

pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    if Description::of(schema)?.syntax == Syntax::Unstructured {
        return Ok(Box::new(Lines::new(input.open()?, schema)));
    }
    Ok(Box::new(rows(input, schema)?))
}

/// The rows of a table as the first versions found them, which took messages and footers for rows too.
pub(crate) fn lenient_batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    Ok(Box::new(rows(input, schema)?.leniently()))
}

fn rows<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Rows<'a>> {
    let description = Description::of(schema)?;
    let start = Start { offset: description.head_text(None).len(), ..Start::default() };
    Rows::new(description.encoding.reader(input.open()?), start, schema)
}

/// Reads another input as further rows of a file whose source was text.
pub(crate) fn more<'a>(input: &'a mut Input<'_>, schema: &Schema, dialect: &Dialect) -> Result<Box<dyn Batches + 'a>> {
    if Description::of(schema)?.syntax == Syntax::Unstructured {
        return Ok(Box::new(Lines::new(input.open()?, schema)));
    }
    Ok(Box::new(more::rows(input, schema, dialect)?))
}

/// Consecutive batches of a file whose source was text, as one.
pub(crate) fn join(schema: &Schema, pieces: Vec<Batch>) -> Result<Batch> {
    match Description::of(schema)?.syntax {
        Syntax::Unstructured => unstructured::join(&pieces),
        _ => read::joiner::join(pieces),
    }
}

/// False for a file of text that was stored whole, which has no columns to ask for.
pub(crate) fn is_table(schema: &Schema) -> Result<bool> {
    Ok(Detected::of(schema)?.is_none_or(|text| text.syntax != Syntax::Unstructured))
}
