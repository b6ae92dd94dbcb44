//! The user's choices for compressing.

use std::sync::Arc;

use shrink_format::{DataType, Info, Mode, Scalar, Schema, Tolerance};

use super::array::Dtype;
use super::text::{self, Dialect};
use crate::Result;
use crate::meaning::choices::{Bounds, Choice, Choices};
use crate::meaning::precedent::Precedent;
use crate::support::wording;

/// Settings for [`compress`](crate::compress). The default is lossless, in [`Mode::Fast`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Without what the dialect says, which [`Options::choices`] adds.
    choices: Choices,
    pub(crate) dialect: Dialect,
    /// The schema of the file that [`Options::like`] was given.
    pub(crate) earlier: Option<Arc<Schema>>,
    pub(crate) dtype: Option<Dtype>,
    pub(crate) max_decoded: Option<u64>,
}

impl Options {
    /// Adds bounds. Those for all columns reach only the [readings](crate::Role::Reading), and no column that has bounds
    /// of its own.
    #[must_use]
    pub fn bounds(mut self, bounds: Bounds) -> Self {
        self.choices.bounds.push(bounds);
        self
    }

    /// Says how to read text.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }.with_choices_in_dialect()
    }

    /// Text is read with the user's time and missing values, in whichever order they were set.
    fn with_choices_in_dialect(mut self) -> Self {
        for word in &self.choices.missing {
            if !self.dialect.missing_spellings().contains(word) {
                self.dialect = self.dialect.missing(word);
            }
        }
        if let Choice::Given(columns) = &self.choices.time {
            self.dialect = self.dialect.time(columns);
        }
        self
    }

    /// Declares a value that stands for no reading, in every column and any source. It stays exact, and is outside
    /// the column's range and statistics. In text its cells are missing, as with [`Dialect::missing`].
    #[must_use]
    pub fn missing(mut self, value: impl Into<Scalar>) -> Self {
        self.choices.missing.push(wording::values(&[value.into()], &DataType::F64));
        self.with_choices_in_dialect()
    }

    /// Chooses whether lossy columns are searched for fill values such as -9999, as they are by default.
    #[must_use]
    pub fn find_fills(mut self, search: bool) -> Self {
        self.choices.skips_fill_search = !search;
        self
    }

    /// Names the column that tells a row's time, or the columns that do so together, from the year to the second. No
    /// columns at all say that the rows have no time. By default it is looked for.
    #[must_use]
    pub fn time(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let columns: Vec<String> = columns.into_iter().map(Into::into).collect();
        self.choices.time = if columns.is_empty() { Choice::None } else { Choice::Given(columns) };
        self.with_choices_in_dialect()
    }

    /// Names the column that tells which series a row belongs to, or with `None` says that there is none. By default
    /// a key is looked for. Each key's rows are coded together, and a relative bound is of each key's own range.
    #[must_use]
    pub fn key(mut self, column: Option<&str>) -> Self {
        self.choices.key = column.map_or(Choice::None, |name| Choice::Given(name.to_owned()));
        self
    }

    /// Takes the decisions of an earlier file: how its text was read, and its time, key, fills, exact columns, bounds and
    /// mode. The other settings go before it. An input that does not have its columns is then refused.
    ///
    /// # Errors
    ///
    /// If that file's description of its source is damaged, or of a later version.
    pub fn like(mut self, earlier: &Info) -> Result<Self> {
        let schema = &*text::schema_with_time(earlier);
        let precedent = Precedent::new(earlier, text::time_parts(schema)?, text::names_its_values(schema)?);
        self.choices.like = Some(Arc::new(precedent));
        Ok(Self { earlier: Some(Arc::new(schema.clone())), ..self })
    }

    /// Chooses how the layers are coded.
    #[must_use]
    pub fn mode(mut self, mode: Mode) -> Self {
        self.choices.mode = Some(mode);
        self
    }

    /// Chooses how closely the base follows the values. By default the codec chooses.
    #[must_use]
    pub fn base_error(mut self, base_error: impl Into<Option<Tolerance>>) -> Self {
        self.choices.base_error = base_error.into();
        self
    }

    /// Sets the λ of [`Mode::Paper`].
    #[must_use]
    pub fn lambda(mut self, lambda: impl Into<Option<f64>>) -> Self {
        self.choices.lambda = lambda.into();
        self
    }

    /// Asks that decoded values, compressed again with the same bounds, come back unchanged.
    #[must_use]
    pub fn stable(mut self, stable: bool) -> Self {
        self.choices.stable = stable;
        self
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

    /// All that the user has said of the table's meaning.
    pub(crate) fn choices(&self) -> Choices {
        let time = match (self.dialect.time_columns(), &self.choices.time) {
            (named @ [_, ..], Choice::Guess) => Choice::Given(named.to_vec()),
            (_, time) => time.clone(),
        };
        Choices { time, missing: self.dialect.missing_spellings().to_vec(), ..self.choices.clone() }
    }
}
