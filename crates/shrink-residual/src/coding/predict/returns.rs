//! Residuals for signals that keep returning to a value that they have just left.
//!
//! A sensor that flickers among a few readings pays for the whole distance each time, though there are only a few
//! places that it goes to. So each lane remembers the last two values that it left, as a move-to-front list does, and
//! the residuals −1 and 1 name them. Any other step is mirrored as usual, and then made one larger in size.

use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Kernel, Vector};

/// Replaces values by their residuals. `seeds` has the value before each lane's first. No step is 2³¹ − 1 or larger.
pub(in crate::coding) fn to_residuals(seeds: &[i64], values: &mut Transposed) {
    simd::run(values.lanes(), Returns::<true> { seeds, rows: values });
}

/// Undoes [`to_residuals`].
pub(in crate::coding) fn to_values(seeds: &[i64], residuals: &mut Transposed) {
    simd::run(residuals.lanes(), Returns::<false> { seeds, rows: residuals });
}

struct Returns<'a, const ENCODES: bool> {
    seeds: &'a [i64],
    rows: &'a mut Transposed,
}

impl<const ENCODES: bool> Kernel for Returns<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let one = V::splat(1);
        let minus_one = V::splat(-1);
        let mut previous = simd::narrow_all::<V, GROUPS>(self.seeds);
        let mut last_left = previous;
        let mut left_before = previous;
        let mut mirrors = [V::splat(0); GROUPS];
        for rows in self.rows.steps_mut::<GROUPS>() {
            for group in 0..GROUPS {
                let given = V::load(&rows[group]);
                let values;
                if ENCODES {
                    values = given;
                    let mirrored = values.sub(previous[group]).negated_in(mirrors[group]);
                    let signs = mirrored.max(minus_one).min(one);
                    let residuals = values.equals(left_before[group]).select(one, mirrored.add(signs));
                    let residuals = residuals.or(values.equals(last_left[group]));
                    rows[group] = residuals.and_not(values.equals(previous[group])).row();
                } else {
                    let signs = given.max(minus_one).min(one);
                    let stepped = previous[group].add(given.sub(signs).negated_in(mirrors[group]));
                    let other = given.equals(one).select(left_before[group], stepped);
                    values = given.equals(minus_one).select(last_left[group], other);
                    rows[group] = values.row();
                }
                let stays = values.equals(previous[group]);
                let keeps_older = stays.or(values.equals(last_left[group]));
                mirrors[group] = stays.select(mirrors[group], values.sub(previous[group]).shr_signed(V::splat(31)));
                left_before[group] = keeps_older.select(left_before[group], last_left[group]);
                last_left[group] = stays.select(last_left[group], previous[group]);
                previous[group] = values;
            }
        }
    }
}
