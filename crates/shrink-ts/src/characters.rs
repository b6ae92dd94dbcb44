//! The words for separators and decimal marks, some of which are hard to type or to see.

use shrink_table::Cause;

use crate::error::{Error, Result};

const CHARACTERS: [(&str, char); 7] =
    [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' '), ("bar", '|'), ("point", '.'), ("\\t", '\t')];

/// The word for a separator or a mark, or else the character itself.
pub fn character_name(character: char) -> String {
    let named = CHARACTERS.iter().find(|(_, known)| *known == character);
    named.map_or_else(|| character.to_string(), |(name, _)| (*name).to_owned())
}

/// Reads what [`character_name`] gives, for a [`Dialect`](crate::Dialect).
///
/// # Errors
///
/// If `text` is neither one character nor the word for one.
pub fn parse_character(text: &str) -> Result<char> {
    let named = CHARACTERS.iter().find(|(name, _)| *name == text).map(|&(_, character)| character);
    let usage = "give one character, or comma, semicolon, tab, space, bar or point";
    named.or(text.parse().ok()).ok_or_else(|| Error::new(Cause::BadSetting, usage))
}
