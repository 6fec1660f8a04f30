//! The flags that say how to read a recording.

use std::ffi::OsString;
use std::path::PathBuf;

use bp_core::front_end::Config;
use clap::{Args, Command, FromArgMatches};

use super::number::Mark;
use super::oscillation::Way;
use super::units::{PressureUnit, TimeUnit};
use super::workbook::Sheet;

/// How to read a recording, where its header does not say or is wrong.
#[derive(Debug, Default, Clone, Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// Samples a second, for a file without a time column
    #[arg(long, value_name = "HZ", value_parser = rate, conflicts_with_all = ["time_column", "time_unit"])]
    pub(super) rate: Option<f64>,

    /// The time column: its name, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    pub(super) time_column: Option<String>,

    /// The cuff pressure column: its name, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    pub(super) pressure_column: Option<String>,

    /// A two-channel board's amplified oscillation: its name, its position from 1, or `none`
    #[arg(long, value_name = "COLUMN")]
    pub(super) oscillation_column: Option<String>,

    /// Which way the oscillation moves when the pressure rises [default: found from the signal]
    #[arg(long, value_name = "WAY")]
    pub(super) oscillation_polarity: Option<Way>,

    /// mmHg for each count or volt of the oscillation; negative if it is inverted
    #[arg(long, value_name = "K", value_parser = scale, allow_hyphen_values = true, conflicts_with = "oscillation_polarity")]
    pub(super) oscillation_scale: Option<f64>,

    /// How far a filtered cuff channel lags the oscillation [default: timed at the release]
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_hyphen_values = true)]
    pub(super) cuff_lag: Option<f64>,

    /// The microphone column: its name, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    pub(super) sound_column: Option<String>,

    /// The largest swing of the sound to either side [default: 1, or 32768 for whole numbers]
    #[arg(long, value_name = "VALUE", value_parser = positive, allow_hyphen_values = true)]
    pub(super) sound_full_scale: Option<f64>,

    /// A WAV file that holds the sound; `-` is standard input
    #[arg(long, value_name = "WAV", conflicts_with_all = ["sound_column", "sound_full_scale"])]
    pub sound_file: Option<PathBuf>,

    /// The WAV file's channel, from 1
    #[arg(long, value_name = "N", requires = "sound_file")]
    pub(super) sound_channel: Option<u16>,

    /// Seconds from the first pressure sample to the start of the WAV file [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_hyphen_values = true, requires = "sound_file")]
    pub(super) sound_offset: Option<f64>,

    /// The sheet of an .xlsx workbook: its name, or its position from 1
    #[arg(long, value_name = "SHEET")]
    pub(super) sheet: Option<String>,

    /// The block of an export that has several, from 1 [default: each in turn]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub(super) block: Option<u64>,

    /// The decimal mark, where 1,234 or 1.234 could be read in two ways
    #[arg(long, value_name = "MARK")]
    pub(super) decimal: Option<Mark>,

    /// The count at which the time column starts again, in its own unit
    #[arg(long, value_name = "COUNT", value_parser = positive, conflicts_with = "rate")]
    pub(super) time_wrap: Option<f64>,

    /// The unit of pressure, whatever the header says
    #[arg(long, ignore_case = true, conflicts_with = "scale")]
    pub(super) unit: Option<PressureUnit>,

    /// The unit of time, whatever the header says
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub(super) time_unit: Option<TimeUnit>,

    /// The value of an empty cuff: mmHg = (value - Z) x K
    #[arg(long, value_name = "Z", value_parser = finite, allow_hyphen_values = true)]
    pub(super) zero: Option<f64>,

    /// mmHg for each count or volt: mmHg = (value - Z) x K
    #[arg(long, value_name = "K", value_parser = scale, allow_hyphen_values = true)]
    pub(super) scale: Option<f64>,
}

impl InputOptions {
    /// The options that these flags of `bp analyze` stand for, such as `["--rate", "100"]`.
    pub fn from_flags(
        flags: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> anyhow::Result<Self> {
        let command = Self::augment_args(Command::new("bp").no_binary_name(true));
        Ok(Self::from_arg_matches(
            &command.try_get_matches_from(flags)?,
        )?)
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        Sheet {
            chosen: self.sheet.as_deref(),
            flag: Some("--sheet"),
        }
    }

    /// Whether a flag speaks of the oscillation channel.
    pub(super) fn asks_for_oscillation(&self) -> bool {
        self.oscillation_column.is_some()
            || self.oscillation_polarity.is_some()
            || self.oscillation_scale.is_some()
            || self.cuff_lag.is_some()
    }
}

fn finite(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| "expected a finite number, with a decimal point".to_owned())
}

fn positive(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|&value| value > 0.0)
        .ok_or_else(|| "expected a number above zero".to_owned())
}

fn scale(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|&scale| scale != 0.0)
        .ok_or_else(|| "the scale cannot be zero".to_owned())
}

fn rate(text: &str) -> Result<f64, String> {
    let (min, max) = (
        f64::from(Config::MIN_RATE_HZ),
        f64::from(Config::MAX_RATE_HZ),
    );
    Some(finite(text)?)
        .filter(|rate| (min..=max).contains(rate))
        .ok_or_else(|| format!("the sample rate must be between {min} and {max} Hz"))
}
