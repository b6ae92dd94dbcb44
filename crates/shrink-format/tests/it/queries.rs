use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroU64;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

const START: i64 = 1_700_000_000;
const FILL: f64 = -9999.0;
const SENSORS: [&str; 3] = ["b", "a", "c"];
// The columns of a case.
const TIME: usize = 0;
const VALUE: usize = 1;
const SENSOR: usize = 2;

/// A file whose times repeat and go backwards, and whose values have spikes and holes of every kind.
struct Case {
    file: Vec<u8>,
    times: Vec<Option<i64>>,
    /// Multiples of 1/1024, so that a test can add them up without rounding.
    values: Vec<Option<f64>>,
    sensors: Vec<&'static str>,
    rows: Range<u64>,
    span: Option<Range<i64>>,
    /// The sensors that are selected, if not all.
    wanted: Option<&'static [&'static str]>,
    by: Option<usize>,
}

impl Case {
    fn new(rng: &mut StdRng) -> Self {
        // A logger appends so often that its chunks are settled and merged.
        let is_logger = rng.random_ratio(1, 20);
        let count = if is_logger { 30_000 } else { rng.random_range(1..5000) };
        let has_holes = rng.random();
        let jitter = rng.random_range(1..200);
        let is_hole = |rng: &mut StdRng| has_holes && rng.random_ratio(1, 60);
        let time = |row: i64| Some(START + row / 2 + rng.random_range(0..jitter)).filter(|_| !is_hole(rng));
        let times: Vec<_> = (0..count as i64).map(time).collect();
        // Some walks cross zero.
        let offset = [0.0, -20.0][rng.random_range(0..2)];
        let holes = [None, Some(f64::NAN), Some(f64::INFINITY), Some(-f64::INFINITY), Some(FILL)];
        let value = |smooth: f64| match rng.random_range(0..300) {
            _ if is_hole(rng) => holes[rng.random_range(0..holes.len())],
            0 => Some(f64::from(rng.random_range(15..25)) + offset),
            _ => Some((smooth * 1024.0).round() / 1024.0 + offset),
        };
        let values: Vec<_> = walk(count, count as u64).into_iter().map(value).collect();
        let sensors: Vec<_> = (0..count).map(|_| SENSORS[rng.random_range(0..3)]).collect();

        let schema = Self::schema(rng);
        let coarsest = schema.fields[VALUE].bounds[0];
        let coarsest =
            if schema.fields[VALUE].pointwise { Level::Pointwise(coarsest) } else { Level::Within(coarsest) };
        let length = if is_logger { 1000 } else { rng.random_range(50..3000) };
        let batch = |start: usize| {
            let rows = start..count.min(start + length);
            let sensors = Column::new(sensors[rows.clone()].iter().copied().collect::<Text>());
            Batch::new(vec![column(&times[rows.clone()]), column(&values[rows]), sensors])
        };
        let mut batches: Vec<_> = (0..count).step_by(length).map(batch).collect();
        let written = if rng.random_ratio(1, 4) { batches.len() / 2 } else { batches.len() };
        let appended = batches.split_off(if is_logger { 1 } else { written });
        let mut file = append(write((schema, batches)), appended);
        if let Some(&level) = [Level::Base, coarsest].get(rng.random_range(0..6)) {
            open(&std::mem::take(&mut file)).trim(level, &mut file).unwrap();
        }

        let row = rng.random_range(0..count as u64);
        let rows = if rng.random() { row..row + rng.random_range(0..3000) } else { 0..u64::MAX };
        let time = START + rng.random_range(-50..count as i64 / 2 + 50);
        let span = rng.random::<bool>().then(|| time..time + rng.random_range(0..1500));
        let wanted = rng.random_ratio(1, 4).then(|| &SENSORS[..rng.random_range(1..3)]);
        Self { file, times, values, sensors, rows, span, wanted, by: rng.random_ratio(1, 4).then_some(SENSOR) }
    }

    fn schema(rng: &mut StdRng) -> Schema {
        let bounds: &[f64] = [&[0.1, 0.01, 0.0][..], &[0.6, 0.05], &[0.05], &[0.0]][rng.random_range(0..4)];
        let mut schema = Schema::new(vec![
            Field::exact("time", DataType::Timestamp { unit: TimeUnit::Second, zone: None }),
            Field::bounded("value", DataType::F64, bounds.iter().map(|&error| bound(error))),
            Field::exact("sensor", DataType::Text),
        ]);
        schema.mode = MODES[rng.random_range(0..3)];
        schema.fields[VALUE].fills = vec![FILL.to_scalar()];
        if schema.mode != Mode::Paper {
            schema.key = rng.random_ratio(1, 3).then_some(SENSOR);
            schema.fields[VALUE].pointwise = bounds != [0.0] && rng.random_ratio(1, 3);
            if schema.key.is_some() && !schema.fields[VALUE].pointwise {
                schema.fields[VALUE].key_shares.insert(key("b"), 0.125);
            }
        }
        schema
    }

    fn selection(&self) -> Selection {
        let mut selection = Selection::default().columns([VALUE]).rows(self.rows.clone());
        if let Some(span) = &self.span {
            selection = selection.between(TIME, Some(span.start.to_scalar()), Some(span.end.to_scalar()));
        }
        match self.wanted {
            Some(wanted) => selection.keys(SENSOR, wanted.iter().copied().map(key)),
            None => selection,
        }
    }

    fn selected(&self) -> impl Iterator<Item = usize> {
        (0..self.times.len()).filter(move |&row| {
            self.rows.contains(&(row as u64))
                && self.span.as_ref().is_none_or(|span| self.times[row].is_some_and(|time| span.contains(&time)))
                && self.wanted.is_none_or(|wanted| wanted.contains(&self.sensors[row]))
        })
    }

    /// The base, and each layer that the file has.
    fn levels(&self) -> Vec<Level> {
        let field = open(&self.file).schema().fields[VALUE].clone();
        let level = |&bound| if field.pointwise { Level::Pointwise(bound) } else { Level::Within(bound) };
        [Level::Base, Level::Finest].into_iter().chain(field.bounds.iter().rev().skip(1).map(level)).collect()
    }
}

fn key(sensor: &str) -> Key {
    Key::Text(sensor.to_owned())
}

fn append(file: Vec<u8>, batches: Vec<Batch>) -> Vec<u8> {
    if batches.is_empty() {
        return file;
    }
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    for batch in batches.into_iter().map(Ok::<_, Error>) {
        Appender::open(&path).unwrap().append([batch]).unwrap();
    }
    std::fs::read(path).unwrap()
}

fn groups(mut reader: Reader, selection: &Selection, grouping: &Grouping, by: Option<usize>) -> Vec<Group> {
    let mut groups = Vec::new();
    let keep = |group| {
        groups.push(group);
        Ok::<(), Error>(())
    };
    reader.for_each_group(selection, grouping, by, keep).unwrap();
    groups
}

fn column<T: Copy + Default>(cells: &[Option<T>]) -> Column
where
    Vec<T>: Into<Values>,
{
    let values: Vec<T> = cells.iter().map(|cell| cell.unwrap_or_default()).collect();
    Column { missing: Some(cells.iter().map(Option::is_none).collect()), ..Column::new(values) }
}

/// They are made once, as that takes most of the time.
fn cases() -> impl Iterator<Item = (&'static Case, StdRng)> {
    static CASES: LazyLock<Vec<Case>> =
        LazyLock::new(|| (0..120).map(|seed| Case::new(&mut StdRng::seed_from_u64(seed))).collect());
    CASES.iter().zip((1000..).map(StdRng::seed_from_u64))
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

/// Intervals that start at the squares of the seconds since [`START`].
#[derive(Debug)]
struct Squares;

impl Calendar for Squares {
    fn interval(&self, time: i128) -> Range<i128> {
        let root = (time - i128::from(START)).isqrt();
        i128::from(START) + root.pow(2)..i128::from(START) + (root + 1).pow(2)
    }
}

#[test]
fn every_interval_holds_the_true_figure() {
    for (case, mut rng) in cases() {
        let width = rng.random_range(1..2000_i64);
        let every = NonZeroU64::new(width as u64).unwrap();
        let (grouping, start): (_, &dyn Fn(usize) -> Option<i64>) = match rng.random_range(0..4) {
            0 => (Grouping::All, &|_| Some(0)),
            1 => (Grouping::Rows(every), &|row| Some(row as i64 / width * width)),
            2 => (Grouping::Time { clock: TIME.into(), width: every, origin: 7 }, &|row| {
                case.times[row].map(|time| time - (time - 7) % width)
            }),
            _ => (Grouping::Calendar { clock: TIME.into(), calendar: Arc::new(Squares) }, &|row| {
                case.times[row].map(|time| START + (time - START).isqrt().pow(2))
            }),
        };
        let mut expected: BTreeMap<(i128, Option<Key>), Vec<Option<f64>>> = BTreeMap::new();
        if matches!(grouping, Grouping::All) && case.by.is_none() {
            expected.insert((0, None), Vec::new());
        }
        for (start, row) in case.selected().filter_map(|row| Some((start(row)?, row))) {
            expected.entry((start.into(), case.by.map(|_| key(case.sensors[row])))).or_default().push(case.values[row]);
        }
        for level in case.levels() {
            let selection = case.selection().level(level);
            for reader in [open(&case.file), Reader::from_stream(&case.file[..]).unwrap()] {
                let groups = groups(reader, &selection, &grouping, case.by);
                assert!(groups.iter().map(|group| (group.start, group.key.clone())).eq(expected.keys().cloned()));
                groups.iter().zip(expected.values()).for_each(|(group, cells)| assert_figures(group, cells));
            }
        }
    }
}

fn assert_figures(group: &Group, cells: &[Option<f64>]) {
    let figures = group.columns[0];
    let present = || cells.iter().flatten().copied();
    let readings = || present().filter(|&value| value.is_finite() && value != FILL);
    let counts = [
        cells.len(),
        readings().count(),
        cells.len() - present().count(),
        present().filter(|value| !value.is_finite()).count(),
        present().filter(|&value| value == FILL).count(),
    ];
    assert_eq!(
        [group.rows, figures.count, figures.missing, figures.non_finite, figures.fills],
        counts.map(|n| n as u64)
    );
    let sum = readings().reduce(|a, b| a + b);
    assert_holds(figures.min, readings().reduce(f64::min));
    assert_holds(figures.max, readings().reduce(f64::max));
    assert_holds(figures.sum, sum);
    assert_holds(figures.mean, sum.map(|sum| sum / figures.count as f64));
    for estimate in [figures.min, figures.max, figures.mean] {
        assert!(estimate.map_or(0.0, doubt) <= figures.error + 1e-9, "{figures:?}");
    }
}

fn doubt(estimate: Estimate) -> f64 {
    (estimate.high.to_f64() - estimate.low.to_f64()) / 2.0
}

#[test]
fn the_base_knows_means_far_better_than_values_and_a_coarse_layer_keeps_that() {
    let mut rng = StdRng::seed_from_u64(1);
    let values: Vec<f64> = (0..60_000).map(|_| f64::from(rng.random_range(0..1000))).collect();
    let file = compress(&values, &options(&[200.0])).unwrap();
    for level in [Level::Base, Level::Finest] {
        let every = Grouping::Rows(NonZeroU64::new(20_000).unwrap());
        for group in open(&file).stats(&Selection::default().level(level), &every).unwrap() {
            let figures = group.columns[0];
            assert!(figures.error > 100.0 && doubt(figures.mean.unwrap()) < 50.0, "{figures:?}");
        }
    }
}

#[test]
fn a_bound_for_each_value_gives_small_values_narrow_intervals() {
    let values: Vec<f64> =
        walk(2000, 3).iter().zip(0..).map(|(value, row)| value * 10_f64.powi(row / 500 * 2)).collect();
    let mut field = Field::bounded("flow", DataType::F64, [bound(0.001)]);
    field.pointwise = true;
    let file = write((Schema::new(vec![field]), vec![Batch::new(vec![Column::new(values.clone())])]));
    let every = Grouping::Rows(NonZeroU64::new(500).unwrap());
    for figures in open(&file).stats(&Selection::default(), &every).unwrap().iter().map(|group| group.columns[0]) {
        for estimate in [figures.min, figures.max, figures.mean, figures.sum].map(Option::unwrap) {
            assert!(doubt(estimate) <= 0.001_01 * estimate.value.to_f64(), "{figures:?}");
        }
    }
    let limit = values[..500].iter().copied().fold(0.0, f64::max) * 1.01;
    let stretches = open(&file).crossings(&Selection::default(), Threshold::Above(limit.to_scalar()), None).unwrap();
    assert!(matches!(&stretches[..], [Stretch { rows: Range { start: 500, end: 2000 }, is_certain: true, .. }]));
}

/// A file of one column of times, with a chunk for each range.
fn times(chunks: &[Range<i64>]) -> (Vec<u8>, Grouping) {
    let batches = chunks.iter().map(|times| Batch::new(vec![Column::new(times.clone().collect::<Vec<_>>())]));
    let file = write((Schema::new(vec![Field::exact("time", DataType::I64)]), batches.collect()));
    (file, Grouping::Time { clock: 0.into(), width: NonZeroU64::MIN, origin: 0 })
}

/// Counts the bytes that are read from a file.
struct Counting<'a>(Cursor<&'a [u8]>, &'a AtomicUsize);

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&bytes| _ = self.1.fetch_add(bytes, Ordering::Relaxed))
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

#[test]
fn groups_are_handed_over_long_before_the_file_ends() {
    let chunks = (0..200).map(|chunk| {
        let times: Vec<i64> = (chunk * 1000..(chunk + 1) * 1000).collect();
        Batch::new(vec![Column::new(times), Column::new(walk(1000, chunk as u64))])
    });
    let fields = vec![Field::exact("time", DataType::I64), Field::exact("value", DataType::F64)];
    let file = write((Schema::new(fields), chunks.collect()));
    let read = AtomicUsize::new(0);
    let grouping = Grouping::Time { clock: 0.into(), width: NonZeroU64::MIN, origin: 0 };
    let mut read_at_first = None;
    let mut reader = Reader::new(Counting(Cursor::new(&file), &read)).unwrap();
    let note = |_| {
        read_at_first.get_or_insert(read.load(Ordering::Relaxed));
        Ok::<(), Error>(())
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| reader.for_each_group(&Selection::default(), &grouping, None, note)).unwrap();
    assert!(read.load(Ordering::Relaxed) - read_at_first.unwrap() > file.len() / 2);
}

#[test]
fn more_open_groups_than_fit_in_memory_come_out_whole_and_in_order() {
    let (file, grouping) = times(&[100_000..300_000, 0..250_000]);
    let mut next = 0;
    let check = |group: Group| {
        let rows = if (100_000..250_000).contains(&next) { 2 } else { 1 };
        assert_eq!((group.start, group.rows), (next, rows));
        next += 1;
        Ok::<(), Error>(())
    };
    open(&file).for_each_group(&Selection::default(), &grouping, None, check).unwrap();
    assert_eq!(next, 300_000);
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
    assert_eq!(overall(&[1.7e308, 1.7e308], 0.0, 0..2).sum, None);
    assert_eq!(
        overall(&[7_i32, -3, 1], 0.0, 0..2).sum.map(|sum| (sum.low.to_f64(), sum.is_exact())),
        Some((4.0, true))
    );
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
        let is_keyed = case.by.is_some() || case.wanted.is_some();
        let key_of = |row: usize| is_keyed.then(|| key(case.sensors[row]));
        for (threshold, sign) in
            [(Threshold::Above(limit.to_scalar()), 1.0), (Threshold::Below(limit.to_scalar()), -1.0)]
        {
            // For each listed row, whether it is certain, and the first row of its stretch.
            let mut listed = BTreeMap::new();
            let list = |Stretch { key, rows, count, is_certain, first_time, last_time, .. }| {
                let times = [rows.start, rows.end - 1].map(|row| case.times[row as usize].map(Element::to_scalar));
                assert_eq!([first_time, last_time], times);
                let before = listed.len();
                let own = (rows.start as usize..rows.end as usize).filter(|&row| key_of(row) == key);
                listed.extend(own.map(|row| (row, (is_certain, rows.start))));
                assert_eq!(listed.len() - before, count as usize);
                Ok::<(), Error>(())
            };
            open(&case.file).for_each_stretch(&case.selection(), threshold, Some(&TIME.into()), case.by, list).unwrap();
            let mut previous = BTreeMap::new();
            for row in 0..case.values.len() {
                let now = listed.get(&row).copied();
                if let (Some(Some((was_certain, earlier))), Some((is_certain, start))) =
                    (previous.insert(key_of(row), now), now)
                {
                    assert_eq!(was_certain == is_certain, earlier == start, "a stretch is broken at row {row}");
                }
            }
            for row in case.selected() {
                let excess = case.values[row].filter(|&it| it != FILL).map_or(f64::NAN, |value| sign * (value - limit));
                match listed.remove(&row) {
                    Some((true, _)) => assert!(excess > 0.0),
                    Some((false, _)) => assert!(error > 0.0 && excess.abs() <= 2.0 * error + 1e-9),
                    None => assert!(excess <= 0.0 || excess.is_nan()),
                }
            }
            assert!(listed.is_empty());
        }
    }
}

#[test]
fn a_threshold_is_taken_in_the_type_of_the_column() {
    let file = compress(&[20.0_f32, 20.2, 20.1, 0.0], &options(&[0.0])).unwrap();
    let rows = |threshold| {
        let stretches = open(&file).crossings(&Selection::default(), threshold, None).unwrap();
        stretches.into_iter().flat_map(|stretch| stretch.rows).collect::<Vec<_>>()
    };
    assert_eq!(rows(Threshold::Above(Scalar::Float(20.2))), []);
    assert_eq!(rows(Threshold::Above(Scalar::Float(20.1))), [1]);
    assert_eq!(rows(Threshold::Below(Scalar::Float(20.1))), [0, 3]);
    assert_eq!(rows(Threshold::Below(Scalar::Float(1e-60))), [3]);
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
