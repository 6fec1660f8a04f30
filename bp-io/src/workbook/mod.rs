//! An `.xlsx` workbook to the text of one sheet, with a line for each row and tabs between cells.

mod archive;
mod cell;
mod grid;

use std::io::{Cursor, Read};

use anyhow::{Context, Result, anyhow, bail};
use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::text::{listed, quoted};
use grid::Grid;

/// The most that a workbook may hold, packed, unpacked or as text, in bytes. A full sheet of a
/// million rows with time, pressure and sound unpacks to about 150 MiB.
const MOST_BYTES: usize = 256 << 20;
/// How every zip archive starts, and so every workbook.
const ZIP: &[u8] = b"PK\x03\x04";
/// How an `.xls` file starts, and an `.xlsx` file that has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Book = Xlsx<Cursor<Vec<u8>>>;

/// Which sheet to read, should the file be a workbook.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sheet<'a> {
    /// Its name, or its position from 1. Without one, only one sheet may hold anything.
    pub chosen: Option<&'a str>,
    /// The flag that chooses it, if the command has one.
    pub flag: Option<&'static str>,
}

/// The text of a workbook's sheet, or the bytes of any other file as they are.
pub fn as_text(mut bytes: impl Read + 'static, sheet: Sheet<'_>) -> Result<Box<dyn Read>> {
    let mut file = Vec::new();
    (bytes.by_ref().take(ZIP.len() as u64)).read_to_end(&mut file)?;
    match &file[..] {
        ZIP => {}
        COMPOUND_FILE => bail!(
            "this is a binary file, such as an .xls workbook or one with a password: save it as \
             .xlsx without a password, or as CSV"
        ),
        _ => return Ok(Box::new(Cursor::new(file).chain(bytes))),
    }
    bytes.take(MOST_BYTES as u64).read_to_end(&mut file)?;
    archive::check(&file)?;
    let mut book = Book::new(Cursor::new(file)).map_err(damaged)?;
    let name = sheet.name_in(&mut book)?;
    let text = Grid::read(&mut book, &name)?.text()?;
    Ok(Box::new(Cursor::new(text)))
}

impl Sheet<'_> {
    fn name_in(self, book: &mut Book) -> Result<String> {
        let sheets = book.sheets_metadata().to_vec();
        let names = || sheets.iter().map(|sheet| &sheet.name);
        if let Some(chosen) = self.chosen {
            let by_name = names().find(|name| name.to_lowercase() == chosen.to_lowercase());
            let by_position = || names().nth(chosen.parse::<usize>().ok()?.checked_sub(1)?);
            return by_name.or_else(by_position).cloned().with_context(|| {
                let names = listed(names().map(|name| quoted(name)));
                format!("there is no sheet {}, only {names}", quoted(chosen))
            });
        }
        let mut filled = Vec::new();
        for sheet in sheets {
            if sheet.typ == SheetType::WorkSheet && holds_anything(book, &sheet.name)? {
                filled.push(sheet.name);
            }
        }
        match &filled[..] {
            [] => bail!("the workbook is empty"),
            [only] => Ok(only.clone()),
            several => bail!(
                "the workbook has the sheets {}: {}",
                listed(several.iter().map(|name| quoted(name))),
                self.flag
                    .map_or("save one of them alone".to_owned(), |flag| {
                        format!("choose one with {flag} NAME")
                    })
            ),
        }
    }
}

fn holds_anything(book: &mut Book, sheet: &str) -> Result<bool> {
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.value != DataRef::Empty || cell.formula.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A library's complaint may repeat any part of the file, so it is quoted like input.
fn damaged(cause: impl ToString) -> anyhow::Error {
    anyhow!(
        "this binary file is a damaged workbook or zip archive ({}): save it again, as .xlsx or CSV",
        quoted(&cause.to_string())
    )
}

fn too_large() -> anyhow::Error {
    anyhow!(
        "the workbook unpacks to more than {} MiB: save the sheet as CSV",
        MOST_BYTES >> 20
    )
}
