//! Time stamps as they were logged to the steps between samples.

use std::collections::VecDeque;

use anyhow::{Result, bail, ensure};
use bp_core::front_end::{Config, REPORTED_GAP_US};

use super::record::Record;

pub const US_PER_S: f64 = 1e6;
/// Ten years. Up to here an `f64` holds a time to well under a microsecond.
const LONGEST_RECORDING_S: f64 = 10.0 * 365.0 * 86_400.0;
/// Stamps rounded to whole seconds, at the highest rate, with room for a late tick.
const MOST_EQUAL_STAMPS: usize = 2 * Config::MAX_RATE_HZ as usize;
/// How far a measured rate may lie outside the core's range, for jitter and a clock that is off.
const RATE_SLACK: f64 = 0.05;
/// The rate is judged over this many steps: enough to average out a serial port's bursts, and
/// shorter than a cuff cycle at the lowest rate.
const RATE_WINDOW: usize = 256;
/// One step in this many may be a gap without counting against the rate.
const STEPS_PER_GAP: usize = 10;

/// A pressure and its time.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    /// The line of the input that it came from.
    pub line: u64,
    /// Since the first sample.
    pub time_us: u64,
    /// Since the sample before; 0 for the first.
    pub elapsed_us: u64,
    /// The cuff pressure.
    pub mmhg: f64,
    /// In the file's own unit.
    pub sound: Option<f64>,
    /// In the file's own unit; NaN where the cell held no number.
    pub oscillation: Option<f64>,
}

/// Checks that time runs forwards at a usable rate, and spreads equal stamps evenly.
#[derive(Debug)]
pub struct Clock {
    /// What to check when the stamps make no sense.
    advice: String,
    origin_s: Option<f64>,
    /// Records with one stamp, which wait for the next stamp.
    run: Vec<Record>,
    /// The latest step that was not a gap.
    step_s: Option<f64>,
    latest_us: Option<u64>,
    window: Vec<u64>,
    rate_checked: bool,
    ready: VecDeque<Sample>,
}

impl Clock {
    pub fn new(advice: String) -> Self {
        Self {
            advice,
            origin_s: None,
            run: Vec::new(),
            step_s: None,
            latest_us: None,
            window: Vec::with_capacity(RATE_WINDOW),
            rate_checked: false,
            ready: VecDeque::new(),
        }
    }

    pub fn push(&mut self, record: Record) -> Result<()> {
        let line = record.line;
        ensure!(
            record.seconds - *self.origin_s.get_or_insert(record.seconds) <= LONGEST_RECORDING_S,
            "line {line}: the time is years after the first sample's: {}",
            self.advice
        );
        if let Some(before) = self.run.last() {
            let span_s = record.seconds - before.seconds;
            ensure!(
                span_s >= 0.0,
                "line {line}: time runs backwards, to {} s from {} s on line {}: if it is a \
                 counter that wraps, give --time-wrap",
                tidy(record.seconds),
                tidy(before.seconds),
                before.line
            );
            if span_s > 0.0 {
                let step_s = self.step_across(span_s);
                self.release(step_s)?;
            }
        }
        self.run.push(record);
        if self.run.len() > MOST_EQUAL_STAMPS {
            return self.stands_still();
        }
        Ok(())
    }

    /// Ends the input, which releases the last samples.
    pub fn finish(&mut self) -> Result<()> {
        match (self.latest_us, self.run.len()) {
            (None, 0) => bail!("there are no samples: no row of numbers follows the first line"),
            (None, 1) => bail!("there is only one sample"),
            (None, _) => return self.stands_still(),
            _ => self.release(self.step_s.unwrap_or(0.0))?,
        }
        // A few steps left over say little about the rate, unless they are all there is.
        if !self.rate_checked || self.window.len() >= RATE_WINDOW / 4 {
            self.check_rate()?;
        }
        Ok(())
    }

    pub fn pop(&mut self) -> Option<Sample> {
        self.ready.pop_front()
    }

    /// The step for the waiting run, when the next stamp comes `span_s` later.
    fn step_across(&mut self, span_s: f64) -> f64 {
        let gap_s = f64::from(REPORTED_GAP_US) / US_PER_S;
        let count = self.run.len() as f64;
        let (usual, even) = (self.step_s, span_s / count);
        if even < gap_s {
            self.step_s = Some(even);
        }
        // Spreading a run over a gap that follows it would hide the gap.
        usual
            .filter(|step| span_s - step * (count - 1.0) >= gap_s)
            .unwrap_or(even)
    }

    fn release(&mut self, step_s: f64) -> Result<()> {
        let origin_s = self.origin_s.unwrap_or(0.0);
        for index in 0..self.run.len() {
            let Record {
                line,
                seconds,
                mmhg,
                sound,
                oscillation,
            } = self.run[index];
            // Rounding the time, not the step, keeps errors from adding up.
            let time_us = ((seconds - origin_s + step_s * index as f64) * US_PER_S).round() as u64;
            let elapsed_us = self
                .latest_us
                .replace(time_us)
                .map(|us| time_us.saturating_sub(us));
            self.ready.push_back(Sample {
                line,
                time_us,
                elapsed_us: elapsed_us.unwrap_or(0),
                mmhg,
                sound,
                oscillation,
            });
            self.window.extend(elapsed_us);
            if self.window.len() == RATE_WINDOW {
                self.check_rate()?;
            }
        }
        self.run.clear();
        Ok(())
    }

    fn check_rate(&mut self) -> Result<()> {
        let rate_of =
            |steps: &[u64]| steps.len() as f64 * US_PER_S / steps.iter().sum::<u64>().max(1) as f64;
        self.window.sort_unstable();
        let steps = &self.window[..];
        // Gaps must not make the rate look low, nor bursts make it look high.
        let without_gaps = rate_of(&steps[..steps.len() - steps.len() / STEPS_PER_GAP]);
        let overall = rate_of(steps);
        self.window.clear();
        self.rate_checked = true;

        let (min, max) = (
            f64::from(Config::MIN_RATE_HZ),
            f64::from(Config::MAX_RATE_HZ),
        );
        let rate = if without_gaps < min * (1.0 - RATE_SLACK) {
            without_gaps
        } else if overall > max * (1.0 + RATE_SLACK) {
            overall
        } else {
            return Ok(());
        };
        let decimals = (2.0 - rate.log10().floor()).max(0.0) as usize;
        bail!(
            "the sample rate up to line {} is {rate:.decimals$} Hz, outside {min} to {max} Hz: {}",
            self.ready.back().map_or(0, |sample| sample.line),
            self.advice
        )
    }

    fn stands_still(&self) -> Result<()> {
        bail!(
            "line {}: time stands still from here on: check --time-column, or give --rate",
            self.run.first().map_or(0, |record| record.line)
        )
    }
}

/// Seconds without the noise that a change of unit leaves in the last digits.
fn tidy(seconds: f64) -> f64 {
    (seconds * US_PER_S).round() / US_PER_S
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_ms(stamps: impl IntoIterator<Item = f64>) -> Result<Vec<u64>> {
        let mut clock = Clock::new(String::new());
        for (line, seconds) in (1..).zip(stamps) {
            clock.push(Record {
                line,
                seconds,
                mmhg: 0.0,
                sound: None,
                oscillation: None,
            })?;
        }
        clock.finish()?;
        let samples = std::iter::from_fn(|| clock.pop());
        Ok(samples
            .skip(1)
            .map(|sample| sample.elapsed_us / 1000)
            .collect())
    }

    #[test]
    fn equal_stamps_are_spread_evenly() {
        for per_tick in [4, 100] {
            let stamps = (0..400).map(|i| f64::from(i / per_tick * per_tick) / 100.0);
            assert_eq!(steps_ms(stamps).unwrap(), [10; 399]);
        }
    }

    #[test]
    fn equal_stamps_do_not_hide_the_gap_after_them() {
        let stamps = (0..400).map(|i| f64::from(i / 4 * 4) / 100.0 + f64::from(i / 200) * 0.6);
        let mut expected = [10; 399];
        expected[199] = 610;
        assert_eq!(steps_ms(stamps).unwrap(), expected);
    }

    #[test]
    fn the_limits_of_the_rate_allow_for_jitter() {
        for (rate, accepted) in [(9.0, false), (10.0, true), (8000.0, true), (9000.0, false)] {
            let stamps = (0..1000).map(|i| (f64::from(i) + 0.3 * f64::from(i).sin()) / rate);
            assert_eq!(steps_ms(stamps).is_ok(), accepted, "{rate} Hz");
        }
    }

    #[test]
    fn a_rate_that_drops_later_is_refused() {
        let stamps = (0..2000)
            .map(|i| f64::from(i) / 50.0)
            .chain((200..600).map(|i| f64::from(i) / 5.0));
        assert!(
            steps_ms(stamps)
                .unwrap_err()
                .to_string()
                .contains("5.00 Hz")
        );
    }
}
