//! The ways in which lines hold their values.

use serde::{Deserialize, Serialize};

use super::cell::escapes::Escapes;

/// How the lines of a text file hold their values. It parses from, and shows as, the names of the `--syntax` flag.
// The order of the variants is part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Syntax {
    /// `delimited`: cells between separators, as in CSV.
    Delimited,
    /// `none`: text that is no table. It is stored without loss, and has no columns.
    Unstructured,
    /// `json-lines`: a JSON object or array on each line.
    JsonLines,
    /// `line-protocol`: the line protocol of InfluxDB.
    LineProtocol,
    /// `nmea`: the sentences of NMEA 0183.
    Nmea,
    /// `labelled`: values after labels, as in `12:00:00 temp=21.5 hum: 40`.
    Labelled,
    /// `tagged`: delimited lines of several kinds, which one of the first cells tells apart.
    Tagged,
}

impl Syntax {
    pub(crate) fn has_templates(self) -> bool {
        !matches!(self, Self::Delimited | Self::Unstructured)
    }

    /// Whether it says how numbers are written.
    pub(crate) fn has_types(self) -> bool {
        matches!(self, Self::JsonLines | Self::LineProtocol | Self::Nmea)
    }

    pub(crate) fn escapes(self) -> Escapes {
        match self {
            Self::Delimited | Self::Unstructured => Escapes::Quotes,
            Self::JsonLines => Escapes::Json,
            Self::LineProtocol => Escapes::Backslash,
            Self::Nmea | Self::Labelled | Self::Tagged => Escapes::None,
        }
    }
}
