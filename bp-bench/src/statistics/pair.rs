//! A reference and what the device made of it.

use bp_core::{ConfigError, MmHg, Reading};
use serde::Serialize;

/// The widest range that [`bp_core::Limits`] can have, in mmHg. It keeps out the zeros that some
/// devices write for "no reading".
pub(super) const RANGE: (f32, f32) = (1.0, 400.0);
/// Errors are rounded to this many parts of a mmHg, so that 128.3 - 123.3 counts as within 5.
const ERROR_STEPS: f64 = 1000.0;

/// A systolic and a diastolic pressure.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Pressures {
    systolic: MmHg,
    diastolic: MmHg,
}

impl Pressures {
    /// Both must lie in 1-400 mmHg, with diastolic under systolic.
    pub fn new(systolic: MmHg, diastolic: MmHg) -> Result<Self, ConfigError> {
        ConfigError::in_range("systolic (mmHg)", systolic.0, RANGE.0, RANGE.1)?;
        ConfigError::in_range("diastolic (mmHg)", diastolic.0, RANGE.0, RANGE.1)?;
        if diastolic >= systolic {
            return Err(ConfigError::Invalid {
                name: "diastolic",
                expected: "below systolic",
            });
        }
        Ok(Self {
            systolic,
            diastolic,
        })
    }

    /// Systolic pressure.
    pub const fn systolic(&self) -> MmHg {
        self.systolic
    }

    /// Diastolic pressure.
    pub const fn diastolic(&self) -> MmHg {
        self.diastolic
    }

    pub(crate) fn both(&self) -> [f64; 2] {
        [self.systolic.0.into(), self.diastolic.0.into()]
    }
}

impl From<Reading> for Pressures {
    fn from(reading: Reading) -> Self {
        Self {
            systolic: reading.systolic,
            diastolic: reading.diastolic,
        }
    }
}

/// One attempt at a reading.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Pair {
    /// What the pressures were.
    pub reference: Pressures,
    /// What the device read; `None` when it refused.
    pub device: Option<Pressures>,
}

impl Pair {
    /// A reading beside its reference.
    pub const fn new(reference: Pressures, device: Pressures) -> Self {
        Self {
            reference,
            device: Some(device),
        }
    }

    /// An attempt that gave no reading.
    pub const fn refused(reference: Pressures) -> Self {
        Self {
            reference,
            device: None,
        }
    }

    /// The result of [`bp_core::assess`] beside its reference.
    pub fn assessed<E>(reference: Pressures, result: Result<Reading, E>) -> Self {
        Self {
            reference,
            device: result.ok().map(Pressures::from),
        }
    }

    /// The systolic and the diastolic error: device minus reference, to 0.001 mmHg.
    pub fn errors(&self) -> Option<[f64; 2]> {
        let (device, reference) = (self.device?, self.reference);
        Some([
            error(device.systolic, reference.systolic),
            error(device.diastolic, reference.diastolic),
        ])
    }

    /// The larger of the two absolute errors.
    pub fn worst_error(&self) -> Option<f64> {
        let [systolic, diastolic] = self.errors()?;
        Some(systolic.abs().max(diastolic.abs()))
    }
}

/// Device minus reference, to 0.001 mmHg.
pub(super) fn error(device: MmHg, reference: MmHg) -> f64 {
    ((f64::from(device.0) - f64::from(reference.0)) * ERROR_STEPS).round() / ERROR_STEPS
}
