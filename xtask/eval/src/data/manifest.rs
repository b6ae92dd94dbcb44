//! What is known of each real series, from `datasets/manifest.csv`.

use anyhow::{Context, Result};
use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) credit: String,
    /// Set for the nine series that the paper compares methods on.
    pub(crate) paper_rows: Option<usize>,
    pub(crate) finest_bound: Option<f64>,
    /// Of the paper's gzipped file, where that is published.
    pub(crate) git_blob_id: Option<String>,
}

impl Entry {
    pub(super) fn gzip_name(&self) -> String {
        format!("{}.csv.gz", self.name)
    }

    pub(super) fn is_papers_file(&self, bytes: &[u8]) -> bool {
        self.git_blob_id.as_ref().is_some_and(|id| *id == git_blob_id(bytes))
    }
}

pub(super) fn entries() -> Result<Vec<Entry>> {
    let text = include_str!("../../../../datasets/manifest.csv");
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    rows.collect::<Result<_, _>>().context("datasets/manifest.csv is malformed")
}

pub(super) fn git_blob_id(bytes: &[u8]) -> String {
    let mut hash = sha1_smol::Sha1::from(format!("blob {}\0", bytes.len()));
    hash.update(bytes);
    hash.digest().to_string()
}

#[cfg(test)]
mod tests {
    #[test]
    fn blob_ids_are_those_of_git() {
        assert_eq!(super::git_blob_id(b"hello\n"), "ce013625030ba8dba906f756967f9e9ca394464a");
    }

    #[test]
    fn the_paper_has_nine_series_and_eight_are_pinned() {
        let entries = super::entries().unwrap();
        assert_eq!(entries.iter().filter(|entry| entry.paper_rows.is_some()).count(), 9);
        assert_eq!(entries.iter().flat_map(|entry| &entry.git_blob_id).filter(|id| id.len() == 40).count(), 8);
    }
}
