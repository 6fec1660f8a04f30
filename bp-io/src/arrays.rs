//! A recording that is already in memory.

use anyhow::{Result, bail, ensure};

use super::options::InputOptions;
use super::oscillation::Oscillation;
use super::record::{Entry, Timing, Values};
use super::stamp::Stamp;
use super::units::TimeUnit;

/// The signals of one recording, all of one length. A message's "line" is a position from 1.
#[derive(Debug, Clone, Default)]
pub struct Arrays {
    /// In seconds, unless the options give another unit. Without it they must give the rate.
    pub time_s: Option<Vec<f64>>,
    /// In mmHg, unless the options give a unit or a scale. A few may be NaN or infinite.
    pub pressure: Vec<f64>,
    /// The microphone's waveform.
    pub sound: Option<Vec<f64>>,
    /// A two-channel board's amplified oscillation.
    pub oscillation: Option<Vec<f64>>,
}

impl Arrays {
    /// Refuses unequal lengths, and options that do not suit these arrays.
    pub(super) fn check(&self, options: &InputOptions) -> Result<()> {
        for (name, array) in [
            ("time", &self.time_s),
            ("sound", &self.sound),
            ("oscillation", &self.oscillation),
        ] {
            let length = array.as_ref().map_or(self.pressure.len(), Vec::len);
            ensure!(
                length == self.pressure.len(),
                "the {name} has {length} values and the pressure {}: they must be of one length",
                self.pressure.len()
            );
        }
        for (flag, is_given) in [
            ("--block", options.block.is_some()),
            ("--time-column", options.time_column.is_some()),
            ("--pressure-column", options.pressure_column.is_some()),
            ("--sound-column", options.sound_column.is_some()),
            ("--oscillation-column", options.oscillation_column.is_some()),
            ("--decimal", options.decimal.is_some()),
            ("--sheet", options.sheet.is_some()),
        ] {
            ensure!(!is_given, "{flag} is for a file, and not for arrays");
        }
        ensure!(!self.pressure.is_empty(), "there are no samples");
        ensure!(
            self.sound.is_none() || options.sound_file.is_none(),
            "give either a sound array or --sound-file, and not both"
        );
        ensure!(
            self.sound.is_some() || options.sound_full_scale.is_none(),
            "--sound-full-scale is given, but there is no sound array"
        );
        ensure!(
            self.oscillation.is_some() || !options.asks_for_oscillation(),
            "an option for the oscillation is given, but there is no oscillation array"
        );
        Ok(())
    }

    /// Drops the times if a rate replaces them.
    pub(super) fn timing(
        &mut self,
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Timing> {
        if let Some(rate) = options.rate {
            if self.time_s.take().is_some() {
                notes.push("--rate is used instead of the times".to_owned());
            }
            return Ok(Timing::RateHz(rate));
        }
        if self.time_s.is_none() {
            bail!("there are no times: give them, or the sample rate with --rate");
        }
        Ok(Timing::Numbers(
            options.time_unit.unwrap_or(TimeUnit::Second),
        ))
    }

    pub(super) fn known_oscillation(&self, options: &InputOptions) -> Result<Option<Oscillation>> {
        let known = self.oscillation.as_ref();
        known.map(|_| Oscillation::new(None, options)).transpose()
    }

    /// The entry at a position from 0, or `None` past the end.
    pub(super) fn entry(&self, at: usize) -> Option<Entry> {
        let (&pressure, line) = (self.pressure.get(at)?, at as u64 + 1);
        let value = |array: &Option<Vec<f64>>| array.as_ref().map(|values| values[at]);
        let values = Values {
            line,
            time: Stamp::number(value(&self.time_s).unwrap_or(0.0)),
            pressure,
            sound: value(&self.sound),
            oscillation: value(&self.oscillation),
        };
        let signals = [
            ("pressure", Some(pressure)),
            ("sound", values.sound),
            ("oscillation", values.oscillation),
        ];
        let lost = signals
            .into_iter()
            .find(|(_, value)| value.is_some_and(|value| !value.is_finite()));
        Some(lost.map_or(Entry::Sample(values), |(name, _)| Entry::Lost(line, name)))
    }
}
