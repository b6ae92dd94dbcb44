//! Checks that no two top-level modules of a crate import each other, directly or round a circle.
//!
//! A name that the crate's root re-exports counts as an import of the module that it comes from. Code under
//! `#[cfg(test)]` is left out, since a test may rightly drive its module through the public functions.

mod floors;
mod imports;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use self::imports::Graph;

/// Checks the floors of the crates that have them, in the repository at `root`.
pub(crate) fn check_floors(root: &Path) -> Result<()> {
    floors::ALL.iter().try_for_each(|floors| floors.check(root))
}

/// Checks every library and program under `folder`.
pub(crate) fn check(folder: &Path) -> Result<()> {
    let roots = crate_roots(folder)?;
    ensure!(!roots.is_empty(), "{} holds no crate", folder.display());
    let mut report = String::new();
    for root in &roots {
        let graph = imports::graph(root)?;
        for cycle in cycles(&graph) {
            let shown = root.strip_prefix(folder).unwrap_or(root);
            report += &format!("\n{}: {}", shown.display(), cycle.join(" -> "));
            for pair in cycle.windows(2) {
                report += &format!("\n    {}", graph[pair[0]][pair[1]]);
            }
        }
    }
    ensure!(report.is_empty(), "modules import each other:{report}");
    eprintln!("No module cycles in {} crates.", roots.len());
    Ok(())
}

fn crate_roots(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut roots = Vec::new();
    if folder.join("Cargo.toml").exists() {
        roots.extend(
            ["src/lib.rs", "src/main.rs"].map(|name| folder.join(name)).into_iter().filter(|root| root.exists()),
        );
    }
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let name = entry.file_name();
        if entry.file_type()?.is_dir() && name != "target" && !name.as_encoded_bytes().starts_with(b".") {
            roots.extend(crate_roots(&entry.path())?);
        }
    }
    roots.sort();
    Ok(roots)
}

/// Enough cycles to name every module that is in one. Each ends with the module that it starts from.
fn cycles(graph: &Graph) -> Vec<Vec<&str>> {
    let mut named = BTreeSet::new();
    let mut cycles = Vec::new();
    for module in graph.keys() {
        if !named.contains(module.as_str())
            && let Some(cycle) = shortest_cycle(graph, module)
        {
            named.extend(cycle.iter().copied());
            cycles.push(cycle);
        }
    }
    cycles
}

/// A breadth-first search from `start` back to itself.
fn shortest_cycle<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let mut importers = BTreeMap::new();
    let mut queue = VecDeque::from([start]);
    while !importers.contains_key(start) {
        let module = queue.pop_front()?;
        for imported in graph[module].keys() {
            importers.entry(imported.as_str()).or_insert_with(|| {
                queue.push_back(imported);
                module
            });
        }
    }
    let mut cycle = vec![start, importers[start]];
    while let Some(&last) = cycle.last().filter(|&&last| last != start) {
        cycle.push(importers[last]);
    }
    cycle.reverse();
    Some(cycle)
}
