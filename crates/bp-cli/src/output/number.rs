//! Numbers as they are shown.

/// Rounded to one decimal, for a document.
pub fn tenths(value: impl Into<f64>) -> f64 {
    (value.into() * 10.0).round() / 10.0
}

/// A cell for a value that may be unknown.
pub fn or_dash<T>(value: Option<T>, text: impl FnOnce(T) -> String) -> String {
    value.map_or_else(|| "-".to_owned(), text)
}

/// A cell with one decimal.
pub fn figure(value: Option<f64>) -> String {
    or_dash(value, |value| format!("{value:.1}"))
}

/// A cell with one decimal and a sign.
pub fn signed(value: Option<f64>) -> String {
    // Adding zero turns -0.0 into 0.0.
    or_dash(value, |value| format!("{:+.1}", tenths(value) + 0.0))
}

/// A cell for a share. Only none is 0%, and only all is 100%.
pub fn percent(count: u64, of: u64) -> String {
    let share = 100.0 * count as f64 / of as f64;
    match share {
        _ if of == 0 => "-".to_owned(),
        _ if count > 0 && share < 1.0 => "<1%".to_owned(),
        _ if count < of && share > 99.0 => ">99%".to_owned(),
        _ => format!("{share:.0}%"),
    }
}
