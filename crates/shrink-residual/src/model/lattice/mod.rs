//! Lattices: the ordered sets of values that a level can decode to, each numbered by integer indices.

pub(crate) mod digits;
mod linear;
mod whole;

pub(crate) use self::digits::Digits;
pub(crate) use self::linear::Linear;
pub(crate) use self::whole::Whole;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::simd;
use crate::support::wire::Cursor;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lattice {
    /// For integers.
    Whole(Whole),
    /// For floats. With `single`, each value is rounded to the nearest f32.
    Float { points: Points, single: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Points {
    Linear(Linear),
    Digits(Digits),
    /// Every float, by its ordinal.
    All,
}

/// Expands `$body` once for each kind of lattice that `$number` can have, with `$index` and `$value` as closures that
/// know the kind, so that loops over them vectorise.
macro_rules! for_kind {
    ($lattice:expr, $number:ty, |$index:ident, $value:ident| $body:expr) => {{
        macro_rules! with {
            ($to_index:expr, $to_value:expr) => {{
                let ($index, $value) = ($to_index, $to_value);
                $body
            }};
        }
        macro_rules! with_points {
            ($points:expr, $precision:ty) => {
                with!(
                    #[inline(always)]
                    move |value: $number| $points.index(value.to_f64()),
                    #[inline(always)]
                    move |index| <$number>::nearest(<$precision>::nearest($points.value(index)).to_f64())
                )
            };
        }
        match (*$lattice, <$number>::IS_FLOAT) {
            (Lattice::Whole(Whole::EXACT), false) => with!(<$number>::ordinal, <$number>::from_ordinal),
            (Lattice::Whole(whole), false) => {
                with!(move |value: $number| whole.index(value.ordinal()), move |index| <$number>::from_ordinal(
                    whole.ordinal(index)
                ))
            }
            (Lattice::Float { points: Points::Linear(linear), single: false }, true) => with_points!(linear, f64),
            (Lattice::Float { points: Points::Linear(linear), single: true }, true) => with_points!(linear, f32),
            (Lattice::Float { points: Points::Digits(digits), single: false }, true) => with_points!(digits, f64),
            (Lattice::Float { points: Points::Digits(digits), single: true }, true) => with_points!(digits, f32),
            (Lattice::Float { points: Points::All, single: false }, true) => with_points!(All::<f64>::NEW, f64),
            (Lattice::Float { points: Points::All, single: true }, true) => with_points!(All::<f32>::NEW, f32),
            _ => unreachable!("a lattice is chosen, or checked when read, to suit its type"),
        }
    }};
}

struct All<T>(std::marker::PhantomData<T>);

impl<T: Number> All<T> {
    const NEW: Self = Self(std::marker::PhantomData);

    #[inline(always)]
    fn index(self, value: f64) -> i64 {
        T::nearest(value).ordinal()
    }

    #[inline(always)]
    fn value(self, index: i64) -> f64 {
        T::from_ordinal(index).to_f64()
    }
}

impl Lattice {
    pub(crate) fn linear(linear: Linear, single: bool) -> Self {
        Self::Float { points: Points::Linear(linear), single }
    }

    /// The index of the nearest point to each of the finite `values`.
    pub(crate) fn indices<T: Number>(&self, values: &[T]) -> Buffer<i64> {
        let mut indices = Buffer::new(values.len());
        for_kind!(self, T, |index, _value| simd::map(values, &mut indices, index));
        indices
    }

    pub(crate) fn values<T: Number>(&self, indices: &[i64], out: &mut [T]) {
        for_kind!(self, T, |_index, value| simd::map(indices, out, value));
    }

    /// For each of `cells`, indices on this lattice, the first index on `finer` that lies in it or above it.
    pub(crate) fn first_indices(&self, finer: &Self, cells: &[i64]) -> Result<Vec<i64>> {
        match (self, finer) {
            (Self::Whole(coarse), Self::Whole(fine)) => {
                Ok(cells.iter().map(|&cell| coarse.first_index(fine, cell)).collect())
            }
            (Self::Float { points: Points::Linear(coarse), .. }, Self::Float { .. }) => {
                let edges: Vec<f64> = cells.iter().map(|&cell| coarse.lower_edge(cell)).collect();
                let (nearest, mut values) = (finer.indices(&edges), vec![0.0; edges.len()]);
                finer.values(&nearest, &mut values);
                let first = |((index, value), edge): ((&i64, f64), f64)| index.saturating_add((value < edge).into());
                Ok(nearest.iter().zip(values).zip(edges).map(first).collect())
            }
            _ => Err(Error::Damaged("a layer refines a lattice that has no cells")),
        }
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Whole(whole) => {
                out.push(0);
                whole.write(out);
            }
            Self::Float { points: Points::Linear(linear), single } => {
                out.push(2 | u8::from(single));
                linear.write(out);
            }
            Self::Float { points: Points::Digits(digits), single } => {
                out.push(4 | u8::from(single));
                digits.write(out);
            }
            Self::Float { points: Points::All, single } => out.push(6 | u8::from(single)),
        }
    }

    pub(crate) fn read<T: Number>(cursor: &mut Cursor) -> Result<Self> {
        let kind = cursor.byte()?;
        let points = match (kind, T::IS_FLOAT) {
            (0, false) => return Whole::read(cursor).map(Self::Whole),
            (2 | 3, true) => Points::Linear(Linear::read(cursor)?),
            (4 | 5, true) => Points::Digits(Digits::read(cursor)?),
            (6 | 7, true) => Points::All,
            _ => return Err(Error::Damaged("a lattice does not suit the type of its values")),
        };
        Ok(Self::Float { points, single: kind & 1 == 1 })
    }
}
