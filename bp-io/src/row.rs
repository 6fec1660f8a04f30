//! One line to its cells.

use anyhow::{Result, bail, ensure};
use csv_core::{ReadFieldResult, ReaderBuilder};

use super::number::{Decimals, Mark, Unread, is_lost, is_number};
use super::stamp::Stamp;
use super::text::{Line, quoted};

/// Starts a line that holds no data, as do `%` and `//` before a space.
pub const COMMENT: char = '#';
/// What spreadsheets leave in a cell that failed. These start a bad row, not a comment.
const CELL_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];
/// In order of preference where two fit a row equally well. A space stands for any run of blanks.
pub const DELIMITERS: [u8; 4] = *b"\t;, ";

/// The cells of one line, trimmed and unquoted. Reused from row to row.
#[derive(Debug, Default, Clone)]
pub struct Row {
    pub line: u64,
    /// Whether a line ending followed.
    pub ended: bool,
    /// When a serial monitor received it.
    pub received: Option<Stamp>,
    pub decimals: Decimals,
    text: String,
    ends: Vec<usize>,
}

impl Row {
    pub fn of(line: u64, cells: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self {
            line,
            ..Self::default()
        };
        cells.for_each(|cell| row.push(cell.as_ref()));
        row
    }

    /// The cell at `index`; empty beyond the last.
    pub fn cell(&self, index: usize) -> &str {
        self.ends.get(index).map_or("", |&end| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.text[start..end]
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.cell(index))
    }

    /// The number of cells, up to the last that holds anything.
    pub fn width(&self) -> usize {
        self.ends
            .iter()
            .position(|&end| end == self.text.len())
            .map_or(0, |last| last + usize::from(!self.text.is_empty()))
    }

    /// The finite number in a cell. `quantity` names it in a message.
    pub fn number(&self, column: usize, quantity: &str) -> Result<f64> {
        let cell = self.cell(column);
        let problem = match self.decimals.read(cell) {
            Ok(value) if value.is_finite() => return Ok(value),
            Ok(value) if value.is_nan() => "is NaN, not a number",
            Ok(_) => "is not a finite number",
            Err(_) if cell.is_empty() => bail!("line {}: the {quantity} is missing", self.line),
            Err(Unread::Ambiguous) => {
                "could have decimals or thousands: give --decimal comma or --decimal point"
            }
            Err(_) => "is not a number",
        };
        bail!(
            "line {}: the {quantity} {} {problem}",
            self.line,
            quoted(cell)
        )
    }

    /// The number of cells that were written, even if empty.
    pub fn written(&self) -> usize {
        self.ends.len()
    }

    /// The length of all cells together.
    pub fn length(&self) -> usize {
        self.text.len()
    }

    /// Whether this is a line drawn under a header.
    pub fn is_rule(&self) -> bool {
        self.text.chars().all(|c| "-=_ ".contains(c))
    }

    /// This header split at blanks, with each unit in brackets back beside its name.
    pub fn with_brackets_joined(&self) -> Self {
        let mut names: Vec<String> = Vec::new();
        // Kept from word to word, since searching the growing name would take quadratic time.
        let mut is_open = false;
        for word in self.cells() {
            match names.last_mut() {
                Some(name) if word.starts_with(['(', '[']) || is_open => {
                    name.push(' ');
                    name.push_str(word);
                }
                _ => names.push(word.to_owned()),
            }
            if let Some(bracket) = word.rmatches(['(', '[', ')', ']']).next() {
                is_open = matches!(bracket, "(" | "[");
            }
        }
        Self::of(self.line, names.iter())
    }

    /// How much it looks like a row of data.
    pub fn fit(&self) -> isize {
        self.numbers() as isize - self.words() as isize
    }

    fn push(&mut self, cell: &str) {
        self.text.push_str(cell.trim());
        self.ends.push(self.text.len());
    }

    /// Whether a cell holds a number or a clock time.
    pub fn is_numeric(&self, column: usize) -> bool {
        looks_numeric(self.cell(column))
    }

    /// Whether a cell holds text that does not even start as a number does, nor stands for one.
    pub fn is_word(&self, column: usize) -> bool {
        let cell = self.cell(column);
        let unsigned = cell.trim_start_matches(['-', '+', '\u{2212}', '.', ',']);
        !(unsigned.starts_with(|c: char| c.is_ascii_digit())
            || cell.is_empty()
            || is_lost(cell)
            || CELL_ERRORS.contains(&cell))
    }

    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| looks_numeric(cell)).count()
    }

    /// The number of cells that hold something other than a number.
    pub fn words(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count() - self.numbers()
    }
}

/// Passes on a value that is still finite as the `f32` that the libraries take.
pub fn fitting_f32(value: f64, quantity: &str, line: u64) -> Result<f64> {
    ensure!(
        (value as f32).is_finite(),
        "line {line}: the {quantity} is too large"
    );
    Ok(value)
}

fn looks_numeric(cell: &str) -> bool {
    is_number(cell) || Stamp::parse(cell).is_some()
}

/// Splits single lines, so that a stray quote cannot swallow the rest of the file.
pub struct Splitter {
    /// `None` splits at blanks.
    csv: Option<csv_core::Reader>,
    field: Vec<u8>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self {
            csv: (delimiter != b' ').then(|| ReaderBuilder::new().delimiter(delimiter).build()),
            field: Vec::new(),
        }
    }

    /// The splitter that finds the most numbers, and the least else, in a line of data.
    pub fn fitting(line: &Line, mark: Option<Mark>) -> Self {
        // Only quotes let a comma be both the decimal mark and the delimiter.
        let commas_split = mark != Some(Mark::Comma) || line.text.contains('"');
        let delimiter = DELIMITERS
            .into_iter()
            .rev()
            .filter(|&delimiter| commas_split || delimiter != b',')
            .filter(|delimiter| line.text.trim().as_bytes().contains(delimiter))
            .max_by_key(|&delimiter| Self::new(delimiter).row(line).fit());
        Self::new(delimiter.unwrap_or(if commas_split { b',' } else { b';' }))
    }

    pub fn at_blanks(&self) -> bool {
        self.csv.is_none()
    }

    pub fn row(&mut self, line: &Line) -> Row {
        let mut row = Row::default();
        self.split(line, &mut row);
        row
    }

    pub fn split(&mut self, line: &Line, row: &mut Row) {
        row.line = line.number;
        row.ended = line.ended;
        row.received = line.received;
        row.text.clear();
        row.ends.clear();
        // NumPy and gnuplot write the header as a comment.
        let text = comment(line).unwrap_or(&line.text);
        let Some(csv) = &mut self.csv else {
            text.split_whitespace().for_each(|cell| row.push(cell));
            return;
        };
        csv.reset();
        self.field.resize(text.len() + 1, 0);
        let (mut input, mut filled) = (text.as_bytes(), 0);
        loop {
            let (result, read, written) = csv.read_field(input, &mut self.field[filled..]);
            input = &input[read..];
            filled += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    row.push(&String::from_utf8_lossy(&self.field[..filled]));
                    filled = 0;
                }
                // The field buffer is longer than the line, so it is never full.
                ReadFieldResult::End | ReadFieldResult::OutputFull => return,
            }
        }
    }
}

/// What a comment says, or `None` for any other line.
pub fn comment(line: &Line) -> Option<&str> {
    let text = line.text.trim_start();
    text.strip_prefix(COMMENT)
        .or_else(|| text.strip_prefix("% "))
        .or_else(|| text.strip_prefix("// "))
        .filter(|_| !CELL_ERRORS.iter().any(|error| text.starts_with(error)))
}

pub fn is_comment(line: &Line) -> bool {
    comment(line).is_some()
}
