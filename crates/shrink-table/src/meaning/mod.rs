//! What a table means: its time, its key, its fill values, and which columns stay exact.
//!
//! Every source reports the same `facts`, and the `plan` decides from those, the rows and the user's `choices`. So one
//! table has one meaning, wherever it comes from. Each question has one home:
//!
//! | module | answers |
//! |---|---|
//! | `names` | what the words of a name suggest |
//! | `trend` | whether a series rises |
//! | `time` | which columns tell a row's time |
//! | `key` | which column tells the series apart |
//! | `fills` | which values stand for no reading |
//! | `roles` | which columns hold the readings that a bound is meant for |

pub(crate) mod choices;
pub(crate) mod facts;
pub(crate) mod fills;
pub(crate) mod head;
mod key;
pub(crate) mod names;
pub(crate) mod plan;
pub(crate) mod precedent;
pub(crate) mod roles;
mod spread;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod time;
pub(crate) mod trend;
