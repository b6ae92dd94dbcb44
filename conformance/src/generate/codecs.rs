//! Golden files for the types and for the paths through each mode's codec.

use anyhow::Result;
use shrink_format::DataType::{self, F32, F64, I8, I16, I32, I64, U16};
use shrink_format::{Bound, Column, Mode, TimeUnit};

use super::table::Table;
use super::{NUMBER_TYPES, series};

/// The kind of series, its type and its bounds.
pub(super) type Recipe<'a> = (&'a str, DataType, &'a [f64]);

/// Each has its name, mode and number of rows. The encoder chooses the paths, and these lead it to the rarer ones.
pub(super) const PATHS: [(&str, Mode, usize, &[Recipe]); 14] = [
    (
        "fast-8-lanes",
        Mode::Fast,
        2500,
        &[
            ("seismic", I32, &[20.0]),
            ("leaps", I64, &[0.0]),
            ("short cycle", I16, &[0.0]),
            ("interleaved", F64, &[0.1]),
            ("replayed", F64, &[0.0]),
            ("appliance", U16, &[0.0]),
        ],
    ),
    ("fast-flickering", Mode::Fast, 5000, &[("flickering", I32, &[0.0]), ("huge steps", I64, &[0.0])]),
    ("fast-long-layers", Mode::Fast, 5000, &[("walk", F64, &[0.1, 0.01]), ("smooth", F64, &[0.1, 0.01, 0.0])]),
    ("fast-normalised", Mode::Fast, 3000, &[("normalised", F64, &[0.0])]),
    ("paper-noise", Mode::Paper, 600, &[("noise", F64, &[0.0]), ("constant", F64, &[0.1]), ("strays", F64, &[0.0])]),
    ("fast-16-lanes", Mode::Fast, 3401, &[("loud noise", I32, &[0.0])]),
    ("fast-32-lanes", Mode::Fast, 7701, &[("loud noise", I32, &[0.0])]),
    (
        "fast-refined",
        Mode::Fast,
        1401,
        &[
            ("interleaved", F64, &[25.0, 0.01, 0.0]),
            ("revisited", F64, &[1e-3, 0.0]),
            ("parabola", F64, &[730.0, 0.0]),
            ("slow steps", F64, &[7.3, 0.0]),
            ("repeated", F64, &[1.0, 0.0]),
            ("short cycle", I16, &[100.0, 0.0]),
        ],
    ),
    (
        "best-stages",
        Mode::Best,
        1000,
        &[
            ("appliance", F64, &[100.0, 0.0]),
            ("few values", F64, &[10.0, 0.0]),
            ("short cycle", I16, &[0.0]),
            ("leaps", I64, &[0.0]),
            ("loud pulses", I32, &[0.0]),
        ],
    ),
    ("best-seasons", Mode::Best, 4000, &[("periodic", F64, &[0.0]), ("walk", F64, &[0.0])]),
    ("fast-refined-in-lanes", Mode::Fast, 16_500, &[("normalised", F64, &[0.0]), ("loud noise", I32, &[2e5, 6e4])]),
    ("fast-shifted", Mode::Fast, 900, &[("float noise", F64, &[0.0]), ("converter", F64, &[0.01, 0.0])]),
    ("best-shifted", Mode::Best, 900, &[("float noise", F64, &[0.0])]),
    ("best-reviewed", Mode::Best, 17_500, &[("short cycle", I16, &[8.0]), ("swelling", I16, &[0.0])]),
];

pub(super) fn of_recipes(mode: Mode, rows: usize, recipes: &[Recipe]) -> Table {
    let mut table = Table::new(mode);
    for ((kind, data_type, bounds), seed) in recipes.iter().zip(0..) {
        table.add(kind, data_type, bounds, series::column(&series::numbers(kind, rows, seed), data_type));
    }
    table
}

/// Every type, with holes.
pub(super) fn types(mode: Mode) -> Result<Vec<u8>> {
    let times = [
        (TimeUnit::Second, None),
        (TimeUnit::Millisecond, Some("UTC")),
        (TimeUnit::Microsecond, None),
        (TimeUnit::Nanosecond, Some("Asia/Kolkata")),
    ];
    let times = times.map(|(unit, zone)| DataType::Timestamp { unit, zone: zone.map(str::to_owned) });
    let mut table = Table::new(mode);
    for (data_type, seed) in NUMBER_TYPES.iter().chain(&[DataType::Bool, DataType::Text]).chain(&times).zip(0..) {
        let name = format!("{data_type:?}").to_lowercase();
        let numbers: Vec<f64> = series::numbers("smooth", 530, seed).iter().map(|number| number * 12.5).collect();
        let column = series::column_with_holes(&numbers, data_type, seed);
        table.add(name.split(' ').next().unwrap_or_default(), data_type, &[10.0, 2.0, 0.0], column);
    }
    table.file()
}

/// Every number type at its edges.
pub(super) fn edges(mode: Mode) -> Result<Vec<u8>> {
    let mut table = Table::new(mode);
    for (data_type, seed) in NUMBER_TYPES.iter().zip(0..) {
        let column = series::column(&series::numbers("extremes", 40, seed), data_type);
        table.add("extremes", data_type, &[1e18, 3.0, 0.0], column);
    }
    table.add("any bits", &F64, &[1e-3, 0.0], series::column(&series::numbers("any bits", 40, 0), &F64));
    table.add(
        "missing",
        &F64,
        &[1.0, 0.0],
        Column { missing: Some([true; 40].into_iter().collect()), ..Column::new(vec![0.0; 40]) },
    );
    table.file()
}

/// Every kind of series.
pub(super) fn kinds(bounds: &[f64]) -> Result<Vec<u8>> {
    let recipes: Vec<Recipe> = series::kinds().into_iter().map(|kind| (kind, F64, bounds)).collect();
    of_recipes(Mode::Fast, 200, &recipes).file()
}

/// Columns that follow from earlier ones, one of which has holes.
pub(super) fn guided() -> Result<Vec<u8>> {
    const ROWS: usize = 600;
    let [first, second] = [0, 1].map(|seed| series::numbers("noise", ROWS, seed));
    let follow =
        |map: &dyn Fn(f64, f64) -> f64| first.iter().zip(&second).map(|(&a, &b)| map(a, b)).collect::<Vec<_>>();
    let tenths = |number: f64| (number * 10.0).round() / 10.0;
    let uneven = |number: f64| number * 37.0 + number * number % 11.0;
    let mut table = Table::new(Mode::Fast);
    table.add("with holes", &F64, &[0.0], series::column_with_holes(&follow(&|a, _| tenths(a)), &F64, 0));
    let columns: [(Recipe, Vec<f64>); 5] = [
        (("layered", I16, &[1.0, 0.0]), follow(&|_, b| b * 10.0)),
        (("sum", F64, &[0.5, 0.0]), follow(&|a, b| tenths(a + b))),
        (("integers", I32, &[0.0]), follow(&|a, b| 3.0 * a - b)),
        (("few values", I32, &[0.0]), follow(&|_, b| uneven((b / 4.0).round()))),
        (("two stages", F32, &[0.0]), follow(&|_, b| 5000.0 + b)),
    ];
    for ((name, data_type, bounds), numbers) in &columns {
        table.add(name, data_type, bounds, series::column(numbers, data_type));
    }
    table.file()
}

/// A column whose guide leaves something for context mixing to find.
pub(super) fn guided_and_mixed() -> Result<Vec<u8>> {
    let [source, noise] = [0, 1].map(|seed| series::numbers("noise", 1500, seed));
    let source: Vec<f64> = source.iter().map(|number| (number / 8.0).round()).collect();
    let clipped: Vec<f64> = source.iter().zip(noise).map(|(number, noise)| (number + noise / 80.0).max(-3.0)).collect();
    let mut table = Table::new(Mode::Best);
    table.add("source", &I16, &[0.0], series::column(&source, &I16));
    table.add("clipped", &I16, &[0.0], series::column(&clipped, &I16));
    table.file()
}

/// Pairs of equal columns, so that guides meet each kind of lattice.
pub(super) fn twins() -> Result<Vec<u8>> {
    let mut table = Table::new(Mode::Fast);
    let kinds = [("two digits", F64), ("two digits", F32), ("few values", F64), ("few values", F32), ("walk", F32)];
    for ((kind, data_type), seed) in kinds.iter().zip(10..) {
        for _ in 0..2 {
            table.add(kind, data_type, &[0.0], series::column(&series::numbers(kind, 600, seed), data_type));
        }
    }
    table.file()
}

/// More rows than one block of the transform takes, with only the last ones costing bytes.
pub(super) fn two_paper_blocks() -> Result<Vec<u8>> {
    let numbers = [vec![0.0; 1 << 20], series::numbers("noise", 100, 0)].concat();
    let mut table = Table::new(Mode::Paper);
    table.add("silence, then noise", &I8, &[0.0], series::column(&numbers, &I8));
    table.file()
}

/// Bases of many lines, with holes.
pub(super) fn close_bases(mode: Mode) -> Result<Vec<u8>> {
    let bounds = [5.0, 0.0];
    let recipes: [Recipe; 5] = [
        ("smooth", F64, &bounds),
        ("f32 walk", F32, &bounds),
        ("appliance", U16, &bounds),
        ("counter", I64, &bounds),
        ("extremes", F64, &bounds),
    ];
    let mut table = of_recipes(mode, 300, &recipes);
    table.add("holes", &F64, &bounds, series::column_with_holes(&series::numbers("smooth", 300, 9), &F64, 9));
    for field in &mut table.schema.fields {
        field.base_error = Some(Bound::new(0.2)?);
    }
    table.schema.stable = mode == Mode::Fast;
    table.schema.lambda = (mode == Mode::Paper).then_some(0.01);
    table.file()
}
