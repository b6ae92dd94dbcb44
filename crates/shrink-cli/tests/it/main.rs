//! Runs the real binary in temporary folders, on generated data.

mod bounds;
mod csv;
mod damage;
#[cfg(unix)]
mod docs;
mod faults;
mod files;
mod meaning;
mod messages;
mod npy;
mod queries;
mod support;
mod upkeep;
mod zones;
