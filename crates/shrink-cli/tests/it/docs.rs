//! Runs the shell examples of the README and the manual, page by page, beside the sample.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::Folder;

/// The lines of a page's `sh` blocks, but for those that build or install.
fn script(page: &str) -> Vec<&str> {
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let builds = |line: &&str| ["cargo ", "pip ", "python "].iter().any(|tool| line.starts_with(tool));
    blocks.flat_map(str::lines).filter(|line| !builds(line)).collect()
}

#[test]
fn the_commands_that_the_docs_show_work() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let programs = Path::new(env!("CARGO_BIN_EXE_shrink")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages.filter(|page| page.is_file()).chain([root.join("README.md")]) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::with_input(""));
        fs::create_dir(folder.path("datasets")).unwrap();
        fs::copy(root.join("datasets/sample.csv"), folder.path("datasets/sample.csv")).unwrap();
        for line in script(&text) {
            let mut shell = Command::new("sh");
            let output = shell.args(["-ec", line]).env("PATH", &path).current_dir(folder.path("")).output().unwrap();
            assert!(output.status.success(), "{}: {line}\n{}", page.display(), String::from_utf8_lossy(&output.stderr));
            commands += 1;
        }
    }
    assert!(commands > 20, "only {commands} commands were found");
}
