//! One series in memory, in one call, with no copy of its values.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::layout::write_header;
use crate::model::values::allocate;
use crate::read::source::Input;
use crate::write::encode::encode_slice;
use crate::write::sink::Sink;
use crate::{
    Element, Error, Field, FillFinder, Layout, Level, Mode, Reader, Result, Scalar, Schema, Tolerance, Values,
};

/// More than the usual header, directory or index of one series.
const METADATA_BYTES: usize = 256;

/// Settings for [`compress`]. The default is lossless, in [`Mode::Fast`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    bounds: Vec<Tolerance>,
    base_error: Option<Tolerance>,
    mode: Mode,
    lambda: Option<f64>,
    stable: bool,
    layout: Option<Layout>,
    stride: Option<u64>,
    missing: Vec<Scalar>,
    skips_fill_search: bool,
}

impl Options {
    /// Makes a layer for each distinct bound. They may come in any order.
    #[must_use]
    pub fn bounds(self, bounds: impl IntoIterator<Item = impl Into<Tolerance>>) -> Self {
        Self { bounds: bounds.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets [`Field::base_error`].
    #[must_use]
    pub fn base_error(self, error: impl Into<Tolerance>) -> Self {
        Self { base_error: Some(error.into()), ..self }
    }

    /// Sets [`Schema::mode`].
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Sets [`Schema::lambda`].
    #[must_use]
    pub fn lambda(self, lambda: f64) -> Self {
        Self { lambda: Some(lambda), ..self }
    }

    /// Sets [`Schema::stable`].
    #[must_use]
    pub fn stable(self, stable: bool) -> Self {
        Self { stable, ..self }
    }

    /// Sets [`Schema::layout`].
    #[must_use]
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Sets [`Schema::stride`].
    #[must_use]
    pub fn stride(self, stride: u64) -> Self {
        Self { stride: Some(stride), ..self }
    }

    /// Declares one of the [`Field::fills`], even if no row has it. One that the values' type cannot hold is ignored.
    #[must_use]
    pub fn missing(mut self, value: impl Into<Scalar>) -> Self {
        self.missing.push(value.into());
        self
    }

    /// Chooses whether a lossy series is searched for fill values such as -9999, as it is by default.
    #[must_use]
    pub fn find_fills(self, search: bool) -> Self {
        Self { skips_fill_search: !search, ..self }
    }

    fn schema<T: Element>(&self, values: &[T]) -> Result<Schema> {
        let mut tolerances = self.bounds.iter().chain(&self.base_error);
        let search = !self.skips_fill_search && tolerances.clone().any(|tolerance| !tolerance.is_exact());
        let mut finder = FillFinder::new(&T::DATA_TYPE, &self.missing);
        if search || !self.missing.is_empty() || tolerances.any(|tolerance| matches!(tolerance, Tolerance::Relative(_)))
        {
            finder.add_numbers(values);
        }
        let readings = finder.finish(search);
        let mut field = Field::bounded("", T::DATA_TYPE, []);
        field.set_bounds(&self.bounds, self.base_error, &readings.summary)?;
        field.fills = readings.fills;
        let Self { mode, lambda, stable, layout, stride, .. } = self.clone();
        Ok(Schema { mode, lambda, stable, layout, stride, ..Schema::new(vec![field]) })
    }
}

/// Makes a whole file of one series. The [crate's page](crate) has an example.
///
/// # Errors
///
/// If the options do not fit together, such as a bound for each value in [`Mode::Paper`].
pub fn compress<T: Element>(values: &[T], options: &Options) -> Result<Vec<u8>> {
    let schema = options.schema(values)?;
    let header = write_header(&schema)?;
    let chunks: Vec<_> = values.par_chunks(schema.chunk_rows()).map(|rows| encode_slice(rows, &schema)).collect();
    let chunks: Vec<_> = chunks.into_iter().collect::<Result<_>>()?;
    // Room for all, so that the blocks are copied only once.
    let bytes: usize = chunks.iter().map(|chunk| chunk.block_bytes() as usize + METADATA_BYTES).sum();
    let mut sink = Sink::with_header(Vec::with_capacity(bytes + METADATA_BYTES), schema, header)?;
    chunks.into_iter().try_for_each(|chunk| sink.write(chunk))?;
    Ok(sink.finish()?.0)
}

/// Decodes a file of one series. To set another [limit](Reader::limit) on the result, use [`Reader::read_series`].
///
/// # Errors
///
/// As for [`Reader::new`] and [`Reader::read_series`].
pub fn decompress<T: Element>(file: &[u8], level: Level) -> Result<Vec<T>> {
    Reader::with_index(Input::Memory(file))?.read_series(level)
}

impl Reader<'_> {
    /// Decodes all of a file that has one column, of `T`. Missing rows are NaN or 0.
    ///
    /// # Errors
    ///
    /// If the file has other columns, lacks the level, is damaged, or decodes to more than the [limit](Reader::limit).
    pub fn read_series<T: Element>(&mut self, level: Level) -> Result<Vec<T>> {
        match &self.schema().fields[..] {
            [field] if Values::empty(&T::DATA_TYPE).holds(&field.data_type) => {}
            [field] => {
                return Err(Error::invalid(format!("the file holds {:?}, not {:?}", field.data_type, T::DATA_TYPE)));
            }
            fields => return Err(Error::invalid(format!("the file has {} columns, not one", fields.len()))),
        }
        let mut chunks = Vec::new();
        let info = self.survey(|reader, chunk| {
            let layers = level.layers(&reader.schema().fields[0], &chunk.directory.columns[0])?;
            chunks.push(reader.fetch_targets_as::<Cow<[u8]>>(chunk, vec![(0, layers)], false)?);
            Ok(())
        })?;
        self.check_decoded_size(self.value_bytes(info.rows, 0..1), u64::MAX)?;
        let mut values = allocate(usize::try_from(info.rows).unwrap_or(usize::MAX))?;
        let mut rest = &mut values[..];
        let outs: Vec<_> =
            chunks.iter().filter_map(|chunk| rest.split_off_mut(..chunk.directory.rows as usize)).collect();
        let outcomes: Vec<_> = chunks.par_iter().zip(outs).map(|(chunk, out)| chunk.decode_into(out)).collect();
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(values)
    }
}
