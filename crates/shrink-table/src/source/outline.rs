//! A file of any source as a data frame shows it.

use shrink_format::{DataType, Reader, Schema};

use super::frame::{Frame, Note};
use super::parquet;
use super::text::{self, TimeAxis, time_axis};
use crate::meaning::names::column_names;
use crate::{DateOrder, Format, Result};

/// The name of the column that is added for a time which several columns of text tell together.
const JOINED_TIME: &str = "timestamp";

/// The columns of a file, and which of them are the index.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// The stored columns, and then one for the `joined_time` if there is one.
    pub headings: Vec<Heading>,
    /// The numbers of the headings that make the index: a frame's own, or else the timestamps that tell the time.
    pub index: Vec<usize>,
    /// Whether the rows have a time.
    pub has_time: bool,
    /// Whether that time is one of the headings, as timestamps.
    pub has_timestamps: bool,
    /// The time of a text's rows, if no one column of timestamps tells it.
    pub joined_time: Option<TimeAxis>,
    /// Set if the source was a frame.
    pub frame: Option<Frame>,
    /// If the source was Parquet, a Parquet file with its columns and metadata and no rows.
    pub parquet: Option<Vec<u8>>,
}

/// One column of an [`Outline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Heading {
    /// As [`column_names`] gives it. A frame's own label is in the note if it differs.
    pub name: String,
    /// The type of the stored values.
    pub data_type: DataType,
    /// What else it takes to give them their type in pandas.
    pub note: Note,
    /// The categories of a Parquet source's dictionary, in their order.
    pub dictionary: Vec<String>,
}

impl Outline {
    /// `dates` is needed only if a text's dates could be day-first or month-first.
    ///
    /// # Errors
    ///
    /// [`Error::Fault`](crate::Error::Fault) if it is needed, or the file is no table. It also fails if the description of
    /// the source is damaged.
    pub fn of(reader: &mut Reader<'_>, dates: Option<DateOrder>) -> Result<Self> {
        let schema = &super::text::read_schema_with_time(reader)?;
        let frame = Frame::of(schema)?;
        let mut headings = stored_headings(schema, frame.as_ref())?;
        // Strings of another source come back as strings, whatever order their dates have.
        let assumed = (!text::is_source_of(schema)).then_some(DateOrder::DayFirst);
        let axis = time_axis(schema, dates.or(assumed))?;
        let mut timestamps = axis.as_ref().filter(|axis| is_one_column(axis, schema)).map(|axis| axis.column);
        let joined_time = joined_time(schema, dates)?;
        if let Some(axis) = &joined_time {
            timestamps = Some(headings.len());
            headings.push(joined_heading(axis, &headings));
        }
        Ok(Self {
            index: frame.as_ref().map_or_else(|| Vec::from_iter(timestamps), |frame| (0..frame.levels).collect()),
            has_time: axis.is_some(),
            has_timestamps: timestamps.is_some(),
            parquet: (Format::of(schema)? == Format::Parquet).then(|| parquet::without_rows(schema)).transpose()?,
            headings,
            joined_time,
            frame,
        })
    }
}

fn stored_headings(schema: &Schema, frame: Option<&Frame>) -> Result<Vec<Heading>> {
    let names = column_names(schema);
    let notes = match frame {
        Some(frame) => labelled_notes(frame, schema, &names)?,
        None => parquet::kinds(schema)?.iter().map(Note::of_kind).collect(),
    };
    let mut dictionaries = parquet::dictionaries(schema)?;
    let heading = |(at, note): (usize, Note)| Heading {
        name: names[at].clone(),
        data_type: schema.fields[at].data_type.clone(),
        note,
        dictionary: dictionaries.remove(&at).unwrap_or_default(),
    };
    Ok(notes.into_iter().enumerate().map(heading).collect())
}

/// A label that repeats is no longer its column's name.
fn labelled_notes(frame: &Frame, schema: &Schema, names: &[String]) -> Result<Vec<Note>> {
    let mut notes = frame.columns.clone();
    for ((note, field), name) in notes.iter_mut().zip(&schema.fields).zip(names) {
        if note.label.is_none() && field.name != *name {
            note.label = Some(serde_json::Value::from(field.name.as_str()).to_string().parse()?);
        }
    }
    Ok(notes)
}

fn joined_heading(axis: &TimeAxis, others: &[Heading]) -> Heading {
    let mut name = JOINED_TIME.to_owned();
    while others.iter().any(|other| other.name == name) {
        name.push('_');
    }
    let data_type = DataType::Timestamp { unit: axis.unit, zone: axis.zone.clone() };
    Heading { name, data_type, note: Note::default(), dictionary: Vec::new() }
}

fn is_one_column(axis: &TimeAxis, schema: &Schema) -> bool {
    axis.columns().len() == 1 && matches!(schema.fields[axis.column].data_type, DataType::Timestamp { .. })
}

/// Only text gets a column for it. Any other source has types of its own, and comes back with just its columns.
pub(crate) fn joined_time(schema: &Schema, dates: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    if !text::is_source_of(schema) {
        return Ok(None);
    }
    Ok(time_axis(schema, dates)?.filter(|axis| !is_one_column(axis, schema)))
}
