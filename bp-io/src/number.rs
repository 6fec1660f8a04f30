//! Numbers with a decimal point or comma, and with or without separators of thousands.

use clap::ValueEnum;

/// What C, Arduino, Python, R, spreadsheets and PicoScope write in place of a number.
const LOST: [&str; 11] = [
    "nan", "nan(ind)", "inf", "infinity", "ovf", "none", "null", "na", "n/a", "#n/a", "∞",
];

/// What sets off the decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

/// What is known about a table's decimal mark. It settles only numbers such as 1,234.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Decimals {
    /// Nothing shows that commas are the only mark.
    #[default]
    Unknown,
    /// The first rows hold decimal commas, and no decimal points.
    Commas,
    /// A flag gave the mark, so the other one separates thousands.
    Given(Mark),
    /// No value reaches a thousand, so either mark is decimal.
    Either,
}

/// What a cell says by itself.
#[derive(Debug, PartialEq)]
enum Written {
    /// The value, and the decimal mark if there is one.
    Clear(f64, Option<Mark>),
    /// Such as 1,234: the value if the mark is decimal.
    Ambiguous(f64, Mark),
}

/// Why a cell gave no value.
#[derive(Debug, PartialEq)]
pub enum Unread {
    NotANumber,
    Ambiguous,
}

impl Decimals {
    /// What these cells show.
    pub fn seen_in<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut marks = cells.filter_map(|cell| match written(cell)? {
            Written::Clear(_, mark) => mark,
            Written::Ambiguous(..) => None,
        });
        if marks.next() == Some(Mark::Comma) && marks.all(|mark| mark == Mark::Comma) {
            Self::Commas
        } else {
            Self::Unknown
        }
    }

    pub fn read(self, cell: &str) -> Result<f64, Unread> {
        // Nearly every cell of nearly every file ends here.
        if self == Self::Unknown
            && let Ok(value) = cell.parse()
        {
            return Ok(value);
        }
        match (written(cell).ok_or(Unread::NotANumber)?, self) {
            (Written::Ambiguous(value, mark), Self::Given(given)) if mark != given => {
                Ok((value * 1000.0).round())
            }
            (Written::Ambiguous(_, Mark::Comma), Self::Unknown)
            | (Written::Ambiguous(_, Mark::Point), Self::Commas) => Err(Unread::Ambiguous),
            (Written::Clear(value, _) | Written::Ambiguous(value, _), _) => Ok(value),
        }
    }
}

/// Whether the cell stands for a value that was not measured, or was out of range.
pub fn is_lost(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['-', '+']);
    LOST.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn is_number(cell: &str) -> bool {
    written(cell).is_some()
}

fn written(cell: &str) -> Option<Written> {
    // No-break spaces and apostrophes only ever separate thousands.
    let cell = cell
        .replace(['\u{a0}', '\u{202f}', '\'', '\u{2019}'], "")
        .replace('\u{2212}', "-");
    let Some(at) = cell.rfind(['.', ',']) else {
        return Some(Written::Clear(cell.parse().ok()?, None));
    };
    let (whole, decimals) = (&cell[..at], &cell[at + 1..]);
    let (mark, symbol, other) = if cell[at..].starts_with('.') {
        (Mark::Point, '.', ',')
    } else {
        (Mark::Comma, ',', '.')
    };
    if whole.contains(symbol) {
        let value = cell.replace(symbol, "").parse().ok()?;
        return is_grouped(&cell, symbol).then_some(Written::Clear(value, None));
    }
    if whole.contains(other) && !is_grouped(whole, other) {
        return None;
    }
    let value = format!("{}.{decimals}", whole.replace(other, ""))
        .parse()
        .ok()?;
    Some(if is_grouped(&cell, symbol) {
        Written::Ambiguous(value, mark)
    } else {
        Written::Clear(value, Some(mark))
    })
}

/// Whether the text is a whole number in groups of three digits.
fn is_grouped(text: &str, separator: char) -> bool {
    let text = text.trim_start_matches(['-', '+']);
    !text.starts_with('0')
        && text.split(separator).enumerate().all(|(at, group)| {
            (group.len() == 3 || at == 0 && (1..3).contains(&group.len()))
                && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_group_of_three_is_ambiguous() {
        for (cell, decimals, expected) in [
            ("0,125", Decimals::Unknown, Ok(0.125)),
            ("\u{2212}1,5E1", Decimals::Unknown, Ok(-15.0)),
            ("1.234,5", Decimals::Unknown, Ok(1234.5)),
            ("1,234,567", Decimals::Unknown, Ok(1_234_567.0)),
            ("1,234", Decimals::Unknown, Err(Unread::Ambiguous)),
            ("1,234", Decimals::Commas, Ok(1.234)),
            ("1.234", Decimals::Commas, Err(Unread::Ambiguous)),
            ("1,234", Decimals::Given(Mark::Point), Ok(1234.0)),
            ("1.2.3", Decimals::Unknown, Err(Unread::NotANumber)),
            ("12,5.3", Decimals::Unknown, Err(Unread::NotANumber)),
        ] {
            assert_eq!(decimals.read(cell), expected, "{cell}");
        }
    }
}
