//! A result, as C sees it.

use core::ffi::c_char;

use bp_core::{Direction, Reasons, Refusal, Regularity, Verdict};
use bp_hal::Measurement;

use crate::boundary::text::text;

/// How far a reading can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpVerdict {
    /// There are no pressures. It is zero so that a cleared `BpReading` is never taken for one.
    Rejected = 0,
    /// Show it with its reasons, and repeat the measurement.
    Questionable = 1,
    /// Nothing speaks against it.
    Acceptable = 2,
}

/// A verdict's name, such as `acceptable`.
#[unsafe(no_mangle)]
pub extern "C" fn bp_verdict_name(verdict: u32) -> *const c_char {
    text!(verdict, 3, |i| [
        Verdict::Rejected,
        Verdict::Questionable,
        Verdict::Acceptable
    ][i]
        .name())
}

/// What a sweep shows of the heart's rhythm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpRhythm {
    /// Too few beats were timed well enough to tell. That no flag is raised then means nothing.
    Unknown = 0,
    /// It was tested for both `irregular` and `fibrillation`, and is neither.
    Regular = 1,
    /// It is `irregular`, suggests `fibrillation`, or both.
    Irregular = 2,
}

impl From<Regularity> for BpRhythm {
    fn from(regularity: Regularity) -> Self {
        match regularity {
            Regularity::Unknown => Self::Unknown,
            Regularity::Regular => Self::Regular,
            Regularity::Irregular => Self::Irregular,
        }
    }
}

/// What the open cuff showed of the sensor's zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpZero {
    /// It read from -2 to 11 mmHg, as a snug cuff does, or it was not seen.
    Unchanged = 0,
    /// What it read has been taken off every pressure of the cycle.
    Corrected = 1,
    /// It seemed to read too much or too little, but it may not have been open.
    Doubtful = 2,
}

/// Pressures in mmHg. When `verdict` is rejected, only `reasons` means anything.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(C)]
pub struct BpReading {
    /// A `BpVerdict`.
    pub verdict: u32,
    /// Bit n is set for `BpReason` n: the doubts, or the one cause of a refusal.
    pub reasons: u32,
    /// Systolic pressure.
    pub systolic: f32,
    /// Diastolic pressure.
    pub diastolic: f32,
    /// Mean arterial pressure.
    pub mean: f32,
    /// If `has_intervals`: where the true systolic pressure should lie, lowest first.
    pub systolic_interval: [f32; 2],
    /// The same for diastolic pressure.
    pub diastolic_interval: [f32; 2],
    /// If `has_pulse`: beats a minute.
    pub pulse_bpm: f32,
    /// The highest cuff pressure of the sweep.
    pub top: f32,
    /// Whether the estimator gave intervals.
    pub has_intervals: bool,
    /// Whether enough beats were timed well enough for a pulse rate.
    pub has_pulse: bool,
    /// At least two beat intervals lie over 25% from their mean. This flag and the next are false too
    /// where the `BpRhythm` is unknown.
    pub irregular: bool,
    /// The rhythm is uneven and has no pattern, as in atrial fibrillation: a reason for an ECG, and no diagnosis.
    pub fibrillation: bool,
    /// Movement was seen.
    pub movement: bool,
    /// It was read while inflating.
    pub inflating: bool,
    /// How often the controller had to inflate again.
    pub reinflations: u16,
    /// Zero; room for later versions.
    pub reserved: [u32; 3],
}

const _: () = assert!(size_of::<BpReading>() == 64);

impl From<Measurement> for BpReading {
    fn from(found: Measurement) -> Self {
        let reading = found.reading;
        let [systolic_interval, diastolic_interval] = (reading.band)
            .map(|band| [band.systolic, band.diastolic].map(|ends| ends.map(|end| end.0)))
            .unwrap_or_default();
        Self {
            verdict: match reading.verdict {
                Verdict::Acceptable => BpVerdict::Acceptable,
                Verdict::Questionable => BpVerdict::Questionable,
                Verdict::Rejected => BpVerdict::Rejected,
            } as u32,
            reasons: reading.reasons.bits(),
            systolic: reading.systolic.0,
            diastolic: reading.diastolic.0,
            mean: reading.mean.0,
            systolic_interval,
            diastolic_interval,
            has_intervals: reading.band.is_some(),
            pulse_bpm: found.pulse_bpm.unwrap_or_default(),
            has_pulse: found.pulse_bpm.is_some(),
            top: found.top.0,
            irregular: found.irregular,
            fibrillation: found.fibrillation,
            movement: found.movement,
            inflating: found.direction == Direction::Inflation,
            reinflations: found.reinflations.into(),
            reserved: [0; 3],
        }
    }
}

impl From<Refusal> for BpReading {
    fn from(refusal: Refusal) -> Self {
        Self {
            reasons: Reasons::NONE.with(refusal.reason).bits(),
            ..Self::default()
        }
    }
}
