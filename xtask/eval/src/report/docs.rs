//! Keeps the figures in `docs/paper.md` those of the last full run.

use anyhow::{Context, Result};

const START: &str = "<!-- `cargo xtask eval --update-docs` writes from here -->\n";
const END: &str = "<!-- to here -->\n";

/// `page`, with `figures` between its marks.
pub(super) fn splice(page: &str, figures: &str) -> Result<String> {
    let parts = page.split_once(START).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = parts.with_context(|| format!("the page lacks the lines {START:?} and {END:?}"))?;
    Ok(format!("{before}{START}\n{figures}{END}{after}"))
}

#[cfg(test)]
mod tests {
    use super::{END, START, splice};

    #[test]
    fn only_the_marked_part_is_replaced() {
        assert_eq!(splice(&format!("a\n{START}old\n{END}b\n"), "new\n").unwrap(), format!("a\n{START}\nnew\n{END}b\n"));
        assert!(splice(START, "new\n").is_err());
        assert!(splice(&include_str!("../../../../docs/paper.md").replace('\r', ""), "").is_ok());
    }
}
