//! A monitor's ticks as the rows of a recording.

use bp_hal::link::Sample as Tick;
use bp_io::Sample;

/// Without a microphone there is a row for each of the sensor's samples. With one there is a row for
/// each sound sample, and the pressure runs in a straight line from tick to tick.
#[derive(Debug)]
pub struct Rows {
    sound_hz: u16,
    /// The last tick's number and the pressure by then.
    before: Option<(u16, f64)>,
    /// In microseconds of the link's time: the first row, and the last.
    first_us: Option<u64>,
    last_us: u64,
    count: u64,
}

impl Rows {
    pub fn new(sound_hz: u16) -> Self {
        Self {
            sound_hz,
            before: None,
            first_us: None,
            last_us: 0,
            count: 0,
        }
    }

    /// The rows of the tick at `time_s`. Their times count from the first row.
    pub fn of(&mut self, time_s: f64, tick: &Tick) -> Vec<Sample> {
        let now_us = (time_s * 1e6).round() as u64;
        let sensed = tick.sensed.map(|mmhg| f64::from(mmhg.0));
        if self.sound_hz == 0 {
            return Vec::from_iter(sensed.and_then(|mmhg| self.row(now_us, mmhg, None)));
        }
        let Some(now_mmhg) = sensed.or(self.before.map(|(_, mmhg)| mmhg)) else {
            return Vec::new();
        };
        let count = tick.sounds.len() as u64;
        let (from_us, from_mmhg) = match self.before.replace((tick.number, now_mmhg)) {
            Some((number, mmhg)) if number.wrapping_add(1) == tick.number => (self.last_us, mmhg),
            // After a lost tick, the sounds say for how long this one lasted.
            _ => {
                let length_us = count * 1_000_000 / u64::from(self.sound_hz);
                (now_us.saturating_sub(length_us), now_mmhg)
            }
        };
        if count == 0 {
            // The sounds were lost, and the pressure must not be.
            return Vec::from_iter(sensed.and_then(|mmhg| self.row(now_us, mmhg, Some(0))));
        }
        let rows = (1..).zip(&tick.sounds).filter_map(|(nth, &sound)| {
            let at_us = from_us + now_us.saturating_sub(from_us) * nth / count;
            let mmhg = from_mmhg + (now_mmhg - from_mmhg) * nth as f64 / count as f64;
            self.row(at_us, mmhg, Some(sound))
        });
        rows.collect()
    }

    /// `None` if the time has not moved on, since a recording has one row for a moment.
    fn row(&mut self, at_us: u64, mmhg: f64, sound: Option<i16>) -> Option<Sample> {
        if self.first_us.is_some() && at_us <= self.last_us {
            return None;
        }
        let elapsed_us = self.first_us.map_or(0, |_| at_us - self.last_us);
        (self.last_us, self.count) = (at_us, self.count + 1);
        Some(Sample {
            line: self.count,
            time_us: at_us - *self.first_us.get_or_insert(at_us),
            elapsed_us,
            mmhg,
            sound: sound.map(f64::from),
            oscillation: None,
        })
    }
}
