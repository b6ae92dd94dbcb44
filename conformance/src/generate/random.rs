//! Random `fast` files, on which to compare two decoders.

use anyhow::Result;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use shrink_format::{Bound, DataType, Mode};

use super::table::Table;
use super::{NUMBER_TYPES, series};

pub(super) fn file(seed: u64) -> Result<Vec<u8>> {
    let random = &mut StdRng::seed_from_u64(seed);
    let most_rows = *[3, 40, 300, 300, 300, 1500, 1500, 1500, 6000, 6000, 20_000].choose(random).unwrap();
    let rows = random.random_range(most_rows / 4..=most_rows);
    let mut table = Table::new(Mode::Fast);
    table.schema.stable = random.random_bool(0.1);
    table.schema.stride = random.random_bool(0.1).then(|| random.random_range(2..50));
    let may_be_pointwise = !table.schema.stable;
    let mut numbers: Vec<f64> = Vec::new();
    for _ in 0..*[1, 1, 2, 3].choose(random).unwrap() {
        let kind = *series::kinds().choose(random).unwrap();
        let fresh = series::numbers(kind, rows, random.random());
        let is_related = !numbers.is_empty() && random.random_bool(0.7);
        numbers = match random.random_range(0..3) {
            0 if is_related => numbers,
            1 if is_related => numbers.iter().map(|number| 3.0 - 2.0 * number).collect(),
            _ if is_related => numbers.iter().zip(fresh).map(|(number, fresh)| number + fresh / 1000.0).collect(),
            _ => fresh,
        };
        let data_type = if random.random_bool(0.5) { &DataType::F64 } else { NUMBER_TYPES.choose(random).unwrap() };
        let column = if random.random_bool(0.25) {
            series::column_with_holes(&numbers, data_type, random.random())
        } else {
            series::column(&numbers, data_type)
        };
        let mut bounds: Vec<f64> = (0..random.random_range(0..4)).map(|_| bound(random)).collect();
        bounds.extend(random.random_bool(0.6).then_some(0.0));
        let field = table.add(kind, data_type, &bounds, column);
        field.pointwise =
            may_be_pointwise && field.bounds.iter().all(|bound| bound.get() < 1.0) && random.random_bool(0.2);
        if !field.always_exact && random.random_bool(0.3) {
            field.base_error = Some(Bound::new(bound(random))?);
        }
    }
    table.file()
}

fn bound(random: &mut StdRng) -> f64 {
    let exponent = if random.random_bool(0.9) { random.random_range(-4..3) } else { random.random_range(-20..20) };
    format!("{}e{exponent}", ["1", "1", "2.5", "5", "7.3"].choose(random).unwrap()).parse().unwrap()
}
