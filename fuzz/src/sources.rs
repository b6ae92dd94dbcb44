//! Users' files, which must be refused or come back as they were.

use std::io::Cursor;

use shrink_format::Scalar;
use shrink_table::{Export, Format, Options, Reader, Selection, compress, decompress, time_axis, verify};

pub(crate) fn compressed(source: &[u8], options: &Options) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    compress(Cursor::new(source), &mut file, options).is_ok().then_some(file)
}

fn open(file: &[u8]) -> Reader<'_> {
    Reader::new(Cursor::new(file)).expect("what was written opens")
}

/// Writes the file in each form, whole and in part. A form may refuse what it cannot hold.
pub(crate) fn export(reader: &mut Reader) -> bool {
    let part = Selection::default().rows(1..3).columns(reader.schema().fields.len().checked_sub(1));
    let forms = [Export::default(), Export::default().plain(true), Export::default().format(Format::Npy)];
    let mut is_written = false;
    for selection in [Selection::default(), part] {
        for form in &forms {
            is_written |= decompress(reader, &selection, form, std::io::sink()).is_ok();
        }
    }
    if let Ok(Some(axis)) = time_axis(reader.schema(), None) {
        let timed = Selection::default().between(axis.clock(), Some(Scalar::Integer(0)), None);
        is_written |= decompress(reader, &timed, &forms[0], std::io::sink()).is_ok();
    }
    is_written
}

pub(crate) fn round_trip(source: &[u8]) -> bool {
    let Some(file) = compressed(source, &Options::default()) else { return false };
    let (mut reader, mut copy) = (open(&file), Vec::new());
    decompress(&mut reader, &Selection::default(), &Export::default(), &mut copy).expect("what was written decodes");
    // An array's header and Parquet's pages are written afresh, and gzip is undone.
    if matches!(Format::of(reader.schema()), Ok(Format::Text)) && !source.starts_with(b"\x1f\x8b") {
        assert!(copy == source, "{} came back as {}", source.escape_ascii(), copy.escape_ascii());
    }
    verify(&mut reader, Cursor::new(&copy), &Options::default()).expect("the copy has the same values");
    export(&mut reader);

    let options = Options::default().bounds("0.3,0.001".parse().expect("these are bounds"));
    if let Some(file) = compressed(source, &options) {
        verify(&mut open(&file), Cursor::new(source), &options).expect("every bound holds");
        export(&mut open(&file));
    }
    true
}

/// Generated, in the styles of loggers and spreadsheets.
pub(crate) fn texts() -> Vec<Vec<u8>> {
    let texts = [
        "time,temp,state\n2024-06-01 00:00:00,11.80,on\n2024-06-01 00:01:00,NaN,\"a,\"\"b\"\"\"\n2024-06-01 00:02:00,1e-3,\n",
        "\u{feff}Station 7\r\n\r\nDatum;Zeit;Wind\r\n;;m/s\r\n31.01.2024;23:50;1,5\r\n01.02.2024;00:00;-0,25\r\n01.02.2024;00:10;err",
        "# probe\n  1   +3.50  7\n  2  -12.25  8\n\n  3    0.00\n  4    1.75  9007199254740993\n",
        "t\tx\r2024-03-31T01:59:59.500+01:00\t1.5E+03\r2024-03-31T03:00:00.000+02:00\tNA\r",
        "\"TIMESTAMP\",\"N\"\n\"TS\",\"RN\"\n\"1/2/2024 3:04 PM\",1\n\"1/2/2024 3:05 PM\",2\n",
        "~Well\nNULL. -999.25\n~A Year Month Day hh id p\n2024 5 13 23 0x1F 1.5W\n2024 5 13 24 0x20 MM\n2024 5 14 1 0x21 -999.25\n",
        "Sat Jun  1 00:00:00 2024,0A,45 %\nSat Jun  1 00:00:01 2024,10,46 %\n",
        "t,v\n31.01.2024 23:00 - 01.02.2024 00:00,(1.5\n01.02.2024 00:00 - 01.02.2024 01:00,(2.5\n",
        "t,a,b\n20240131:2300,1.5,2.5\n20240131:2400,2.5\n20240201:0100,2.25,3\n-----\nTotal,6.25,5.5\n",
        "1.1000000000000002\n2.2000000000000003\n4.4000000000000005\n8.8000000000000008\n17.600000000000002\n35.200000000000004\n",
        "A,1,1.5\nB,1,2.5,x,7\nA,2,1.75\nB,2,2.25,\"y\",8\nA,3,1.5\nB,3,2.5,x,9\nA,4,1.25\nB,4,2.5,x,7\n",
        "epoch,v\n1700000000,0.1\n1700000060,.2\n1700000120,inf\n",
    ];
    let wide = [0xfeff].into_iter().chain(texts[0].encode_utf16()).flat_map(u16::to_le_bytes).collect();
    texts.iter().map(|text| text.as_bytes().to_vec()).chain([wide, b"a;\xb0C\n1;2,5\n2;3,5\n".to_vec()]).collect()
}

/// Generated lines that are not delimited: JSON, line protocol, NMEA and labelled values.
pub(crate) fn lines() -> Vec<Vec<u8>> {
    let texts = [
        "{\"t\": \"2024-06-01 00:00:00\", \"w\": {\"v\": 1.5, \"d\": \"N\\u00b0\"}}\n{\"a\":[1,null],\"w\":{\"v\":2e0}}\r\n",
        "air,room=a\\,b temp=11.9,n=3i 1715558400000000000\n# note\nair on=true,why=\"x \\\"y\"\n",
        "$GPGLL,4115.020,N,01230.011,E,080000.50,A*33\r\n$IIMTW,11.5,C*16\r\n$GPZDA,080001.00,13,05,2024,,\r\n",
        "$IIMTW,19.5,C*1e\n$IIMTW,19.6,C*1d\n$IIMTW,19.7,C*1C\n",
        "2024-05-13 08:00:00,250 INFO temp=11.9 hum: 40 %\n2024-05-13 08:00:01,250 WARN temp=12,5 hum: 41 %\n",
        "(166.000000) can0 210#FE10\n(166.500000) can0 5E6#0011\n(167.000000) can0 210#FF12\n",
    ];
    texts.iter().map(|text| text.as_bytes().to_vec()).collect()
}

pub(crate) fn arrays() -> Vec<Vec<u8>> {
    let array = |(description, order, shape): (&str, &str, &str)| {
        let header = format!("{{'descr': {description}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
        let values: Vec<u8> = (0..48).map(|byte| byte * 5).collect();
        [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &values].concat()
    };
    let layouts = [
        ("'<f8'", "False", "(6,)"),
        ("'>f4'", "True", "(4, 3)"),
        ("'<i2'", "False", "(8, 3)"),
        ("'|u1'", "False", "(2, 4, 6)"),
        ("[('time', '<M8[s]'), ('level', '<f4')]", "False", "(4,)"),
    ];
    layouts.map(array).into()
}
