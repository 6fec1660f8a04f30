//! What is known of a column that holds a two-channel board's oscillation.

use anyhow::{Context, Result};
use bp_core::OscillationConfig;
use bp_core::front_end::Polarity;
use clap::ValueEnum;

use super::options::InputOptions;

/// What `--oscillation-column` takes to use no column.
pub const NO_COLUMN: &str = "none";

/// Which way the oscillation moves when the pressure rises.
#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Way {
    Upright,
    Inverted,
}

/// A two-channel board's second channel.
#[derive(Debug, Clone)]
pub struct Oscillation {
    /// Its gain, polarity and lag, as far as the options gave them.
    pub config: OscillationConfig,
    /// The column's label, if only its name suggested it. It may then hold something else.
    pub guessed: Option<String>,
    /// The flags that gave `config`, as [`InputOptions::from_flags`] takes them.
    pub flags: Vec<String>,
}

impl Oscillation {
    /// `guessed` is the label of a column that only its name suggested.
    pub fn new(guessed: Option<String>, options: &InputOptions) -> Result<Self> {
        let (mut config, mut flags) = (OscillationConfig::DEFAULT, Vec::new());
        if let Some(scale) = options.oscillation_scale {
            config = (config.with_scale(scale as f32)).context("--oscillation-scale")?;
            flags.push(format!("--oscillation-scale={scale}"));
        }
        if let Some(seconds) = options.cuff_lag {
            config = config.with_cuff_lag(seconds as f32).context("--cuff-lag")?;
            flags.push(format!("--cuff-lag={seconds}"));
        }
        if let Some(way) = options.oscillation_polarity {
            let (polarity, name) = match way {
                Way::Upright => (Polarity::Upright, "upright"),
                Way::Inverted => (Polarity::Inverted, "inverted"),
            };
            config = config.with_polarity(polarity);
            flags.push(format!("--oscillation-polarity={name}"));
        }
        Ok(Self {
            config,
            guessed,
            flags,
        })
    }
}
