//! The `bp` command as a user runs it, on synthetic recordings that the tests write.

mod analyze;
mod bad_input;
mod calibrate;
mod compare;
mod completions;
mod cycles;
mod estimators;
mod fhir;
mod formats;
mod grade;
mod hardware;
mod held;
mod history;
mod loggers;
mod measure;
mod released;
mod report;
mod rounding;
mod run;
mod sensor;
#[cfg(unix)]
mod serial;
mod signal;
mod simulate;
mod sound;
mod sound_file;
mod study_sheets;
mod two_channels;
mod validate;
mod waveforms;
mod workbooks;
