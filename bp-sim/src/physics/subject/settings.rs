//! What describes a subject.

use bp_core::{ConfigError, MmHg};

use super::contour::{Contour, USUAL_DICROTIC, USUAL_PEAK_TIME};
use super::replay::Waveform;
use super::synthetic::ejection_share;
use crate::common::validate::ranges;

/// The lowest and highest form factor.
const FORM_FACTOR: [f32; 2] = [0.15, 0.65];

/// When the heart beats.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Rhythm<'a> {
    /// Regular, but for breathing and the subject's variability.
    Sinus,
    /// Sinus rhythm with weak early beats, each followed by a compensatory pause.
    Premature {
        /// The chance that a normal beat is followed by an early one.
        share: f32,
    },
    /// Atrial fibrillation: every interval is drawn afresh.
    Fibrillation {
        /// SD of the intervals over their mean.
        variation: f32,
    },
    /// These intervals in seconds, over and over. They override [`Subject::pulse_bpm`].
    Intervals(&'a [f32]),
    /// The sinus arrhythmia of a young heart: the intervals swell and shrink smoothly with the breath
    /// and with the slow waves in pressure.
    SinusArrhythmia {
        /// SD of the intervals over their mean. It overrides [`Subject::variability`].
        variation: f32,
    },
    /// Every second beat is early, and is followed by a compensatory pause.
    Bigeminy {
        /// The early beat comes after this share of the sinus interval.
        coupling: f32,
    },
    /// The same for every third beat.
    Trigeminy {
        /// The early beat comes after this share of the sinus interval.
        coupling: f32,
    },
}

/// A person's circulation. Single beats vary about these values: see [`Truth`](crate::Truth).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Subject<'a> {
    /// The usual peak.
    pub systolic: MmHg,
    /// The usual foot.
    pub diastolic: MmHg,
    /// The usual pulse rate.
    pub pulse_bpm: f32,
    /// Where the mean lies, from 0 at diastolic to 1 at systolic. The dicrotic notch is raised or
    /// lowered to reach it, as far as the rest of the shape allows.
    pub form_factor: f32,
    /// Height of the reflected wave's shoulder, from 0 at the notch to 1 at the peak.
    pub reflection: f32,
    /// When the pressure peaks, as a share of ejection.
    pub peak_time: f32,
    /// The length of ejection, as a multiple of the usual 0.325 s × √(interval in s).
    pub ejection: f32,
    /// Height of the dicrotic wave over the notch, as a share of pulse pressure. A large one is
    /// scaled by 1 − the notch's height, so that it stays under the peak.
    pub dicrotic: f32,
    /// When the heart beats.
    pub rhythm: Rhythm<'a>,
    /// Breaths a minute.
    pub breaths_per_minute: f32,
    /// Amplitude of systolic pressure's swing with breathing. Diastolic swings about half as far.
    pub breathing: MmHg,
    /// SD of the slow waves in pressure.
    pub drift: MmHg,
    /// SD of sinus intervals over their mean.
    pub variability: f32,
    /// SD of pulse pressure from beat to beat, as a share of it.
    pub stroke_variation: f32,
    /// A recorded pressure that replaces all of the above: see
    /// [`Case::replay`](crate::Case::replay).
    pub waveform: Option<Waveform<'a>>,
}

impl<'a> Subject<'a> {
    /// A subject whose beats are all alike.
    pub const fn steady(systolic: MmHg, diastolic: MmHg, pulse_bpm: f32) -> Self {
        Self {
            systolic,
            diastolic,
            pulse_bpm,
            form_factor: 0.38,
            reflection: 0.55,
            peak_time: USUAL_PEAK_TIME,
            ejection: 1.0,
            dicrotic: USUAL_DICROTIC,
            rhythm: Rhythm::Sinus,
            breaths_per_minute: 15.0,
            breathing: MmHg(0.0),
            drift: MmHg(0.0),
            variability: 0.0,
            stroke_variation: 0.0,
            waveform: None,
        }
    }

    /// Takes on a recorded pressure, with its mean pressures and pulse.
    pub(crate) fn replay(&mut self, waveform: Waveform<'a>) {
        if let Some(truth) = waveform.summary() {
            self.systolic = truth.systolic;
            self.diastolic = truth.diastolic;
            self.pulse_bpm = truth.pulse_bpm;
            self.set_form_factor((truth.mean.0 - truth.diastolic.0) / self.pulse_pressure());
        }
        self.waveform = Some(waveform);
    }

    /// Sets the form factor that puts the dicrotic notch at this share of pulse pressure.
    pub(crate) fn set_notch(&mut self, notch: f32) {
        let share = ejection_share(self, 60.0 / self.pulse_bpm);
        self.set_form_factor(Contour::with(self, notch).mean(share));
    }

    fn set_form_factor(&mut self, form_factor: f32) {
        self.form_factor = form_factor.clamp(FORM_FACTOR[0], FORM_FACTOR[1]);
    }

    pub(crate) fn pulse_pressure(&self) -> f32 {
        self.systolic.0 - self.diastolic.0
    }

    pub(crate) fn mean(&self) -> f32 {
        self.diastolic.0 + self.form_factor * self.pulse_pressure()
    }

    pub(crate) fn validate(&self) -> Result<(), ConfigError> {
        let (systolic, diastolic) = (self.systolic.0, self.diastolic.0);
        ranges(&[
            ("systolic (mmHg)", systolic, 30.0, 300.0),
            ("diastolic (mmHg)", diastolic, 10.0, systolic - 5.0),
            ("pulse (beats a minute)", self.pulse_bpm, 25.0, 240.0),
            (
                "form factor",
                self.form_factor,
                FORM_FACTOR[0],
                FORM_FACTOR[1],
            ),
            ("reflection", self.reflection, 0.2, 0.9),
            ("time of the peak", self.peak_time, 0.2, 0.6),
            ("length of ejection", self.ejection, 0.6, 1.4),
            ("dicrotic wave", self.dicrotic, 0.0, 0.6),
            ("breaths a minute", self.breaths_per_minute, 3.0, 90.0),
            ("breathing swing (mmHg)", self.breathing.0, 0.0, 20.0),
            ("pressure drift (mmHg)", self.drift.0, 0.0, 15.0),
            ("heart-rate variability", self.variability, 0.0, 0.2),
            ("stroke variation", self.stroke_variation, 0.0, 0.3),
        ])?;
        match self.rhythm {
            Rhythm::Sinus => Ok(()),
            Rhythm::Premature { share } => ranges(&[("share of early beats", share, 0.0, 1.0)]),
            Rhythm::Fibrillation { variation } => {
                ranges(&[("variation of intervals", variation, 0.0, 0.4)])
            }
            Rhythm::SinusArrhythmia { variation } => {
                ranges(&[("variation of intervals", variation, 0.0, 0.25)])
            }
            Rhythm::Bigeminy { coupling } | Rhythm::Trigeminy { coupling } => {
                ranges(&[("coupling of early beats", coupling, 0.4, 1.0)])
            }
            Rhythm::Intervals([]) => Err(ConfigError::Invalid {
                name: "replayed intervals",
                expected: "a list of at least one",
            }),
            Rhythm::Intervals(list) => list.iter().try_for_each(|&interval| {
                ranges(&[("replayed interval (s)", interval, 0.1, 10.0)])
            }),
        }
    }
}
