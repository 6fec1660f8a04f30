//! The file readers of `bp`. An input is a line with the kind of file and any of the input flags,
//! and then the file or a description of it.
#![no_main]

mod described;
mod lists;
mod recording;

use std::io::Write;

use anyhow::Result;
use bp_fuzz::Choices;
use bp_fuzz::tally::{self, reached};
use bp_io::InputOptions;
use clap::Parser;
use libfuzzer_sys::{Corpus, fuzzer_mutate};
use peak_alloc::PeakAlloc;
use tempfile::NamedTempFile;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// What the first line can name. Each has a folder of seeds.
const KINDS: [&str; 9] = [
    "recording",
    "stamps",
    "workbook",
    "wav",
    "wav-format",
    "index",
    "pairs",
    "intervals",
    "waveform",
];

/// The heap that a reader may use: its buffers, and so much for each byte of the file. A row of two
/// bytes becomes a line, a row, a record and a sample, in vectors that double.
const HEAP_BYTES: usize = 128 << 10;
const HEAP_PER_BYTE: usize = 128;
/// A sheet's last row is its millionth line, in a text that doubles.
const HEAP_FOR_A_WORKBOOK: usize = 4 << 20;
/// A message quotes a few short pieces of the input, and lists at most 20 columns.
const LONGEST_MESSAGE: usize = 16 << 10;
const MUTATIONS_PER_FIRST_LINE: u32 = 8;

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    input: InputOptions,
}

// Refused files are checked too, but not built on: their offspring hardly ever get past the header.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    tally::begin_run();
    match read(bytes) {
        Some(true) => Corpus::Keep,
        _ => Corpus::Reject,
    }
});

// Most changes to the first line only make it invalid, so it is mostly spared.
libfuzzer_sys::fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        let spared = first_line(&bytes[..size])
            .filter(|&length| length < max_size && !seed.is_multiple_of(MUTATIONS_PER_FIRST_LINE))
            .unwrap_or(0);
        spared + fuzzer_mutate(&mut bytes[spared..], size - spared, max_size - spared)
    }
);

/// The length of the first line with its ending.
fn first_line(bytes: &[u8]) -> Option<usize> {
    Some(bytes.iter().position(|&byte| byte == b'\n')? + 1)
}

fn file_of(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().expect("cannot make a temporary file");
    file.write_all(bytes)
        .expect("cannot write a temporary file");
    file
}

/// The flags, with `sound_file` as the only other file that they may name.
fn options(flags: &str, sound_file: Option<&NamedTempFile>) -> Option<InputOptions> {
    let path = sound_file.map(NamedTempFile::path);
    let flag = path.map(|path| format!("--sound-file={}", path.display()));
    let parsed = Flags::try_parse_from(flags.split_whitespace().chain(flag.as_deref())).ok()?;
    (parsed.input.sound_file.as_deref() == path).then_some(parsed.input)
}

/// Whether the reader accepts the file; `None` if the first line is not understood.
fn read(bytes: &[u8]) -> Option<bool> {
    let (first, rest) = bytes.split_at(first_line(bytes)?);
    let (kind, flags) = str::from_utf8(first).ok()?.split_once([' ', '\n'])?;
    let kind = KINDS.into_iter().find(|known| *known == kind)?;
    let content = match kind {
        "stamps" => described::stamps(&mut Choices::new(rest)),
        "wav-format" => described::wav(&mut Choices::new(rest)),
        "workbook" => described::workbook(rest),
        _ => rest.to_vec(),
    };
    let (file, size) = (file_of(&content), content.len());
    let path = file.path();
    let list = match kind {
        "index" => lists::index,
        "pairs" => lists::pairs,
        "intervals" => lists::intervals,
        "waveform" => lists::waveform,
        "wav" | "wav-format" => {
            let (options, cuff) = (options(flags, Some(&file))?, recording::BESIDE_A_WAV);
            let cuff_file = file_of(cuff.as_bytes());
            let read =
                |notes: &mut _| recording::read(cuff_file.path(), cuff.len(), &options, notes);
            return Some(judge(kind, size, read));
        }
        _ => {
            let options = options(flags, None)?;
            let read = |notes: &mut _| recording::read(path, size, &options, notes);
            return Some(judge(kind, size, read));
        }
    };
    Some(judge(kind, size, |notes| list(path, size, notes)))
}

/// What holds for every reader of a file of `size` bytes: its memory is bounded, and what it says
/// is short and cannot drive a terminal. Says whether it accepted the file.
fn judge(
    kind: &'static str,
    size: usize,
    read: impl FnOnce(&mut Vec<String>) -> Result<()>,
) -> bool {
    let mut messages = Vec::new();
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let result = read(&mut messages);
    let used = HEAP.peak_usage() - before;
    let for_a_workbook = usize::from(kind == "workbook") * HEAP_FOR_A_WORKBOOK;
    assert!(
        used <= HEAP_BYTES + for_a_workbook + HEAP_PER_BYTE * size,
        "{used} bytes of heap for {size}"
    );

    let accepted = result.is_ok();
    reached(if accepted { "accepted" } else { "refused" }, kind);
    messages.extend(result.err().map(|error| format!("{error:#}")));
    for message in messages {
        assert!(
            (1..=LONGEST_MESSAGE).contains(&message.len()),
            "{message:?}"
        );
        assert!(
            !message.contains(|c: char| c.is_control() && c != '\n'),
            "{message:?}"
        );
    }
    accepted
}
