//! Appends to a disk in memory, which can fail at any step and costs nothing to sync.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::Appender;
use super::journal::Storage;
use crate::model::schema::Version;
use crate::write::sink::Sink;
use crate::{Batch, Bound, Column, DataType, Error, Field, Level, Options, Reader, Result, Schema, Writer, compress};

const BOUND: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    /// Half of one write lands, and nothing after it.
    Kill,
    /// Of what has not been synced, only the last change lands.
    PowerCut,
    /// One step fails, and the process lives to clean up.
    FullDisk,
}

const FAULTS: [Fault; 3] = [Fault::Kill, Fault::PowerCut, Fault::FullDisk];

struct Disk {
    file: Cursor<Vec<u8>>,
    /// The file after a power cut.
    durable: Vec<u8>,
    synced: Vec<u8>,
    fault: Fault,
    steps_left: i64,
}

#[derive(Clone)]
struct Faulty(Arc<Mutex<Disk>>);

impl Faulty {
    fn new(file: &[u8], fault: Fault, steps_left: i64) -> Self {
        let (durable, synced) = (file.to_vec(), file.to_vec());
        Self(Arc::new(Mutex::new(Disk { file: Cursor::new(file.to_vec()), durable, synced, fault, steps_left })))
    }

    fn step(&self, change: impl FnOnce(&mut Disk), torn: impl FnOnce(&mut Disk)) -> io::Result<()> {
        let disk = &mut *self.0.lock().unwrap();
        disk.steps_left -= 1;
        if disk.steps_left >= 0 || (disk.steps_left < -1 && disk.fault == Fault::FullDisk) {
            change(disk);
            return Ok(());
        }
        if disk.steps_left == -1 {
            torn(disk);
        }
        Err(io::ErrorKind::StorageFull.into())
    }

    /// What is on the disk, and whether the fault struck.
    fn outcome(&self) -> (Vec<u8>, bool) {
        let disk = self.0.lock().unwrap();
        (if disk.fault == Fault::PowerCut { &disk.durable } else { disk.file.get_ref() }.clone(), disk.steps_left < 0)
    }
}

impl Read for Faulty {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.lock().unwrap().file.read(bytes)
    }
}

impl Seek for Faulty {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.lock().unwrap().file.seek(to)
    }
}

impl Write for Faulty {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let whole = |disk: &mut Disk| {
            let mut durable = Cursor::new(disk.synced.clone());
            durable.set_position(disk.file.position());
            durable.write_all(bytes).unwrap();
            disk.durable = durable.into_inner();
            disk.file.write_all(bytes).unwrap();
        };
        // The state lies within one sector, which a disk writes whole or not at all.
        let half = &bytes[..bytes.len() / 16 * 8];
        self.step(whole, |disk| disk.file.write_all(half).unwrap()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Storage for Faulty {
    fn truncate(&mut self, length: u64) -> io::Result<()> {
        let truncate = |disk: &mut Disk| {
            disk.durable = disk.synced.iter().copied().take(length as usize).collect();
            disk.file.get_mut().truncate(length as usize);
        };
        self.step(truncate, |_| ())
    }

    fn sync(&mut self) -> io::Result<()> {
        let sync = |disk: &mut Disk| {
            disk.synced = disk.file.get_ref().clone();
            disk.durable = disk.synced.clone();
        };
        self.step(sync, |_| ())
    }
}

/// Repacks if there are no `values`.
fn append(disk: &Faulty, values: &[f64]) -> Result<()> {
    let appender = Appender::new(Box::new(disk.clone()))?;
    if values.is_empty() {
        return appender.repack();
    }
    appender.append([Ok::<_, Error>(Batch::new(vec![Column::new(values.to_vec())]))]).map(drop)
}

/// The number of rows, all of which match `values` whether the file is read by its index or as a stream.
fn checked_rows(file: &[u8], values: &[f64]) -> usize {
    let open = || [Reader::new(Cursor::new(file)).unwrap(), Reader::from_stream(file).unwrap()];
    let rows = open().map(|mut reader| reader.verify().unwrap().rows as usize);
    for mut reader in open() {
        let read: Vec<f64> = reader.read_series(Level::Finest).unwrap();
        assert_eq!([read.len(); 2], rows);
        assert!(read.iter().zip(values).all(|(read, original)| (read - original).abs() <= BOUND));
    }
    rows[0]
}

/// Interrupts the append of `values[old..]` at each step. Returns the files that this left, and last the finished one.
fn interrupt(file: &[u8], values: &[f64], old: usize, fault: Fault) -> Vec<Vec<u8>> {
    let mut left = Vec::new();
    for steps in 0.. {
        let disk = Faulty::new(file, fault, steps);
        let is_done = append(&disk, &values[old..]).is_ok();
        let (after, has_struck) = disk.outcome();
        let rows = checked_rows(&after, values);
        assert!(rows == values.len() || (rows == old && !is_done), "{fault:?} at step {steps}: {rows} rows");
        assert!(fault != Fault::FullDisk || is_done || after == file, "step {steps} was not undone");
        left.push(after);
        if !has_struck {
            break;
        }
    }
    assert!(left.len() > 10);
    left
}

fn noise(rows: usize) -> Vec<f64> {
    let mut rng = StdRng::seed_from_u64(1);
    (0..rows).map(|_| rng.random_range(0.0..1000.0)).collect()
}

fn file_of(version: Version, field: Field, column: Column) -> Vec<u8> {
    let schema = Schema { version, ..Schema::new(vec![field]) };
    let mut writer = Writer::onto(Sink::new(Vec::new(), schema.clone()).unwrap(), &schema);
    writer.write(Batch::new(vec![column])).unwrap();
    writer.finish().unwrap().0
}

fn first_rows(version: Version, values: &[f64]) -> Vec<u8> {
    file_of(version, Field::bounded("", DataType::F64, [Bound::new(BOUND).unwrap()]), Column::new(values.to_vec()))
}

#[test]
fn a_fault_at_any_step_leaves_every_earlier_row() {
    let values = noise(20_400);
    for (version, fault) in Version::ALL.into_iter().flat_map(|version| FAULTS.map(|fault| (version, fault))) {
        let (mut file, mut old) = (first_rows(version, &values[..100]), 100);
        // A first exact chunk, a second one, one of both, a settled one that is merged, another exact one, a repack, and
        // an append that outgrows the journal's gap.
        for rows in [200, 205, 240, 400, 410, 410, 20_400] {
            let mut left = interrupt(&file, &values[..rows], old, fault);
            let finished = Faulty::new(&left.pop().unwrap(), Fault::Kill, i64::MAX);
            drop(Appender::new(Box::new(finished.clone())).unwrap());
            (file, old) = (finished.outcome().0, rows);
            assert_eq!(file[4], version as u8);
        }
    }
}

#[test]
fn the_append_after_an_interrupted_one_can_be_interrupted_too() {
    let values = noise(90);
    let start = interrupt(&first_rows(Version::V2, &values[..30]), &values[..50], 30, Fault::Kill).pop().unwrap();
    for file in interrupt(&start, &values[..70], 50, Fault::Kill) {
        interrupt(&file, &values, checked_rows(&file, &values), Fault::Kill);
    }
}

#[test]
fn a_thousand_small_appends_stay_compact_and_within_their_bound() {
    let add_step = |level: &mut f64, step: f64| {
        *level += (step / 16.0).round() - 31.0;
        Some(*level / 1000.0)
    };
    let values: Vec<f64> = noise(100_100).into_iter().scan(0.0, add_step).collect();
    for bounds in [&[0.0][..], &[0.1, BOUND]] {
        let options = Options::default().bounds(bounds.iter().map(|&error| Bound::new(error).unwrap()));
        let most = compress(&values, &options).unwrap().len() * 5 / 4;
        let disk = Faulty::new(&compress(&values[..100], &options).unwrap(), Fault::Kill, i64::MAX);
        values[100..].chunks(100).for_each(|more| append(&disk, more).unwrap());
        let appended = disk.outcome().0;
        append(&disk, &[]).unwrap();
        for file in [appended, disk.outcome().0] {
            assert_eq!(checked_rows(&file, &values), values.len());
            assert!(file.len() <= most, "{} bytes, over {most}", file.len());
        }
    }
}

#[test]
fn a_fault_at_any_step_of_widening_leaves_the_old_file_or_the_new() {
    let integers: Vec<i32> = noise(20_000).into_iter().map(|value| value as i32).collect();
    let floats: Vec<f64> = integers.iter().copied().map(f64::from).collect();
    for (version, fault) in Version::ALL.into_iter().flat_map(|version| FAULTS.map(|fault| (version, fault))) {
        let file = file_of(version, Field::exact("", DataType::I32), Column::new(integers.clone()));
        for steps in 0.. {
            let disk = Faulty::new(&file, fault, steps);
            let wider = Schema::new(vec![Field::exact("", DataType::F64)]);
            let is_done = Appender::new(Box::new(disk.clone())).unwrap().widen(wider, |_| Ok(())).is_ok();
            let (after, has_struck) = disk.outcome();
            match crate::decompress::<i32>(&after, Level::Finest) {
                Ok(old) => assert!(old == integers && !is_done && after[4] == version as u8),
                Err(_) => assert_eq!((checked_rows(&after, &floats), after[4]), (floats.len(), 2)),
            }
            if !has_struck {
                assert!(is_done && steps > 10);
                break;
            }
        }
    }
}

#[test]
fn small_appends_under_a_coarse_bound_never_take_twice_the_final_size() {
    let add_step = |level: &mut f64, step: f64| {
        *level += (step - 500.0) * BOUND / 150.0;
        Some(*level)
    };
    // Each row takes 7 bytes while it is exact, and about 2 bits once it is settled.
    let values: Vec<f64> = noise(24_000).into_iter().scan(20.0, add_step).collect();
    for bounds in [&[BOUND][..], &[0.1, BOUND]] {
        let options = Options::default().bounds(bounds.iter().map(|&error| Bound::new(error).unwrap()));
        let disk = Faulty::new(&compress(&values[..60], &options).unwrap(), Fault::Kill, i64::MAX);
        for end in (120..=values.len()).step_by(60) {
            append(&disk, &values[end - 60..end]).unwrap();
            let bytes = disk.outcome().0.len();
            let at_once = || compress(&values[..end], &options).unwrap().len();
            assert!(bytes <= 4000 || bytes <= 2 * at_once(), "{bytes} bytes for {end} rows, against {}", at_once());
        }
        let file = disk.outcome().0;
        assert_eq!(checked_rows(&file, &values), values.len());
        let info = Reader::new(Cursor::new(&file)).unwrap().info().unwrap();
        let column = &info.columns[0];
        let ends = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        assert_eq!(column.summary.range.map(|(low, high)| (low.to_f64(), high.to_f64())), Some(ends));
        let coarsest = Level::Within(Bound::new(bounds[0]).unwrap());
        for (level, error) in [(Level::Base, column.base.error), (coarsest, column.layers[0].error.min(bounds[0]))] {
            let read: Vec<f64> = crate::decompress(&file, level).unwrap();
            assert!(read.iter().zip(&values).all(|(read, original)| (read - original).abs() <= error));
        }
    }
}
