//! What a source reports of its table. It says what it knows, and decides nothing.

use shrink_format::{Column, Schema};

use super::time::parts::TimePart;

/// A source's columns, before anything is decided.
pub(crate) struct Survey {
    /// With names, types and the source's description. Its bounds and exact columns mean nothing yet.
    pub(crate) schema: Schema,
    /// One for each column.
    pub(crate) facts: Vec<Facts>,
    /// False for text that is stored whole.
    pub(crate) is_table: bool,
    /// Whether the source turns the user's words for a missing value into missing cells, as text does.
    pub(crate) applies_missing: bool,
}

impl Survey {
    /// For a source that names its columns.
    pub(crate) fn new(schema: Schema, hint_of: impl Fn(usize) -> Option<Hint>) -> Self {
        let facts = (0..schema.fields.len()).map(|column| Facts { hint: hint_of(column), ..Facts::default() });
        Self { facts: facts.collect(), schema, is_table: true, applies_missing: false }
    }
}

/// What is known of a column, beyond its name and type.
#[derive(Default)]
pub(crate) struct Facts {
    /// Whether its name was made up, as where there is no header.
    pub(crate) is_nameless: bool,
    pub(crate) hint: Option<Hint>,
    /// The part of a time that the source's syntax says it is.
    pub(crate) time_part: Option<TimePart>,
    /// Set if each of its values stands for a time.
    pub(crate) stamps: Option<Stamps>,
}

/// What a source says of a column of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    /// The program that gave it calls it values, whatever its type.
    Values,
    /// It is one of a matrix's columns, which all hold one kind of value.
    Matrix,
    /// The program that gave it calls it exact.
    Exact,
    /// It is a frame's index, or one level of it.
    Index,
    /// It has a type of its own that is stored as numbers, such as a duration, a category or a decimal of fixed places.
    SpecialType,
    Hexadecimal,
    /// Its integers have leading zeros, as postcodes do.
    LeadingZeros,
    /// It has cells in the first rows only, as where an oscilloscope puts its settings beside the samples.
    Settings,
    /// Its syntax has it as strings.
    Strings,
    /// Its syntax has it as degrees and minutes, or as the digits of a time of day.
    Sixtieths,
    /// It takes its cells from several kinds of line.
    MixedKinds,
}

/// The time of each row of a column, in seconds.
pub(crate) type ReadSeconds = Box<dyn Fn(&Column) -> Vec<Option<f64>> + Send + Sync>;

/// A column of times: timestamps, or text or numbers that spell them.
pub(crate) struct Stamps {
    /// Whether they have no date. They then count from midnight.
    pub(crate) is_time_of_day: bool,
    pub(crate) is_zoned: bool,
    /// If they are numbers that are taken to count from 1970, the places of a second that they count.
    pub(crate) counted_digits: Option<u8>,
    pub(crate) seconds: ReadSeconds,
}
