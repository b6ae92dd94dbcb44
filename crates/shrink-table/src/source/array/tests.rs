//! Arrays through the crate's public functions. All inputs are generated.

use std::io::{self, Cursor, Write};

use crate::{Dtype, Export, Format, Mode, Options, Reader, Result, Selection};
use crate::{compress, decompress};

fn npy(descr: &str, shape: &str, values: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values].concat()
}

fn columns(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    let array = npy("'|u1'", &format!("({rows}, {columns})"), &vec![7; rows * columns]);
    Ok(compress(Cursor::new(array), io::sink(), options)?.info.schema.fields.len())
}

#[test]
fn a_matrix_is_a_table_if_it_is_narrow_or_tall_or_a_bound_needs_its_columns() -> Result<()> {
    let shapes = [(5, 32, 32), (1023, 33, 1), (1024, 33, 33), (1024, 256, 256), (1024, 257, 1), (8, 5000, 1)];
    for (rows, width, expected) in shapes {
        assert_eq!(columns(rows, width, &Options::default())?, expected, "{rows} by {width}");
    }
    for (bounds, expected) in [("1", 1), ("1%", 40), ("39=1", 40)] {
        assert_eq!(columns(2, 40, &Options::default().bounds(bounds.parse()?))?, expected, "{bounds}");
    }
    Ok(())
}

#[test]
fn a_header_cannot_ask_for_more_memory_than_the_file_fills() {
    let refused = [
        (npy("'<f8'", "(100000000, 2)", &[0; 16]), "ends before the array does"),
        (npy("[('a', '<U16000000'), ('b', '<U16000000')]", "(1,)", &[]), "limit of 64 MiB"),
    ];
    for (array, cause) in refused {
        let error = compress(Cursor::new(array), io::sink(), &Options::default().mode(Mode::Paper)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn one_long_text_does_not_fill_the_memory() -> Result<()> {
    #[derive(Default)]
    struct Writes(Vec<usize>);

    impl Write for Writes {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.push(bytes.len());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let text = format!("v,note\n1,{}\n{}", "x".repeat(10_000), "2,ok\n".repeat(999));
    let (mut file, mut writes) = (Vec::new(), Writes::default());
    compress(Cursor::new(text), &mut file, &Options::default())?;
    let export = Export::default().format(Format::Npy);
    decompress(&mut Reader::new(Cursor::new(file))?, &Selection::default(), &export, &mut writes)?;
    assert_eq!(writes.0[1..].iter().sum::<usize>(), 1000 * (8 + 40_000));
    assert!(writes.0.iter().all(|&bytes| bytes <= 1 << 22));
    Ok(())
}

#[test]
fn raw_text_is_refused_since_it_could_not_be_written_back() {
    assert!("f32,<U4".parse::<Dtype>().is_err());
}
