//! The core's front end, on a part of a recording with no gap too long to bridge.

use anyhow::{Context, Result};
use bp_core::estimators::Robust;
use bp_core::front_end::{Analyzer, Config, Cycle, Signals};
use bp_core::held::Holds;
use bp_core::pulse_wave::{PulseRecorder, PulseWave};
use bp_core::{FixedMmHg, Limits, Listener, MmHg, Reason, Sweep, assess};
use bp_io::{Microphone, Sample};

use super::curve::Curve;
use super::history::History;
use super::second::SecondChannel;
use super::sensor::{FAULTS, correction};

/// A cycle that has just ended.
pub struct Ended<'a> {
    pub cycle: Cycle,
    pub sweep: Sweep<'a>,
    /// The same sweep as a monitor without a microphone has it.
    pub without_sound: Sweep<'a>,
    /// Empty unless they are kept.
    pub signals: Vec<Signals>,
    /// The time in the recording from which the cycle's and the signals' times count.
    pub origin_us: u64,
    /// Whether the beats are an oscillation channel's.
    pub two_channels: bool,
    /// What the cuff showed while it was held, if it was.
    pub holds: Option<Holds>,
    pub pulse_wave: Option<PulseWave>,
}

impl Ended<'_> {
    /// Seconds since the recording's first sample, at one of the front end's times.
    pub fn seconds(&self, time_ms: u64) -> f64 {
        seconds(self.origin_us + time_ms * 1000)
    }
}

pub fn seconds(microseconds: u64) -> f64 {
    microseconds as f64 / 1e6
}

pub struct Stretch {
    analyzer: Analyzer,
    history: Option<History>,
    pulses: PulseRecorder,
    sound: Option<(Microphone, Listener)>,
    pub second: Option<SecondChannel>,
    start_us: u64,
}

impl Stretch {
    pub fn new(microphone: Option<Microphone>, keeps_signals: bool) -> Self {
        Self {
            analyzer: Analyzer::new(Config::default()),
            history: keeps_signals.then(History::default),
            pulses: PulseRecorder::new(),
            sound: microphone.map(|one| (one, Listener::new(one.config()))),
            second: None,
            start_us: 0,
        }
    }

    /// The stretch after a gap that ends at `start_us`.
    pub fn next(&self, start_us: u64) -> Self {
        let microphone = self.sound.as_ref().map(|(microphone, _)| *microphone);
        Self {
            start_us,
            second: self.second.as_ref().map(SecondChannel::afresh),
            ..Self::new(microphone, self.history.is_some())
        }
    }

    /// Takes a sample, after a sound file's `counts` since the one before.
    pub fn push(&mut self, sample: Sample, counts: &[i16]) -> Result<Option<Ended<'_>>> {
        let pressure = FixedMmHg::from_mmhg(MmHg(sample.mmhg as f32))
            .with_context(|| format!("line {}: the pressure is too large", sample.line))?;
        // Only a stretch's first step can be this long, and the core ignores that one.
        let elapsed_us = u32::try_from(sample.elapsed_us).unwrap_or(0);
        if let Some((_, listener)) = &mut self.sound {
            for &count in counts {
                listener.push(count, &self.analyzer);
            }
        }
        let cycle = match &mut self.history {
            Some(history) => {
                if !self.analyzer.in_cycle() {
                    history.rest();
                }
                let mut keep = |signals| history.push(signals);
                self.analyzer.push_watched(elapsed_us, pressure, &mut keep)
            }
            None => self.analyzer.push_after(elapsed_us, pressure),
        };
        if self.analyzer.in_cycle() {
            self.pulses.push_after(elapsed_us, pressure);
        }
        if let Some(second) = &mut self.second {
            second.push(elapsed_us, &sample, &self.analyzer);
        }
        if let (Some((microphone, listener)), Some(sound)) = (&mut self.sound, sample.sound) {
            listener.push(microphone.count(sound, sample.line)?, &self.analyzer);
        }
        Ok(cycle.map(|cycle| self.ended(cycle)))
    }

    pub fn finish(&mut self) -> Option<Ended<'_>> {
        let cycle = self.analyzer.finish()?;
        Some(self.ended(cycle))
    }

    /// The kept signals that are later than `time_s` of the recording, each with its time.
    pub fn signals_after(&self, time_s: f64) -> Vec<(f64, Signals)> {
        let at_s = |one: &Signals| seconds(self.start_us + one.time_ms * 1000);
        let kept = self.history.iter();
        let later = kept.flat_map(|kept| kept.latest(|one| at_s(one) <= time_s));
        later.map(|one| (at_s(one), *one)).collect()
    }

    /// The beats so far, while a cycle is going on.
    pub fn growing_curve(&mut self) -> Option<Curve> {
        (self.analyzer.in_cycle()).then(|| Curve::of(&self.analyzer.sweep()))
    }

    /// The sensor's fault that the last samples show, which need not have made a cycle.
    pub fn sensor_fault(&mut self) -> Option<Reason> {
        let refusal = assess(&Robust::DEFAULT, &self.analyzer.sweep(), &Limits::ADULT).err()?;
        FAULTS.contains(&refusal.reason).then_some(refusal.reason)
    }

    fn ended(&mut self, cycle: Cycle) -> Ended<'_> {
        let cuff = self.analyzer.sweep();
        let joined = self.second.as_mut().and_then(|second| second.join(cuff));
        let without_sound = joined.unwrap_or(cuff);
        let mut sweep = without_sound;
        let mut holds = None;
        if let Some((_, listener)) = &self.sound {
            sweep = sweep.with_sound(listener);
            holds = Holds::heard(&sweep, listener);
        }
        Ended {
            cycle,
            sweep,
            without_sound,
            signals: (self.history.as_mut())
                .map_or(Vec::new(), |kept| kept.of(cycle, correction(sweep.zero()))),
            origin_us: self.start_us,
            two_channels: joined.is_some(),
            holds,
            // A two-channel board filters the pulse's shape out of its cuff channel.
            pulse_wave: (self.pulses.finish()).filter(|_| joined.is_none()),
        }
    }
}
