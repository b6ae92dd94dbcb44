//! The user's choices for compressing.

use std::str::FromStr;

use shrink_format::{DataType, Field, Mode, Scalar, Schema, Tolerance};

use crate::support::wording;
use crate::{Dialect, Dtype, Error, Result};

/// Bounds for all columns, parsed from `0.1,0.5%,0` or `1%each,0`, or for one, from `temp=0.1,0`. Each makes a layer.
///
/// ```
/// use shrink_table::{Bound, Bounds, Tolerance};
///
/// let bounds = Bounds::from_iter([Tolerance::Absolute(Bound::new(0.1)?)]).for_column("temp");
/// assert_eq!(bounds, "temp=0.1".parse()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    columns: Columns,
    tolerances: Vec<Tolerance>,
}

#[derive(Clone, Debug, PartialEq)]
enum Columns {
    All,
    Named(String),
    At(usize),
}

impl Bounds {
    /// The same bounds for this column alone.
    #[must_use]
    pub fn for_column(self, name: impl Into<String>) -> Self {
        Self { columns: Columns::Named(name.into()), ..self }
    }

    /// The same bounds for the column of this number alone, counted from 0.
    #[must_use]
    pub fn for_position(self, column: usize) -> Self {
        Self { columns: Columns::At(column), ..self }
    }

    fn names(&self, at: usize, field: &Field) -> bool {
        match &self.columns {
            Columns::All => false,
            Columns::Named(name) => *name == field.name,
            Columns::At(column) => *column == at,
        }
    }
}

impl FromIterator<Tolerance> for Bounds {
    /// For all columns.
    fn from_iter<I: IntoIterator<Item = Tolerance>>(tolerances: I) -> Self {
        Self { columns: Columns::All, tolerances: tolerances.into_iter().collect() }
    }
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (columns, list) = match text.rsplit_once('=') {
            Some((name, list)) => (Columns::Named(name.to_owned()), list),
            None => (Columns::All, text),
        };
        let tolerances: shrink_format::Result<_> = list.split(',').map(str::parse).collect();
        Ok(Self { columns, tolerances: tolerances.map_err(|error| Error::Options(error.to_string()))? })
    }
}

/// Which column tells the series of a table apart.
#[derive(Clone, Debug, Default)]
pub(crate) enum KeyChoice {
    #[default]
    Auto,
    None,
    Named(String),
}

/// Settings for [`compress`](crate::operations::compress). The default is lossless, in [`Mode::Fast`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    bounds: Vec<Bounds>,
    pub(crate) mode: Mode,
    pub(crate) base_error: Option<Tolerance>,
    lambda: Option<f64>,
    pub(crate) dialect: Dialect,
    /// The dialect has these too, since text turns them into missing cells.
    missing: Vec<String>,
    skips_fill_search: bool,
    pub(crate) key: KeyChoice,
    stable: bool,
    pub(crate) dtype: Option<Dtype>,
    pub(crate) max_decoded: Option<u64>,
}

impl Options {
    /// Adds bounds. A column that has bounds of its own ignores those for all columns. So does an integer column of
    /// a table, unless it is the only column of values, and so do positions, elapsed times, parts of dates, codes and
    /// set points.
    #[must_use]
    pub fn bounds(mut self, bounds: Bounds) -> Self {
        self.bounds.push(bounds);
        self
    }

    /// Says how to read delimited text.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        let dialect = self.missing.iter().fold(dialect, Dialect::missing);
        Self { dialect, ..self }
    }

    /// Declares a value that stands for no reading, in every column and any source. It stays exact, and is outside
    /// the column's range and statistics. In text its cells are missing, as with [`Dialect::missing`].
    #[must_use]
    pub fn missing(mut self, value: impl Into<Scalar>) -> Self {
        let word = wording::values(&[value.into()], &DataType::F64);
        self.missing.push(word.clone());
        Self { dialect: self.dialect.missing(word), ..self }
    }

    /// Chooses whether lossy columns are searched for fill values such as -9999, as they are by default.
    #[must_use]
    pub fn find_fills(self, search: bool) -> Self {
        Self { skips_fill_search: !search, ..self }
    }

    /// Names the column that tells which series a row belongs to, or with `None` says that there is none. By default
    /// a key is looked for. Each key's rows are coded together, and a relative bound is of each key's own range.
    #[must_use]
    pub fn key(self, column: Option<&str>) -> Self {
        Self { key: column.map_or(KeyChoice::None, |name| KeyChoice::Named(name.to_owned())), ..self }
    }

    /// Chooses how the layers are coded.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Chooses how closely the base follows the values. By default the codec chooses.
    #[must_use]
    pub fn base_error(self, base_error: impl Into<Option<Tolerance>>) -> Self {
        Self { base_error: base_error.into(), ..self }
    }

    /// Sets the λ of [`Mode::Paper`].
    #[must_use]
    pub fn lambda(self, lambda: impl Into<Option<f64>>) -> Self {
        Self { lambda: lambda.into(), ..self }
    }

    /// Asks that decoded values, compressed again with the same bounds, come back unchanged.
    #[must_use]
    pub fn stable(self, stable: bool) -> Self {
        Self { stable, ..self }
    }

    /// Takes the input for raw binary numbers of this type.
    #[must_use]
    pub fn dtype(self, dtype: impl Into<Option<Dtype>>) -> Self {
        Self { dtype: dtype.into(), ..self }
    }

    /// Sets the [limit](crate::Reader::limit) on decoding the last chunks of a file that is appended to or repacked.
    #[must_use]
    pub fn max_decoded(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_decoded: bytes.into(), ..self }
    }

    pub(crate) fn has_relative_bound(&self) -> bool {
        let mut tolerances = self.bounds.iter().flat_map(|bounds| &bounds.tolerances).chain(&self.base_error);
        tolerances.any(|tolerance| matches!(tolerance, Tolerance::Relative(_)))
    }

    pub(crate) fn names_a_column(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.columns != Columns::All)
    }

    pub(crate) fn has_lossy_bound(&self) -> bool {
        self.bounds.iter().flat_map(|bounds| &bounds.tolerances).any(|tolerance| !tolerance.is_exact())
    }

    pub(crate) fn finds_fills(&self) -> bool {
        !self.skips_fill_search
    }

    pub(crate) fn missing_words(&self) -> &[String] {
        self.dialect.missing_spellings()
    }

    /// The numbers among the user's words for a missing value.
    pub(crate) fn declared_fills(&self) -> Vec<Scalar> {
        self.missing_words().iter().filter_map(|word| value_of(word)).collect()
    }

    /// Whether a survey's column has bounds of its own.
    pub(crate) fn names(&self, at: usize, field: &Field) -> bool {
        self.bounds.iter().any(|bounds| bounds.names(at, field))
    }

    /// The bounds of a survey's column, or `None` if it is to stay always exact.
    pub(crate) fn tolerances(&self, at: usize, field: &Field) -> Option<Vec<Tolerance>> {
        let is_named = self.names(at, field);
        let applies =
            |bounds: &&Bounds| if is_named { bounds.names(at, field) } else { bounds.columns == Columns::All };
        let tolerances = self.bounds.iter().filter(applies).flat_map(|bounds| bounds.tolerances.iter().copied());
        (is_named || !field.always_exact).then(|| tolerances.collect())
    }

    /// Whether the user chose an error for any level of a survey's column.
    pub(crate) fn is_lossy(&self, at: usize, field: &Field) -> bool {
        let tolerances = self.tolerances(at, field);
        tolerances.is_some_and(|tolerances| tolerances.iter().chain(&self.base_error).any(|error| !error.is_exact()))
    }

    /// Gives a schema the settings that hold for all columns.
    pub(crate) fn apply(&self, schema: &mut Schema) {
        schema.mode = self.mode;
        schema.lambda = self.lambda;
        schema.stable = self.stable;
    }

    pub(crate) fn check(&self, schema: &Schema) -> Result<()> {
        if self.lambda.is_some_and(|lambda| self.mode != Mode::Paper || !lambda.is_finite() || lambda <= 0.0) {
            return Err(Error::Options("lambda must be a positive number, and is only for paper mode".to_owned()));
        }
        let mut tolerances = self.bounds.iter().flat_map(|bounds| &bounds.tolerances);
        if self.mode == Mode::Paper && tolerances.any(|tolerance| matches!(tolerance, Tolerance::Pointwise(_))) {
            return Err(Error::Options("paper mode has no bounds for each value: choose fast or best".to_owned()));
        }
        for bounds in &self.bounds {
            let named: Vec<_> =
                schema.fields.iter().enumerate().filter(|(at, field)| bounds.names(*at, field)).collect();
            let fault = match (&bounds.columns, &named[..]) {
                (Columns::All, _) => continue,
                (_, [(_, field)]) if field.data_type.is_number() => continue,
                (Columns::Named(name), []) => {
                    return Err(Error::no_column(name, schema.fields.iter().map(|field| &field.name)));
                }
                (Columns::At(at), []) => format!("no column {at}: the table has {}", schema.fields.len()),
                (_, [(_, field)]) => format!("column {:?} holds more than numbers, so it is always exact", field.name),
                (_, [(_, field), ..]) => format!("several columns are named {:?}", field.name),
            };
            return Err(Error::Options(fault));
        }
        Ok(())
    }
}

/// The number that one of the user's words for a missing value is, if it is one.
pub(crate) fn value_of(word: &str) -> Option<Scalar> {
    let word = word.trim();
    word.parse().map(Scalar::Integer).or_else(|_| word.parse().map(Scalar::Float)).ok()
}
