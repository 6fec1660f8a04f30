//! A CSV file that holds text from the input, such as names.

use std::io::{self, Write};

/// Without this mark, Excel takes UTF-8 for the system's code page and garbles names.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// A spreadsheet runs a cell that starts with one of these, in East Asia also at full width.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// Spreadsheets in some countries also start a cell after these, even between quotes.
const OTHER_SEPARATORS: [char; 4] = [';', '\t', '\r', '\n'];

/// Writes rows under a header. No cell can be a formula.
pub fn spreadsheet<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(BYTE_ORDER_MARK.as_bytes().to_vec());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row.map(inert))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// The cell with an apostrophe wherever a formula could start. A number stays a number.
fn inert(cell: String) -> String {
    if cell.parse().is_ok_and(f64::is_finite) {
        return cell;
    }
    let guarded = |part: &str| {
        let start = part.trim_start_matches(|one: char| one.is_whitespace() || one == '"');
        let guard = if start.starts_with(FORMULA_SIGNS) {
            "'"
        } else {
            ""
        };
        format!("{guard}{part}")
    };
    cell.split_inclusive(OTHER_SEPARATORS)
        .map(guarded)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_be_a_formula_is_changed() {
        for (cell, expected) in [
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("-2+3", "'-2+3"),
            ("-inf", "'-inf"),
            ("＝1", "'＝1"),
            ("a;=1+1", "a;'=1+1"),
            ("a\n+b", "a\n'+b"),
            ("-2.5", "-2.5"),
            ("Anne-Marie", "Anne-Marie"),
        ] {
            assert_eq!(inert(cell.to_owned()), expected);
        }
    }
}
