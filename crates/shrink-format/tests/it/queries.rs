use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::Range;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

const START: i64 = 1_700_000_000;

/// A file whose times repeat and go backwards, and whose values have spikes and holes of every kind.
struct Case {
    file: Vec<u8>,
    times: Vec<Option<i64>>,
    /// Multiples of 1/1024, so that a test can add them up without rounding.
    values: Vec<Option<f64>>,
    rows: Range<u64>,
    span: Option<Range<i64>>,
}

impl Case {
    fn new(rng: &mut StdRng) -> Self {
        let (count, has_holes, jitter) = (rng.random_range(1..1500), rng.random(), rng.random_range(1..200));
        let is_hole = |rng: &mut StdRng| has_holes && rng.random_ratio(1, 60);
        let time = |row: i64| Some(START + row / 2 + rng.random_range(0..jitter)).filter(|_| !is_hole(rng));
        let times: Vec<_> = (0..count as i64).map(time).collect();
        let value = |smooth: f64| match rng.random_range(0..100) {
            _ if is_hole(rng) => {
                [None, Some(f64::NAN), Some(f64::INFINITY), Some(-f64::INFINITY)][rng.random_range(0..4)]
            }
            0 => Some(f64::from(rng.random_range(15..25))),
            _ => Some((smooth * 1024.0).round() / 1024.0),
        };
        let values: Vec<_> = walk(count, count as u64).into_iter().map(value).collect();
        let bounds: &[f64] = [&[0.1, 0.01, 0.0][..], &[0.05], &[0.0]][rng.random_range(0..3)];
        let mut schema = Schema::new(vec![
            Field::exact("time", DataType::Timestamp { unit: TimeUnit::Second, zone: None }),
            Field::bounded("value", DataType::F64, bounds.iter().map(|&error| bound(error))),
        ]);
        schema.mode = MODES[rng.random_range(0..3)];
        let length = rng.random_range(20..600);
        let chunks = times.chunks(length).zip(values.chunks(length));
        let mut file = write((schema, chunks.map(|(t, v)| Batch::new(vec![column(t), column(v)])).collect()));
        if rng.random_ratio(1, 4) {
            open(&std::mem::take(&mut file)).trim(Level::Base, &mut file).unwrap();
        }
        let (row, time) = (rng.random_range(0..count as u64), START + rng.random_range(-50..count as i64 / 2 + 50));
        let rows = if rng.random() { row..row + rng.random_range(0..1000) } else { 0..u64::MAX };
        Self { file, times, values, rows, span: rng.random::<bool>().then(|| time..time + rng.random_range(0..500)) }
    }

    fn selection(&self) -> Selection {
        let selection = Selection::default().columns([1]).rows(self.rows.clone());
        let Some(span) = &self.span else { return selection };
        selection.between(0, Some(span.start.to_scalar()), Some(span.end.to_scalar()))
    }

    fn selected(&self) -> impl Iterator<Item = usize> {
        let is_in_span =
            |row: usize| self.span.as_ref().is_none_or(|it| self.times[row].is_some_and(|t| it.contains(&t)));
        (0..self.times.len()).filter(move |&row| self.rows.contains(&(row as u64)) && is_in_span(row))
    }
}

fn column<T: Copy + Default>(cells: &[Option<T>]) -> Column
where
    Vec<T>: Into<Values>,
{
    let values: Vec<T> = cells.iter().map(|cell| cell.unwrap_or_default()).collect();
    Column { missing: Some(cells.iter().map(Option::is_none).collect()), ..Column::new(values) }
}

fn cases() -> impl Iterator<Item = (Case, StdRng)> {
    (0..150).map(StdRng::seed_from_u64).map(|mut rng| (Case::new(&mut rng), rng))
}

#[test]
fn a_time_range_is_those_rows_of_the_whole() {
    for (case, _) in cases() {
        let whole = first_column(open(&case.file), &Selection::default().columns([1]));
        let expected: Vec<_> = case.selected().map(|row| whole[row].to_bits()).collect();
        for reader in [open(&case.file), Reader::from_stream(&case.file[..]).unwrap()] {
            assert!(first_column(reader, &case.selection()).into_iter().map(f64::to_bits).eq(expected.clone()));
        }
        assert_eq!(open(&case.file).count(&case.selection()).unwrap(), expected.len() as u64);
    }
}

#[test]
fn a_corrected_clock_decides_by_the_true_times() {
    let file = compress(&[1_i64, 2, 3, 4], &options(&[])).unwrap();
    let selection =
        Selection::default().between(Clock::from(0).corrected(|stored| 100 - stored), Some(98.to_scalar()), None);
    assert_eq!(first_column(open(&file), &selection), [1.0, 2.0]);
}

fn assert_holds(estimate: Option<Estimate>, truth: Option<f64>) {
    assert_eq!(estimate.is_some(), truth.is_some());
    if let Some((Estimate { value, low, high, .. }, truth)) = estimate.zip(truth) {
        let interval = low.to_f64()..=high.to_f64();
        assert!(interval.contains(&truth) && interval.contains(&value.to_f64()), "{truth} and {estimate:?}");
    }
}

#[test]
fn every_interval_holds_the_true_figure() {
    for (case, mut rng) in cases() {
        let (width, kind) = (rng.random_range(1..900_i64), rng.random_range(0..3));
        let every = NonZeroU64::new(width as u64).unwrap();
        let grouping =
            &[Grouping::All, Grouping::Rows(every), Grouping::Time { clock: 0.into(), width: every, origin: 7 }];
        let start =
            |row: usize| [Some(0), Some(row as i64 / width * width), case.times[row].map(|t| t - (t - 7) % width)];
        let mut expected: BTreeMap<i64, Vec<Option<f64>>> =
            (kind == 0).then_some((0, Vec::new())).into_iter().collect();
        for (start, row) in case.selected().filter_map(|row| Some((start(row)[kind]?, row))) {
            expected.entry(start).or_default().push(case.values[row]);
        }
        for level in [Level::Base, Level::Finest] {
            let groups = open(&case.file).stats(&case.selection().level(level), &grouping[kind]).unwrap();
            assert!(groups.iter().map(|group| group.start as i64).eq(expected.keys().copied()));
            for (group, cells) in groups.iter().zip(expected.values()) {
                let finite: Vec<f64> = cells.iter().flatten().copied().filter(|value| value.is_finite()).collect();
                let (figures, missing) = (group.columns[0], cells.iter().filter(|cell| cell.is_none()).count());
                let counts = [cells.len(), finite.len(), missing, cells.len() - finite.len() - missing];
                assert_eq!([group.rows, figures.count, figures.missing, figures.non_finite], counts.map(|n| n as u64));
                assert_holds(figures.min, finite.iter().copied().reduce(f64::min));
                assert_holds(figures.max, finite.iter().copied().reduce(f64::max));
                assert_holds(
                    figures.mean,
                    finite.iter().copied().reduce(|a, b| a + b).map(|sum| sum / finite.len() as f64),
                );
                let width = figures.mean.map_or(0.0, |mean| mean.high.to_f64() - mean.low.to_f64());
                assert!(width <= 2.0 * figures.error + 1e-9, "{figures:?}");
            }
        }
    }
}

fn overall<T: Element>(values: &[T], error: f64, rows: Range<u64>) -> Figures {
    let file = compress(values, &options(&[error])).unwrap();
    open(&file).stats(&Selection::default().rows(rows), &Grouping::All).unwrap()[0].columns[0]
}

#[test]
fn intervals_allow_for_rounding_overflow_and_wide_integers() {
    assert_holds(overall(&[1e17, 1.0, 1.0, 1.0, -1e17], 0.0, 0..5).mean, Some(0.6));
    assert_holds(overall(&[1.7e308, 1.7e308, 1.7e308, -1.7e308], 1.0, 0..4).mean, Some(0.85e308));
    assert_holds(overall(&[5e-324, 1.5e-323], 0.0, 0..2).mean, Some(1e-323));
    let wide = [u64::MAX - 9, u64::MAX - 4, u64::MAX];
    assert_eq!(overall(&wide, 0.0, 0..2).max.map(|max| (max.low, max.is_exact())), Some((wide[1].to_scalar(), true)));
    let max = overall(&wide, 3.0, 0..2).max.unwrap();
    assert!(max.low <= wide[1].to_scalar() && wide[1].to_scalar() <= max.high && max.high <= wide[2].to_scalar());
}

#[test]
fn no_crossing_is_missed_and_no_certain_one_is_false() {
    for (case, mut rng) in cases() {
        let limit = case.values[rng.random_range(0..case.values.len())].filter(|it| it.is_finite()).unwrap_or(99.0);
        let error = open(&case.file).info().map(|it| it.columns[1].layers.last().unwrap_or(&it.columns[1].base).error);
        let error = error.unwrap();
        for (threshold, sign) in
            [(Threshold::Above(limit.to_scalar()), 1.0), (Threshold::Below(limit.to_scalar()), -1.0)]
        {
            let stretches = open(&case.file).crossings(&case.selection(), threshold, Some(&0.into())).unwrap();
            let mut listed = BTreeMap::new();
            for Stretch { rows, is_certain, first_time, last_time, .. } in stretches.clone() {
                let times = [rows.start, rows.end - 1].map(|row| case.times[row as usize].map(Element::to_scalar));
                assert_eq!([first_time, last_time], times);
                listed.extend(rows.map(|row| (row as usize, is_certain)));
            }
            for row in case.selected() {
                let excess = case.values[row].map_or(f64::NAN, |value| sign * (value - limit));
                match listed.remove(&row) {
                    Some(true) => assert!(excess > 0.0),
                    Some(false) => assert!(error > 0.0 && excess.abs() <= 2.0 * error + 1e-9),
                    None => assert!(excess <= 0.0 || excess.is_nan()),
                }
            }
            assert!(listed.is_empty());
            assert!(stretches.is_sorted_by(|a, b| a.rows.end < b.rows.start || a.is_certain != b.is_certain));
        }
    }
}

#[test]
fn layers_are_read_only_where_the_base_cannot_decide() {
    let mut values = walk(5000, 2);
    values[3000..3010].fill(26.0);
    let mut file = compress(&values, &options(&[0.0]).base_error(bound(0.5))).unwrap();
    let in_the_layer = file.len() - 100;
    file[in_the_layer] ^= 1;
    let above = |limit: f64| open(&file).crossings(&Selection::default(), Threshold::Above(limit.to_scalar()), None);
    assert!(matches!(
        &above(24.5).unwrap()[..],
        [Stretch { rows: Range { start: 3000, end: 3010 }, is_certain: true, .. }]
    ));
    assert!(matches!(above(values[100]), Err(Error::Damaged { .. })));
    assert!(open(&file).stats(&Selection::default(), &Grouping::All).unwrap()[0].columns[0].max.unwrap().is_exact());
}
