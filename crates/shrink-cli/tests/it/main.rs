//! Runs the real binary in temporary folders, on generated data.

mod csv;
mod files;
mod messages;
mod npy;
mod support;
