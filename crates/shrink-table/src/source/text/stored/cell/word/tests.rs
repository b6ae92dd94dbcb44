use super::*;
use crate::source::text::stored::cell::digits::POWERS;

const ANY_SIZE: PlainSizes = PlainSizes { least: 0.0, limit: f64::INFINITY };

/// The cell stands many times over, so that both the vectors and the loop after them meet it.
fn read(cell: &str, fewest_places: usize) -> Option<f64> {
    let text = format!("9999999,{cell}");
    let mut reader = WordReader::new(b'.', fewest_places, ANY_SIZE)?;
    let values = reader.read(text.as_bytes(), &[(); 19], |()| Some(8..text.len()));
    assert!(values.iter().all(|value| value.to_bits() == values[0].to_bits()));
    values.first().copied().filter(|value| !value.is_nan())
}

#[test]
fn words_agree_with_the_standard_library() {
    let numbers: Vec<u32> = (0..10_000_000).step_by(997).chain(0..1200).chain([9_999_999, 1_000_000]).collect();
    let mut printed = Printed::EMPTY;
    for (fewest, most) in [(0, 0), (0, 3), (2, 2), (1, 6)] {
        for numbers in numbers.chunks(BATCH - 1) {
            let values: Vec<f64> = numbers.iter().map(|&number| f64::from(number) / POWERS[most]).collect();
            WordPrinter::new(b'.', fewest, most, ANY_SIZE).unwrap().print(&values, &mut printed);
            for ((&value, word), length) in values.iter().zip(printed.words).zip(printed.lengths) {
                let shortest = value.to_string().split_once('.').map_or(0, |(_, places)| places.len());
                let expected = format!("{value:.*}", shortest.max(fewest));
                assert_eq!(&word.to_le_bytes()[..length as usize], expected.as_bytes());
                assert_eq!(read(&expected, fewest), Some(value));
                assert_eq!(read(&format!("-{expected}"), fewest).map(f64::to_bits), Some((-value).to_bits()));
            }
        }
    }
}

#[test]
fn other_spellings_and_values_are_left_to_slower_paths() {
    let spellings = ["", "-", "01", "1.", ".5", "1.2.3", "1,5", "1.50", "00.5", "1e5", "--1", "+1", "1 ", "1\u{b0}5"];
    for cell in spellings.into_iter().chain(["1:5", "1/5", "1-5", "123456789"]) {
        assert_eq!(read(cell, 0), None, "{cell}");
    }
    assert_eq!([read("1", 2), read("1.5", 2), read("1.500", 2), read("1.505", 2)], [None, None, None, Some(1.505)]);

    let mut printed = Printed::EMPTY;
    let values = [0.125, 1e5, 16_777_215.0, f64::NAN, f64::INFINITY, 1e300, 0.01, 0.5];
    WordPrinter::new(b'.', 0, 2, PlainSizes { least: 0.1, ..ANY_SIZE }).unwrap().print(&values, &mut printed);
    assert_eq!(printed.lengths[..values.len()], [0, 0, 0, 0, 0, 0, 0, 3]);
}
