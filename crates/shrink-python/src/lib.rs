//! `shrink._native`: the calls into Rust behind the Python package in `python/shrink`, which checks their arguments.
//!
//! Values come in as the bytes of NumPy arrays and go out as arrays that own the decoder's memory. All work is done
//! without the GIL.
#![cfg(feature = "python")]

mod arrays;
mod buffers;
mod errors;
mod inspect;
mod read_table;
mod source;
mod threads;
mod types;
mod write_table;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrays::{compress_npy, compress_series, decompress_npy, decompress_series};
    #[pymodule_export]
    use crate::errors::{DamagedError, Error};
    #[pymodule_export]
    use crate::inspect::{chunks, info, segments};
    #[pymodule_export]
    use crate::read_table::{describe, read_table};
    #[pymodule_export]
    use crate::write_table::write_table;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
