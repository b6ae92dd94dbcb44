//! Times as users type them, and as the commands print them.
//!
//! A time is a count of nanoseconds since 1970. An *instant* counts from midnight UTC, and a *wall time* from midnight on
//! the clocks of a zone. A file without a zone has only wall times. Its column counts *ticks* of its own unit.

mod calendar;
mod moment;
mod timeline;
mod zone;

pub(crate) use self::calendar::{DAY, FIRST_MONDAY, HOUR, MINUTE, SECOND, date_time, month_of, start_of_month};
pub(crate) use self::moment::Moment;
pub(crate) use self::timeline::Timeline;
pub(crate) use self::zone::Zone;
