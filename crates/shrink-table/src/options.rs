//! The user's choices, and the schema that follows from them.

use std::str::FromStr;

use shrink_format::{Field, Mode, Schema, Summary, Tolerance};

use crate::table::Table;
use crate::{Dialect, Dtype, Error, Result};

/// Bounds for all columns, parsed from `0.1,0.5%,0`, or for one, from `temp=0.1,0`. Each makes a layer.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    column: Option<String>,
    tolerances: Vec<Tolerance>,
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

    /// Chooses how closely the base follows the values. With `None` the codec chooses.
    #[must_use]
    pub fn base_error(self, base_error: Option<Tolerance>) -> Self {
        Self { base_error, ..self }
    }

    /// Sets the λ of [`Mode::Paper`].
    #[must_use]
    pub fn lambda(self, lambda: Option<f64>) -> Self {
        Self { lambda, ..self }
    }

    /// Sets [`Schema::stable`].
    #[must_use]
    pub fn stable(self, stable: bool) -> Self {
        Self { stable, ..self }
    }

    /// Takes the input for raw binary numbers of this type.
    #[must_use]
    pub fn dtype(self, dtype: Option<Dtype>) -> Self {
        Self { dtype, ..self }
    }

    pub(crate) fn schema(&self, table: &Table, measure: impl FnOnce() -> Result<Vec<Summary>>) -> Result<Schema> {
        let mut schema = table.schema.clone();
        self.check(&schema)?;
        let mut tolerances = self.bounds.iter().flat_map(|bounds| &bounds.tolerances).chain(&self.base_error);
        let summaries = if tolerances.any(|tolerance| matches!(tolerance, Tolerance::Relative(_))) {
            measure()?
        } else {
            vec![Summary::default(); schema.fields.len()]
        };
        for (field, summary) in schema.fields.iter_mut().zip(&summaries) {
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
        (schema.mode, schema.lambda, schema.stable) = (self.mode, self.lambda, self.stable);
        Ok(schema)
    }

    fn tolerances(&self, column: Option<&str>) -> Vec<Tolerance> {
        let chosen = self.bounds.iter().filter(|bounds| bounds.column.as_deref() == column);
        chosen.flat_map(|bounds| bounds.tolerances.iter().copied()).collect()
    }

    fn check(&self, schema: &Schema) -> Result<()> {
        if self.lambda.is_some_and(|lambda| self.mode != Mode::Paper || !lambda.is_finite() || lambda <= 0.0) {
            return Err(Error::Options("lambda must be a positive number, and is only for paper mode".to_owned()));
        }
        for name in self.bounds.iter().filter_map(|bounds| bounds.column.as_ref()) {
            let named: Vec<_> = schema.fields.iter().filter(|field| field.name == *name).collect();
            let fault = match named[..] {
                [] => {
                    let names: Vec<_> = schema.fields.iter().map(|field| &field.name).collect();
                    format!("no column {name:?}: the columns are {names:?}")
                }
                [field] if field.data_type.is_number() => continue,
                [_] => format!("column {name:?} holds more than numbers, so it is always exact"),
                _ => format!("several columns are named {name:?}"),
            };
            return Err(Error::Options(fault));
        }
        Ok(())
    }
}
