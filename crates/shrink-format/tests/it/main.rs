//! Tests of the public interface. All data is generated.

mod append;
mod damage;
mod faithful;
mod guides;
mod hard_inputs;
mod keys;
mod limits;
mod properties;
mod queries;
mod ranges;
mod rewrite;
mod salvage;
mod sizes;
mod support;
mod tables;
mod widen;
