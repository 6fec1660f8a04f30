//! The stages of the front end, joined.

use super::clock::{STEP_BITS, TICK_HZ, TICK_MS, step_from_us};
use super::config::Config;
use super::cycle::{Cycle, Tracker};
use super::despike::{Despiker, Sample, UNSTARTED};
use super::resample::{LONGEST_PIECE, Resampler};
use super::review::review;
use super::sensor::SensorWatch;
use super::ticker::{Ticker, WARM_UP};
use super::trace::DELAY;
use super::watch::Watcher;
use crate::sweep::beat::{PRESSURE_SHIFT, TIME_PER_TICK};
use crate::sweep::{Beat, Period, Sweep};
use crate::units::{FixedMmHg, MmHg};

/// A gap of more than this many microseconds ends the cycle.
pub const LONGEST_GAP_US: u32 = 3_000_000;

/// A gap this long can hide a part of an upstroke.
const HIDING_GAP: u32 = step_from_us(90_000);
/// A slow sensor's steps are that long too. So a step is a gap only if it is also over 15/8 of the usual
/// one: more than jitter makes, and less than a lost sample does.
const GAP_EIGHTHS: u32 = 15;
/// The step at the lowest sample rate.
const LONGEST_USUAL_STEP: u32 = step_from_us(100_000);

/// Takes cuff pressure one sample at a time and keeps the beats of the present cycle.
///
/// Each `push` returns a [`Cycle`] when one has just ended. Take its [`sweep`](Self::sweep) before
/// pushing on, because the next cycle reuses the beat table.
///
/// Let it see the open cuff for a second before the pump starts, so that it can check the sensor's
/// [zero](Sweep::zero). A cycle that did not begin with an empty cuff at 0 mmHg ends up to 10 s after its
/// release, when the level after it is known.
///
/// ```
/// use bp_core::estimators::FixedRatio;
/// use bp_core::{Analyzer, Config, Limits, MmHg, assess};
///
/// let mut analyzer = Analyzer::new(Config::new(100.0)?);
/// for n in 0..4500 {
///     // A cuff that bleeds from 180 mmHg, with pulses that are tallest at 95.
///     let t = n as f32 / 100.0;
///     let cuff = 180.0 - 3.0 * t;
///     let height = 3.0 * (-((cuff - 95.0) / 30.0).powi(2)).exp();
///     analyzer.push(MmHg(cuff + height * (3.77 * t).sin().powi(8)));
/// }
/// assert!(analyzer.finish().is_some());
/// let sweep = analyzer.sweep();
/// let reading = assess(&FixedRatio::default(), &sweep, &Limits::ADULT)?;
/// assert!((reading.systolic.0 - 120.0).abs() < 2.0);
/// assert_eq!(sweep.pulse_bpm().map(f32::round), Some(72.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
// In this order, so that a Cortex-M0+ reaches the busy fields with short offsets.
#[repr(C)]
pub struct Analyzer {
    config: Config,
    /// The time taken by samples that were no numbers, as a step.
    missed: u32,
    despiker: Despiker,
    resampler: Resampler,
    ticker: Ticker,
}

impl Analyzer {
    /// An analyzer that has seen nothing.
    pub const fn new(config: Config) -> Self {
        Self {
            config,
            missed: 0,
            despiker: Despiker::new(),
            resampler: Resampler::new(0),
            ticker: Ticker::new(),
        }
    }

    /// Takes the next sample at the configured rate. NaN and the infinities count as lost samples.
    pub fn push(&mut self, pressure: MmHg) -> Option<Cycle> {
        let step = self.config.step.saturating_add(self.missed);
        let Some(pressure) = FixedMmHg::from_mmhg(pressure) else {
            self.missed = step;
            return None;
        };
        self.missed = 0;
        if step > step_from_us(LONGEST_GAP_US) {
            return self.restart(step >> STEP_BITS, pressure);
        }
        self.advance(step, pressure, &mut ())
    }

    /// Takes the next sample at the configured rate, with no floating point.
    pub fn push_fixed(&mut self, pressure: FixedMmHg) -> Option<Cycle> {
        self.advance(self.config.step, pressure, &mut ())
    }

    /// Takes the next ADC count at the configured rate and calibration, with no floating point.
    /// **Without [`Config::with_calibration`], a count is one mmHg.**
    pub fn push_counts(&mut self, counts: i32) -> Option<Cycle> {
        self.push_fixed(self.config.calibration.apply(counts))
    }

    /// Takes a sample that came `elapsed_us` after the one before, whatever the configured rate.
    /// Gaps are bridged by a straight line, within [`REPORTED_GAP_US`](super::REPORTED_GAP_US) and [`LONGEST_GAP_US`].
    pub fn push_after(&mut self, elapsed_us: u32, pressure: FixedMmHg) -> Option<Cycle> {
        self.push_watched(elapsed_us, pressure, &mut ())
    }

    /// As [`push_after`](Self::push_after), showing the inner signals to `watcher`.
    pub fn push_watched(
        &mut self,
        elapsed_us: u32,
        pressure: FixedMmHg,
        watcher: &mut impl Watcher,
    ) -> Option<Cycle> {
        if elapsed_us > LONGEST_GAP_US {
            return self.restart(elapsed_us / (1000 * TICK_MS as u32), pressure);
        }
        self.advance(step_from_us(elapsed_us), pressure, watcher)
    }

    /// Ends a cycle that is still going on, as at the end of a recording. A later sample starts the
    /// filters afresh, and can begin a cycle at any pressure.
    pub fn finish(&mut self) -> Option<Cycle> {
        self.despiker.stop();
        if !self.ticker.in_cycle() {
            return None;
        }
        // Holding the last pressure brings the final beats through the filters. One that the end
        // cuts off would pass for a small one, so the end counts as a gap.
        let last = self.despiker.passed();
        self.ticker.hide_upstrokes(WARM_UP.into());
        let mut held = 0;
        while held < WARM_UP - 1 && self.ticker.tracker.is_active() {
            self.ticker.tick(last, &mut ());
            held += 1;
        }
        // That time did not pass.
        self.ticker.trace.skip(u32::from(held).wrapping_neg());
        if self.ticker.in_cycle() {
            self.ticker.end_cycle();
        }
        self.ticker.tracker.cycle()
    }

    /// Forgets the present or last cycle, and the sensor's zero, so that the next sample can begin
    /// one at any pressure. The clock runs on.
    pub fn reset(&mut self) {
        self.despiker.stop();
        self.ticker.tracker = Tracker::new();
        self.ticker.sensor = SensorWatch::new();
        self.ticker.table.clear();
    }

    /// Whether the cuff is in a cycle now.
    pub const fn in_cycle(&self) -> bool {
        self.ticker.in_cycle()
    }

    /// The sweep of the cycle that has just ended, or of the present one so far. Asking does not
    /// change any later result.
    #[inline(never)]
    pub fn sweep(&mut self) -> Sweep<'_> {
        let (span, sample_ms) = (self.ticker.tracker.span(), self.ticker.sample_ms());
        let rows = self.ticker.table.rows_mut();
        let before = |tick: u32| {
            rows.iter()
                .take_while(|row| u32::from(row.time) < tick * TIME_PER_TICK)
                .count()
        };
        let range = before(span.from.at)..before(span.to.at);
        let rows = rows.get_mut(range).unwrap_or_default();
        let duration = (span.to.at - span.from.at) as i32;
        let top = span.from.pressure.max(span.to.pressure);
        let stepped = review(
            rows,
            (span.to.pressure - span.from.pressure) * TICK_HZ / duration.max(1),
            top,
        );
        Sweep {
            table: rows,
            direction: span.direction,
            stepped,
            top,
            bottom: span.from.pressure.min(span.to.pressure),
            cycle: self.ticker.tracker.start() as u16,
            correction: self.ticker.sensor.correction(),
            frames: None,
            taps: &[],
            start: (span.from.at * TIME_PER_TICK) as u16,
            end: (span.to.at * TIME_PER_TICK) as u16,
            resolution: self.despiker.resolution().min(u16::MAX.into()) as u16,
            sample_ms,
            period: Period::default(),
            samples_lost: self.ticker.samples_lost,
            sensor: self.ticker.sensor.state(&self.ticker.tracker, stepped),
        }
        .with_its_period()
    }

    /// The present moment of the cycle, for the sound front end.
    #[inline]
    pub(crate) fn now(&self) -> Option<Moment> {
        let Ticker { tracker, trace, .. } = &self.ticker;
        // The newest sample is still in the despiker, and the next tick in the resampler.
        let tick = trace
            .tick(0)
            .wrapping_add(DELAY + 2 + (self.despiker.lag() >> STEP_BITS));
        let pressure = self.despiker.passed() - self.ticker.sensor.offset();
        tracker.is_active().then(|| Moment {
            cycle: tracker.start() as u16,
            ticks: tracker.since_start(tick) as u32,
            pressure: (pressure >> PRESSURE_SHIFT) as i16,
        })
    }

    /// What was taken off the last cycle's pressures after its release, in the units of a beat.
    pub(crate) const fn correction(&self) -> i16 {
        self.ticker.sensor.correction()
    }

    /// The beat table as it is now, not reviewed.
    pub(crate) fn rows(&self) -> &[Beat] {
        self.ticker.table.rows()
    }

    /// When the sweep began, as far as is known now, in the time units of a beat.
    pub(crate) fn sweep_start(&self) -> u16 {
        self.ticker.sweep_start()
    }

    #[inline(always)]
    fn advance(
        &mut self,
        step: u32,
        pressure: FixedMmHg,
        watcher: &mut impl Watcher,
    ) -> Option<Cycle> {
        let sample = self.despiker.push(Sample {
            value: pressure.raw(),
            step,
        });
        let ended = if sample.step > LONGEST_PIECE {
            // The first sample comes this way too, which spares every other one the question.
            if sample.step == UNSTARTED {
                return self.restart(0, pressure);
            }
            self.bridge(sample, watcher)
        } else {
            let value = self.resampler.push(sample)?;
            self.ticker.tick(value, watcher)
        };
        if ended {
            self.ticker.tracker.cycle()
        } else {
            None
        }
    }

    /// Takes a sample at a low rate or after a gap, and says whether a cycle has ended.
    #[inline(never)]
    fn bridge(&mut self, sample: Sample, watcher: &mut impl Watcher) -> bool {
        if sample.step > HIDING_GAP && sample.step / GAP_EIGHTHS > self.usual_step() / 8 {
            self.ticker.note_gap(sample.step);
        } else {
            self.ticker.note_slow_sample(sample.step);
        }
        let mut ended = false;
        for piece in self.resampler.pieces(sample) {
            if let Some(value) = self.resampler.push(piece) {
                // What is left of a long step must not begin a new cycle over the finished one.
                self.ticker.warm_up += u8::from(ended);
                ended |= self.ticker.tick(value, watcher);
            }
        }
        ended
    }

    /// The cycle's usual step between samples, or the two that follow if they are longer.
    fn usual_step(&self) -> u32 {
        let so_far = step_from_us(1000 * u32::from(self.ticker.sample_ms()));
        (so_far.max(self.despiker.shortest_step())).min(LONGEST_USUAL_STEP)
    }

    /// Starts the filters afresh at `pressure`, `lost_ticks` after the last sample.
    #[cold]
    fn restart(&mut self, lost_ticks: u32, pressure: FixedMmHg) -> Option<Cycle> {
        let ticker = &mut self.ticker;
        let cut_short = ticker.in_cycle();
        if cut_short {
            ticker.samples_lost |= ticker.tracker.is_active();
            ticker.end_cycle();
        }
        ticker.sensor.forget_levels();
        if self.despiker.is_started() {
            ticker.trace.skip(lost_ticks);
        }
        ticker.tracker.forget_rest();
        ticker.trace.settle(pressure.raw());
        ticker.warm_up = WARM_UP;
        self.despiker.restart(pressure.raw());
        self.resampler = Resampler::new(pressure.raw());
        if cut_short {
            ticker.tracker.cycle()
        } else {
            None
        }
    }
}

/// A moment in a cycle.
pub(crate) struct Moment {
    /// The low bits of the cycle's first tick, which tells it from other cycles.
    pub cycle: u16,
    /// Ticks since then.
    pub ticks: u32,
    /// In the pressure units of a beat.
    pub pressure: i16,
}
