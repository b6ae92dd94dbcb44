//! Finds what it takes to build for 64-bit ARM and to run the result.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::output;

pub(super) const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// Where the cross compiler's package puts the ARM C library.
const C_LIBRARY: &str = "/usr/aarch64-linux-gnu";
/// Debian keeps these up to date for its browsers. A standard library works only with the compiler that built it.
const DEBIAN_COMPILER: &str = "rustc-web";
const DEBIAN_LIBRARY: &str = "libstd-rust-web-dev";

pub(crate) struct Toolchain {
    /// The `usr` folder of Debian's compiler, if the usual one lacks the target.
    debian: Option<PathBuf>,
}

impl Toolchain {
    /// Uses the usual compiler if it has the target, and else fetches Debian's into `cache`. The error says what lacks.
    pub(crate) fn find(cache: &Path) -> Result<Self> {
        for program in [LINKER, EMULATOR] {
            output(Command::new(program).arg("--version"))
                .context("it needs the packages gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user")?;
        }
        let library = output(Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]))?;
        if Path::new(library.trim_end()).exists() {
            return Ok(Self { debian: None });
        }
        Self::from_debian(cache).with_context(|| format!("it needs `rustup target add {TARGET}`, or Debian's compiler"))
    }

    fn from_debian(cache: &Path) -> Result<Self> {
        let unpacked = cache.join("debian");
        if !unpacked.exists() {
            // Renamed at the end, so that a fetch that broke off is not taken for a whole one.
            let partial = cache.join("partial");
            fetch(&partial)?;
            fs::rename(partial.join("unpacked"), &unpacked)?;
            fs::remove_dir_all(partial)?;
        }
        let toolchain = Self { debian: Some(unpacked.join("usr")) };
        let version = output(toolchain.prepare(&mut Command::new(unpacked.join("usr/bin/rustc"))).arg("--version"))?;
        let minor = |version: &str| version.split('.').nth(1).and_then(|minor| minor.parse::<u32>().ok());
        ensure!(minor(&version) >= minor(env!("CARGO_PKG_RUST_VERSION")), "{} is too old", version.trim_end());
        Ok(toolchain)
    }

    /// Lets cargo build for [`TARGET`].
    pub(super) fn prepare<'a>(&self, cargo: &'a mut Command) -> &'a mut Command {
        if let Some(usr) = &self.debian {
            let libraries = usr.join(format!("lib/{}-linux-gnu", std::env::consts::ARCH));
            cargo.env("RUSTC", usr.join("bin/rustc")).env("LD_LIBRARY_PATH", libraries);
        }
        cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER)
    }
}

pub(super) fn emulated(program: &Path) -> Command {
    let mut emulator = Command::new(EMULATOR);
    emulator.args(["-L", C_LIBRARY]).arg(program).env_remove("SHRINK_SIMD");
    emulator
}

/// Unpacks the compiler, all that it lacks here, and the ARM library into `folder/unpacked`. Apt gets package lists of
/// its own in `folder`, so this needs no root and changes nothing on the machine.
fn fetch(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    let archives = folder.join("archives");
    fs::create_dir_all(archives.join("partial"))?;
    fs::create_dir_all(folder.join("lists/partial"))?;
    let apt = || {
        let mut apt = Command::new("apt-get");
        apt.args(["--quiet", "--yes", "--option=Debug::NoLocking=1", "--option=APT::Architectures::=arm64"]);
        apt.arg(format!("--option=Dir::Cache={}", folder.display()));
        apt.arg(format!("--option=Dir::State::Lists={}", folder.join("lists").display()));
        apt.current_dir(&archives);
        apt
    };
    output(apt().arg("update"))?;
    let download_only = ["install", "--download-only", "--reinstall", "--no-install-recommends"];
    output(apt().args(download_only).args([DEBIAN_COMPILER, DEBIAN_LIBRARY]))?;
    output(apt().arg("download").arg(format!("{DEBIAN_LIBRARY}:arm64")))?;
    for entry in fs::read_dir(&archives)? {
        let package = entry?.path();
        if package.extension().is_some_and(|extension| extension == "deb") {
            output(Command::new("dpkg-deb").arg("--extract").arg(package).arg(folder.join("unpacked")))?;
        }
    }
    Ok(())
}
