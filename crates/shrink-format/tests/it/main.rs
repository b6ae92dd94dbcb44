//! Tests of the public interface. All data is generated.

mod damage;
mod guides;
mod hard_inputs;
mod properties;
mod rewrite;
mod sizes;
mod support;
mod tables;
