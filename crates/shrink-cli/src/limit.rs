//! `--max-decoded`, which holds for every reader of a run.

use std::sync::OnceLock;

use shrink_format::Reader;

static MAX_DECODED_BYTES: OnceLock<u64> = OnceLock::new();

pub(crate) fn set(bytes: u64) {
    MAX_DECODED_BYTES.get_or_init(|| bytes);
}

pub(crate) fn apply(reader: Reader<'_>) -> Reader<'_> {
    MAX_DECODED_BYTES.get().into_iter().fold(reader, |reader, &bytes| reader.limit(bytes))
}

pub(crate) fn parse(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let mut units = [('K', 10), ('M', 20), ('G', 30), ('T', 40)].into_iter();
    let (count, bits) = units.find_map(|(unit, bits)| Some((text.strip_suffix(unit)?, bits))).unwrap_or((text, 0));
    count.parse().map(|count: u64| count.saturating_mul(1 << bits)).map_err(|_| "give bytes, such as 500M or 4G")
}
