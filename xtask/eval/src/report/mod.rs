//! The output folder: CSV tables, SVG plots, and the report as HTML and Markdown.

mod claim;
mod findings;
pub(crate) mod page;
mod sheet;
mod table;

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub(crate) use self::claim::{Claim, Verdict};
pub(crate) use self::findings::{Chart, Findings};
use self::findings::{STAND_IN_NOTE, emphasised};
use self::page::write;
pub(crate) use self::table::Table;
use crate::data::{Data, Origin};
use crate::spelling::grouped;

const INTRODUCTION: &str = "Every size is that of a whole file, which was decoded and checked against its bound. The \
    paper's ratio is against the `index,value` CSV text; the ratio against f64 is against 8 bytes a value. Means are \
    geometric. Times are the processor time of one thread, in memory. `docs/paper.md` in the repository says how the \
    method and the baselines differ from their originals.";
/// The plots that the documentation shows.
const DOCUMENTED: [&str; 2] = ["degradation", "growth"];

pub(crate) struct Report {
    folder: PathBuf,
    data: String,
    sections: Vec<(u8, &'static str, Findings)>,
}

impl Report {
    pub(crate) fn new(folder: PathBuf, data: &Data) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self { folder, data: describe(data), sections: Vec::new() })
    }

    /// Writes the measurements and plots at once, so that a later failure does not lose them.
    pub(crate) fn add(&mut self, number: u8, title: &'static str, findings: Findings) -> Result<()> {
        let sheet = sheet::to_csv(&findings.results, findings.note())?;
        write(&self.folder.join(format!("{}.csv", findings.name)), sheet)?;
        for plot in &findings.plots {
            write(&self.folder.join(format!("{}.svg", plot.name)), findings.svg(plot))?;
        }
        self.sections.push((number, title, findings));
        Ok(())
    }

    /// Returns the page for a browser.
    pub(crate) fn finish(&self) -> Result<PathBuf> {
        let mut text =
            format!("# SHRINK evaluation\n\n{INTRODUCTION} {}\n\n{}{}", page::machine(), self.verdicts(), self.data);
        for (number, title, findings) in &self.sections {
            let Findings { name, method, .. } = findings;
            writeln!(text, "## {number}. {title}\n\n{method} All measurements are in [{name}.csv]({name}.csv).\n")?;
            findings.plots.iter().try_for_each(|plot| writeln!(text, "![{}]({}.svg)\n", plot.title, plot.name))?;
            text += &findings.tables(&findings.summaries);
            if !findings.details.is_empty() {
                let tables = findings.tables(&findings.details);
                writeln!(text, "<details><summary>Each series</summary>\n\n{tables}</details>\n")?;
            }
        }
        let (mut html, page) = (include_str!("page.html").to_owned(), self.folder.join("report.html"));
        pulldown_cmark::html::push_html(
            &mut html,
            pulldown_cmark::Parser::new_ext(&text, pulldown_cmark::Options::ENABLE_TABLES),
        );
        write(&self.folder.join("report.md"), text)?;
        write(&page, html)?;
        Ok(page)
    }

    pub(crate) fn update_docs(&self, docs: &Path) -> Result<()> {
        let mut text = format!("{}\n\n{}{}", page::machine(), self.verdicts(), self.data);
        fs::create_dir_all(docs.join("plots"))?;
        for (number, title, findings) in &self.sections {
            writeln!(text, "## {number}. {title}\n\n{}\n", findings.method)?;
            for plot in findings.plots.iter().filter(|plot| DOCUMENTED.contains(&plot.name)) {
                let path = format!("plots/{}.svg", plot.name);
                write(&docs.join(&path), findings.svg(plot))?;
                writeln!(text, "![{}]({path})\n", plot.title)?;
            }
            text += &findings.tables(&findings.summaries);
        }
        page::update(&docs.join("paper.md"), &docs.join("paper.md"), "eval --update-docs", &text)
    }

    fn verdicts(&self) -> String {
        let (mut rows, mut note) = (Vec::new(), None);
        for (number, _, findings) in &self.sections {
            for Claim { statement, test, measured, verdict } in &findings.claims {
                rows.push(vec![
                    number.to_string(),
                    statement.clone(),
                    test.to_string(),
                    measured.clone(),
                    verdict.to_string(),
                ]);
                note = note.or(findings.note());
            }
        }
        if rows.is_empty() {
            return String::new();
        }
        let caption = "Claims are tested on `paper` mode and the series below, with ratios against CSV text.";
        let table = Table::new(caption, &["experiment", "the paper's claim", "test", "measured", "verdict"], rows);
        format!("## Verdicts\n\n{}{table}\n", emphasised(note))
    }
}

fn describe(data: &Data) -> String {
    let rows = data.files.iter().map(|(entry, series)| {
        let used = series.as_ref().map_or("no file".into(), |series| match series.origin {
            Origin::Paper => "the paper's file".into(),
            Origin::FullLength => "a file of the paper's full length, without its hash".into(),
            _ => series.label(),
        });
        let paper_rows = entry.paper_rows.map_or(String::new(), |rows| grouped(rows as u64));
        vec![entry.name.clone(), used, paper_rows, format!("{} ({})", entry.source, entry.credit)]
    });
    let caption = "A file that is not the paper's own, by its hash, is labelled with its length; its source may \
        differ from that given here.";
    let note = (data.papers[0].origin == Origin::Generated).then_some(STAND_IN_NOTE);
    let table = Table::new(caption, &["series", "used here", "rows in the paper", "source"], rows);
    format!("## Series\n\n{}{table}\n", emphasised(note))
}
