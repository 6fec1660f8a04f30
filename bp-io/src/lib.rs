//! From a file to timed samples, streamed. Each layer knows only those before it.
//!
//! ```text
//! bytes -> text -> serial, labelled -> row, opening, header, table
//!
//! table -> blocks -> columns -> record (seconds, mmHg) -> clock -> samples <- wav
//! table -> study, or named (a waveform to replay)
//! ```
//!
//! What a layer does not understand it refuses, naming the cause and the flag that settles it.
//! What it assumes, it says in a note.
//!
//! [`Samples::open`] reads a file, and [`Samples::of_arrays`] reads what is already in memory:
//!
//! ```
//! use bp_io::{Arrays, InputOptions, Samples};
//!
//! let options = InputOptions::from_flags(["--rate", "100", "--unit", "kPa"])?;
//! let pressure = vec![16.0, 16.1, f64::NAN, 15.9];
//! let mut notes = Vec::new();
//! let mut samples = Samples::of_arrays(Arrays { pressure, ..Arrays::default() }, &options, &mut notes)?;
//!
//! let mut read = Vec::new();
//! while let Some(sample) = samples.read()? {
//!     read.push((sample.time_us, sample.mmhg.round()));
//! }
//! notes.extend(samples.into_notes());
//!
//! // The lost sample still took its 10 ms.
//! assert_eq!(read, [(0, 120.0), (10_000, 121.0), (30_000, 119.0)]);
//! assert!(notes[0].starts_with("skipped 1 lost sample, on line 3"));
//! # anyhow::Ok(())
//! ```

mod arrays;
mod binary;
mod blocks;
mod clock;
mod columns;
mod fields;
mod header;
mod heading;
mod labelled;
mod microphone;
mod named;
mod number;
mod opening;
mod options;
mod oscillation;
mod physiology;
mod record;
mod recording;
mod row;
mod samples;
mod serial;
mod settings;
mod stamp;
mod study;
mod table;
mod tally;
mod text;
mod units;
mod wav;
mod waveforms;
mod words;
mod workbook;

pub use arrays::Arrays;
pub use clock::Sample;
pub use microphone::Microphone;
pub use options::InputOptions;
pub use oscillation::Oscillation;
pub use physiology::{read_intervals, read_waveform};
pub use samples::Samples;
pub use study::{Entry, Pressures, Study, StudyOptions, read_index, read_pairs};
pub use text::name_of;
pub use wav::write_wav;
pub use waveforms::WaveformFolder;
