//! Names in a title that lists the columns.

use std::borrow::Cow;

use super::sample::Sample;
use crate::meaning::names::words;
use crate::source::text::split::lines::lines;

/// The names in a title that lists the columns one to a line. It ends at `end` of the sample's table.
pub(crate) fn listed_names(sample: &Sample, end: usize, columns: usize, has_header: bool) -> Option<Vec<String>> {
    let title = &sample.table()[..end];
    let lines: Vec<_> = lines(title).map(|line| sample.encoding.decode(title[line].trim_ascii())).collect();
    numbered_names(&lines)
        .filter(|_| !has_header)
        .or_else(|| section_names(&lines))
        .filter(|names| names.len() == columns && columns > 1)
}

/// From lines such as `# Column 1: depth` and `# name 0 = depth: in metres`.
fn numbered_names(lines: &[Cow<'_, str>]) -> Option<Vec<String>> {
    let name = |line: &Cow<'_, str>| {
        let (label, rest) = line.split_once([':', '='])?;
        let is_listing =
            matches!(&words(label)[..], [word] if ["column", "col", "name", "field"].contains(&word.as_str()));
        let is_numbered = label.trim_end().ends_with(|letter: char| letter.is_ascii_digit());
        Some(rest.split(':').next()?.trim().to_owned()).filter(|_| is_listing && is_numbered)
    };
    Some(lines.iter().filter_map(name).collect::<Vec<_>>()).filter(|names| !names.is_empty())
}

/// From a section such as `~Curves` or `[column names]`.
fn section_names(lines: &[Cow<'_, str>]) -> Option<Vec<String>> {
    let lines: Vec<_> = lines.iter().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let starts_section = |line: &str| line.starts_with(['~', '[']);
    // Where a line of names stands between the last section and the rows, it has the last word.
    lines.last().filter(|line| starts_section(line))?;
    let lists_columns = |line: &str| {
        let is_listing = |word: &String| word == "c" || word.starts_with("curve") || word.starts_with("column");
        starts_section(line) && words(line).first().is_some_and(is_listing)
    };
    let section = lines.iter().skip_while(|line| !lists_columns(line)).skip(1).take_while(|line| !starts_section(line));
    Some(section.map(|line| line.split(['.', ':', '=']).next().unwrap_or("").trim().to_owned()).collect())
}
