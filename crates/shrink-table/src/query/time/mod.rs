//! Times as users type them and as reports show them: moments, zones and calendar intervals.
//!
//! A time is a count of nanoseconds since 1970. An *instant* counts from midnight UTC, and a *wall time* from midnight on
//! the clocks of a zone. A file without a zone has only wall times. Its rows count *ticks*, each one unit of its
//! [`TimeAxis`](crate::TimeAxis).

mod calendar;
mod every;
mod labels;
mod moment;
mod timeline;
mod zone;

pub use self::every::Every;
pub use self::labels::Label;
pub use self::moment::Moment;
pub use self::timeline::Timeline;
pub use self::zone::Zone;
