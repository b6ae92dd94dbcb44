//! Checks that the modules of a crate which is built in floors import only from the floors below them.

use std::path::Path;

use anyhow::{Result, ensure};

use super::imports::{Import, imports};

/// Stands for a module's own code, and for each of its children that no floor names.
const THE_REST: &str = "*";

/// The children of a module, from the lowest floor up. docs/architecture.md says what each holds.
pub(super) struct Floors {
    pub(super) root: &'static str,
    pub(super) parent: &'static [&'static str],
    pub(super) floors: &'static [&'static str],
}

const TABLE: &str = "crates/shrink-table/src/lib.rs";

pub(super) const ALL: [Floors; 2] = [
    Floors { root: TABLE, parent: &[], floors: &["support", "meaning", "source", "query", "operations", THE_REST] },
    Floors { root: TABLE, parent: &["source", "text"], floors: &["stored", THE_REST] },
];

impl Floors {
    pub(super) fn check(&self, folder: &Path) -> Result<()> {
        let goes_up =
            |import: &&Import| self.floor(&import.from).zip(self.floor(&import.to)).is_some_and(|(from, to)| from < to);
        let describe = |import: &Import| format!("\n{} uses crate::{}", import.file.display(), import.to.join("::"));
        let report: String = imports(&folder.join(self.root))?.iter().filter(goes_up).map(describe).collect();
        ensure!(report.is_empty(), "a module imports from a floor above it:{report}");
        Ok(())
    }

    /// `None` for a path outside the parent.
    fn floor(&self, path: &[String]) -> Option<usize> {
        let (parent, inside) = path.split_at_checked(self.parent.len())?;
        let place = |name: &str| self.floors.iter().position(|&floor| floor == name);
        inside.first().and_then(|child| place(child)).or(place(THE_REST)).filter(|_| parent == self.parent)
    }
}
