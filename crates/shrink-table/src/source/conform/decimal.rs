//! Decimal numbers of any length, by their digits.

/// `digits` times ten to the power of minus `places`.
pub(super) struct Decimal {
    is_negative: bool,
    /// Without zeros at the start, so empty for 0.
    digits: String,
    places: i64,
}

impl Decimal {
    /// Takes `-1.50` and `1E+3`, but no NaN or infinity.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.trim_start_matches('-');
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let places = fraction.len() as i64 - i64::from(exponent.parse::<i32>().ok()?);
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| Self {
            is_negative: number.starts_with('-'),
            digits: digits.trim_start_matches('0').to_owned(),
            places,
        })
    }

    /// Whether it has no more than so many digits before the point and after it, as it is written.
    pub(super) fn is_within(&self, whole_digits: u32, places: u32) -> bool {
        let own_whole_digits = if self.digits.is_empty() { 0 } else { self.digits.len() as i64 - self.places };
        own_whole_digits <= whole_digits.into() && self.places <= places.into()
    }

    /// The same number with exactly so many `places`, if it then has at most so many `digits`.
    pub(super) fn spelled(mut self, digits: u32, places: u32) -> Option<String> {
        let significant = self.digits.trim_end_matches('0').len();
        self.places = if significant == 0 { 0 } else { self.places - (self.digits.len() - significant) as i64 };
        self.digits.truncate(significant);
        if !self.is_within(digits.checked_sub(places)?, places) {
            return None;
        }
        let scaled = self.digits + &"0".repeat((i64::from(places) - self.places) as usize);
        let padded = format!("{scaled:0>width$}", width = places as usize + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places as usize);
        let sign = if self.is_negative && significant > 0 { "-" } else { "" };
        Some(format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" }))
    }
}
