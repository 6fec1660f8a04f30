//! Studies and recordings in `.xlsx` workbooks, which the tests write as XML.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::run::{Run, analyze, assert_close, bp, bp_in};
use crate::signal::clean;

const STUDY: &str =
    "subject,ref_sys,ref_dia,sys,dia\na,120,80,122.5,79\na,118,78,,\nb,150,95,156,94\n";
const RELATIONSHIP: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// Style 1 shows a date with its time, and style 2 a duration.
const STYLES: &str =
    r#"<styleSheet><cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(1));
    for (name, content) in parts {
        zip.start_file(name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The parts of a workbook with these names and sheets. The styles are the first.
fn parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONSHIP}/{kind}" Target="{target}"/>"#)
    };
    let (mut listed, mut links) = (String::new(), String::new());
    let mut parts = vec![("xl/styles.xml".to_owned(), STYLES.to_owned())];
    for (at, (name, xml)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" r:id="r{at}"/>"#);
        links += &link(at, "worksheet", &format!("{at}.xml"));
        parts.push((
            format!("xl/{at}.xml"),
            format!("<worksheet>{xml}</worksheet>"),
        ));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    for (name, links) in [("_rels/.rels", root), ("xl/_rels/workbook.xml.rels", links)] {
        parts.push((
            name.to_owned(),
            format!("<Relationships>{links}</Relationships>"),
        ));
    }
    let listed = format!("<workbook><sheets>{listed}</sheets></workbook>");
    parts.push(("xl/workbook.xml".to_owned(), listed));
    parts
}

fn workbook(sheet: &str) -> Vec<u8> {
    zipped(&parts(&[("Data", sheet)]))
}

/// Lines of cells with commas between, from this column and row on. A cell that starts with a blank
/// is the rest of its XML element.
fn sheet(text: &str, first_column: char, first_row: usize) -> String {
    let mut xml = String::new();
    for (row, line) in (first_row..).zip(text.lines()) {
        for (column, cell) in (first_column..).zip(line.split(',')) {
            let rest = match cell {
                "" => continue,
                _ if cell.starts_with(' ') => cell.to_owned(),
                _ if cell.parse::<f64>().is_ok() => format!("><v>{cell}</v>"),
                _ => format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#),
            };
            xml += &format!(r#"<c r="{column}{row}"{rest}</c>"#);
        }
    }
    format!("<sheetData>{xml}</sheetData>")
}

fn at_a1(text: &str) -> String {
    sheet(text, 'A', 1)
}

fn pairs(flags: &str, file: impl AsRef<[u8]> + Send) -> Run {
    bp(&format!("validate --pairs - --json {flags}"), file)
}

#[test]
fn a_study_reads_as_its_csv_wherever_it_lies_and_whatever_is_beside_it() {
    let expected = pairs("", STUDY).json();
    let far_cell = r#"<c r="XFD1048576"><v>1</v></c></sheetData>"#;
    let merged = r#"<mergeCells><mergeCell ref="A2:A3"/></mergeCells>"#;
    let awkward = "#4 &#44;;&#9;&quot;x&#10;y";
    for xml in [
        at_a1(STUDY),
        sheet(STUDY, 'C', 500),
        at_a1(STUDY).replace("</sheetData>", far_cell),
        at_a1(&STUDY.replace("\na,118", "\n,118")) + merged,
        at_a1(&STUDY.replace("\na,", &format!("\n{awkward},"))),
        at_a1(&STUDY.replace(",79\n", &format!(",79,,{awkward}\n"))),
        at_a1(&STUDY.replace("122.5", " ><f>245/2</f><v>122.5</v>")),
        at_a1(&STUDY.replace("122.5", "122&#44;5")),
        at_a1(&STUDY.replace("78,,", r#"78, t="str"><f>""</f><v></v>,"#)),
    ] {
        assert_eq!(pairs("", workbook(&xml)).json(), expected, "{xml}");
    }
    // A position counts from column A.
    let moved = workbook(&sheet(STUDY, 'C', 5));
    assert_eq!(
        pairs("--ref-sys-column 4 --sys-column 6", moved).json(),
        expected
    );
}

#[test]
fn a_cell_without_a_number_is_refused_by_its_row() {
    for (cell, cause) in [
        (r#" t="e"><v>#DIV/0!</v>"#, "#DIV/0!"),
        (" ><f>B1+1</f><v/>", "uncalculated"),
        (r#" s="1"><v>156</v>"#, "1900-06-04"),
        (r#" t="b"><v>1</v>"#, "true"),
    ] {
        let xml = sheet(&STUDY.replace("156", cell), 'B', 10);
        pairs("", workbook(&xml)).assert_bad_input(&["line 13", cause]);
    }
}

#[test]
fn one_of_several_sheets_must_be_chosen() {
    let (study, remark, empty) = (at_a1(STUDY), at_a1("Read me"), at_a1(""));
    let expected = pairs("", STUDY).json();
    let lone = zipped(&parts(&[("Blank", &empty), ("Data", &study)]));
    assert_eq!(pairs("", lone).json(), expected);

    let several = zipped(&parts(&[("Data", &study), ("Notes", &remark)]));
    pairs("", &several).assert_bad_input(&["\"Data\", \"Notes\"", "--sheet"]);
    analyze("", &several).assert_bad_input(&["--sheet"]);
    pairs("--sheet 3", &several).assert_bad_input(&["no sheet \"3\"", "\"Notes\""]);
    for flag in ["--sheet data", "--sheet 1"] {
        assert_eq!(pairs(flag, &several).json(), expected);
    }
    pairs("", workbook(&empty)).assert_bad_input(&["empty"]);
}

#[test]
fn an_index_and_its_recordings_each_have_their_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let (index, recording) = (at_a1("file,ID,SBP,DBP\na.dat,a,120,80"), at_a1(&clean()));
    let both = zipped(&parts(&[("Index", &index), ("Cuff", &recording)]));
    std::fs::write(folder.path().join("a.dat"), both).unwrap();
    bp_in(&folder, "validate a.dat").assert_bad_input(&["--index-sheet"]);
    let run = bp_in(
        &folder,
        "validate a.dat --json --index-sheet index --sheet cuff",
    );
    assert_eq!(run.json()["systolic"]["n"], json!(1));
}

#[test]
fn a_recording_may_be_timed_by_seconds_dates_or_durations() {
    let text = clean();
    let expected = analyze("", &text).reading();
    // Both clocks pass midnight ten seconds in.
    let timed = |style: u8, midnight: f64| {
        let row = |line: &str| {
            let (seconds, rest) = line.split_once(',').unwrap();
            let days = midnight + (seconds.parse::<f64>().unwrap() - 10.0) / 86_400.0;
            format!(" s=\"{style}\"><v>{days:.10}</v>,{rest}\n")
        };
        "Time,Pressure\n".to_owned() + &text.lines().skip(1).map(row).collect::<String>()
    };
    for table in [
        text.clone(),
        timed(1, 45_000.0),
        timed(1, 1.0),
        timed(2, 1.0),
    ] {
        let run = analyze("", workbook(&sheet(&table, 'B', 3)));
        assert_close(run.reading(), expected, 0.0);
    }
}

#[test]
fn a_workbook_that_would_fill_the_memory_is_refused() {
    // The styles' unpacked size, which the directory at the archive's end states.
    let claiming = |size: u32| {
        let mut file = workbook(&at_a1(STUDY));
        let entry = file.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
        file[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        file
    };
    pairs("", claiming(300 << 20)).assert_bad_input(&["256 MiB"]);
    pairs("", claiming(10)).assert_bad_input(&["damaged"]);

    let styled = |styles: String| {
        let mut parts = parts(&[("Data", &at_a1(STUDY))]);
        parts[0].1 = format!("<styleSheet>{styles}</styleSheet>");
        pairs("", zipped(&parts))
    };
    styled("<sheet/>".repeat(2000)).assert_bad_input(&["more than 1024"]);
    let format = format!(
        r#"<numFmt numFmtId="200" formatCode="{}"/>"#,
        "[".repeat(300)
    );
    styled(format!(
        r#"<numFmts>{format}</numFmts><cellXfs><xf numFmtId="200"/></cellXfs>"#
    ))
    .assert_bad_input(&["too long"]);
}

#[test]
fn other_binary_files_are_named() {
    let ods = zipped(&[("content.xml".to_owned(), String::new())]);
    pairs("", ods).assert_bad_input(&[".ods", "save it as .xlsx or CSV"]);
    pairs("", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1").assert_bad_input(&[".xls ", "password"]);
    let whole = workbook(&at_a1(STUDY));
    pairs("", &whole[..whole.len() / 2]).assert_bad_input(&["damaged"]);
}
