//! A sound column's values to the 16-bit counts that the core listens to.

use anyhow::{Result, ensure};
use bp_core::SoundConfig;
use bp_core::front_end::REPORTED_GAP_US;

use super::clock::{Sample, US_PER_S};

/// The full scale of 16-bit audio, and so of a column of whole numbers.
pub const COUNTS: f64 = 32768.0;
/// Slower samples alias the Korotkoff sounds. It is 500 Hz, less slack for a measured rate.
const ALIASING_HZ: f64 = 475.0;
/// A resting level within this share of full scale is no offset. Taking it out would push a signal
/// that just reaches full scale past it.
const CENTRED: f64 = 1.0 / 16.0;

/// The rate and the scale of a sound column.
#[derive(Debug, Clone, Copy)]
pub struct Microphone {
    rate_hz: f32,
    config: SoundConfig,
    resting: f64,
    scale: Scale,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Scale {
    /// Only -1, 0 and 1 so far, which both kinds of column can hold.
    Unknown,
    Whole,
    Fractional,
    Given(f64),
}

impl Scale {
    fn suggested_by(value: f64) -> Self {
        match value {
            _ if value.fract() != 0.0 => Self::Fractional,
            -1.0..=1.0 => Self::Unknown,
            _ => Self::Whole,
        }
    }

    fn full(self) -> f64 {
        match self {
            Self::Unknown | Self::Whole => COUNTS,
            Self::Fractional => 1.0,
            Self::Given(full) => full,
        }
    }
}

impl Microphone {
    /// The samples that [`new`](Self::new) wants: two seconds of them at the usual rate.
    pub const OPENING: usize = 2048;

    /// Learns the rate, the resting level and the scale from a recording's first samples.
    pub fn new(
        opening: &[Sample],
        full_scale: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let steps = opening.iter().skip(1).map(|sample| sample.elapsed_us);
        let steps = steps.filter(|&step| step < u64::from(REPORTED_GAP_US));
        let rate_hz = steps.clone().count() as f64 * US_PER_S / steps.sum::<u64>().max(1) as f64;
        let mut values: Vec<f64> = opening.iter().filter_map(|sample| sample.sound).collect();
        values.sort_unstable_by(f64::total_cmp);
        let suggested =
            |scale: &Scale| values.iter().any(|&one| Scale::suggested_by(one) == *scale);
        let found = [Scale::Fractional, Scale::Whole]
            .into_iter()
            .find(suggested);
        Ok(Self {
            resting: values.get(values.len() / 2).copied().unwrap_or(0.0),
            scale: full_scale
                .map(Scale::Given)
                .or(found)
                .unwrap_or(Scale::Unknown),
            ..Self::at(rate_hz, notes)?
        })
    }

    /// For sound that is already in counts.
    pub fn at(rate_hz: f64, notes: &mut Vec<String>) -> Result<Self> {
        if rate_hz < ALIASING_HZ {
            notes.push(format!(
                "the sound is sampled at {rate_hz:.0} Hz: under 500 Hz its volume is erratic"
            ));
        }
        // The clock judges the rate, and allows it some slack.
        let rate_hz = (rate_hz as f32).clamp(SoundConfig::MIN_RATE_HZ, SoundConfig::MAX_RATE_HZ);
        Ok(Self {
            rate_hz,
            config: SoundConfig::new(rate_hz)?,
            resting: 0.0,
            scale: Scale::Whole,
        })
    }

    /// The sound's samples in a second.
    pub fn rate_hz(&self) -> f32 {
        self.rate_hz
    }

    /// The settings for a [`Listener`](bp_core::Listener).
    pub fn config(&self) -> SoundConfig {
        self.config
    }

    /// The count for the `value` on `line`. Nothing is clipped.
    pub fn count(&mut self, value: f64, line: u64) -> Result<i16> {
        if self.scale == Scale::Unknown {
            self.scale = Scale::suggested_by(value);
        }
        ensure!(
            self.scale != Scale::Whole || value.fract() == 0.0,
            "line {line}: the sound {value} is a fraction after whole numbers, so its scale is \
             unclear: give --sound-full-scale"
        );
        let full = self.scale.full();
        let centre = if self.resting.abs() > CENTRED * full {
            self.resting
        } else {
            0.0
        };
        ensure!(
            (value - centre).abs() <= full,
            "line {line}: the sound {value} is past the full scale of {full} to either side of \
             {centre}: give a larger --sound-full-scale"
        );
        // Full scale itself is one count more than an i16 holds; the cast saturates.
        Ok(((value - centre) / full * COUNTS).round() as i16)
    }
}
