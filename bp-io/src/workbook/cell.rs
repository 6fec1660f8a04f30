//! One cell's value as text.

use calamine::{DataRef, ExcelDateTime, XlsxCellFormulaMetadataRecord};
use chrono::{DateTime, TimeDelta};

/// Stands for a formula that a script wrote and no spreadsheet has calculated. Left empty, it would
/// pass for a missing reading.
const UNCALCULATED: &str = "=uncalculated: open and save the workbook";
const DAY_US: f64 = 86_400e6;
/// A workbook counts days from 30 December 1899, or from 1 January 1904. These are the days from
/// each to 1 January 1970.
const DAYS_FROM_1899: i64 = 25_569;
const DAYS_FROM_1904: i64 = 24_107;
/// A date is saved as days to 15 digits, which is 9 µs. So a time this near a whole millisecond is
/// that millisecond.
const DATE_ROUNDING_US: f64 = 10.0;

/// The value on one line and without tabs. A formula gives the result that was saved with it.
pub fn text(cell: XlsxCellFormulaMetadataRecord<'_>, counts_from_1904: bool) -> String {
    let on_one_line = |text: &str| text.replace(char::is_control, " ").trim().to_owned();
    match cell.value {
        DataRef::Empty if cell.formula.is_some() => UNCALCULATED.to_owned(),
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => {
            stamp(time, counts_from_1904).unwrap_or_else(|| "#DATE!".to_owned())
        }
        DataRef::Error(error) => on_one_line(&error.to_string()),
        DataRef::SharedString(text) => on_one_line(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            on_one_line(&text)
        }
    }
}

/// `h:mm:ss.ffffff` for a duration or a time of day, and otherwise an ISO date with its time.
fn stamp(time: ExcelDateTime, counts_from_1904: bool) -> Option<String> {
    let exact_us = Some(time.as_f64() * DAY_US).filter(|us| *us >= 0.0)?;
    let whole_ms = (exact_us / 1e3).round() * 1e3;
    let is_whole = (exact_us - whole_ms).abs() <= DATE_ROUNDING_US;
    let us = if is_whole { whole_ms } else { exact_us.round() } as i64;
    // A time of day that was filled down past midnight lies on the second day.
    if time.is_duration() || time.as_f64() < 2.0 {
        let (seconds, fraction) = (us / 1_000_000, us % 1_000_000);
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        return Some(format!("{hours}:{minutes:02}:{seconds:02}.{fraction:06}"));
    }
    let days = if counts_from_1904 {
        DAYS_FROM_1904
    } else {
        DAYS_FROM_1899
    };
    let date = DateTime::from_timestamp_micros(us)?.checked_sub_signed(TimeDelta::days(days))?;
    Some(date.format("%Y-%m-%dT%H:%M:%S%.6f").to_string())
}
