//! Independent random streams, each fixed by a seed, an index and a purpose.

use core::f32::consts::TAU;

use libm::{cosf, expf, powf, sqrtf};
use rand::rngs::Xoshiro128PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

/// What all of a case's randomness follows from. Giving a case another one measures the same
/// person again, with other beats and other noise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Seed(u64);

impl Seed {
    /// The seed of member `index` of the cohort `seed`.
    pub fn new(seed: u64, index: u64) -> Self {
        Self(scramble(scramble(seed) ^ index))
    }

    pub(crate) fn stream(self, purpose: Purpose) -> Stream {
        Stream(Xoshiro128PlusPlus::seed_from_u64(self.0 ^ purpose as u64))
    }
}

fn scramble(value: u64) -> u64 {
    Xoshiro128PlusPlus::seed_from_u64(value).next_u64()
}

/// Add to the end only: the position selects the stream.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Subject,
    Arm,
    Cuff,
    Sensor,
    Movement,
    Sound,
    Script,
    Scenario,
    Rhythm,
    Beats,
    Breaths,
    Drift,
    Hand,
    Noise,
    Spikes,
    Losses,
    Sway,
    Bumps,
    Flexes,
    Tremor,
    Road,
    Taps,
    Room,
    Rubs,
    Quiver,
    Fault,
    Hardware,
    Timing,
    SecondSensor,
    Amplifier,
    AmplifierNoise,
    Family,
    Pulses,
}

/// A named generator rather than `SmallRng`, which differs between 32- and 64-bit targets.
#[derive(Debug, Clone)]
pub(crate) struct Stream(Xoshiro128PlusPlus);

impl Stream {
    #[inline]
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.random::<f32>()
    }

    /// Evenly in the logarithm.
    pub fn log_between(&mut self, low: f32, high: f32) -> f32 {
        low * powf(high / low, self.between(0.0, 1.0))
    }

    #[inline]
    pub fn chance(&mut self, probability: f32) -> bool {
        self.0.random::<f32>() < probability
    }

    pub fn sign(&mut self) -> f32 {
        if self.chance(0.5) { 1.0 } else { -1.0 }
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    pub fn normal(&mut self) -> f32 {
        self.0.sample(StandardNormal)
    }

    /// Normal, but never beyond 2.5 SD, so that no draw makes an impossible person.
    pub fn bounded(&mut self) -> f32 {
        loop {
            let z = self.normal();
            if z.abs() <= 2.5 {
                return z;
            }
        }
    }

    /// Log-normal about `median`; `spread` is the SD of the logarithm.
    pub fn around(&mut self, median: f32, spread: f32) -> f32 {
        median * expf(spread * self.bounded())
    }

    /// Cheap noise of unit variance, for filters that make it normal anyway.
    #[inline]
    pub fn white(&mut self) -> f32 {
        const ROOT_3: f32 = 1.732_050_8;
        self.between(-ROOT_3, ROOT_3)
    }

    /// Seconds to the next of some events that come at random; infinite if they never do.
    pub fn wait_s(&mut self, per_minute: f32) -> f32 {
        let wait: f32 = self.0.sample(Exp1);
        if per_minute > 0.0 {
            wait * 60.0 / per_minute
        } else {
            f32::INFINITY
        }
    }
}

/// Noise of unit variance in a band: a resonator driven by white noise.
#[derive(Debug, Clone)]
pub(crate) struct BandNoise {
    pole: [f32; 2],
    state: [f32; 2],
    drive: f32,
}

impl BandNoise {
    pub fn new(centre_hz: f32, width_hz: f32, step_s: f32, random: &mut Stream) -> Self {
        let radius = expf(-TAU * width_hz / 2.0 * step_s);
        let angle = TAU * centre_hz * step_s;
        Self {
            pole: [radius * cosf(angle), radius * libm::sinf(angle)],
            state: [random.normal(), random.normal()],
            drive: sqrtf(2.0 * (1.0 - radius * radius)),
        }
    }

    #[inline]
    pub fn next(&mut self, random: &mut Stream) -> f32 {
        let ([c, s], [x, y]) = (self.pole, self.state);
        self.state = [c * x - s * y + self.drive * random.white(), s * x + c * y];
        // The undriven half is the smooth one.
        self.state[1]
    }
}
