//! A toy arm: pulses under a lopsided bell, and taps between systolic and diastolic. `bp-sim` is
//! far truer, but too slow for a fuzzer and never implausible.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;

use crate::Choices;

/// Where in the pulse pressure the bell peaks.
const PEAK_SHARE: f32 = 0.38;
/// The bell falls as `exp(-steepness)` from its peak to systolic and to diastolic: to 0.5 and 0.65.
const STEEPNESS: [f32; 2] = [0.69, 0.43];
/// The share of a beat that its upstroke takes.
const UPSTROKE: f32 = 0.18;
const TAP_HZ: f32 = 70.0;

pub struct Arm {
    systolic: f32,
    diastolic: f32,
    tallest_mmhg: f32,
    /// The share of the tallest pulse that is left far from the peak.
    floor: f32,
    usual_period_s: f32,
    /// By what share a beat's length and height may differ from the usual.
    unevenness: f32,
    noise_mmhg: f32,
    /// Shares of full scale.
    loudness: f32,
    hiss: f32,
    rng: Rng,
    period_s: f32,
    strength: f32,
    /// How much of the present beat has passed.
    phase: f32,
}

impl Arm {
    pub fn new(choices: &mut Choices) -> Self {
        let diastolic = choices.near(80.0, 10.0, 200.0);
        let period_s = choices.near(0.8, 0.2, 3.0);
        Self {
            systolic: diastolic + choices.near(42.0, 2.0, 180.0),
            diastolic,
            tallest_mmhg: choices.near(2.5, 0.0, 30.0),
            floor: choices.near(0.1, 0.0, 1.0),
            usual_period_s: period_s,
            unevenness: choices.near(0.02, 0.0, 0.8),
            noise_mmhg: choices.near(0.02, 0.0, 2.0),
            loudness: choices.near(0.4, 0.0, 2.0),
            hiss: choices.near(0.005, 0.0, 1.0),
            rng: Rng::with_seed(choices.any::<u8>().into()),
            period_s,
            strength: 1.0,
            phase: 0.0,
        }
    }

    /// From -1 to 1.
    pub fn noise(&mut self) -> f32 {
        2.0 * self.rng.f32() - 1.0
    }

    /// Begins a beat, and gives its length in seconds.
    pub fn next_beat(&mut self) -> f32 {
        self.strength = 1.0 + self.unevenness * self.noise();
        self.period_s = self.usual_period_s * (1.0 + self.unevenness * self.noise());
        self.period_s
    }

    pub fn pass(&mut self, seconds: f32) {
        self.phase += seconds / self.period_s;
        if self.phase >= 1.0 {
            self.phase = self.phase.fract();
            self.next_beat();
        }
    }

    /// The present beat's height under a cuff at `mmhg`.
    pub fn height(&self, mmhg: f32) -> f32 {
        let peak = self.diastolic + PEAK_SHARE * (self.systolic - self.diastolic);
        let (end, steepness) = if mmhg > peak {
            (self.systolic, STEEPNESS[0])
        } else {
            (self.diastolic, STEEPNESS[1])
        };
        let distance = (mmhg - peak) / (end - peak);
        let bell = (-steepness * distance * distance).exp();
        // An empty cuff does not touch the arm.
        let contact = (mmhg / self.diastolic).clamp(0.0, 1.0);
        self.strength * self.tallest_mmhg * contact * (self.floor + (1.0 - self.floor) * bell)
    }

    /// What a sensor reads in a cuff at `mmhg`.
    pub fn sensed(&mut self, mmhg: f32) -> f32 {
        let wave = if self.phase < UPSTROKE {
            0.5 - 0.5 * (PI * self.phase / UPSTROKE).cos()
        } else {
            (1.0 - self.phase) / (1.0 - UPSTROKE)
        };
        mmhg + wave * self.height(mmhg) + self.noise_mmhg * self.noise()
    }

    /// The present beat's sound under a cuff at `mmhg`, as a share of full scale.
    pub fn volume(&self, mmhg: f32) -> f32 {
        self.hiss + self.tap(mmhg)
    }

    /// What a microphone hears under a cuff at `mmhg`, `after_s` from now.
    pub fn sound(&mut self, mmhg: f32, after_s: f32) -> i16 {
        let mut sound = self.hiss * self.noise();
        if (UPSTROKE / 3.0..UPSTROKE * 2.0 / 3.0).contains(&self.phase) {
            sound += self.tap(mmhg) * (TAU * TAP_HZ * (self.phase * self.period_s + after_s)).sin();
        }
        (sound * f32::from(i16::MAX)) as i16
    }

    fn tap(&self, mmhg: f32) -> f32 {
        let share = (mmhg - self.diastolic) / (self.systolic - self.diastolic);
        self.strength * self.loudness * (4.0 * share * (1.0 - share)).max(0.0).sqrt()
    }
}
