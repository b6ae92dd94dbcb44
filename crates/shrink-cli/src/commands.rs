//! What each command does.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use shrink_table::{Format, Options, Reader};

use crate::args::{Args, Command, Compress, Decompress, Info, Verify};
use crate::input::{Input, is_standard};
use crate::output::Output;
use crate::{Usage, report};

const EXTENSION: &str = "shrink";

pub(crate) fn run(Args { command, threads, quiet }: Args) -> Result<()> {
    if let Some(threads) = threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global().context("cannot start threads")?;
    }
    let summary = match command {
        Command::Compress(args) => compress(args, quiet)?,
        Command::Verify(args) => verify(args, quiet)?,
        Command::Decompress(args) => return decompress(args, quiet),
        Command::Info(args) => return info(args),
    };
    if !quiet {
        writeln!(io::stderr(), "{summary}")?;
    }
    Ok(())
}

fn compress(args: Compress, quiet: bool) -> Result<String> {
    let input = Input::open(&args.input, quiet)?;
    let path = match args.output {
        Some(path) => path,
        None if is_standard(&args.input) => args.input,
        None => args.input.with_added_extension(EXTENSION),
    };
    let is_lossy_asked = !args.error.is_empty();
    let options = Options::default().mode(args.mode).base_error(args.base_error).lambda(args.lambda);
    let options = args.error.into_iter().fold(options, Options::bounds);
    Output { path: &path, force: args.force, is_text: false }.write(&input, |output| {
        let (contents, length) = input.seekable()?;
        let info = shrink_table::compress(contents, output, &options).context(input.name.clone())?;
        Ok(format!("{}: {}", input.name, report::summary(length, &info, is_lossy_asked)))
    })
}

fn decompress(args: Decompress, quiet: bool) -> Result<()> {
    let input = Input::open(&args.input, quiet)?;
    let mut reader = input.reader()?;
    let format = Format::of(reader.schema()).context(input.name.clone())?;
    let path = match args.output {
        Some(path) => check_extension(path, format)?,
        None if is_standard(&args.input) => args.input,
        None if has_extension(&args.input, EXTENSION) => args.input.with_extension(""),
        None => bail!(Usage(format!("{} does not end in .{EXTENSION}: name the output with -o", input.name))),
    };
    let level = args.error.unwrap_or_default();
    Output { path: &path, force: args.force, is_text: format == Format::Csv }.write(&input, |output| {
        let mut write_to =
            |output: &mut dyn Write| shrink_table::decompress(&mut reader, level, output).context(input.name.clone());
        if !has_extension(&path, "gz") {
            return write_to(output);
        }
        let mut gzip = GzEncoder::new(output, Compression::default());
        write_to(&mut BufWriter::new(&mut gzip))?;
        Ok(gzip.try_finish()?)
    })
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Refuses a name that promises another format than the one that would be written.
fn check_extension(path: PathBuf, format: Format) -> Result<PathBuf> {
    let inner = if has_extension(&path, "gz") { path.with_extension("") } else { path.clone() };
    let source = format.extension();
    match ["csv", "npy", "parquet"].into_iter().find(|&other| other != source && has_extension(&inner, other)) {
        Some(other) => {
            bail!(Usage(format!("the source was .{source}, and converting it to .{other} is not supported")))
        }
        None => Ok(path),
    }
}

fn info(args: Info) -> Result<()> {
    let input = Input::open(&args.input, true)?;
    let info = input.reader()?.info().context(input.name.clone())?;
    let text = if args.json { format!("{:#}", report::json(&info)) } else { report::table(&info) };
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn verify(args: Verify, quiet: bool) -> Result<String> {
    let input = Input::open(&args.input, quiet || args.against.is_some())?;
    let Some(path) = args.against else {
        input.reader()?.verify().context(input.name.clone())?;
        return Ok(format!("{}: intact", input.name));
    };
    let original = Input::open(&path, quiet)?;
    let mut reader = Reader::new(input.seekable()?.0).context(input.name.clone())?;
    shrink_table::verify(&mut reader, original.seekable()?.0)
        .with_context(|| format!("{} against {}", input.name, original.name))?;
    Ok(format!("{}: intact, and every bound holds against {}", input.name, original.name))
}
