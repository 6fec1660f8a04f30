//! The analogue front end of a two-channel board.
//!
//! ```text
//! pressure -+-> low-pass -> sensor -> steps                  the cuff channel
//!           '-> high-pass -> low-pass -> gain -> converter   the oscillation channel
//! ```

use core::f32::consts::{SQRT_2, TAU};

use bp_core::{ConfigError, MmHg};
use libm::{ldexpf, roundf};

use crate::case::Case;
use crate::common::random::{Purpose, Seed, Stream};
use crate::common::time::STEP_S;
use crate::common::validate::ranges;
use crate::common::wave::mix;

/// The oscillation's amplifier has a first-order low-pass here, in Hz, as against aliasing.
const BANDWIDTH: Filter = Filter::FirstOrder(10.0);

/// An analogue filter, by its corner in Hz.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Filter {
    /// One RC stage.
    FirstOrder(f32),
    /// A Butterworth section.
    SecondOrder(f32),
}

impl Filter {
    const fn corner_hz(self) -> f32 {
        let (Self::FirstOrder(hz) | Self::SecondOrder(hz)) = self;
        hz
    }
}

/// A board with an amplified oscillation channel beside its cuff channel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TwoChannels {
    /// The cuff channel's filter, if it has one.
    pub low_pass: Option<Filter>,
    /// One count of the cuff channel; zero for the sensor's own.
    pub cuff_step: MmHg,
    /// The oscillation channel's filter.
    pub high_pass: Filter,
    /// The pressure between that channel's rails. It rests halfway.
    pub span: MmHg,
    /// Its converter's bits.
    pub bits: u8,
    /// Whether its counts fall as the pressure rises.
    pub inverted: bool,
    /// SD of its white noise, before the gain.
    pub noise: MmHg,
}

impl TwoChannels {
    /// Ten bits for each channel, with the pulses filtered out of the cuff's.
    pub const TEXTBOOK: Self = Self {
        low_pass: Some(Filter::SecondOrder(0.3)),
        cuff_step: MmHg(0.3),
        high_pass: Filter::FirstOrder(0.5),
        span: MmHg(16.0),
        bits: 10,
        inverted: false,
        noise: MmHg(0.01),
    };

    /// A board drawn for `case`, from its seed alone. Its rails leave room for the case's pulses and
    /// for the bias of its sweep, as a designer's would.
    pub fn draw(case: &Case<'_>) -> Self {
        let random = &mut case.seed.stream(Purpose::Amplifier);
        let mut filter = |low_hz, high_hz| {
            let kind: fn(f32) -> Filter = random.pick(&[Filter::FirstOrder, Filter::SecondOrder]);
            kind(random.log_between(low_hz, high_hz))
        };
        let (low_pass, high_pass) = (filter(0.2, 1.0), filter(0.1, 1.0));
        // A first-order high-pass turns a ramp into a bias of slope × RC.
        let bias = match high_pass {
            Filter::FirstOrder(hz) => case.script.rate_mmhg_s / (TAU * hz),
            Filter::SecondOrder(_) => 0.0,
        };
        let (systolic, diastolic) = (case.subject.systolic.0, case.subject.diastolic.0);
        let pulse = case.static_pulse(MmHg(mix(diastolic, systolic, 0.4))).0;
        let filtered = random.chance(0.6);
        Self {
            low_pass: filtered.then_some(low_pass),
            cuff_step: MmHg(random.pick(if filtered {
                &[0.0, 0.3, 1.2]
            } else {
                &[1.0, 1.2, 1.5]
            })),
            high_pass,
            span: MmHg((pulse.max(0.5) + 2.0 * bias) * random.log_between(2.5, 6.0)),
            bits: random.pick(&[8, 10, 10, 12, 12, 16, 24]),
            inverted: random.chance(0.5),
            noise: MmHg(random.log_between(0.003, 0.03)),
        }
    }

    /// The mmHg in one count of the oscillation; negative if it is inverted.
    pub fn mmhg_per_count(&self) -> f32 {
        let size = ldexpf(self.span.0, -i32::from(self.bits));
        if self.inverted { -size } else { size }
    }

    pub(crate) fn validate(&self) -> Result<(), ConfigError> {
        let low_pass_hz = self.low_pass.map_or(1.0, Filter::corner_hz);
        ranges(&[
            ("cuff channel's corner (Hz)", low_pass_hz, 0.05, 20.0),
            ("cuff channel's step (mmHg)", self.cuff_step.0, 0.0, 20.0),
            (
                "high-pass corner (Hz)",
                self.high_pass.corner_hz(),
                0.01,
                10.0,
            ),
            ("oscillation's span (mmHg)", self.span.0, 0.1, 10_000.0),
            ("oscillation's bits", self.bits.into(), 4.0, 24.0),
            ("oscillation's noise (mmHg)", self.noise.0, 0.0, 20.0),
        ])
    }
}

/// A filter's integrators, stepped by the trapezoidal rule.
#[derive(Debug, Clone, Default)]
struct Integrators([f32; 2]);

impl Integrators {
    /// The low-passed and the high-passed `input`.
    fn step(&mut self, filter: Filter, input: f32) -> (f32, f32) {
        let gain = TAU * filter.corner_hz() * STEP_S / 2.0;
        let [first, second] = self.0;
        if let Filter::FirstOrder(_) = filter {
            let high = (input - first) / (1.0 + gain);
            self.0[0] += 2.0 * gain * high;
            return (input - high, high);
        }
        let high = (input - (SQRT_2 + gain) * first - second) / (1.0 + gain * (SQRT_2 + gain));
        let band = first + gain * high;
        self.0 = [band + gain * high, second + 2.0 * gain * band];
        (second + gain * band, high)
    }
}

/// The board's state.
#[derive(Debug, Clone)]
pub(crate) struct Amplifier {
    board: TwoChannels,
    filters: [Integrators; 3],
    /// Each channel's pressure before and after the last step.
    cuff: [f32; 2],
    oscillation: [f32; 2],
    noise: Stream,
}

impl Amplifier {
    pub fn new(board: TwoChannels, seed: Seed) -> Self {
        Self {
            board,
            filters: Default::default(),
            cuff: [0.0; 2],
            oscillation: [0.0; 2],
            noise: seed.stream(Purpose::AmplifierNoise),
        }
    }

    pub fn step(&mut self, pressure: f32) {
        let [low_pass, high_pass, bandwidth] = &mut self.filters;
        if let Some(filter) = self.board.low_pass {
            self.cuff = [self.cuff[1], low_pass.step(filter, pressure).0];
        }
        let (_, pulses) = high_pass.step(self.board.high_pass, pressure);
        self.oscillation = [self.oscillation[1], bandwidth.step(BANDWIDTH, pulses).0];
    }

    /// The filtered cuff pressure `ago_s` before the last step's end; `None` without a filter.
    pub fn cuff(&self, ago_s: f32) -> Option<f32> {
        let pressure = mix(self.cuff[1], self.cuff[0], ago_s / STEP_S);
        self.board.low_pass.map(|_| pressure)
    }

    /// A sensed pressure in the cuff channel's steps.
    pub fn coarsen(&self, pressure: MmHg) -> MmHg {
        let step = self.board.cuff_step.0;
        if step > 0.0 {
            MmHg(roundf(pressure.0 / step) * step)
        } else {
            pressure
        }
    }

    /// The oscillation's count `ago_s` before the last step's end.
    pub fn counts(&mut self, ago_s: f32) -> i32 {
        let pressure = mix(self.oscillation[1], self.oscillation[0], ago_s / STEP_S)
            + self.board.noise.0 * self.noise.normal();
        let half = 1 << (self.board.bits - 1);
        (roundf(pressure / self.board.mmhg_per_count()) as i32).clamp(-half, half - 1) + half
    }
}
