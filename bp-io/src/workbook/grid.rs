//! The cells of one sheet, laid out as lines. Only those that hold anything are kept, so one far
//! cell costs no more than a near one.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Result, ensure};
use calamine::Dimensions;

use super::{Book, MOST_BYTES, cell, damaged, too_large};

/// So many columns keep their places even if empty, so that a position counts from column A. Empty
/// ones further right are left out, since each would lengthen every line.
const PLACED_COLUMNS: u32 = 256;
/// A sheet's last row and column.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// A cell takes about 32 bytes in a workbook, so only merged cells can reach this number.
const MOST_CELLS: usize = MOST_BYTES / 16;

pub struct Grid {
    /// The text of all cells together.
    texts: String,
    /// By row and then by column.
    cells: Vec<Cell>,
}

#[derive(Clone)]
struct Cell {
    /// The row and the column, from 0.
    place: (u32, u32),
    /// In `texts`.
    text: Range<u32>,
}

impl Grid {
    pub fn read(book: &mut Book, sheet: &str) -> Result<Self> {
        let (mut texts, mut cells) = (String::new(), Vec::new());
        let merged = book.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
        let counts_from_1904 = book.has_1904_epoch();
        let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let (place, start) = (cell.pos, texts.len() as u32);
            ensure!(
                place.0 < MOST_ROWS && place.1 < MOST_COLUMNS,
                damaged("a cell lies outside the sheet")
            );
            texts += &cell::text(cell, counts_from_1904);
            ensure!(texts.len() <= MOST_BYTES, too_large());
            let text = start..texts.len() as u32;
            if !text.is_empty() {
                cells.push(Cell { place, text });
            }
        }
        cells.sort_by_key(|cell| cell.place);
        ensure!(
            cells.is_sorted_by(|one, next| one.place < next.place),
            damaged("a cell is there twice")
        );
        let mut grid = Self { texts, cells };
        grid.fill_down(&merged)?;
        Ok(grid)
    }

    /// A cell that is merged down a column, as a subject's beside its readings, counts in each of
    /// those rows that holds anything.
    fn fill_down(&mut self, merged: &[Dimensions]) -> Result<()> {
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.place.0).collect();
        rows.dedup();
        let mut copies = Vec::new();
        for &Dimensions { start, end } in merged.iter().filter(|it| it.start.1 == it.end.1) {
            let Ok(top) = self.cells.binary_search_by_key(&start, |cell| cell.place) else {
                continue;
            };
            let below = rows[rows.partition_point(|&row| row <= start.0)..].iter();
            copies.extend(below.take_while(|&&row| row <= end.0).map(|&row| Cell {
                place: (row, start.1),
                ..self.cells[top].clone()
            }));
            ensure!(copies.len() <= MOST_CELLS, too_large());
        }
        // A value that the merging hides gives way to the one that shows.
        self.cells.splice(..0, copies);
        self.cells.sort_by_key(|cell| cell.place);
        self.cells.dedup_by_key(|cell| cell.place);
        Ok(())
    }

    /// Line n is row n. Every row that holds anything has all its cells, as in a CSV file.
    pub fn text(&self) -> Result<String> {
        let used: BTreeSet<u32> = self.cells.iter().map(|cell| cell.place.1).collect();
        let placed = used.range(..PLACED_COLUMNS).last();
        let placed = placed.into_iter().flat_map(|&last| 0..=last);
        let further = used.range(PLACED_COLUMNS..).copied();
        let columns: Vec<u32> = placed.chain(further).collect();

        let (mut text, mut lines) = (String::new(), 0);
        for row in self.cells.chunk_by(|one, next| one.place.0 == next.place.0) {
            text.extend((lines..row[0].place.0).map(|_| '\n'));
            lines = row[0].place.0 + 1;
            let mut cells = row.iter().peekable();
            for (at, &column) in columns.iter().enumerate() {
                if at > 0 {
                    text.push('\t');
                }
                if let Some(cell) = cells.next_if(|cell| cell.place.1 == column) {
                    let value = &self.texts[cell.text.start as usize..cell.text.end as usize];
                    // A lone column may hold whole lines, pasted from a log.
                    if used.len() > 1 && needs_quotes(value) {
                        text += &format!("\"{}\"", value.replace('"', "\"\""));
                    } else {
                        text += value;
                    }
                }
                ensure!(text.len() <= MOST_BYTES, too_large());
            }
            text.push('\n');
        }
        Ok(text)
    }
}

/// Whether the text could be taken for several cells, or a name such as `#4` for a comment.
fn needs_quotes(text: &str) -> bool {
    let after_hash = text.strip_prefix('#');
    text.contains(['"', ',', ';']) || after_hash.is_some_and(|rest| !rest.starts_with([' ', '#']))
}
