//! Lattices: the ordered sets of values that a level can decode to, each numbered by integer indices.
//!
//! Both directions are part of the format. `index` looks like the encoder's alone, but a reader needs it too, to place
//! a guide's estimates and the edges of a coarser layer's cells.

pub(crate) mod digits;
mod geometric;
mod linear;
mod mirrored;
mod whole;

pub(crate) use self::digits::Digits;
pub(crate) use self::geometric::Geometric;
pub(crate) use self::linear::Linear;
pub(crate) use self::mirrored::{Mirrored, MirroredIntegers};
pub(crate) use self::whole::Whole;
use crate::model::limits::Limits;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::reciprocal::Reciprocal;
use crate::support::simd;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lattice {
    /// For integers.
    Whole(Whole),
    /// For integers.
    WholeMirrored(MirroredIntegers),
    /// For floats. With `single`, each value is rounded to the nearest f32.
    Float { points: Points, single: bool },
    /// For floats.
    Mirrored(Mirrored),
    /// For any type.
    Geometric(Geometric),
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
        macro_rules! with_ordinals {
            ($cells:expr) => {{
                let cells = $cells;
                with!(move |value: $number| cells.index(value.ordinal()), move |index| <$number>::from_ordinal(
                    whole::saturate(cells.ordinal(index))
                ))
            }};
        }
        macro_rules! with_points {
            ($points:expr, $precision:ty) => {{
                let points = $points;
                with!(
                    #[inline(always)]
                    move |value: $number| points.index(value.to_f64()),
                    #[inline(always)]
                    move |index| match points.value(index) {
                        // The caller clamps to finite limits, which is all that `nearest` does to an f64.
                        point if <$number>::IS_FLOAT && size_of::<$number>() + size_of::<$precision>() == 16 => {
                            bytemuck::cast(point)
                        }
                        point => <$number>::nearest(<$precision>::nearest(point).to_f64()),
                    }
                )
            }};
        }
        match (*$lattice, <$number>::IS_FLOAT) {
            (Lattice::Whole(Whole::EXACT), false) => with!(<$number>::ordinal, <$number>::from_ordinal),
            (Lattice::Whole(whole), false) => with_ordinals!(whole),
            (Lattice::WholeMirrored(mirrored), false) => with_ordinals!(mirrored),
            (Lattice::Float { points: Points::Linear(linear), single: false }, true) => with_points!(linear, f64),
            (Lattice::Float { points: Points::Linear(linear), single: true }, true) => with_points!(linear, f32),
            (Lattice::Float { points: Points::Digits(digits), single: false }, true) => with_points!(digits, f64),
            (Lattice::Float { points: Points::Digits(digits), single: true }, true) => with_points!(digits, f32),
            (Lattice::Float { points: Points::All, single: false }, true) => with_points!(All::<f64>::NEW, f64),
            (Lattice::Float { points: Points::All, single: true }, true) => with_points!(All::<f32>::NEW, f32),
            (Lattice::Mirrored(mirrored), true) => with_points!(mirrored.for_floats(), f64),
            (Lattice::Geometric(geometric), _) => with_points!(geometric.scale(), f64),
            _ => unreachable!("a lattice is chosen, or checked when read, to suit its type"),
        }
    }};
}

#[derive(Clone, Copy)]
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

    /// These cells, for values of type `T`. For integers their exponent must be 0.
    pub(crate) fn mirrored<T: Number>(cells: Mirrored) -> Self {
        if T::IS_FLOAT {
            Self::Mirrored(cells)
        } else {
            Self::WholeMirrored(cells.for_integers(T::default().ordinal()))
        }
    }

    /// Whether a finer layer can be coded inside this lattice's cells. Geometric ones do not nest.
    pub(crate) fn has_cells(&self) -> bool {
        !matches!(self, Self::Geometric(_))
    }

    /// Whether working a point out is as fast as looking it up in a table.
    pub(crate) fn has_quick_values(&self) -> bool {
        matches!(self, Self::Whole(Whole::EXACT) | Self::Mirrored(_) | Self::Float { points: Points::Linear(_), .. })
    }

    /// The index of the cell that each of the finite `values` lies in.
    pub(crate) fn indices<T: Number>(&self, values: &[T]) -> Buffer<i64> {
        let mut indices = Buffer::new(values.len());
        self.indices_into(values, &mut indices);
        indices
    }

    pub(crate) fn indices_into<T: Number>(&self, values: &[T], out: &mut [i64]) {
        if T::IS_FLOAT
            && let Self::Float { points: Points::Digits(digits), .. } = *self
        {
            return simd::map_in_two_steps(
                values,
                out,
                #[inline(always)]
                move |value| digits.guess_decade(value.to_f64()),
                #[inline(always)]
                move |value, guess| digits.index_from(value.to_f64(), guess),
            );
        }
        for_kind!(self, T, |index, _value| simd::map(values, out, index));
    }

    /// The points with these indices.
    pub(crate) fn values<T: Number>(&self, indices: &[i64], out: &mut [T]) {
        self.values_within(Limits::NONE, indices, out);
    }

    /// The points with these indices, each moved within `limits`.
    pub(crate) fn values_within<T: Number>(&self, limits: Limits<T>, indices: &[i64], out: &mut [T]) {
        let clamp = limits.clamp();
        if let Self::Mirrored(cells) = self
            && let Some(linear) = cells.as_linear()
        {
            return Self::linear(linear, false).values_within(limits, indices, out);
        }
        // The commonest points take as long as their division, and a product gives the same bits sooner.
        if T::IS_FLOAT && size_of::<T>() == 8 {
            if let Self::Float { points: Points::Linear(linear), single: false } = *self
                && let Some(reciprocal) = Reciprocal::of(linear.divisor, [linear.step, linear.offset])
            {
                return simd::map(
                    indices,
                    out,
                    #[inline(always)]
                    move |index| clamp(bytemuck::cast(reciprocal.times(linear.dividend(index)))),
                );
            }
            if let Self::Float { points: Points::Digits(digits), single: false } = *self {
                return simd::map_in_two_steps(
                    indices,
                    out,
                    #[inline(always)]
                    move |index| digits.decade(index),
                    #[inline(always)]
                    move |index, decade| clamp(bytemuck::cast(digits.value_in(index, decade))),
                );
            }
            if let Self::Mirrored(cells) = self
                && let cells = cells.for_floats()
                && let Some(reciprocal) = cells.reciprocal()
            {
                let divide = move |dividend| reciprocal.times(dividend);
                return simd::map(
                    indices,
                    out,
                    #[inline(always)]
                    move |index| clamp(bytemuck::cast(cells.value_with(index, divide))),
                );
            }
        }
        for_kind!(self, T, |_index, value| simd::map(
            indices,
            out,
            #[inline(always)]
            move |index| clamp(value(index))
        ));
    }

    pub(crate) fn index_of<T: Number>(&self, value: T) -> i64 {
        let mut index = [0];
        self.indices_into(&[value], &mut index);
        index[0]
    }

    pub(crate) fn value_of<T: Number>(&self, index: i64) -> T {
        let mut value = [T::default()];
        self.values(&[index], &mut value);
        value[0]
    }

    /// For each of `cells`, indices on this lattice, the first index on `finer` that lies in it or above it.
    pub(crate) fn first_indices(&self, finer: &Self, cells: &[i64]) -> Result<Vec<i64>> {
        let mut edges = vec![0.0; cells.len()];
        match (*self, *finer) {
            (Self::Whole(coarse), Self::Whole(fine)) => {
                return Ok(cells.iter().map(|&cell| fine.first_from(coarse.lower_edge(cell))).collect());
            }
            (Self::WholeMirrored(coarse), Self::Whole(fine)) => {
                return Ok(cells.iter().map(|&cell| fine.first_from(coarse.lower_edge(cell))).collect());
            }
            (Self::WholeMirrored(coarse), Self::WholeMirrored(fine)) => {
                return Ok(cells.iter().map(|&cell| fine.first_from(coarse.lower_edge(cell))).collect());
            }
            (Self::Float { points: Points::Linear(coarse), .. }, Self::Float { .. }) => simd::map(
                cells,
                &mut edges,
                #[inline(always)]
                move |cell| coarse.lower_edge(cell),
            ),
            (Self::Mirrored(coarse), Self::Float { .. } | Self::Mirrored(_)) => {
                let coarse = coarse.for_floats();
                simd::map(
                    cells,
                    &mut edges,
                    #[inline(always)]
                    move |cell| coarse.lower_edge(cell),
                );
            }
            _ => return Err(Error::Damaged("a layer refines a lattice that has no cells")),
        }
        let mut firsts = vec![0; edges.len()];
        let mut points = vec![0.0; edges.len()];
        finer.indices_into(&edges, &mut firsts);
        finer.values(&firsts, &mut points);
        simd::widest(
            #[inline(always)]
            || {
                for ((first, point), edge) in firsts.iter_mut().zip(&points).zip(&edges) {
                    *first += i64::from((point < edge) & (*first < i64::MAX));
                }
            },
        );
        Ok(firsts)
    }
}
