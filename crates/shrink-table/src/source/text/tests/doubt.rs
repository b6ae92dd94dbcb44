//! A bound reaches only the readings of regular rows.

use std::io::Cursor;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::{lines, pack, pack_with, pack_within, wave};
use crate::query::{Query, Stats};
use crate::{Export, Options, Reader, Selection, Values, for_each_batch, verify};

const TABLES: u64 = 400;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Part {
    Row,
    OddRow,
    Other,
}

/// A table, and lines around and within it that hold numbers too.
struct Log {
    random: StdRng,
    separator: &'static str,
    /// Nothing, a count or a timestamp.
    key: usize,
    readings: usize,
    rows: usize,
    lines: Vec<(Part, String)>,
}

impl Log {
    fn generate(seed: u64) -> Self {
        let mut random = StdRng::seed_from_u64(seed);
        let separator = *[",", ";", "\t", " ", "   "].choose(&mut random).unwrap();
        let (key, readings) = (random.random_range(0..3), random.random_range(3..7));
        let mut log = Self { random, separator, key, readings, rows: 0, lines: Vec::new() };
        (0..log.random.random_range(0..4)).for_each(|_| log.add_message());
        if log.random.random_bool(0.3) {
            log.add_settings();
        }
        log.add_header();
        for _ in 0..log.random.random_range(1..4) {
            log.add_run();
            log.interrupt();
        }
        log.add_run();
        log.add_footer();
        log
    }

    fn numbers(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| format!("{:.3}", self.random.random_range(15.0..26.0))).collect()
    }

    fn width(&self) -> usize {
        self.readings + usize::from(self.key > 0)
    }

    fn add(&mut self, part: Part, cells: Vec<String>) {
        self.lines.push((part, cells.join(self.separator)));
    }

    fn add_labelled(&mut self, label: &str, numbers: usize) {
        let cells = [vec![label.to_owned()], self.numbers(numbers)].concat();
        self.add(Part::Other, cells);
    }

    fn add_header(&mut self) {
        let key = ["", "step", "time"][self.key..].iter().take(usize::from(self.key > 0));
        let names = key.chain(&["flow", "level", "power", "drag", "lift", "load"][..self.readings]);
        self.add(Part::Other, names.map(|&name| name.to_owned()).collect());
    }

    fn add_settings(&mut self) {
        self.add(Part::Other, (0..self.width()).map(|at| format!("gain{at}")).collect());
        self.add(Part::Other, (0..self.width()).map(|at| (17 + at).to_string()).collect());
    }

    fn add_message(&mut self) {
        let numbers = self.random.random_range(1..self.width());
        match self.random.random_range(0..4) {
            0 => self.add_labelled("Offset:", numbers),
            1 => self.add_labelled("drift", 1),
            2 => self.lines.push((Part::Other, format!("{} samples lost after {:.3} s", 17 + numbers, wave(numbers)))),
            _ => self.lines.push((Part::Other, format!("gain = {:.3}", wave(numbers)))),
        }
    }

    fn add_row(&mut self, part: Part, readings: usize) {
        self.rows += 1;
        let key = match self.key {
            0 => None,
            1 => Some(self.rows.to_string()),
            _ => Some(format!("2024-03-05T10:{:02}:{:02}", self.rows / 60, self.rows % 60)),
        };
        let cells = key.into_iter().chain(self.numbers(readings)).collect();
        self.add(part, cells);
    }

    fn add_run(&mut self) {
        (0..self.random.random_range(30..90)).for_each(|_| self.add_row(Part::Row, self.readings));
    }

    fn interrupt(&mut self) {
        match self.random.random_range(0..5) {
            0 => self.add_row(Part::OddRow, self.readings - 1),
            1 => self.add_row(Part::OddRow, self.readings + 2),
            2 => self.add_labelled("Subtotal", self.width() - 1),
            3 => {
                self.add_message();
                self.add_header();
            }
            _ => self.add_message(),
        }
    }

    fn add_footer(&mut self) {
        match self.random.random_range(0..6) {
            0 => self.add_labelled("Mean", self.width() - 1),
            1 => self.add_labelled("slope", self.width() - 1),
            2 => {
                self.lines.push((Part::Other, "-".repeat(30)));
                let cells = self.numbers(self.width());
                self.add(Part::Other, cells);
            }
            3 => {
                self.lines.extend([(Part::Other, String::new()), (Part::Other, "Fitted values".to_owned())]);
                let cells = self.numbers(self.width());
                self.add(Part::Other, cells);
            }
            4 => self.add_row(Part::OddRow, 1),
            _ => (0..3).for_each(|_| self.add_message()),
        }
    }
}

#[test]
fn only_the_cells_of_true_rows_change() {
    for seed in 0..TABLES {
        let log = Log::generate(seed);
        let text: String = log.lines.iter().map(|(_, line)| format!("{line}\n")).collect();
        let packed = pack_within(&text, "1%");
        let decoded = packed.whole();
        let others: Vec<_> = log.lines.iter().filter(|(part, _)| *part != Part::Row).collect();
        assert_eq!(decoded.lines().count(), log.lines.len(), "seed {seed}");
        for ((part, line), ours) in log.lines.iter().zip(decoded.lines()) {
            assert!(*part == Part::Row || line == ours, "seed {seed}: {line:?} became {ours:?}\n{others:#?}");
        }
        assert_eq!(packed.done.info.rows, log.rows as u64, "seed {seed}: {}\n{others:#?}", packed.notices());
        assert!(decoded != text, "seed {seed}: the bound reached nothing: {}", packed.notices());
    }
}

#[test]
fn a_row_in_doubt_is_exact_in_every_output() {
    let text =
        format!("n,a,b\n{}60,21.12345\n", lines(60, |row| format!("{row},{:.5},{:.5}", wave(row), wave(2 * row))));
    let packed = pack_within(&text, "5%");
    assert!(packed.notices().contains("no bound applies to 1 irregular row"), "{}", packed.notices());
    assert!(packed.whole().ends_with("\n60,21.12345\n") && packed.plain().ends_with("\n60,21.12345,\n"));
    let mut reader = Reader::new(Cursor::new(&packed.file)).unwrap();
    let notices = for_each_batch(&mut reader, &Selection::default().rows(60..61), None, |batch| {
        assert_eq!(batch.columns[1].values, Values::F64(vec![21.12345]));
        Ok(())
    });
    assert_eq!(notices.unwrap(), [""; 0]);
}

#[test]
fn what_many_rows_do_is_regular() {
    let text = format!(
        "n,a,event\n{}",
        lines(200, |row| format!("{row},{:.4}{}", wave(row), if row % 50 == 7 { ",3" } else { "" }))
    );
    let packed = pack_within(&text, "1%");
    assert!(packed.done.info.rows == 200 && !packed.notices().contains("irregular") && packed.whole() != text);
}

#[test]
fn a_total_is_no_row_under_labels_and_has_no_say_in_the_types() {
    let sites = lines(40, |row| format!("{},{:.2}", ["north", "south"][row % 2], wave(row)));
    assert_eq!(pack(format!("site,rain\n{sites}Total,812.25\n")).done.info.rows, 40);
    let days = lines(30, |row| format!("{:3} {:6.1} {:6.1}", row + 1, wave(row), wave(row + 5)));
    let packed = pack(format!("day low high\n{days}----------------\n      20.5   21.5\n"));
    assert_eq!((packed.done.info.rows, &packed.done.info.schema.fields[0].data_type), (30, &crate::DataType::I64));
    let (_, notices) = packed.export(&Selection::default(), &Export::default().plain(true)).unwrap();
    assert_eq!(notices, ["1 stray line had no place in the table"]);
}

#[test]
fn rows_that_go_on_after_a_rule_or_a_message_stay_rows() {
    let rows = |range: std::ops::Range<usize>| range.map(|row| format!("{row} {:.2}\n", wave(row))).collect::<String>();
    for between in ["-------\n", "\npower was lost\n"] {
        assert_eq!(pack(format!("n v\n{}{between}{}", rows(0..50), rows(50..52))).done.info.rows, 52, "{between}");
    }
}

#[test]
fn a_footer_is_found_wherever_a_block_ends_and_on_any_number_of_threads() {
    let footer = "\nFit\n20.1234,21.4321\n22.1234,23.4321\n";
    // The first block ends at about row 8,192.
    for rows in [8_189, 8_190, 8_191, 8_192, 8_800, 20_000] {
        let text = lines(rows, |row| format!("{:.4},{:.4}", wave(row), wave(row + 3))) + footer;
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| pack_with(&text, &Options::default().bounds("5%".parse().unwrap())).unwrap())
        };
        let packed = on(1);
        assert!(packed.file == on(3).file && packed.whole().ends_with(footer), "{rows}");
        assert_eq!(packed.done.info.rows, rows as u64);
    }
}

#[test]
fn an_original_is_verified_with_or_without_its_footer_among_the_rows() {
    let rows = lines(40, |row| format!("{row},{:.2}", wave(row)));
    let text = format!("n,v\n{rows}Slope:,0.87\n");
    // A word that stands for a reading makes a row of the line, as any word did in the first versions.
    for stored in [text.clone(), text.replace("Slope:", "ERR")] {
        verify(&mut Reader::new(Cursor::new(pack(stored).file)).unwrap(), Cursor::new(&text), &Options::default())
            .unwrap();
    }
    let other = text.replace("0.87", "0.88");
    let mut reader = Reader::new(Cursor::new(pack(text.replace("Slope:", "ERR")).file)).unwrap();
    assert!(verify(&mut reader, Cursor::new(other), &Options::default()).is_err());
}

#[test]
fn a_footer_is_told_by_its_size_its_header_or_its_labels() {
    let days = lines(28, |row| format!("2024-02-{:02},{:.3}", row + 1, wave(row)));
    for footer in [",612.125\n", "\nSummary\nmonth,peak\n2024-02-01,21.1234\n"] {
        let packed = pack_within(&format!("date,kwh\n{days}{footer}"), "5%");
        assert!(packed.done.info.rows == 28 && packed.whole().ends_with(footer), "{footer}");
    }
    let sites = lines(90, |row| format!("s{},{:.3}", row % 3, wave(row)));
    assert!(pack_within(&format!("site,flow\n{sites}Calibration,21.1234\n"), "5%").whole().ends_with("n,21.1234\n"));
}

#[test]
fn a_message_with_a_time_is_no_row_however_it_was_saved() {
    let rows = lines(30, |row| format!("2024-02-01 10:{row:02},{:.3},{:.3}", wave(row), wave(row + 2)));
    for message in ["2024-02-01 10:30,battery low", "2024-02-01 10:30,battery low,", "**Sum**,612.5,598.5"] {
        assert_eq!(pack(format!("time,a,b\n{rows}{message}\n")).done.info.rows, 30, "{message}");
    }
}

#[test]
fn an_answer_about_times_tells_of_the_rows_that_have_none() {
    let file = pack("time,v\n2024-02-01 10:00,1.5\n,2.5\n2024-02-01 10:02,2.25\n").file;
    let notices = |every: Option<&str>| {
        let mut reader = Reader::new(Cursor::new(&file)).unwrap();
        let stats = Stats::new(&mut reader, &Query::default(), every.map(|every| every.parse().unwrap()));
        stats.unwrap().subject().notices.concat()
    };
    assert_eq!([notices(Some("1d")), notices(None)], ["left out for lack of a time: 1 row of the file", ""]);
}

#[test]
fn a_name_that_starts_as_a_total_does_is_a_row() {
    for name in ["Grand Rapids", "Max", "total power", "dose=5"] {
        for rows in [12, 240] {
            let line =
                |row: usize| format!("{},{},{:.3}", ["a", "b", "c", "d", name, "e"][row % 6], row / 6, wave(row));
            assert_eq!(pack(format!("site,year,temp\n{}", lines(rows, line))).done.info.rows, rows as u64, "{name}");
        }
    }
}

#[test]
fn readings_with_a_word_for_their_time_or_count_are_an_exact_row() {
    for (minutes, odd) in
        [("2024-02-01 10:", "Invalid Date,21.125,22.375"), ("1", "QC20,21.125,22.375"), ("1", "n.d.,n.d.,22.375")]
    {
        let line = |row| {
            if row == 20 { odd.to_owned() } else { format!("{minutes}{row:02},{:.3},{:.3}", wave(row), wave(2 * row)) }
        };
        let packed = pack_within(&format!("at,a,b\n{}", lines(50, line)), "5%");
        assert!(packed.done.info.rows == 50 && packed.whole().contains(odd), "{odd}");
    }
}

#[test]
fn a_count_that_starts_again_is_rows_and_one_in_other_steps_is_exact() {
    let run = |rows: usize, step: usize| lines(rows, |row| format!("{},{:.3}", step * row, wave(row)));
    for between in ["\nBooting\n", "----------\n"] {
        assert_eq!(pack(format!("ms,v\n{}{between}{}", run(200, 10), run(30, 10))).done.info.rows, 230, "{between}");
    }
    for (between, peaks) in [("[Peaks]\n", 10), ("# fit\n", 10), ("\nPeaks\n", 150)] {
        let footer = between.to_owned() + &run(peaks, 70);
        assert!(pack_within(&format!("x,y\n{}{footer}", run(300, 10)), "5%").whole().ends_with(&footer), "{between}");
    }
}

#[test]
fn results_under_numbered_samples_or_a_short_table_stay_exact() {
    let samples = lines(60, |row| format!("S{row},{:.4}", wave(row)));
    assert!(
        pack_within(&format!("id,v\n{samples}Moyenne,21.1234\nSD,3.1234\n"), "5%")
            .whole()
            .ends_with(",21.1234\nSD,3.1234\n")
    );
    let results = lines(10, |row| format!("fit{},{:.4}", "x".repeat(row), wave(row)));
    let rows = lines(24, |row| format!("{row},{:.4}", wave(row)));
    assert!(pack_within(&format!("n,v\n{rows}{results}"), "5%").whole().ends_with(&results));
}

#[test]
fn a_line_that_lacks_a_name_is_regular_and_keeps_a_meter_from_falling() {
    let line = |row: usize| {
        let flow = if row == 57 { String::new() } else { format!("flow={:.2},", wave(row)) };
        format!(
            "air {flow}meter={:.1},heat={:.2} {}",
            700.0 + 0.1 * (row + row / 3) as f64,
            wave(row + 4),
            1_717_200_000 + row
        )
    };
    let options = Options::default().bounds("meter=2".parse().unwrap());
    let packed = pack_with(lines(300, line), &options).unwrap();
    let meter = |line: &str| line.split("meter=").nth(1)?.split(',').next()?.parse::<f64>().ok();
    let readings: Vec<_> = packed.whole().lines().filter_map(meter).collect();
    assert!(readings.len() == 300 && readings.is_sorted() && !packed.notices().contains("irregular"));
}
