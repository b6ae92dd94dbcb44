//! Text that is no table, and the limits of one.

use super::{pack, pack_with};
use crate::{Export, Options, Selection, time_axis};

#[test]
fn it_comes_back_and_the_notice_names_the_cause() {
    let record = |row: u32| format!("004212345620240513{row:04}4+41250+012500AB-12+0119110{}\n", row * 7 % 1000);
    let texts = [
        (
            b"It rained for 3 days, and then it stopped.\nNobody had seen the like since 1987.\nThe end.".to_vec(),
            "no regular rows",
        ),
        (b"fn main() {\n    let x = 1;\n}\n".to_vec(), "no regular rows"),
        (b"name,colour\napple,red\nplum,blue\n".to_vec(), "no regular rows"),
        (b"<?xml version=\"1.0\"?>\n<log>\n <note>none</note>\n</log>\n".to_vec(), "no regular rows"),
        ((0..100).map(record).collect::<String>().into_bytes(), "no regular rows"),
        (b"time,temp\n2024-06-01,12,5\n2024-06-02,13,25\n".to_vec(), "--separator ,"),
        (b"\xff\xfe\0\0a\0\0\0".to_vec(), "UTF-32"),
        (b"\xff\xfe1\0\n\0\0\xd8\n\0".to_vec(), "half a character"),
        ("1,".repeat(70_000).into_bytes(), "the limit is 65536 columns"),
        (vec![b'1'; 18 << 20], "limit of 16 MiB"),
        (("title\n".repeat(400_000) + "t,v\n1,2\n").into_bytes(), "first 1 MiB, which is the limit of a title"),
    ];
    for (text, cause) in texts {
        let notices = pack(text).notices();
        assert!(notices.contains("not a table") && notices.contains(cause), "{cause}: {notices}");
    }
}

#[test]
fn bounds_leave_it_alone_and_questions_get_a_refusal() {
    let text = "The gauge read 1.2345 today.\nIt will be read again.\n";
    let packed = pack_with(text, &Options::default().bounds("1%".parse().unwrap())).unwrap();
    assert_eq!(packed.text(&Selection::default()), text);
    let refusals = [
        packed.export(&Selection::default(), &Export::default().plain(true)).err(),
        packed.export(&Selection::default().rows(0..1), &Export::default()).err(),
        time_axis(&packed.done.info.schema, None).err(),
    ];
    assert!(refusals.iter().all(|error| error.as_ref().unwrap().to_string().contains("not a table")));
}

#[test]
fn a_table_that_passes_a_limit_later_is_refused_with_that_limit() {
    let rows = b"1,2\n".repeat(1 << 19);
    let refused = [
        ([&rows[..], &vec![b'x'; 17 << 20]].concat(), "line at byte 2097152 is longer than the limit of 16 MiB"),
        (
            [&rows[..], b"3,\"", &b"a long note\n".repeat(1_500_000), b"\"\n4,5\n"].concat(),
            "quoted cell at byte 2097154 is longer than the limit of 16 MiB",
        ),
        ((0..5000_u32).map(|at| (at * at / 7) as u8).collect(), "binary"),
    ];
    for (text, cause) in refused {
        let error = pack_with(text, &Options::default()).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
