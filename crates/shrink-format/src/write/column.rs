//! One column of a chunk to the blocks of its levels, in whichever order of rows suits it.

use rayon::prelude::*;
use shrink_residual::{BaseError, Block, Encoded, Options, Series};

use crate::layout::directory::RowOrder;
use crate::layout::levels::{bundle, successors};
use crate::model::schema::Version;
use crate::model::values::with_numbers;
use crate::{BitSlice, Bound, Column, Element, Error, Field, Key, KeyGroups, Mode, Result, Scalar, Schema, Summary};

/// Up to this many rows, a base would be one flat line that costs a good part of what the first layer does.
const MOST_ROWS_WITHOUT_BASE: usize = 512;
/// Lossless series of this many rows on average are coded one by one. Shorter ones share their tables and predictors.
const LEAST_ROWS_APART: usize = 2048;
/// Lossy series under this many rows on average may cost more than their exact values together.
const LEAST_ROWS_SURELY_LOSSY: usize = 256;
/// Under this many they surely do.
const LEAST_ROWS_LOSSY: usize = 4;

/// The block of one level.
pub(super) struct CodedLevel {
    pub(super) codec: u8,
    pub(super) bytes: Vec<u8>,
    pub(super) error: f64,
}

pub(super) struct CodedColumn {
    pub(super) order: RowOrder,
    pub(super) layer_is_base: bool,
    pub(super) is_guided: bool,
    /// The base, then the layers.
    pub(super) levels: Vec<CodedLevel>,
}

impl CodedColumn {
    fn bytes(&self) -> usize {
        self.levels.iter().map(|level| level.bytes.len()).sum()
    }

    fn is_without_error(&self) -> bool {
        self.levels[1..].iter().all(|layer| layer.error == 0.0)
    }

    fn or_smaller(self, other: Self) -> Self {
        if other.bytes() < self.bytes() { other } else { self }
    }
}

/// The key column of a chunk.
pub(super) struct Keys<'a> {
    pub(super) column: &'a Column,
    pub(super) groups: KeyGroups,
}

impl Keys<'_> {
    fn key(&self, group: usize) -> Key {
        self.groups.key(self.column, group)
    }
}

pub(super) struct ColumnEncoder<'a> {
    field: &'a Field,
    options: Options,
    layer_is_base: bool,
}

impl<'a> ColumnEncoder<'a> {
    pub(super) fn new(schema: &Schema, field: &'a Field, summary: &Summary) -> Self {
        let may_lack_base = |field: &Field| field.base_error.is_none() && !field.bounds.is_empty();
        // A layer that stays when the file is trimmed to its base needs the layers of its guide to stay too. So a small
        // chunk has no base in any column, and a constant column has no guide.
        let is_small = summary.rows <= MOST_ROWS_WITHOUT_BASE as u64 && schema.fields.iter().all(may_lack_base);
        let is_constant = summary.range.is_none_or(|(least, greatest)| least == greatest) && may_lack_base(field);
        let is_possible = schema.version != Version::V1 && schema.mode != Mode::Paper && !field.always_exact;
        let layer_is_base = is_possible && (is_small || is_constant);
        let base = match field.base_error {
            _ if field.always_exact || layer_is_base => BaseError::Skip,
            Some(error) => BaseError::Within(error),
            None => BaseError::Auto,
        };
        let options = Options::default().mode(schema.mode).base(base).stable(schema.stable).pointwise(field.pointwise);
        let options = schema.lambda.into_iter().fold(options, Options::lambda);
        Self { field, options, layer_is_base }
    }

    /// For a file without a key.
    pub(super) fn as_written(&self, column: &Column, guide: &[f64]) -> Result<CodedColumn> {
        self.one_series(column, guide, &self.field.bounds)
    }

    /// For a column that has no mask, no guide and no key.
    pub(super) fn slice<T: Element>(&self, values: &[T]) -> Result<CodedColumn> {
        Ok(self.single(self.series(Series::new(values), &self.field.fills, &self.field.bounds)?))
    }

    /// For the key column itself.
    pub(super) fn key(&self, keys: &Keys) -> Result<CodedColumn> {
        let plain = self.as_written(keys.column, &[])?;
        if keys.groups.is_empty() || keys.column.missing.as_ref().is_some_and(|mask| mask.any()) {
            return Ok(plain);
        }
        let layer = with_numbers!(&keys.column.values, values => successors::encode(values, &keys.groups));
        let level = |bytes, error| CodedLevel { codec: successors::CODEC, bytes, error };
        let levels = vec![level(Vec::new(), f64::INFINITY), level(layer, 0.0)];
        Ok(plain.or_smaller(CodedColumn {
            order: RowOrder::Successors,
            layer_is_base: false,
            is_guided: false,
            levels,
        }))
    }

    /// For a file with a stride.
    pub(super) fn strided(&self, column: &Column, guide: &[f64], strides: &KeyGroups) -> Result<CodedColumn> {
        // The codec can keep a series from falling only if it sees it in order.
        if self.is_monotone(column) {
            return self.as_written(column, guide);
        }
        let coded = self.one_series(&strides.gather(column), &gathered(guide, strides), &self.field.bounds)?;
        Ok(CodedColumn { order: RowOrder::Grouped, ..coded })
    }

    /// For any other column of a file with a key.
    pub(super) fn keyed(&self, column: &Column, guide: &[f64], keys: &Keys) -> Result<CodedColumn> {
        let grouped = &keys.groups.gather(column);
        let grouped_guide = gathered(guide, &keys.groups);
        let rows_per_key = column.values.len() / keys.groups.len().max(1);
        let own_bounds = |key: &Key| self.field.bounds_at(self.field.key_share(key));
        let apart = || self.series_per_key(grouped, &grouped_guide, keys, own_bounds);
        let exact = || {
            let plain = self.one_series(column, guide, &[Bound::EXACT])?;
            if keys.groups.order().is_sorted() {
                return Ok(plain);
            }
            let together = self.one_series(grouped, &grouped_guide, &[Bound::EXACT])?;
            Ok(plain.or_smaller(CodedColumn { order: RowOrder::Grouped, ..together }))
        };
        let lossless = || {
            if rows_per_key < LEAST_ROWS_APART {
                return exact();
            }
            let plain = self.one_series(column, guide, &[Bound::EXACT])?;
            Ok(plain.or_smaller(self.series_per_key(grouped, &grouped_guide, keys, |_| vec![Bound::EXACT])?))
        };
        match self.field.bounds[..] {
            [] if self.field.key_fills.is_empty() => self.as_written(column, guide),
            [] => apart(),
            [Bound::EXACT] => lossless(),
            _ if rows_per_key < LEAST_ROWS_LOSSY => exact(),
            // Rounding each key's rows apart could make it fall between two keys. Its values are not any one sensor's.
            _ if self.field.key_fills.is_empty() && self.is_monotone(column) && !keys.groups.order().is_sorted() => {
                let shares = (0..keys.groups.len()).map(|group| self.field.key_share(&keys.key(group)));
                self.one_series(column, guide, &self.field.bounds_at(shares.fold(1.0, f64::min)))
            }
            _ => {
                let apart = apart()?;
                let may_gain_nothing = rows_per_key < LEAST_ROWS_SURELY_LOSSY || apart.is_without_error();
                Ok(if may_gain_nothing { lossless()?.or_smaller(apart) } else { apart })
            }
        }
    }

    fn is_monotone(&self, column: &Column) -> bool {
        let missing = column.missing.as_deref();
        with_numbers!(&column.values, values => {
            shrink_residual::is_monotone(series_of(values, missing, &[]).fills(&typed(&self.field.fills)))
        })
    }

    fn series_per_key(
        &self,
        grouped: &Column,
        guide: &[f64],
        keys: &Keys,
        bounds_of: impl Fn(&Key) -> Vec<Bound> + Sync,
    ) -> Result<CodedColumn> {
        let encode = |group: usize| {
            let span = keys.groups.span(group);
            let missing = grouped.missing.as_ref().map(|mask| &mask[span.clone()]);
            let guide = guide.get(span.clone()).unwrap_or_default();
            let key = keys.key(group);
            let (fills, bounds) = (self.field.fills_for(&key), bounds_of(&key));
            with_numbers!(&grouped.values, values => self.series(series_of(&values[span], missing, guide), &fills, &bounds))
        };
        let series: Vec<Encoded> = (0..keys.groups.len()).into_par_iter().map(encode).collect::<Result<_>>()?;
        let series: Vec<CodedColumn> = series.into_iter().map(|encoded| self.single(encoded)).collect();
        let level = |level: usize| {
            let parts = series.iter().map(|coded| &coded.levels[level]);
            let blocks: Vec<_> = parts.clone().map(|part| (part.codec, &part.bytes[..])).collect();
            let error = parts.map(|part| part.error).fold(0.0, f64::max);
            Ok(CodedLevel { codec: bundle::CODEC, bytes: bundle::write(&blocks)?, error })
        };
        Ok(CodedColumn {
            order: RowOrder::SeriesPerKey,
            layer_is_base: self.layer_is_base,
            is_guided: series.iter().any(|coded| coded.is_guided),
            levels: (0..=self.field.bounds.len()).map(level).collect::<Result<_>>()?,
        })
    }

    fn one_series(&self, column: &Column, guide: &[f64], bounds: &[Bound]) -> Result<CodedColumn> {
        let missing = column.missing.as_deref();
        // A value that is a fill for some keys is kept exact for all, which harms none.
        let of_keys = self.field.key_fills.iter().map(|fill| fill.value);
        let fills = &self.field.fills.iter().copied().chain(of_keys).collect::<Vec<_>>();
        Ok(self.single(
            with_numbers!(&column.values, values => self.series(series_of(values, missing, guide), fills, bounds))?,
        ))
    }

    fn series<T: Element>(&self, series: Series<'_, T>, fills: &[Scalar], bounds: &[Bound]) -> Result<Encoded> {
        shrink_residual::encode(series.fills(&typed(fills)), bounds, &self.options).map_err(Error::invalid)
    }

    /// A series that was exact before the field's last layer gets empty layers for the rest.
    fn single(&self, encoded: Encoded) -> CodedColumn {
        let level = |block: Block| CodedLevel { codec: block.codec, bytes: block.bytes, error: block.error };
        let mut levels: Vec<_> = [encoded.base].into_iter().chain(encoded.layers).map(level).collect();
        levels.resize_with(self.field.bounds.len() + 1, || CodedLevel { codec: 0, bytes: Vec::new(), error: 0.0 });
        if self.layer_is_base {
            levels[0].error = levels[1].error;
        }
        let Self { layer_is_base, .. } = *self;
        CodedColumn { order: RowOrder::AsWritten, layer_is_base, is_guided: encoded.is_guided, levels }
    }
}

fn gathered(guide: &[f64], groups: &KeyGroups) -> Vec<f64> {
    if guide.is_empty() { Vec::new() } else { groups.gather_numbers(guide) }
}

fn series_of<'a, T>(values: &'a [T], missing: Option<&'a BitSlice>, guide: &'a [f64]) -> Series<'a, T> {
    missing.into_iter().fold(Series::new(values).guide(guide), Series::missing)
}

fn typed<T: Element>(fills: &[Scalar]) -> Vec<T> {
    fills.iter().copied().filter_map(T::from_scalar).collect()
}
