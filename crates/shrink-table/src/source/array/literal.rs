//! The few Python literals that a `.npy` header is made of.

use crate::{Error, Result};

pub(super) fn malformed() -> Error {
    Error::input("the .npy header is malformed")
}

/// As Python's `repr` does.
pub(super) fn quote(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let escape = |char: char| match char {
        _ if char == quote || char == '\\' => format!("\\{char}"),
        _ if char.is_control() => format!("\\x{:02x}", u32::from(char)),
        _ => char.to_string(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}

/// The text that is still to be read.
pub(super) struct Literal<'a>(pub(super) &'a str);

impl Literal<'_> {
    pub(super) fn is_at(&self, token: &str) -> bool {
        self.0.trim_start().starts_with(token)
    }

    /// The items between two brackets, with commas between them and perhaps after the last.
    pub(super) fn items<T>(
        &mut self,
        open: &str,
        close: &str,
        mut one: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (mut items, mut may_follow) = (Vec::new(), self.eat(open));
        while may_follow && !self.is_at(close) {
            items.push(one(self)?);
            may_follow = self.eat(",");
        }
        self.eat(close).then_some(items).ok_or_else(malformed)
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    pub(super) fn integer(&mut self) -> Option<u64> {
        let text = self.0.trim_start();
        let (digits, rest) = text.split_at(text.find(|char: char| !char.is_ascii_digit())?);
        // Python 2 wrote long integers with an L.
        self.0 = rest.strip_prefix('L').unwrap_or(rest);
        digits.parse().ok()
    }

    pub(super) fn string(&mut self) -> Option<String> {
        let mut chars = self.0.trim_start().chars();
        let (quote, mut text) = (chars.next().filter(|char| ['\'', '"'].contains(char))?, String::new());
        let hex = |chars: &mut std::str::Chars<'_>, digits| {
            char::from_u32(u32::from_str_radix(&chars.take(digits).collect::<String>(), 16).ok()?)
        };
        loop {
            text.push(match chars.next()? {
                char if char == quote => break,
                '\\' => match chars.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    'x' => hex(&mut chars, 2)?,
                    'u' => hex(&mut chars, 4)?,
                    'U' => hex(&mut chars, 8)?,
                    char => char,
                },
                char => char,
            });
        }
        self.0 = chars.as_str();
        Some(text)
    }
}
