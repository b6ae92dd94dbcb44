//! `shrink completions` and `man`, made from the same definitions as `--help`.

use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::Args;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink completions bash > ~/.local/share/bash-completion/completions/shrink")]
pub(crate) struct Completions {
    /// Shell to complete in
    shell: Shell,
}

pub(crate) fn completions(args: Completions) -> Result<()> {
    // Through memory, because the generator panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Args::command(), "shrink", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// One page, with a section for each command.
pub(crate) fn man() -> Result<()> {
    let root = Args::command().disable_help_subcommand(true);
    let (man, mut page) = (Man::new(root.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&root, &mut page)?;
    for command in root.get_subcommands() {
        let name = format!("shrink {}", command.get_name());
        let (man, mut sections) = (Man::new(command.clone().bin_name(&name)), Vec::new());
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
    Ok(io::stdout().write_all(&page)?)
}

fn write_examples(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(page, ".PP\n.nf\n{}\n.fi", examples.to_string().replace('\\', "\\e").replace('-', "\\-"))
}
