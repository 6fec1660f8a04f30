//! Checks a zip archive before `calamine` opens it, since that sets no limit on its memory.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use anyhow::{Result, bail, ensure};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{MOST_BYTES, damaged, too_large};

/// The XML elements that `calamine` keeps in memory, and the most that a workbook may have of each.
/// Excel itself stops at 65,490 formats for cells and as many for named styles.
const KEPT: [(&str, usize); 10] = [
    ("sheet", 1 << 10),
    ("si", 1 << 22),
    ("xf", 1 << 17),
    ("font", 1 << 17),
    ("fill", 1 << 17),
    ("border", 1 << 17),
    ("numFmt", 1 << 17),
    ("mergeCell", 1 << 17),
    ("definedName", 1 << 17),
    ("Relationship", 1 << 17),
];
/// The elements whose text it copies for every format or sheet that refers to them, and the longest
/// that each may be, in bytes. Excel allows 31 characters for a font and 2,083 for a link.
const COPIED: [(&str, usize); 3] = [
    ("name", 256),
    ("numFmt", 1 << 10),
    ("Relationship", 1 << 14),
];
/// It counts the brackets of a number format in one byte. Each is a `[` or an entity.
const MOST_BRACKETS: usize = u8::MAX as usize;

/// Refuses an archive that is no `.xlsx` workbook, or is too large to open.
pub fn check(file: &[u8]) -> Result<()> {
    ensure!(file.len() <= MOST_BYTES, too_large());
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let (mut declared, mut is_workbook) = (0_u64, false);
    for at in 0..archive.len() {
        let part = archive.by_index_raw(at).map_err(damaged)?;
        declared = declared.saturating_add(part.size());
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.contains("workbook") && name.ends_with(".xml");
    }
    if !is_workbook {
        bail!(
            "this binary file is a zip archive but no .xlsx workbook: unpack it, or if it is an \
             .ods, .xlsb or Numbers spreadsheet, save it as .xlsx or CSV"
        );
    }
    ensure!(declared <= MOST_BYTES as u64, too_large());

    let mut counts = [0; KEPT.len()];
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(damaged)?;
        // The header's size may be false, so the part is unpacked, to one byte past that size.
        let allowed = part.size() + 1;
        let mut unpacked = BufReader::new(part.take(allowed));
        check_elements(&mut unpacked, &mut counts)?;
        io::copy(&mut unpacked, &mut io::sink()).map_err(damaged)?;
        ensure!(
            unpacked.get_ref().limit() > 0,
            damaged("a part unpacks to more than its header says")
        );
    }
    Ok(())
}

/// Stops where the part is not XML. It is then a picture, or `calamine` will stop there too.
fn check_elements(part: impl BufRead, counts: &mut [usize; KEPT.len()]) -> Result<()> {
    let mut xml = quick_xml::Reader::from_reader(part);
    xml.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => check_element(&element, counts)?,
            Err(quick_xml::Error::Io(error)) => return Err(damaged(error)),
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
}

fn check_element(element: &BytesStart<'_>, counts: &mut [usize; KEPT.len()]) -> Result<()> {
    let name = element.local_name();
    let (name, attributes) = (name.as_ref(), element.attributes_raw());
    if let Some(at) = KEPT.iter().position(|kept| kept.0 == name) {
        counts[at] += 1;
        let most = KEPT[at].1;
        ensure!(
            counts[at] <= most,
            "the workbook has more than {most} <{name}> elements: save the sheet as CSV"
        );
    }
    if let Some(&(_, longest)) = COPIED.iter().find(|copied| copied.0 == name) {
        let brackets = || attributes.matches(['[', '&']).count();
        ensure!(
            attributes.len() <= longest && (name != "numFmt" || brackets() <= MOST_BRACKETS),
            damaged(format!("a <{name}> element is too long"))
        );
    }
    Ok(())
}
