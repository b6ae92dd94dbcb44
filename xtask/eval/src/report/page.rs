//! Puts figures into the marked part of a page of the documentation.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::methods::pco;

const END: &str = "<!-- to here -->\n";

/// Writes the page at `source` to `destination`, with `figures` between the marks of this `cargo xtask` task.
pub(crate) fn update(source: &Path, destination: &Path, task: &str, figures: &str) -> Result<()> {
    let page = fs::read_to_string(source).map_err(Into::into).and_then(|page| splice(&page, task, figures));
    write(destination, page.with_context(|| format!("cannot update {}", source.display()))?)
}

fn splice(page: &str, task: &str, figures: &str) -> Result<String> {
    let start = format!("<!-- `cargo xtask {task}` writes from here -->\n");
    let page = page.replace("\r\n", "\n");
    let parts = page.split_once(&start).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = parts.with_context(|| format!("the page lacks the lines {start:?} and {END:?}"))?;
    Ok(format!("{before}{start}\n{figures}{END}{after}"))
}

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, contents)).with_context(|| format!("cannot write {}", path.display()))
}

/// Two sentences on where the times were taken.
pub(crate) fn machine() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = processors.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let processor = match [field("model name"), field("cpu family"), field("model")] {
        [Some(name), Some(family), Some(model)] => format!("{name} (family {family}, model {model})"),
        _ => std::env::consts::ARCH.into(),
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pco =
        if pco::has_own_build() { "with the CPU features that its README asks for" } else { "with no CPU features" };
    format!(
        "Times are from {cores} cores of {processor}, under {}. SHRINK {} was built as it ships, and pco {pco}.",
        std::env::consts::OS,
        env!("CARGO_PKG_VERSION")
    )
}

#[cfg(test)]
mod tests {
    use super::{END, splice};

    #[test]
    fn only_the_marked_part_is_replaced() {
        let start = "<!-- `cargo xtask some` writes from here -->\n";
        let page = format!("a\n{start}old\n{END}b\n");
        assert_eq!(splice(&page, "some", "new\n").unwrap(), format!("a\n{start}\nnew\n{END}b\n"));
        assert!(splice(&page, "other", "new\n").is_err());
        assert!(splice(start, "some", "new\n").is_err());
        assert!(splice(include_str!("../../../../docs/paper.md"), "eval --update-docs", "").is_ok());
    }
}
