//! `shrink._native`: the calls into Rust behind the Python package in `python/shrink`, which checks their arguments.
//!
//! They only translate: what a function does is in `shrink-ts` and the crates below it, where the command finds it too.
//! Values come in as the bytes of NumPy arrays and go out as arrays that own the decoder's memory. All work is done
//! without the GIL.
#![cfg(feature = "python")]

mod buffers;
mod columns;
mod compress;
mod decompress;
mod errors;
mod frames;
mod input;
mod inspect;
mod output;
mod plan;
mod queries;
mod read_table;
mod request;
mod settings;
mod source;
mod threads;
mod types;
mod upkeep;
mod words;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::compress::{compress_columns, compress_file, compress_series};
    #[pymodule_export]
    use crate::decompress::{decompress_file, decompress_npy, decompress_series};
    #[pymodule_export]
    use crate::errors::{DamagedError, Error};
    #[pymodule_export]
    use crate::inspect::{compare, extents, info, row_count, segments, verify};
    #[pymodule_export]
    use crate::plan::{plan_columns, plan_file};
    #[pymodule_export]
    use crate::queries::{crossings, stats};
    #[pymodule_export]
    use crate::read_table::{describe, read_table};
    #[pymodule_export]
    use crate::request::is_moment;
    #[pymodule_export]
    use crate::threads::Interruption;
    #[pymodule_export]
    use crate::upkeep::{append_columns, append_file, join, repack, split, trim};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
