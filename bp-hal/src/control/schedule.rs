//! Which cycle comes next in a mode, and when.

use bp_core::{Band, Estimate, Limits, MmHg};

use super::event::{Event, Measurement};
use super::mode::Kind;
use crate::safety::Use;

/// İlhan's average mode: three readings, a minute apart. Two more cycles may replace refused ones.
const READINGS: u8 = 3;
const MOST_CYCLES: u8 = 5;
const PAUSE_MS: u32 = 60_000;
/// The mean has a rhythm flag if this many of its readings do. Fibrillation lasts, and a false flag seldom repeats.
const FLAGGED_READINGS: u8 = 2;
/// A series goes on after this many transient faults in a row. The first is tried again after a pause,
/// and the others when the next cycle is due anyway.
const MOST_RETRIES: u8 = 3;

#[derive(Debug, Clone)]
pub struct Schedule {
    pub kind: Kind,
    /// It was cancelled or aborted, so no cycle follows the present one.
    stopped: bool,
    cycles: u8,
    readings: u8,
    /// Transient faults since the last cycle without one.
    retries: u8,
    /// The running mean of the readings.
    mean: Option<Measurement>,
    /// How many of them were irregular, and how many suggested fibrillation.
    irregular: u8,
    fibrillation: u8,
    /// Since the mode began, since its last cycle began, and since that ended.
    mode_ms: u32,
    began_ms: u32,
    ended_ms: u32,
}

impl Schedule {
    pub const fn new(kind: Kind) -> Self {
        Self {
            kind,
            stopped: false,
            cycles: 0,
            readings: 0,
            retries: 0,
            mean: None,
            irregular: 0,
            fibrillation: 0,
            mode_ms: 0,
            began_ms: 0,
            ended_ms: 0,
        }
    }

    pub const fn stop(&mut self) {
        self.stopped = true;
    }

    pub const fn is_stopped(&self) -> bool {
        self.stopped
    }

    pub fn pass(&mut self, elapsed_ms: u32) {
        for clock in [&mut self.mode_ms, &mut self.began_ms, &mut self.ended_ms] {
            *clock = clock.saturating_add(elapsed_ms);
        }
    }

    pub const fn next_use(&self) -> Use {
        match self.kind {
            Kind::LeakTest { .. } | Kind::SelfTest => Use::Service,
            Kind::Manual | Kind::Manometer => Use::Manual,
            Kind::Average | Kind::Interval { .. } if self.cycles > 0 => Use::Timed,
            _ => Use::Attended,
        }
    }

    /// Milliseconds until the next cycle is due.
    pub const fn wait_ms(&self) -> u32 {
        match self.kind {
            Kind::Average if self.cycles > 0 => PAUSE_MS.saturating_sub(self.ended_ms),
            Kind::Interval { period_ms } if self.cycles > 0 => {
                let due_ms = period_ms.saturating_sub(self.began_ms);
                let retry_ms = PAUSE_MS.saturating_sub(self.ended_ms);
                if self.retries == 1 && retry_ms < due_ms {
                    retry_ms
                } else {
                    due_ms
                }
            }
            _ => 0,
        }
    }

    pub fn begin(&mut self) {
        if self.cycles == 0 {
            // The first tick also brings the time that passed before the mode began.
            self.mode_ms = 0;
        }
        (self.cycles, self.began_ms) = (self.cycles.saturating_add(1), 0);
    }

    /// Whether the series may go on after a transient fault in the cycle that is ending.
    pub const fn may_retry(&self) -> bool {
        !self.stopped
            && self.retries < MOST_RETRIES
            && match self.kind {
                Kind::Average => self.cycles - self.readings <= MOST_CYCLES - READINGS,
                Kind::Interval { .. } => true,
                Kind::Continuous { length_ms } => self.mode_ms < length_ms,
                _ => false,
            }
    }

    /// Notes how a cycle ended, and says whether another follows.
    pub fn end(&mut self, event: &Event, limits: &Limits) -> bool {
        self.ended_ms = 0;
        self.retries = if matches!(event, Event::Retry(_)) {
            self.retries + 1
        } else {
            0
        };
        match (self.kind, event) {
            (_, Event::Fault(_) | Event::Cancelled) => {
                self.readings = 0;
                false
            }
            _ if self.stopped => false,
            (Kind::Average, _) => {
                if let Event::Reading(measurement) = event {
                    self.readings += 1;
                    self.irregular += u8::from(measurement.irregular);
                    self.fibrillation += u8::from(measurement.fibrillation);
                    self.mean = Some(self.mean.map_or(*measurement, |mean| {
                        join(mean, measurement, self.readings, limits)
                    }));
                }
                self.readings < READINGS && self.cycles - self.readings <= MOST_CYCLES - READINGS
            }
            (Kind::Interval { .. }, _) => true,
            (Kind::Continuous { length_ms }, _) => self.mode_ms < length_ms,
            _ => false,
        }
    }

    /// The mean of a whole set of readings.
    pub fn mean(&self) -> Option<Measurement> {
        let mean = self.mean.filter(|_| self.readings == READINGS)?;
        Some(Measurement {
            irregular: self.irregular >= FLAGGED_READINGS,
            fibrillation: self.fibrillation >= FLAGGED_READINGS,
            ..mean
        })
    }
}

/// The mean of `count` readings, from that of the earlier ones. Any one's doubt or movement is the mean's.
/// The band is averaged too, since what makes one reading of an arm wrong makes all three so.
fn join(mean: Measurement, next: &Measurement, count: u8, limits: &Limits) -> Measurement {
    let blend = |old: f32, new: f32| old + (new - old) / f32::from(count);
    let mix = |old: MmHg, new: MmHg| MmHg(blend(old.0, new.0));
    let range = |old: [MmHg; 2], new: [MmHg; 2]| [mix(old[0], new[0]), mix(old[1], new[1])];
    let (old, new) = (mean.reading, next.reading);
    let mut estimate = Estimate::new(
        mix(old.systolic, new.systolic),
        mix(old.diastolic, new.diastolic),
        mix(old.mean, new.mean),
    );
    estimate.doubts = old.reasons.union(new.reasons);
    estimate.band = old.band.zip(new.band).map(|(old, new)| {
        Band::new(
            range(old.systolic, new.systolic),
            range(old.diastolic, new.diastolic),
        )
    });
    Measurement {
        // A mean of readings within the limits is within them too, but for rounding.
        reading: limits.judge(estimate).unwrap_or(new),
        pulse_bpm: mean
            .pulse_bpm
            .zip(next.pulse_bpm)
            .map(|(old, new)| blend(old, new))
            .or(mean.pulse_bpm)
            .or(next.pulse_bpm),
        movement: mean.movement || next.movement,
        ..*next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_has_a_rhythm_flag_that_two_of_three_readings_have() {
        let estimate = Estimate::new(MmHg(120.0), MmHg(80.0), MmHg(93.0));
        let plain = Measurement::new(Limits::ADULT.judge(estimate).unwrap());
        // Bit n says whether reading n has the flag.
        for (irregular, fibrillation) in (0..64_u8).map(|bits| (bits / 8, bits % 8)) {
            let mut schedule = Schedule::new(Kind::Average);
            for n in 0..READINGS {
                let one = Measurement {
                    irregular: irregular >> n & 1 == 1,
                    fibrillation: fibrillation >> n & 1 == 1,
                    ..plain
                };
                schedule.begin();
                schedule.end(&Event::Reading(one), &Limits::ADULT);
            }
            let mean = schedule.mean().unwrap();
            assert_eq!(mean.irregular, irregular.count_ones() >= 2);
            assert_eq!(mean.fibrillation, fibrillation.count_ones() >= 2);
        }
    }
}
