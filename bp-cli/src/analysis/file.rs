//! The analysis of a file, or of standard input.

use std::cell::Cell;
use std::path::Path;

use anyhow::{Context, Result};
use bp_io::{InputOptions, Samples, name_of};

use super::analyst::Analyst;
use super::method::Method;
use super::recording::Analysis;
use super::source::Source;
use super::stretch::Ended;

impl Analysis {
    /// Analyses the recording at `path`, and shows each cycle to `watch`.
    pub fn of(
        path: &Path,
        input: &InputOptions,
        method: &Method,
        watch: impl FnMut(&Ended<'_>),
    ) -> Result<Self> {
        read(path, input, method, watch, |_| Ok(())).with_context(|| name_of(path))
    }

    /// Analyses the recording at `path`, and shows the analysis so far to `progress` as each cycle ends.
    pub fn live(
        path: &Path,
        input: &InputOptions,
        method: &Method,
        progress: impl FnMut(&Self) -> Result<()>,
    ) -> Result<Self> {
        read(path, input, method, |_| {}, progress).with_context(|| name_of(path))
    }

    /// Analyses `samples`, whose opening gave the `notes`.
    pub fn of_samples(
        mut samples: impl Source,
        notes: Vec<String>,
        method: &Method,
        mut watch: impl FnMut(&Ended<'_>),
        mut progress: impl FnMut(&Self) -> Result<()>,
    ) -> Result<Self> {
        let mut analyst = Analyst::for_source(method, &samples);
        analyst.analysis.notes = notes;
        let mut guessed = samples.oscillation().and_then(|known| known.guessed);
        // A column that only its name suggested is mentioned when it is first used.
        let note = Cell::new(None);
        let mut watch = |ended: &Ended<'_>| {
            if let Some(label) = guessed.take_if(|_| ended.two_channels) {
                note.set(Some(format!(
                "taking the pulses from {label} (see --oscillation-column, which also takes `none`)"
            )));
            }
            watch(ended);
        };
        while let Some(sample) = samples.read()? {
            let cycles = analyst.analysis.measurements.len();
            analyst.push(sample, samples.sounds(), &mut watch)?;
            if analyst.analysis.measurements.len() > cycles {
                analyst.analysis.notes.extend(note.take());
                progress(&analyst.analysis)?;
            }
        }
        let mut analysis = analyst.finish(watch);
        analysis.notes.extend(note.take());
        analysis.notes.extend(samples.into_notes());
        Ok(analysis)
    }
}

fn read(
    path: &Path,
    input: &InputOptions,
    method: &Method,
    watch: impl FnMut(&Ended<'_>),
    progress: impl FnMut(&Analysis) -> Result<()>,
) -> Result<Analysis> {
    let mut notes = Vec::new();
    let samples = Samples::open(path, input, method.listens(), &mut notes)?;
    Analysis::of_samples(samples, notes, method, watch, progress)
}
