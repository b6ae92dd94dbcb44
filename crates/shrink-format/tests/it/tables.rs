use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use shrink_format::*;

use crate::support::*;

#[test]
fn a_table_comes_back_from_a_file_and_from_a_stream() {
    for mode in MODES {
        let (mut schema, original) = table(&[500, 0, 7], 1);
        schema.mode = mode;
        let file = write((schema.clone(), original.clone()));
        for reader in [open(&file), Reader::from_stream(&file[..]).unwrap()] {
            assert_eq!(reader.schema(), &schema);
            assert_eq!(batches(reader, &Selection::default()).unwrap(), original);
        }
        assert_eq!(open(&file).info().unwrap(), Reader::from_stream(&file[..]).unwrap().verify().unwrap());
    }
}

#[test]
fn chosen_columns_come_in_order_and_exact_ones_stay_exact() {
    let (schema, original) = table(&[500], 2);
    let file = write((schema, original.clone()));
    let selection = Selection::default().columns([3, 2, 0]).level(Level::Base).column_level(2, Level::Finest);
    let expected = [3, 2, 0].map(|column| original[0].columns[column].clone());
    assert_eq!(batches(open(&file), &selection.notes(false)).unwrap(), [Batch::new(expected.to_vec())]);
}

#[test]
fn recycled_batches_leave_no_trace() {
    let (schema, original) = table(&[50, 9, 80, 3, 0, 60, 70, 2, 90], 3);
    let file = write((schema, original.clone()));
    let mut reader = open(&file);
    let mut parts = reader.read(&Selection::default()).unwrap();
    for expected in original {
        let mut batch = parts.next().unwrap().unwrap().batch;
        assert_eq!(batch, expected);
        batch.columns.swap(0, 4);
        parts.recycle(batch);
    }
}

struct Counted<'a>(Cursor<&'a [u8]>, u64);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1 += count as u64)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

fn bytes_read(file: &[u8], selection: &Selection) -> u64 {
    let mut input = Counted(Cursor::new(file), 0);
    batches(Reader::new(&mut input).unwrap(), selection).unwrap();
    input.1
}

#[test]
fn only_the_layers_needed_are_read() {
    let file = compress(&walk(20_000, 4), &options(&[0.01, 0.001, 0.0])).unwrap();
    let layers = open(&file).info().unwrap().columns.remove(0).layers;
    for (needed, level) in
        [Level::Base, Level::Within(bound(0.01)), Level::Within(bound(0.001)), Level::Finest].into_iter().enumerate()
    {
        let unread: u64 = layers[needed..].iter().map(|layer| layer.bytes).sum();
        assert_eq!(bytes_read(&file, &Selection::default().level(level)), file.len() as u64 - unread);
    }
}

#[test]
fn only_the_chunks_needed_are_read() {
    let file = write(table(&[500; 20], 5));
    assert!(bytes_read(&file, &Selection::default().rows(5100..5200)) < file.len() as u64 / 15);
}

#[test]
fn summaries_describe_the_original_values() {
    let mut column = Column::new(vec![1.5, f64::NAN, 99.0, -2.0, f64::INFINITY]);
    column.missing = Some((0..5).map(|row| row == 2).collect());
    let schema = Schema::new(vec![Field::bounded("x", DataType::F64, [bound(10.0)])]);
    let file = write((schema, vec![Batch::new(vec![column]), Batch::new(vec![Column::new(vec![4.0; 19])])]));
    let Summary { rows, missing, non_finite, range, sum, .. } = open(&file).info().unwrap().columns[0].summary;
    assert_eq!((rows, missing, non_finite, sum), (24, 1, 2, 75.5));
    assert_eq!(range, Some((Scalar::Float(-2.0), Scalar::Float(4.0))));
    let (rows, second) = open(&file).summaries(0).unwrap().remove(1);
    assert_eq!((rows, second.sum), (5..24, 76.0));
}

#[test]
fn requests_that_cannot_be_met_say_why() {
    let noise: Vec<f64> = (0..1000).map(|row| f64::from(row).sin()).collect();
    let file = compress(&noise, &options(&[0.1, 0.01])).unwrap();
    let message = |error: Error| error.to_string();
    assert_eq!(
        decompress::<f64>(&file, Level::Within(Bound::EXACT)).map_err(message).unwrap_err(),
        "column \"\" is not stored within 0: the file offers base, 0.1, 0.01"
    );
    assert_eq!(decompress::<f32>(&file, Level::Base).map_err(message).unwrap_err(), "the file holds F64, not F32");
    assert!(matches!(open(&file).limit(7999).read_series::<f64>(Level::Base), Err(Error::TooLarge { size: 8000, .. })));
    assert!(matches!(batches(open(&file).limit(7999), &Selection::default()), Err(Error::TooLarge { .. })));
    assert!(matches!(batches(open(&file), &Selection::default().columns([1])), Err(Error::InvalidArgument(_))));
}

#[test]
fn batches_that_do_not_fit_are_refused() {
    let (schema, good) = table(&[5], 6);
    let faults: [fn(&mut Batch); 5] = [
        |batch| drop(batch.columns.pop()),
        |batch| batch.columns.swap(0, 1),
        |batch| batch.columns[1].values.resize(4),
        |batch| batch.columns[1].missing = Some(BitVec::new()),
        |batch| batch.columns[3].values.as_bytes_mut().fill(9),
    ];
    let mut writer = Writer::new(Vec::new(), schema).unwrap();
    for fault in faults {
        let mut batch = good[0].clone();
        fault(&mut batch);
        assert!(matches!(writer.write(batch), Err(Error::InvalidArgument(_))));
    }
    assert!(Writer::new(Vec::new(), Schema::new(vec![Field::bounded("x", DataType::Text, [bound(1.0)])])).is_err());
}

#[test]
fn a_full_output_is_an_error() {
    let write_to = |output: &mut dyn Write| {
        let (schema, batches) = table(&[900; 3], 7);
        let mut writer = Writer::new(output, schema)?;
        batches.into_iter().try_for_each(|batch| writer.write(batch))?;
        writer.finish().map(|(_, info)| info.bytes as usize)
    };
    let bytes = write_to(&mut io::sink()).unwrap();
    for room in [0, bytes / 2, bytes - 1] {
        assert!(matches!(write_to(&mut &mut vec![0; room][..]), Err(Error::Io(_))));
    }
}
