//! The series that the experiments run on: read, downloaded or generated.

mod download;
#[path = "../../../../crates/shrink-residual/src/tests/generated.rs"]
pub(crate) mod generated;
mod manifest;
pub(crate) mod records;
mod series;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

pub(crate) use self::download::PUBLISHED_AT;
pub(crate) use self::manifest::Entry;
pub(crate) use self::series::{Origin, Series};

const GENERATED_ROWS: usize = 100_000;
const QUICK_ROWS: usize = 2000;
/// The kinds that take the place of the paper's series when there are no files.
const STAND_INS: [&str; 6] = ["walk", "smooth", "periodic", "repeated", "converter", "significant digits"];

/// Where the series come from. With neither a folder nor a download, they are generated.
pub(crate) struct Sources {
    /// Of two files with one name, that in the earlier folder is used.
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) download: Option<Download>,
    /// Whether to use only the first rows of each series.
    pub(crate) is_quick: bool,
}

pub(crate) struct Download {
    pub(crate) mirror: String,
    pub(crate) cache: PathBuf,
}

pub(crate) struct Data {
    /// Every series of the manifest, with its file if there is one.
    pub(crate) files: Vec<(Entry, Option<Arc<Series>>)>,
    /// Those that the paper compares methods on. Never empty.
    pub(crate) papers: Vec<Arc<Series>>,
    /// Those and the other files.
    pub(crate) all: Vec<Arc<Series>>,
    /// The length of a generated series.
    pub(crate) generated_rows: usize,
}

impl Data {
    pub(crate) fn load(sources: &Sources) -> Result<Self> {
        let entries = manifest::entries()?;
        let mut folders = Vec::new();
        for folder in &sources.folders {
            ensure!(folder.is_dir(), "{} is not a folder", folder.display());
            folders.push(folder.as_path());
        }
        if let Some(Download { mirror, cache }) = &sources.download {
            download::fill(cache, &entries, mirror, &download::agent())?;
            folders.insert(0, cache);
        }
        let most_rows = if sources.is_quick { QUICK_ROWS } else { usize::MAX };
        let generated_rows = GENERATED_ROWS.min(most_rows);
        let mut data = Self { files: Vec::new(), papers: Vec::new(), all: Vec::new(), generated_rows };
        for entry in entries {
            let series = find(&entry, &folders, most_rows)?;
            data.papers.extend(series.clone().filter(|_| entry.paper_rows.is_some()));
            data.all.extend(series.clone());
            data.files.push((entry, series));
        }
        if let Some(folder) = folders.first() {
            let hint = "datasets/README.md gives their names";
            ensure!(!data.papers.is_empty(), "{} has none of the paper's series: {hint}", folder.display());
        } else {
            data.papers = STAND_INS.map(|kind| Arc::new(Series::generate(kind, generated_rows))).into();
            data.all = data.papers.clone();
        }
        Ok(data)
    }

    /// The file called `name`, or failing that a generated series of `kind`.
    pub(crate) fn named_or(&self, name: &str, kind: &str) -> Arc<Series> {
        let found = self.all.iter().find(|series| series.name == name);
        found.cloned().unwrap_or_else(|| Arc::new(Series::generate(kind, self.generated_rows)))
    }
}

fn find(entry: &Entry, folders: &[&Path], most_rows: usize) -> Result<Option<Arc<Series>>> {
    let names = [entry.gzip_name(), format!("{}.csv", entry.name)];
    let mut paths = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    let Some(path) = paths.find(|path| path.exists()) else { return Ok(None) };
    let series = Series::read(&path, entry, most_rows).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(Some(Arc::new(series)))
}
