//! Files that changes to bytes hardly ever make, from a description in a few bytes.

use std::fmt::Write;
use std::io::{Cursor, Write as _};

use bp_fuzz::Choices;
use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

/// Past the 2048 samples from which the microphone is learnt, and several windows of the rate.
const MOST_ROWS: usize = 2500;
const MOST_WAV_BYTES: usize = 16 << 10;
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// What follows the format's number in an extensible header's GUID.
const GUID_TAIL: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

/// A long recording whose clock has any origin, changes its step, is rounded, and wraps.
pub fn stamps(choices: &mut Choices) -> Vec<u8> {
    let (unit, per_second) =
        choices.pick(&[("s", 1.0), ("ms", 1e3), ("ns", 1e9), ("min", 1.0 / 60.0)]);
    let period = choices
        .rarely()
        .then(|| 2f64.powi(choices.index(33) as i32));
    let mut time_s = f64::from(choices.wild(0.0, -2e9, 2e9));
    let (mut text, mut rows) = (format!("time_{unit},cuff_mmhg,sound\n"), 0);
    while rows < MOST_ROWS && (rows == 0 || !choices.is_spent()) {
        let count = choices.near(20.0, 1.0, MOST_ROWS as f32) as usize;
        let step_s = f64::from(choices.wild(0.01, 0.0, 5.0));
        let tick_s = choices.pick(&[None, None, Some(1e-7), Some(1e-3), Some(0.1), Some(1.0)]);
        let mmhg = choices.wild(100.0, -2000.0, 2000.0);
        let sound = choices.wild(0.0, -4e4, 4e4).round() / choices.pick(&[1.0, 32_768.0]);
        for _ in 0..count.min(MOST_ROWS - rows) {
            let stamp = per_second * tick_s.map_or(time_s, |tick| (time_s / tick).floor() * tick);
            let stamp = period.map_or(stamp, |period| stamp.round().rem_euclid(period));
            writeln!(text, "{stamp:e},{mmhg:e},{sound}").expect("a string takes anything");
            (time_s, rows) = (time_s + step_s, rows + 1);
        }
    }
    text.into_bytes()
}

/// A WAV file of any format whose header agrees with itself, though rarely not with its length.
pub fn wav(choices: &mut Choices) -> Vec<u8> {
    let (format, width) = choices.pick(&[
        (PCM, 2),
        (PCM, 1),
        (PCM, 3),
        (PCM, 4),
        (FLOAT, 4),
        (FLOAT, 8),
    ]);
    let extensible: bool = choices.any();
    let channels: u16 = if choices.rarely() { choices.any() } else { 1 };
    let rate = choices.wild(1000.0, 20.0, 384_000.0) as u32;
    let bits: u16 = if choices.rarely() {
        choices.any::<u8>().into()
    } else {
        8 * width
    };
    let frame = channels.wrapping_mul(width);
    let frames = choices.near(100.0, 0.0, MOST_WAV_BYTES as f32) as u32;
    let claimed = if choices.rarely() {
        choices.any()
    } else {
        frames
    }
    .wrapping_mul(frame.into());
    let pattern: [u8; 24] = choices.any();

    let mut header = [if extensible { EXTENSIBLE } else { format }, channels]
        .map(u16::to_le_bytes)
        .concat();
    header.extend(
        [rate, rate.wrapping_mul(frame.into())]
            .map(u32::to_le_bytes)
            .concat(),
    );
    header.extend(frame.to_le_bytes());
    if extensible {
        // The container's bits, the extension's length, the valid bits, the speakers and the GUID.
        header.extend(
            [8 * width, 22, bits, 0, 0, format]
                .map(u16::to_le_bytes)
                .concat(),
        );
        header.extend(GUID_TAIL);
    } else {
        header.extend(bits.to_le_bytes());
    }
    let data = pattern.into_iter().cycle();
    let data: Vec<_> = data
        .take(MOST_WAV_BYTES.min(frames as usize * usize::from(frame)))
        .collect();
    let chunk =
        |name: &[u8], length: u32, body: &[u8]| [name, &length.to_le_bytes(), body].concat();
    let chunks = [
        b"WAVE",
        &chunk(b"fmt ", header.len() as u32, &header)[..],
        &chunk(b"data", claimed, &data),
    ]
    .concat();
    chunk(b"RIFF", chunks.len() as u32, &chunks)
}

/// A workbook around the XML of its one sheet. A change to a zipped file only fails its checksum.
/// Style 1 shows a date, style 2 a duration, and the shared strings are the columns' names.
pub fn workbook(sheet: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r" Target="{target}"
            Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"/>
            </Relationships>"#
        )
    };
    let (root, links) = (
        link("officeDocument", "xl/workbook.xml"),
        link("worksheet", "1.xml"),
    );
    let book = br#"<workbook><sheets><sheet name="Data" r:id="r"/></sheets></workbook>"#;
    let styles = br#"<styleSheet><cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
    let strings = b"<sst><si><t>time</t></si><si><t>cuff_mmhg</t></si></sst>";
    let parts: [(&str, &[u8]); 6] = [
        ("_rels/.rels", root.as_bytes()),
        ("xl/_rels/workbook.xml.rels", links.as_bytes()),
        ("xl/workbook.xml", book),
        ("xl/styles.xml", styles),
        ("xl/sharedStrings.xml", strings),
        ("xl/1.xml", sheet),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name, stored).expect("cannot add a part");
        zip.write_all(content).expect("cannot write a part");
    }
    zip.finish().expect("cannot end the archive").into_inner()
}
