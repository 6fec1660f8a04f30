//! From a file to timed samples, streamed. Each layer knows only those before it.
//!
//! ```text
//! bytes -> text -> serial -> row, opening, table -> columns (seconds, mmHg) -> clock -> samples <- wav
//!                                                -> named (a study, or a waveform to replay)
//! ```
//!
//! What a layer does not understand it refuses, naming the cause and the flag that settles it.
//! What it assumes, it says in a note.

mod clock;
mod columns;
mod heading;
mod microphone;
mod named;
mod number;
mod opening;
mod options;
mod oscillation;
mod physiology;
mod row;
mod samples;
mod serial;
mod stamp;
mod study;
mod table;
mod text;
mod units;
mod wav;
mod waveforms;
mod words;
mod workbook;

pub use clock::Sample;
pub use microphone::Microphone;
pub use options::InputOptions;
pub use oscillation::Oscillation;
pub use physiology::{read_intervals, read_waveform};
pub use samples::Samples;
pub use study::{read_index, read_pairs};
pub use text::name_of;
pub use wav::write_wav;
pub use waveforms::WaveformFolder;
