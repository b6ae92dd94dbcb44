//! How numbers are written in labels and tables.

/// With commas between the thousands.
pub(crate) fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// To three significant digits, or to the unit if it has more.
pub(crate) fn rounded(number: f64) -> String {
    let places = if number > 0.0 { (2.0 - number.log10().floor()).clamp(0.0, 6.0) as usize } else { 0 };
    format!("{number:.places$}")
}

pub(crate) fn bound_name(bound: f64) -> String {
    if bound == 0.0 { "lossless".into() } else { format!("ε {bound}") }
}
