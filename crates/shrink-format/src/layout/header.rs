use serde::{Deserialize, Serialize};

use crate::{Bound, DataType, Error, Field, Layout, Mode, Result, Schema};

/// A mode's id is its place here.
const MODES: [Mode; 3] = [Mode::Fast, Mode::Best, Mode::Paper];

/// A [`Schema`] as it is stored, not yet checked.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    fields: Vec<StoredField>,
    mode: u8,
    lambda: Option<f64>,
    stable: bool,
    layout: Option<Layout>,
    source: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct StoredField {
    name: String,
    data_type: DataType,
    bounds: Vec<f64>,
    always_exact: bool,
    base_error: Option<f64>,
}

impl Header {
    pub(crate) fn new(schema: &Schema) -> Result<Self> {
        schema.check()?;
        let Schema { fields, mode, lambda, stable, layout, source } = schema.clone();
        let mode = MODES.iter().position(|&known| known == mode).ok_or_else(|| Error::invalid("unknown mode"))? as u8;
        let store = |Field { name, data_type, bounds, always_exact, base_error }| StoredField {
            name,
            data_type,
            bounds: bounds.into_iter().map(Bound::get).collect(),
            always_exact,
            base_error: base_error.map(Bound::get),
        };
        Ok(Self { fields: fields.into_iter().map(store).collect(), mode, lambda, stable, layout, source })
    }

    pub(crate) fn into_schema(self) -> Result<Schema> {
        let Self { fields, mode, lambda, stable, layout, source } = self;
        let mode = *MODES.get(usize::from(mode)).ok_or_else(|| Error::Unsupported(format!("mode {mode}")))?;
        let bound = |error| Bound::new(error).map_err(|_| Error::damaged("the header", "a bound is invalid"));
        let load = |StoredField { name, data_type, bounds, always_exact, base_error }| {
            let bounds = bounds.into_iter().map(bound).collect::<Result<_>>()?;
            Ok(Field { name, data_type, bounds, always_exact, base_error: base_error.map(bound).transpose()? })
        };
        let fields = fields.into_iter().map(load).collect::<Result<_>>()?;
        let schema = Schema { fields, mode, lambda, stable, layout, source };
        schema.check().map_err(|_| Error::damaged("the header", "its columns are invalid"))?;
        Ok(schema)
    }
}
