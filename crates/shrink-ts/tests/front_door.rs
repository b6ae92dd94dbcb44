//! The crate as a program uses it.

use std::fs;
use std::io::{self, Cursor};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use shrink_ts::{
    Batch, Cause, Column, DataType, Error, Export, Field, File, Input, Options, Output, Query, Scalar, Schema, Setting,
    Threshold,
};

const TABLE: &str = "time,temp\n2024-06-01 00:00,11.8\n2024-06-01 12:00,\n2024-06-02 00:00,17.3\n";
/// 2024-06-01 00:00, as a Unix time.
const FIRST_SECOND: u64 = 1_717_200_000;

struct Folder(tempfile::TempDir);

impl Folder {
    /// With `TABLE` in `in.csv`, and in `in.shrink` with two layers.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.path("in.csv"), TABLE).unwrap();
        let options = Options::default().bounds("1,0".parse().unwrap());
        shrink_ts::compress(folder.path("in.csv"), folder.path("in.shrink"), &options).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn open(&self) -> File<'static> {
        File::open(self.path("in.shrink")).unwrap()
    }

    fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

#[test]
fn a_series_has_its_times_and_its_gaps() {
    let mut file = Folder::new().open();
    let day = file.series("temp", .."2024-06-02").unwrap();
    let time = |hours: u64| Some(SystemTime::UNIX_EPOCH + Duration::from_secs(FIRST_SECOND + 3600 * hours));
    assert_eq!(day.times, [time(0), time(12)]);
    assert!(day.values[0] == 11.8 && day.values[1].is_nan());
    assert_eq!(file.series("temp", "2024-06-02"..).unwrap().values, [17.3]);
    assert_eq!(file.series("temp", "2024"..="2025").unwrap_err().cause(), Cause::BadSetting);
    let stretches = file.crossings(&Query::default(), &[Threshold::Above(Scalar::Float(15.0))]).unwrap().into_vec();
    assert_eq!(stretches.unwrap().into_iter().map(|(_, stretch)| stretch.rows.start).collect::<Vec<_>>(), [2]);
}

#[test]
fn an_open_file_keeps_appends_waiting() {
    let folder = Folder::new();
    let file = folder.open();
    let other = fs::File::open(folder.path("in.shrink")).unwrap();
    assert!(other.try_lock().is_err());
    drop(file);
    assert!(other.try_lock().is_ok());
}

#[test]
fn a_failed_call_leaves_the_files_as_they_were() {
    let folder = Folder::new();
    let [csv, packed] = ["in.csv", "in.shrink"].map(|name| folder.path(name));
    let (before, options) = (fs::read(&packed).unwrap(), Options::default());
    let stop = || Err(io::Error::other("stop"));
    let errors = [
        (Cause::BadSetting, &csv, shrink_ts::compress(&csv, &csv, &options)),
        (Cause::Io, &packed, shrink_ts::compress(&csv, Output::from(&packed).force(false), &options)),
        (Cause::Io, &packed, shrink_ts::compress(&csv, Output::from(&packed).watched(stop), &options)),
        (Cause::Io, &csv, shrink_ts::compress(Input::from(&csv).watched(|_, _| stop()), &packed, &options)),
        (Cause::BadInput, &packed, shrink_ts::compress(&packed, &csv, &options)),
    ];
    for (cause, file, outcome) in errors {
        let error = outcome.unwrap_err();
        assert_eq!((error.cause(), error.file()), (cause, Some(file.as_path())), "{error}");
    }
    assert_eq!((fs::read(&packed).unwrap(), fs::read_to_string(&csv).unwrap()), (before, TABLE.to_owned()));
    assert_eq!(folder.file_count(), 2);
}

#[test]
fn an_error_has_its_place_and_names_no_flag() {
    let mut file = Folder::new().open();
    let error = file.compare(Input::reader(Cursor::new(TABLE.replace("17.3", "27.3")))).unwrap_err();
    let place = error.place();
    assert_eq!((error.cause(), place.column.as_deref(), place.row), (Cause::Differs, Some("temp"), Some(2)));

    let error = file.series("temp", "2025".."2024").unwrap_err();
    assert_eq!(error.message().advice().map(|it| it.setting).collect::<Vec<_>>(), [Setting::From, Setting::To]);
    assert!(error.to_string().ends_with("in.shrink: `from` is after `to`"), "{error}");
    assert_eq!(File::open(Input::reader(Cursor::new(TABLE))).unwrap_err().cause(), Cause::Damaged);
}

#[test]
fn a_visitor_gets_its_own_error_back() {
    #[derive(Debug, PartialEq)]
    struct Stop(bool);
    impl From<Error> for Stop {
        fn from(_: Error) -> Self {
            Self(false)
        }
    }
    let mut file = Folder::new().open();
    assert_eq!(file.for_each_batch(&Query::default(), |_| Err(Stop(true))), Err(Stop(true)));
    assert_eq!(file.stats(&Query::default(), None).unwrap().for_each(|_| Err(Stop(true))), Err(Stop(true)));
}

#[test]
fn the_name_of_an_output_picks_its_format() {
    let folder = Folder::new();
    for (name, start) in [("out.tsv", &b"time\ttemp"[..]), ("out.npy", b"\x93NUMPY"), ("out.csv.gz", b"\x1f\x8b")] {
        folder.open().decompress(&Query::default(), &Export::default(), folder.path(name)).unwrap();
        assert!(fs::read(folder.path(name)).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn a_file_is_trimmed_split_and_joined() {
    let folder = Folder::new();
    let [trimmed, kept, rest, joined] = ["trimmed", "kept", "rest", "joined"].map(|name| folder.path(name));
    let coarse = ["1".parse().unwrap()];
    assert_eq!(folder.open().trim(&coarse, &trimmed).unwrap().columns[1].layers.len(), 1);
    assert_eq!(folder.open().split(&[], &kept, &kept).unwrap_err().cause(), Cause::BadSetting);
    assert!(folder.open().split(&[], &kept, &rest).unwrap().columns[1].layers.is_empty());
    File::open(&kept).unwrap().join(&rest, &joined).unwrap();
    assert_eq!(fs::read(joined).unwrap(), fs::read(folder.path("in.shrink")).unwrap());
}

#[test]
fn rows_are_appended_from_a_file_or_from_memory() {
    let folder = Folder::new();
    let (path, options) = (folder.path("in.shrink"), Options::default());
    let more = Input::reader(Cursor::new("2024-06-03 00:00,9.5\n"));
    assert_eq!(shrink_ts::append(&path, more, &options).unwrap().rows, 3..4);

    let time = folder.open().schema().fields[0].clone();
    let schema = Schema::new(vec![Field::exact("temp", DataType::I8), time]);
    let batch = Batch::new(vec![Column::new(vec![7_i8]), Column::new(vec![FIRST_SECOND as i64 + 3 * 86_400])]);
    assert_eq!(shrink_ts::append_batches(&path, &schema, |_| [Ok(batch)], &options).unwrap().rows, 4..5);
    shrink_ts::repack(&path, &options).unwrap();
    assert_eq!(folder.open().series("temp", "2024-06-03"..).unwrap().values, [9.5, 7.0]);
}

#[test]
fn one_column_from_memory_is_a_table_that_grows() {
    let folder = Folder::new();
    let (path, options) = (folder.path("in.shrink"), Options::default());
    let schema = Schema::new(vec![Field::bounded("level", DataType::F64, [])]);
    let batches = |_| [Ok(Batch::new(vec![Column::new(vec![1.5, 2.5])]))];
    assert_eq!(shrink_ts::plan_batches(schema.clone(), batches, &options).unwrap().rows, 2);
    shrink_ts::compress_batches(schema.clone(), batches, &path, &options).unwrap();
    shrink_ts::append_batches(&path, &schema, batches, &options).unwrap();
    let series = folder.open().series("level", ..).unwrap();
    assert_eq!((series.values, series.times), (vec![1.5, 2.5, 1.5, 2.5], vec![None; 4]));
}
