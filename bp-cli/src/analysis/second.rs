//! A recording's oscillation channel, and whether a cycle is read from it.

use bp_core::estimators::Robust;
use bp_core::{Analyzer, Limits, OscillationChannel, Reason, Sweep, assess};
use bp_io::{Oscillation, Sample};

/// A cuff channel with steps of this many mmHg is coarse: ten bits across a cuff's range are 0.3.
const COARSE_MMHG: f64 = 0.25;
/// One that lags by this many seconds is filtered, and not just slow to be let go.
const FILTERED_S: f32 = 0.35;

pub struct SecondChannel {
    pub known: Oscillation,
    limits: Limits,
    channel: OscillationChannel,
    /// The first value. Taking it off keeps an `f32`'s digits for the pulses.
    offset: Option<f64>,
    /// The cuff channel's last value and its smallest step.
    cuff_mmhg: f64,
    finest_mmhg: f64,
}

impl SecondChannel {
    pub fn new(known: Oscillation, limits: Limits) -> Self {
        Self {
            channel: OscillationChannel::new(known.config),
            known,
            limits,
            offset: None,
            cuff_mmhg: f64::INFINITY,
            finest_mmhg: f64::INFINITY,
        }
    }

    /// The same channel after a long gap.
    pub fn afresh(&self) -> Self {
        Self::new(self.known.clone(), self.limits)
    }

    /// Takes a sample that `analyzer` has just taken.
    pub fn push(&mut self, elapsed_us: u32, sample: &Sample, analyzer: &Analyzer) {
        let step = (sample.mmhg - std::mem::replace(&mut self.cuff_mmhg, sample.mmhg)).abs();
        if step > 0.0 {
            self.finest_mmhg = self.finest_mmhg.min(step);
        }
        let value = sample.oscillation.filter(|value| value.is_finite());
        let value = value.map_or(f64::NAN, |value| value - *self.offset.get_or_insert(value));
        self.channel.push_after(elapsed_us, value as f32, analyzer);
    }

    /// The sweep with this channel's beats, or `None` if the cuff channel is to be read alone.
    pub fn join<'a>(&'a mut self, cuff: Sweep<'a>) -> Option<Sweep<'a>> {
        let wanted = self.known.guessed.is_none() || self.helps(cuff);
        wanted.then(|| cuff.with_oscillation(&mut self.channel))
    }

    /// Whether a column that only its name suggested does what the cuff channel cannot.
    fn helps(&mut self, cuff: Sweep<'_>) -> bool {
        let read = |sweep: Sweep<'_>| assess(&Robust::DEFAULT, &sweep, &self.limits);
        let (alone, both) = (read(cuff), read(cuff.with_oscillation(&mut self.channel)));
        let blunt = self.finest_mmhg >= COARSE_MMHG || self.channel.cuff_lag_s() >= FILTERED_S;
        match (alone, both) {
            (Ok(alone), Ok(_)) => blunt || alone.reasons.contains(Reason::WeakPulse),
            (Ok(_), Err(both)) => blunt && both.reason == Reason::SensorSaturated,
            (Err(_), Ok(_)) => true,
            (Err(alone), Err(_)) => blunt || alone.reason == Reason::NoPulse,
        }
    }
}
