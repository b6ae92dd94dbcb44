//! The user's choices, and the schema that follows from them.

use std::str::FromStr;

use shrink_format::{Field, Mode, Schema, Summary, Tolerance};

use crate::{Dialect, Dtype, Error, Result};

/// Bounds for all columns, parsed from `0.1,0.5%,0`, or for one, from `temp=0.1,0`. Each makes a layer.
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
    column: Option<String>,
    tolerances: Vec<Tolerance>,
}

impl Bounds {
    /// The same bounds for this column alone.
    #[must_use]
    pub fn for_column(self, name: impl Into<String>) -> Self {
        Self { column: Some(name.into()), ..self }
    }
}

impl FromIterator<Tolerance> for Bounds {
    /// For all columns.
    fn from_iter<I: IntoIterator<Item = Tolerance>>(tolerances: I) -> Self {
        Self { column: None, tolerances: tolerances.into_iter().collect() }
    }
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, list) = text.rsplit_once('=').map_or((None, text), |(name, list)| (Some(name.to_owned()), list));
        let tolerances: shrink_format::Result<_> = list.split(',').map(str::parse).collect();
        Ok(Self { column, tolerances: tolerances.map_err(|error| Error::Options(error.to_string()))? })
    }
}

/// Settings for [`compress`](crate::compress). The default is lossless, in [`Mode::Fast`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    bounds: Vec<Bounds>,
    mode: Mode,
    base_error: Option<Tolerance>,
    lambda: Option<f64>,
    pub(crate) dialect: Dialect,
    stable: bool,
    pub(crate) dtype: Option<Dtype>,
}

impl Options {
    /// Adds bounds. A column that has bounds of its own ignores those for all columns. So does an integer column of
    /// a table, unless it is the only column of values.
    #[must_use]
    pub fn bounds(mut self, bounds: Bounds) -> Self {
        self.bounds.push(bounds);
        self
    }

    /// Says how to read delimited text.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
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

    pub(crate) fn has_relative_bound(&self) -> bool {
        let mut tolerances = self.bounds.iter().flat_map(|bounds| &bounds.tolerances).chain(&self.base_error);
        tolerances.any(|tolerance| matches!(tolerance, Tolerance::Relative(_)))
    }

    pub(crate) fn names_a_column(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.column.is_some())
    }

    /// Gives a survey's schema the mode and the bounds. Only relative bounds need the columns' `summaries`.
    pub(crate) fn apply(&self, schema: &mut Schema, summaries: &[Summary]) {
        for (field, summary) in schema.fields.iter_mut().zip(summaries) {
            let mut tolerances = self.tolerances(Some(&field.name));
            if tolerances.is_empty() {
                if field.always_exact {
                    continue;
                }
                tolerances = self.tolerances(None);
            }
            let bounds = tolerances.iter().map(|tolerance| tolerance.resolve(summary));
            *field = Field::bounded(field.name.clone(), field.data_type.clone(), bounds);
            field.base_error = self.base_error.map(|tolerance| tolerance.resolve(summary));
        }
        schema.mode = self.mode;
        schema.lambda = self.lambda;
        schema.stable = self.stable;
    }

    fn tolerances(&self, column: Option<&str>) -> Vec<Tolerance> {
        let chosen = self.bounds.iter().filter(|bounds| bounds.column.as_deref() == column);
        chosen.flat_map(|bounds| bounds.tolerances.iter().copied()).collect()
    }

    pub(crate) fn check(&self, schema: &Schema) -> Result<()> {
        if self.lambda.is_some_and(|lambda| self.mode != Mode::Paper || !lambda.is_finite() || lambda <= 0.0) {
            return Err(Error::Options("lambda must be a positive number, and is only for paper mode".to_owned()));
        }
        for name in self.bounds.iter().filter_map(|bounds| bounds.column.as_ref()) {
            let named: Vec<_> = schema.fields.iter().filter(|field| field.name == *name).collect();
            let fault = match named[..] {
                [] => return Err(Error::no_column(name, schema.fields.iter().map(|field| &field.name))),
                [field] if field.data_type.is_number() => continue,
                [_] => format!("column {name:?} holds more than numbers, so it is always exact"),
                _ => format!("several columns are named {name:?}"),
            };
            return Err(Error::Options(fault));
        }
        Ok(())
    }
}
