//! The text that a cell stands for, under each way of protecting special characters.

use std::borrow::Cow;

use super::frame::{between_quotes, trim};
use crate::source::text::stored::encoding::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Escapes {
    /// The cell may be padded and quoted, as in CSV. With the other variants, any quotes are part of the template.
    Quotes,
    Json,
    /// A backslash before a space, a comma, an equals sign, a quote or a backslash.
    Backslash,
    None,
}

impl Escapes {
    pub(crate) fn read(self, cell: &[u8], encoding: Encoding) -> Cow<'_, str> {
        match self {
            Self::Quotes => match between_quotes(cell) {
                Some(inner) if inner.contains(&b'"') => encoding.decode(inner).replace("\"\"", "\"").into(),
                inner => encoding.decode(inner.unwrap_or(trim(cell))),
            },
            Self::Json if cell.contains(&b'\\') => {
                let text = encoding.decode(cell);
                serde_json::from_str::<String>(&format!("\"{text}\"")).map_or(text, Cow::Owned)
            }
            Self::Backslash if cell.contains(&b'\\') => without_backslashes(&encoding.decode(cell)).into(),
            _ => encoding.decode(cell),
        }
    }
}

fn without_backslashes(text: &str) -> String {
    let mut letters = text.chars().peekable();
    let mut plain = String::new();
    while let Some(letter) = letters.next() {
        plain.push(letters.next_if(|next| letter == '\\' && " ,=\"\\".contains(*next)).unwrap_or(letter));
    }
    plain
}
