//! The sizes that outside programs reached, from `datasets/rivals.csv` and `datasets/programs.csv`.

use anyhow::{Context, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The hexadecimal digits of a hash that the table keeps.
const HASH_DIGITS: usize = 8;

#[derive(Deserialize)]
pub(crate) struct Program {
    pub(crate) program: String,
    /// `rival`, or `reference` for a program that we reproduce.
    role: String,
    pub(crate) version: String,
    pub(crate) settings: String,
}

impl Program {
    pub(crate) fn is_rival(&self) -> bool {
        self.role == "rival"
    }
}

#[derive(Deserialize)]
pub(crate) struct Record {
    series: String,
    /// A size holds only for the very values that it was measured on.
    values_sha1: String,
    pub(crate) bound: f64,
    pub(crate) program: String,
    pub(crate) bytes: u64,
    #[serde(skip)]
    pub(crate) is_rival: bool,
}

pub(crate) fn programs() -> Result<Vec<Program>> {
    parse(include_str!("../../../../datasets/programs.csv")).context("datasets/programs.csv is malformed")
}

fn all() -> Result<Vec<Record>> {
    let programs = programs()?;
    let mut records: Vec<Record> =
        parse(include_str!("../../../../datasets/rivals.csv")).context("datasets/rivals.csv is malformed")?;
    for record in &mut records {
        let program = programs.iter().find(|program| program.program == record.program);
        record.is_rival =
            program.with_context(|| format!("datasets/programs.csv lacks {}", record.program))?.is_rival();
    }
    Ok(records)
}

/// The records of the series called `name`, if it has these `values`.
pub(super) fn of(name: &str, values: &[f64]) -> Result<Vec<Record>> {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    let hash = sha1_smol::Sha1::from(bytes).digest().to_string();
    Ok(all()?.into_iter().filter(|record| record.series == name && record.values_sha1 == hash[..HASH_DIGITS]).collect())
}

fn parse<T: DeserializeOwned>(text: &str) -> csv::Result<Vec<T>> {
    csv::Reader::from_reader(text.as_bytes()).into_deserialize().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_size_has_its_program_and_holds_for_no_other_values() {
        let records = super::all().unwrap();
        assert!(records.iter().any(|record| record.series == "Wafer" && record.program == "bzip3" && record.is_rival));
        assert!(records.iter().any(|record| !record.is_rival));
        assert!(super::of("Wafer", &[1.0]).unwrap().is_empty());
    }
}
