//! Choosing the lattices that a series' layers decode to.
//!
//! A *ladder* has one [`Rung`] for each bound. Several are proposed, the most hopeful first, and the first that passes
//! the final check is written. The last is always the exact one, which keeps every promise.

mod absolute;
mod cells;
mod exact;
mod fitted;
mod grid;
pub(crate) mod held;
mod placement;
mod pointwise;
mod rounded;
mod stable;

use self::exact::Structure;
pub(crate) use self::rounded::LEAST_OUTLIER_GAP;
use super::check::{Accuracy, Pinned, Promise};
use super::readings::Readings;
use crate::model::lattice::Lattice;
use crate::model::limits::Limits;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{Bound, Options};

/// What one layer decodes to, and what it promises.
#[derive(Clone, Copy)]
pub(crate) struct Rung<T> {
    pub(crate) lattice: Lattice,
    pub(crate) limits: Limits<T>,
    pub(crate) accuracy: Accuracy,
    pub(crate) pinned: Option<Pinned>,
    /// Otherwise a patch rules out the ladder, since a value off the lattice would be rounded when encoded again.
    pub(crate) may_patch: bool,
}

impl<T: Number> Rung<T> {
    fn exact(lattice: Lattice) -> Self {
        Self { lattice, limits: Limits::NONE, accuracy: Accuracy::Exact, pinned: None, may_patch: true }
    }

    /// Its limits keep the points within the `extent` of the readings.
    fn lossy(lattice: Lattice, accuracy: Accuracy, extent: Extent<T>) -> Self {
        let [lowest, highest] = [extent.least, extent.greatest].map(|value| lattice.value_of(lattice.index_of(value)));
        Self { lattice, limits: Limits::needed(lowest, highest, extent), accuracy, pinned: None, may_patch: false }
    }

    pub(crate) fn promise<'a>(&self, readings: Readings<'a, T>) -> Promise<'a, T> {
        Promise { accuracy: self.accuracy, keeps_signs: true, fills: readings.fills, pinned: self.pinned }
    }

    /// Whether `indices` that are not simply the nearest keep the promises that the final check does not see: the mean,
    /// and no drift.
    pub(crate) fn is_faithful(&self, readings: Readings<T>, indices: &[i64]) -> bool {
        let Accuracy::Absolute(bound) = self.accuracy else { return false };
        let mut decoded = Buffer::<T>::new(indices.len());
        self.lattice.values_within(self.limits, indices, &mut decoded);
        placement::bias(readings.values, &decoded, bound) <= placement::PROMISED_BIAS
            && rounded::is_rounded(&decoded, bound)
    }

    /// What the cell with this index decodes to.
    fn value_of(&self, index: i64) -> T {
        self.limits.clamp()(self.lattice.value_of(index))
    }

    /// What `values` decode to, patches aside.
    fn rounded(&self, values: &[T]) -> Vec<T> {
        let mut rounded = vec![T::default(); values.len()];
        self.lattice.values_within(self.limits, &self.lattice.indices(values), &mut rounded);
        rounded
    }
}

/// Proposes ladders for one series.
pub(crate) struct Planner<'a, T> {
    readings: Readings<'a, T>,
    bounds: &'a [Bound],
    options: &'a Options,
    structure: Structure,
}

impl<'a, T: Number> Planner<'a, T> {
    /// `bounds` runs from coarse to fine.
    pub(crate) fn new(readings: Readings<'a, T>, bounds: &'a [Bound], options: &'a Options) -> Self {
        let structure = if T::IS_FLOAT {
            exact::of_floats(readings.values, readings.extent)
        } else {
            // The stream coder finds the grid of a lone exact layer by itself.
            exact::of_integers(if bounds == [Bound::EXACT] { &[] } else { readings.values })
        };
        Self { readings, bounds, options, structure }
    }

    /// The ladders with a lossy rung, the most hopeful first. There are none if rounding would gain nothing.
    pub(crate) fn lossy_ladders(&self) -> impl Iterator<Item = Vec<Rung<T>>> {
        let Self { readings, bounds, options, ref structure } = *self;
        let lossy: Box<dyn Iterator<Item = Vec<Rung<T>>>> = if options.pointwise {
            Box::new(pointwise::ladder(readings, bounds, structure).into_iter())
        } else if options.stable {
            Box::new(stable::ladder(readings, bounds).into_iter())
        } else {
            Box::new(absolute::ladders(readings, bounds, structure))
        };
        lossy.map(|rungs| self.ending_exact(rungs))
    }

    /// These rungs, and the exact one for each bound that is left.
    pub(crate) fn ending_exact(&self, mut rungs: Vec<Rung<T>>) -> Vec<Rung<T>> {
        rungs.resize(self.bounds.len(), Rung::exact(self.structure.lattice));
        rungs
    }

    /// The `ladder` with an exact last rung, where the exact lattice is so sparse in places that it may be smaller.
    pub(crate) fn exact_rival(&self, ladder: &[Rung<T>]) -> Option<Vec<Rung<T>>> {
        let (finest, coarser) = ladder.split_last()?;
        let Lattice::Mirrored(cells) = finest.lattice else { return None };
        let is_sparser = self.structure.is_sparser(cells.for_floats().spacing(), self.readings.extent.magnitude());
        (is_sparser && !self.options.stable).then(|| self.ending_exact(coarser.to_vec()))
    }

    /// The bound, if it is absolute and alone. Only then need a point not tell which cell its value lay in.
    fn lone_bound(&self) -> Option<f64> {
        let [bound] = *self.bounds else { return None };
        (!self.options.stable && !self.options.pointwise).then_some(bound.get())
    }

    /// A rung on which values can be held.
    pub(crate) fn holding_rung(&self) -> Option<Rung<T>> {
        held::rung(self.readings, self.lone_bound()?, self.structure.decimals)
    }

    /// A rung and its indices for cells of uneven width, where those may beat the `ladder`.
    pub(crate) fn fitted_rival(&self, ladder: &[Rung<T>]) -> Option<(Rung<T>, Buffer<i64>)> {
        self.lone_bound().and(self.structure.clean_spacing())?;
        fitted::fit(self.readings, ladder.first()?, self.structure.decimals?)
    }
}

/// A lossy lattice for the finite `values`, for the benchmarks.
#[cfg(feature = "bench")]
pub(crate) fn for_benchmark(values: &[f64], bound: Bound) -> Lattice {
    let readings = Readings { values, extent: Extent::of(values), guesses: &[], fills: &[] };
    let bounds = [bound];
    let options = Options::default();
    let planner = Planner::new(readings, &bounds, &options);
    planner.lossy_ladders().next().unwrap_or_else(|| planner.ending_exact(Vec::new()))[0].lattice
}
