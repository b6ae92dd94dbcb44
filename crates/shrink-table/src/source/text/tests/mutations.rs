//! Whatever is accepted comes back byte for byte, and nothing panics.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::pack_with;
use super::templates::TEXTS;
use crate::{DateOrder, Export, Options, Selection};

const ROUNDS: usize = 2500;
const SEEDS: [&str; 11] = [
    "A,1,1.5\nB,1,2.5,x,7\nA,2,1.75\nB,2,2.25,\"y\",8\nA,3,1.5\nB,3,2.5,x,9\nA,4,1.25\nB,4,2.5,x,7\n",
    "t,v\n20240131:2300,(1.5\n20240131:2400,(2.5\n20240201:0100,(2.25\n-----\nTotal,6.25\n",
    "Y,M,D,id,b,p\n2024,5,1,0x1F,0A,1.5 W\n2024,5,2,0x20,10,MM\n2024,5,3,0x21,FF,2.5 W\n",
    "Mon Jan  5 10:00:00 2024;$1.50\nMon Jan  5 10:00:01 2024;$2.00\nMon Jan  5 10:00:02 2024;$2.25\n",
    " a b\n0 1.5 2\n1  3\n2 \"x y\" \n3 0.5 5\n",
    "Log\r\ntime,site,v\r\n,,m\r\n2024-01-31 10:00:00.50+01:00,\"a,b\",1.50\r\n2024-01-31 10:00:01.25+01:00,é,-2e-05\r\n2024-01-31 10:00:02.00+01:00,c,NA\r\n",
    "Date;Time;v;w\n01/02/24;9:05 AM;1.234,5;+3\n01/02/24;10:05 AM;0,25;-007\n01/02/24;11:05 AM;12,5;10\n",
    "# t x\n 1700000000.5   1.5\n 1700000001.0  12.5\n 1700000001.5  -0.0\n 1700000002.0   9.0\n",
    "\"d\"\t\"t\"\t\"v\"\n\"31 Jan 2024\"\t\"09:00\"\t\"0.30000000000000004\"\n\"31 Jan 2024\"\t\"10:00\"\t\"1.0\"\n",
    "0,1.5\n1,2.25\n2,3\n3,100.125\n4,0.001\n5,123456.7890123\n6,-1.5\n7,2\n8,2.5\n",
    "1/2/2024 9:00:00\n1/2/2024 10:00:00\n1/2/2024 11:00:00\n1/3/2024 0:00:00\n",
];
const PIECES: [&[u8]; 30] = [
    b"\\",
    b"=",
    b"{",
    b"]",
    b"*",
    b"$",
    b",",
    b";",
    b"\t",
    b" ",
    b"\"",
    b"\n",
    b"\r",
    b"\r\n",
    b"0",
    b"9",
    b".",
    b"-",
    b"+",
    b":",
    b"e",
    b"#",
    b"/",
    b"\xff",
    b"\0",
    b"NA",
    b"Z",
    b"99999999999999999999",
    b"\xef\xbb\xbf",
    b"\"\"",
];

#[test]
fn mutated_tables_come_back_or_are_refused() {
    let (mut random, mut accepted) = (StdRng::seed_from_u64(2), 0);
    let seeds: Vec<_> = SEEDS.into_iter().chain(TEXTS.map(|(text, ..)| text)).collect();
    for _ in 0..ROUNDS {
        let mut text = seeds.choose(&mut random).unwrap().as_bytes().to_vec();
        for _ in 0..random.random_range(1..6) {
            let start = random.random_range(0..=text.len());
            let end = text.len().min(start + *[0, 0, 1, 1, 2, 9].choose(&mut random).unwrap());
            text.splice(start..end, PIECES.choose(&mut random).unwrap().iter().copied());
        }
        let Ok(packed) = pack_with(&text, &Options::default()) else { continue };
        assert_eq!(packed.bytes(&Selection::default()).escape_ascii().to_string(), text.escape_ascii().to_string());
        if packed.notices().contains("not a table") {
            continue;
        }
        let export = Export::default().dates(DateOrder::MonthFirst);
        packed.export(&Selection::default().columns([0]).rows(1..3), &export).unwrap();
        let plain = packed.export(&Selection::default(), &export.plain(true));
        assert!(str::from_utf8(&plain.unwrap().0).is_ok());
        accepted += 1;
    }
    assert!(2 * accepted > ROUNDS, "{accepted}");
}
