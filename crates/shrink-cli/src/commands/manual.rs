//! `shrink completions` and `man`, made from the same definitions as `--help`.

use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::Args;
use crate::files::Output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink completions bash > ~/.local/share/bash-completion/completions/shrink")]
pub(super) struct Completions {
    /// Shell to complete in
    shell: Shell,
}

pub(super) fn completions(args: Completions) -> Result<()> {
    // Through memory, because the generator panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Args::command(), "shrink", &mut script);
    print(&script)
}

/// One page, with a section for each command.
pub(super) fn man() -> Result<()> {
    let root = Args::command().disable_help_subcommand(true);
    let (man, mut page) = (Man::new(with_synopsis(root.clone(), "shrink")), Vec::new());
    man.render_title(&mut page)?;
    // A hyphen or padding would change the commands that the page shows.
    writeln!(page, ".nh\n.ad l")?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&root, &mut page)?;
    for command in root.get_subcommands() {
        let name = format!("shrink {}", command.get_name());
        let (man, mut sections) = (Man::new(with_synopsis(command.clone().disable_help_flag(true), &name)), Vec::new());
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SH {}", name.to_uppercase())?;
        for line in String::from_utf8(sections)?.lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        write_examples(command, &mut page)?;
    }
    writeln!(page, ".SH EXIT STATUS\n0 for success, 1 for a failure and 2 for wrong usage.")?;
    print(&page)
}

/// With the usage line of `--help`. The page's own would list every flag, and none of their values.
fn with_synopsis(command: clap::Command, name: &str) -> clap::Command {
    let mut command = command.bin_name(name);
    let usage = command.render_usage().to_string();
    command.override_usage(usage.trim_start_matches("Usage: ").to_owned())
}

fn print(text: &[u8]) -> Result<()> {
    Output::report().write(&[], |output| Ok(output.write_all(text)?))
}

fn write_examples(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    let escaped = examples.to_string().replace('\\', "\\e").replace('-', "\\-");
    escaped.lines().try_for_each(|line| writeln!(page, "{}", example(line)))
}

/// A heading, or an indented command. Its explanation goes below it, since a page is too narrow for both.
fn example(line: &str) -> String {
    let Some(line) = line.strip_prefix("  ") else { return format!(".PP\n{line}") };
    match line.split_once("  ") {
        Some((command, explanation)) => format!(".TP\n\\fB{command}\\fR\n{}", explanation.trim()),
        None => format!(".PP\n\\fB{line}\\fR"),
    }
}
