//! Bounds hold on the printed text, and all else stays.

use super::pack_with;
use crate::{Bound, Level, Options, Selection};

fn bounded(bounds: &str) -> Options {
    Options::default().bounds(bounds.parse().unwrap())
}

#[test]
fn lossy_cells_are_brief_and_in_style() {
    let value = |row: u32| (f64::from(row) / 40.0).sin() * 30.0;
    let row = |row| {
        format!(
            "{row};\"{:+.2}\";{:.18e};{}\r\n",
            value(row),
            value(row),
            ["NA", "ERR", "1.00", "2.00", "3.00"][row as usize % 5]
        )
    };
    let text = format!("Log\r\nn;a;b;c\r\n{}", (0..3000).map(row).collect::<String>()).replace('.', ",");
    for bounds in ["0.13", "0.13,0"] {
        let decoded = pack_with(&text, &bounded(bounds))
            .unwrap()
            .text(&Selection::default().level(Level::Within(Bound::new(0.13).unwrap())));
        assert!(decoded.starts_with("Log\r\nn;a;b;c\r\n") && decoded.len() < text.len());
        assert_eq!(decoded.split("\r\n").count(), 3003);
        for (ours, theirs) in decoded.lines().zip(text.lines()).skip(2) {
            let cells: Vec<_> = ours.split(';').zip(theirs.split(';')).collect();
            assert!(
                cells[0].0 == cells[0].1
                    && cells[1].0.starts_with('"')
                    && cells[1].0.len() <= 9
                    && cells[2].0.len() <= 10,
                "{ours}"
            );
            for (ours, theirs) in cells {
                let number = |cell: &str| cell.trim_matches('"').replace(',', ".").parse::<f64>();
                assert!(
                    number(theirs).map_or(ours == theirs, |theirs| (number(ours).unwrap() - theirs).abs() <= 0.13),
                    "{ours} {theirs}"
                );
            }
        }
    }
}

#[test]
fn numbers_beyond_f64_stay_as_written_at_every_level() {
    let wide = "9007199254740993\n-12345678901234567890.5\n1e999\n";
    let packed = pack_with(format!("v\n0.5\n1.5\n{wide}"), &bounded("0.25")).unwrap();
    for level in [Level::Base, Level::Finest] {
        assert!(packed.text(&Selection::default().level(level)).ends_with(wide));
    }
    let fine = "v\n0.1000000000000000000001\n";
    assert_eq!(pack_with(fine, &bounded("1e-30")).unwrap().text(&Selection::default()), fine);
}

#[test]
fn counters_and_elapsed_time_are_left_exact() {
    let exact = |text: &str| -> Vec<_> {
        pack_with(text, &bounded("1")).unwrap().done.info.schema.fields.iter().map(|field| field.always_exact).collect()
    };
    assert_eq!(exact("time,n,v\n0.1,5,1.5\n0.2,3,1.5\n"), [true, true, false]);
    assert_eq!(exact("0,5\n1,3\n2,4\n"), [true, false]);
}

#[test]
fn a_last_digit_that_is_not_the_nearest_costs_little() {
    let cell = |row: usize| {
        let value = super::wave(row) / 3.0 + 20.0;
        let nearest: u64 = format!("{value:.15}").replace('.', "").parse().unwrap();
        let spelled = |digits: u64| format!("{}.{:015}", digits / 10_u64.pow(15), digits % 10_u64.pow(15));
        [nearest + 1, nearest - 1, nearest].map(spelled).into_iter().find(|text| text.parse() == Ok(value)).unwrap()
    };
    let packed = super::pack(super::lines(1000, |row| cell(row).trim_end_matches('0').to_owned()));
    assert!(packed.note_bytes() < 1500, "{}", packed.note_bytes());
}
