//! What the pulses so far say about the sweep: how high to pump, and when to stop.

use bp_core::sweep::{Envelope, Point};
use bp_core::{Analyzer, Estimator, Limits, Listener, Reason, Refusal, Sweep, Verdict, assess};

use super::event::Measurement;

/// While inflating, pulses are taken for an envelope from this many beats and this height in mmHg,
/// with its peak above this pressure.
const FEWEST_BEATS: usize = 4;
const LEAST_PEAK: f32 = 0.5;
const LOWEST_PEAK: f32 = 30.0;
/// The share of the peak at which pulses have faded to about systolic.
const FADED: f32 = 0.5;
/// The pump's strokes can alias into false pulses, which are as tall at every pressure. Their height is
/// the mean of the beats under this pressure, where an artery gives little. The peak must be this many times as tall, and
/// pulses have faded by the time they stand out of them by only this share of what the peak does.
const FLOOR_UNDER: f32 = 35.0;
const PEAK_FLOORS: f32 = 1.7;
const FADED_TO_FLOOR: f32 = 0.35;
/// Systolic lies under this multiple of the peak's pressure, whatever the pulses above it do.
const SYSTOLIC_PEAKS: f32 = 1.55;
/// Below the peak: under the first share it has been passed, and under the second so has diastolic.
const PASSED: [f32; 2] = [0.72, 0.66];
/// The sweep goes this many mmHg under an acceptable diastolic, and this many under a doubtful one.
const UNDER_DIASTOLIC: [f32; 2] = [8.0, 22.0];
/// A peak is believed once the sweep is this many mmHg below it, and has this many beats.
const UNDER_PEAK: f32 = 12.0;
const ENOUGH_BEATS: usize = 10;

/// What has been seen while inflating.
pub enum Rising {
    /// No pulses to speak of.
    Nothing,
    /// Pulses that are still large.
    Pulsing,
    /// Pulses that have faded at this pressure.
    Faded(f32),
}

/// What to do while deflating.
pub enum Falling {
    GoOn,
    Stop,
    /// The envelope peaks at this pressure, too near the top.
    TooLow(f32),
}

/// The analyzer, and what reads its sweeps.
pub struct Judge<'a> {
    pub analyzer: &'a mut Analyzer,
    pub listener: Option<&'a Listener>,
    pub estimator: &'a dyn Estimator,
    pub limits: &'a Limits,
}

impl Judge<'_> {
    pub fn sweep(&mut self) -> Sweep<'_> {
        let sweep = self.analyzer.sweep();
        self.listener
            .map_or(sweep, |listener| sweep.with_sound(listener))
    }

    #[inline(never)]
    pub fn rising(&mut self) -> Rising {
        let envelope = Envelope::smoothed(&self.sweep());
        let points = envelope.points();
        let slack = points
            .iter()
            .rev()
            .take_while(|point| point.pressure().0 < FLOOR_UNDER);
        let (count, sum) = slack.fold((0_u8, 0.0), |(count, sum), point| {
            (count + 1, sum + point.height().0)
        });
        let floor = sum / f32::from(count.max(1));
        let clear = |peak: &Point| {
            peak.height().0 >= LEAST_PEAK.max(PEAK_FLOORS * floor)
                && peak.pressure().0 > LOWEST_PEAK
        };
        let Some(peak) = envelope
            .peak()
            .filter(clear)
            .filter(|_| points.len() >= FEWEST_BEATS)
        else {
            return Rising::Nothing;
        };
        let faded =
            (FADED * peak.height().0).max(floor + FADED_TO_FLOOR * (peak.height().0 - floor));
        let at_most = SYSTOLIC_PEAKS * peak.pressure().0;
        // The last passage counts, since one weak beat makes a first one.
        let tall = points.iter().position(|point| point.height().0 > faded);
        match tall.and_then(|index| points.get(index.checked_sub(1)?..=index)) {
            Some([above, below]) => {
                let share = (below.height().0 - faded) / (below.height().0 - above.height().0);
                let at = below.pressure().0 + share * (above.pressure().0 - below.pressure().0);
                Rising::Faded(at.min(at_most))
            }
            _ if points.first().is_some_and(|top| top.pressure().0 > at_most) => {
                Rising::Faded(at_most)
            }
            _ => Rising::Pulsing,
        }
    }

    /// The pulse rate so far, if the beats are regular enough to trust it.
    pub fn steady_pulse(&mut self) -> Option<f32> {
        self.sweep().pace_bpm()
    }

    pub fn falling(&mut self) -> Falling {
        // The envelope is cheap beside an estimate, so it decides when one is worth making.
        let Some((peak, last_share)) = self.passed_peak() else {
            return Falling::GoOn;
        };
        let bottom = self.sweep().bottom().0;
        match self.measure() {
            Err(refusal) if refusal.reason == Reason::InflateHigher => Falling::TooLow(peak),
            Ok(Measurement { reading, .. }) if last_share < PASSED[1] => {
                let sure = reading.verdict == Verdict::Acceptable;
                let under = if sure {
                    UNDER_DIASTOLIC[0]
                } else {
                    UNDER_DIASTOLIC[1]
                };
                if bottom < reading.diastolic.0 - under {
                    Falling::Stop
                } else {
                    Falling::GoOn
                }
            }
            _ => Falling::GoOn,
        }
    }

    /// The peak's pressure and the last pulses' share of it, if the sweep is well past it.
    #[inline(never)]
    fn passed_peak(&mut self) -> Option<(f32, f32)> {
        let envelope = Envelope::smoothed(&self.sweep());
        let (peak, last) = envelope.peak().zip(envelope.points().last())?;
        let share = last.height().0 / peak.height().0;
        let passed = share < PASSED[0] && last.pressure().0 < peak.pressure().0 - UNDER_PEAK;
        (passed && envelope.points().len() >= ENOUGH_BEATS).then_some((peak.pressure().0, share))
    }

    pub fn measure(&mut self) -> Result<Measurement, Refusal> {
        let (estimator, limits) = (self.estimator, self.limits);
        let sweep = self.sweep();
        Ok(Measurement::of(assess(estimator, &sweep, limits)?, &sweep))
    }
}
