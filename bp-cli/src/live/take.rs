//! Runs a source's samples through the analysis, and puts each stage on the desk as it grows.

use std::sync::Arc;

use anyhow::Result;
use bp_core::sweep::Point;
use bp_io::{Microphone, Oscillation, Sample};

use super::desk::{Desk, Outcome};
use crate::analysis::{Analyst, Curve, Measurement, Method, Source, verdict};
use crate::history::Recording;
use crate::output::reading::rate;
use crate::output::whole;

/// The desk is brought up to date once in this many microseconds of samples. The sound's plot has
/// one point for each, which is short beside a Korotkoff sound's tenth of a second.
const REFRESH_US: u64 = 20_000;
/// Faster sound is averaged down to at most this rate for the page to play. Korotkoff sounds lie
/// under 500 Hz.
const FASTEST_AUDIO_HZ: f32 = 2_000.0;

/// Whether the analysis's readings are put on the desk.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Readings {
    Shown,
    /// A monitor may withhold a reading for causes that its samples do not show.
    Withheld,
}

/// Reads `source` to its end, and gives its cycles. If it fails, what came before is still shown and kept.
pub fn run(
    source: impl Source,
    method: &Method,
    readings: Readings,
    desk: &Desk,
) -> Result<Vec<Measurement>> {
    let analyst = Analyst::for_source(method, &source);
    let sound = source.microphone().map(Sound::new);
    desk.lock().take.audio_hz = sound.as_ref().map_or(0.0, Sound::audio_hz);
    let mut take = Take {
        source,
        analyst,
        sound,
        desk,
        readings,
        shown_s: -1.0,
        refreshed_us: 0,
        ended: None,
    };

    let recording = Recording::read(&mut take, Vec::new());
    // A take that is too long to keep goes on all the same.
    while take.next().is_some() {}

    let Take {
        source,
        analyst,
        ended,
        ..
    } = take;
    let analysis = analyst.finish(|ended| show_curve(desk, &Curve::of(&ended.sweep)));
    show_results(desk, readings, &analysis.measurements);
    let has_samples = analysis.highest_mmhg.is_finite();
    let mut state = desk.lock();
    let take = &mut state.take;
    if readings == Readings::Shown && has_samples && analysis.measurements.is_empty() {
        let detail = analysis.causes_of_no_reading().join("; ");
        take.results.push(Outcome {
            headline: "No reading".to_owned(),
            verdict: Some("rejected"),
            detail,
        });
    }
    take.notes
        .extend(analysis.notes.into_iter().chain(source.into_notes()));
    match recording {
        Ok(recording) => take.recording = has_samples.then(|| Arc::new(recording)),
        Err(error) => take
            .notes
            .push(format!("the samples were not kept: {error:#}")),
    }
    ended.unwrap_or(Ok(())).map(|()| analysis.measurements)
}

struct Take<'a, S> {
    source: S,
    analyst: Analyst<'a>,
    sound: Option<Sound>,
    desk: &'a Desk,
    readings: Readings,
    /// The time of the last point on the desk, and of the sample that put it there.
    shown_s: f64,
    refreshed_us: u64,
    /// How the source ended, once it has.
    ended: Option<Result<()>>,
}

impl<S: Source> Take<'_, S> {
    /// The next sample, once it has been analysed; `None` from the end or the first error on.
    fn next(&mut self) -> Option<Sample> {
        if self.ended.is_some() {
            return None;
        }
        match self.advance() {
            Ok(Some(sample)) => return Some(sample),
            other => self.ended = Some(other.map(drop)),
        }
        None
    }

    fn advance(&mut self) -> Result<Option<Sample>> {
        let Some(sample) = self.source.read()? else {
            return Ok(None);
        };
        let (desk, counts) = (self.desk, self.source.sounds());
        self.analyst.push(sample, counts, |ended| {
            show_curve(desk, &Curve::of(&ended.sweep))
        })?;
        if let Some(sound) = &mut self.sound {
            sound.add(&sample, counts)?;
        }
        if sample.time_us >= self.refreshed_us + REFRESH_US {
            self.refreshed_us = sample.time_us;
            self.refresh(&sample);
        }
        Ok(Some(sample))
    }

    fn refresh(&mut self, sample: &Sample) {
        if let Some(curve) = self.analyst.growing_curve() {
            show_curve(self.desk, &curve);
        }
        show_results(
            self.desk,
            self.readings,
            &self.analyst.analysis.measurements,
        );
        let mut state = self.desk.lock();
        state.show_pressure(sample.mmhg as f32);
        for (time_s, at) in self.analyst.signals_after(self.shown_s) {
            let point = [
                time_s as f32,
                at.cuff.to_mmhg().0,
                at.oscillation.to_mmhg().0,
            ];
            state.take.points.extend([point]);
            self.shown_s = time_s;
        }
        if let Some(sound) = &mut self.sound {
            let (volume, audio) = sound.take();
            state
                .take
                .volumes
                .extend([[sample.time_us as f32 / 1e6, volume]]);
            state.take.audio.extend(audio);
        }
    }
}

/// So that the samples can be kept as they pass.
impl<S: Source> Source for &mut Take<'_, S> {
    fn microphone(&self) -> Option<Microphone> {
        self.source.microphone()
    }

    fn oscillation(&self) -> Option<Oscillation> {
        self.source.oscillation()
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        Ok(self.next())
    }

    fn sounds(&self) -> &[i16] {
        self.source.sounds()
    }
}

/// The microphone's counts since the last refresh.
struct Sound {
    microphone: Microphone,
    counts: Vec<i16>,
    /// How many counts make one sample of audio.
    averaged: usize,
}

impl Sound {
    fn new(microphone: Microphone) -> Self {
        let averaged = (microphone.rate_hz() / FASTEST_AUDIO_HZ).ceil() as usize;
        Self {
            microphone,
            counts: Vec::new(),
            averaged,
        }
    }

    fn audio_hz(&self) -> f32 {
        self.microphone.rate_hz() / self.averaged as f32
    }

    /// The counts are a sound file's, or else in the sample.
    fn add(&mut self, sample: &Sample, counts: &[i16]) -> Result<()> {
        self.counts.extend(counts);
        if let Some(value) = sample.sound {
            self.counts.push(self.microphone.count(value, sample.line)?);
        }
        Ok(())
    }

    /// Half their range in percent of full scale, and the audio.
    fn take(&mut self) -> (f32, Vec<i16>) {
        let whole_runs = self.counts.len() - self.counts.len() % self.averaged;
        let counts: Vec<f32> = self.counts.drain(..whole_runs).map(f32::from).collect();
        let ends =
            [f32::min, f32::max].map(|end| counts.iter().copied().reduce(end).unwrap_or(0.0));
        let mean = |run: &[f32]| (run.iter().sum::<f32>() / run.len() as f32) as i16;
        let volume = 100.0 * (ends[1] - ends[0]) / f32::from(u16::MAX);
        (volume, counts.chunks(self.averaged).map(mean).collect())
    }
}

fn show_curve(desk: &Desk, curve: &Curve) {
    let pairs = |points: &[Point]| {
        points
            .iter()
            .map(|at| [at.pressure().0, at.height().0])
            .collect()
    };
    let take = &mut desk.lock().take;
    (take.beats, take.envelope) = (pairs(&curve.beats), pairs(&curve.envelope));
}

/// Adds the cycles that the desk does not have yet.
fn show_results(desk: &Desk, readings: Readings, cycles: &[Measurement]) {
    let take = &mut desk.lock().take;
    let new = &cycles[std::mem::replace(&mut take.cycles, cycles.len())..];
    if readings == Readings::Shown {
        take.results.extend(new.iter().flat_map(outcomes));
    }
}

/// One for each estimator.
pub fn outcomes(cycle: &Measurement) -> impl Iterator<Item = Outcome> {
    cycle.results.iter().map(|(estimator, result)| {
        let (verdict, reasons) = verdict(result);
        let pulse = rate(cycle.pulse);
        let reasons = reasons.iter().map(|reason| reason.message());
        let remarks = [estimator, &*pulse]
            .into_iter()
            .chain(reasons)
            .chain(cycle.remarks().map(|one| one as &str));
        Outcome {
            headline: result.map_or("No reading".to_owned(), |one| {
                format!("{}/{} mmHg", whole(one.systolic.0), whole(one.diastolic.0))
            }),
            verdict: Some(verdict.name()),
            detail: remarks.collect::<Vec<_>>().join("; "),
        }
    })
}
