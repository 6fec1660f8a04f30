//! Builds an analysis, a sample at a time.

use anyhow::Result;
use bp_core::front_end::{LONGEST_GAP_US, REPORTED_GAP_US, Signals};
use bp_core::sweep::Zero;
use bp_io::{Microphone, Sample};

use super::curve::Curve;
use super::measurement::Measurement;
use super::method::{Detail, Method};
use super::recording::{Analysis, Gap};
use super::second::SecondChannel;
use super::sensor;
use super::source::Source;
use super::stretch::{Ended, Stretch, seconds};

pub struct Analyst<'a> {
    method: &'a Method,
    stretch: Stretch,
    pub analysis: Analysis,
}

impl<'a> Analyst<'a> {
    pub fn new(method: &'a Method, microphone: Option<Microphone>) -> Self {
        Self {
            method,
            stretch: Stretch::new(microphone, method.detail >= Detail::Signals),
            analysis: Analysis {
                measurements: Vec::new(),
                gaps: Vec::new(),
                lowest_mmhg: f64::INFINITY,
                highest_mmhg: f64::NEG_INFINITY,
                notes: Vec::new(),
                noted_zero: Zero::Unchanged,
                sensor_fault: None,
            },
        }
    }

    /// For the samples of `source`, with whatever microphone and oscillation channel it has.
    pub fn for_source(method: &'a Method, source: &impl Source) -> Self {
        let mut analyst = Self::new(method, source.microphone());
        let second = |known| SecondChannel::new(known, method.limits);
        analyst.stretch.second = source.oscillation().map(second);
        analyst
    }

    /// Takes a sample, after a sound file's `counts` since the one before. `watch` sees each cycle
    /// that ends with it.
    pub fn push(
        &mut self,
        sample: Sample,
        counts: &[i16],
        mut watch: impl FnMut(&Ended<'_>),
    ) -> Result<()> {
        let analysis = &mut self.analysis;
        analysis.lowest_mmhg = analysis.lowest_mmhg.min(sample.mmhg);
        analysis.highest_mmhg = analysis.highest_mmhg.max(sample.mmhg);
        if sample.elapsed_us >= u64::from(REPORTED_GAP_US) {
            analysis.gaps.push(Gap {
                line: sample.line,
                start_s: seconds(sample.time_us - sample.elapsed_us),
                end_s: seconds(sample.time_us),
            });
        }
        if sample.elapsed_us > u64::from(LONGEST_GAP_US) {
            keep(analysis, self.stretch.finish(), self.method, &mut watch);
            self.stretch = self.stretch.next(sample.time_us);
        }
        keep(
            analysis,
            self.stretch.push(sample, counts)?,
            self.method,
            watch,
        );
        Ok(())
    }

    /// The signals later than `time_s`, each with its time, if the method keeps them.
    pub fn signals_after(&self, time_s: f64) -> Vec<(f64, Signals)> {
        self.stretch.signals_after(time_s)
    }

    /// The beats so far, while a cycle is going on.
    pub fn growing_curve(&mut self) -> Option<Curve> {
        self.stretch.growing_curve()
    }

    /// Ends the recording. `watch` sees a cycle that was still going on.
    pub fn finish(mut self, watch: impl FnMut(&Ended<'_>)) -> Analysis {
        keep(
            &mut self.analysis,
            self.stretch.finish(),
            self.method,
            watch,
        );
        self.analysis.sensor_fault = self.stretch.sensor_fault();
        self.analysis
    }
}

fn keep(
    analysis: &mut Analysis,
    ended: Option<Ended<'_>>,
    method: &Method,
    mut watch: impl FnMut(&Ended<'_>),
) {
    if let Some(ended) = &ended {
        watch(ended);
        analysis.measurements.push(Measurement::new(ended, method));
        let (number, zero) = (analysis.measurements.len(), ended.sweep.zero());
        if let Some(note) = sensor::note(number, zero, analysis.noted_zero) {
            analysis.notes.push(note);
            analysis.noted_zero = zero;
        }
    }
}
