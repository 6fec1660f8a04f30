//! The stages of the oscillation channel, joined.

use super::beats::{Beats, are_pulses, strong};
use super::config::{OscillationConfig, Polarity};
use super::polarity::Judge;
use super::rails::Rails;
use super::release::{Finding, Release};
use super::resample::{LARGEST_LEVEL, LEVEL_BITS, Resampler};
use super::window::{KEPT, Window};
use crate::front_end::analyzer::Moment;
use crate::front_end::clock::{STEP_BITS, TICK_HZ, step_from_us, ticks};
use crate::front_end::review::review;
use crate::front_end::trace::DELAY;
use crate::front_end::{Analyzer, LONGEST_GAP_US, upstroke};
use crate::sweep::beat::{PRESSURE_SCALE, TIME_PER_TICK, TIME_SCALE};
use crate::sweep::{Beat, Direction, Period, Polarity as Sign, Sweep};

/// A gap this long can hide a part of an upstroke. It is longer than a step at the lowest rate.
const HIDING_GAP: u32 = step_from_us(150_000);
/// An upstroke reaches this many ticks to each side of its steepest point.
const UPSTROKE_REACH: u32 = ticks(0.2);
/// An upstroke under the window's span divided by 2^7 is a ripple between two pulses.
const RIPPLE_BITS: u32 = 7;
/// For this long a slow high-pass may hold the first small pulses on a rail. In the units of a beat.
const SETTLING: u16 = 6 * TIME_SCALE as u16;
/// A cycle that is first seen under this pressure began from an empty cuff. In the units of a beat.
const PUMPED_FROM_EMPTY: i32 = 70 * PRESSURE_SCALE;

/// Takes the amplified oscillation of a two-channel board, and keeps the beats of the present cycle.
///
/// The [`Analyzer`] takes the cuff channel as usual, however coarse or filtered, and
/// [`Sweep::with_oscillation`] gives its sweep this channel's beats. Gain, offset, polarity, the
/// corner of the high-pass and the lag of the cuff channel need not be known.
///
/// ```
/// use bp_core::estimators::FixedRatio;
/// use bp_core::{Analyzer, Config, Limits, MmHg, OscillationChannel, OscillationConfig, assess};
///
/// let mut analyzer = Analyzer::new(Config::new(100.0)?);
/// let mut channel = OscillationChannel::new(OscillationConfig::new(100.0)?);
/// let mut baseline = 0.0;
/// for n in 0..4500 {
///     // The cuff in whole mmHg, and its pulses high-passed, upside down, in ten bits.
///     let t = n as f32 / 100.0;
///     let cuff = 180.0 - 3.0 * t;
///     let pulse = 3.0 * (-((cuff - 95.0) / 30.0).powi(2)).exp() * (3.77 * t).sin().powi(8);
///     baseline += 0.02 * (pulse - baseline);
///     analyzer.push(MmHg(cuff.round()));
///     channel.push_counts((512.0 - 120.0 * (pulse - baseline)) as i32, &analyzer);
/// }
/// analyzer.finish();
/// let sweep = analyzer.sweep().with_oscillation(&mut channel);
/// let reading = assess(&FixedRatio::default(), &sweep, &Limits::ADULT)?;
/// assert!((reading.systolic.0 - 120.0).abs() < 2.0);
/// assert_eq!(sweep.pulse_bpm().map(f32::round), Some(72.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct OscillationChannel {
    config: OscillationConfig,
    /// The time taken by samples that were no numbers, as a step.
    missed: u32,
    /// The last sample, and the smallest change between two, which is the converter's resolution.
    previous: Option<i64>,
    finest: i64,
    /// The cycle that the beats belong to, by its first tick, and the ticks since then.
    cycle: Option<u16>,
    now: u32,
    in_cycle: bool,
    /// The first and the last tick at which an upstroke touches the latest gap in the samples.
    gap: Option<[u32; 2]>,
    /// Whether the next beat follows a gap or a change of polarity, so that its interval is unknown.
    interrupted: bool,
    /// When the polarity last changed, in the time units of a beat.
    turned_at: u16,
    /// The cuff channel's lag at the last release that showed it.
    lag_ticks: u32,
    resampler: Resampler,
    judge: Judge,
    rails: Rails,
    release: Release,
    window: Window,
    beats: Beats,
}

impl OscillationChannel {
    /// A channel that has seen nothing.
    pub const fn new(config: OscillationConfig) -> Self {
        let mut window = Window::new();
        window.inverted = matches!(config.polarity, Some(Polarity::Inverted));
        Self {
            config,
            missed: 0,
            previous: None,
            finest: i64::MAX,
            cycle: None,
            now: 0,
            in_cycle: false,
            gap: None,
            interrupted: false,
            turned_at: 0,
            lag_ticks: 0,
            resampler: Resampler::new(0),
            judge: Judge::new(),
            rails: Rails::NEW,
            release: Release::new(0),
            window,
            beats: Beats::new(),
        }
    }

    /// Takes the next ADC count at the configured rate, with no floating point. Counts saturate at
    /// ±2^26. Push it just after the cuff sample of the same moment, also between cycles.
    pub fn push_counts(&mut self, counts: i32, analyzer: &Analyzer) {
        self.advance(self.config.step, level_of(counts), analyzer);
    }

    /// As [`push_counts`](Self::push_counts), for a count that came `elapsed_us` after the one before.
    pub fn push_counts_after(&mut self, elapsed_us: u32, counts: i32, analyzer: &Analyzer) {
        self.advance(step_of(elapsed_us), level_of(counts), analyzer);
    }

    /// As [`push_counts`](Self::push_counts), in any unit such as volts or mmHg, to 2^-24 of it. NaN
    /// and the infinities count as lost samples.
    pub fn push(&mut self, value: f32, analyzer: &Analyzer) {
        self.advance_float(self.config.step, value, analyzer);
    }

    /// As [`push`](Self::push), for a value that came `elapsed_us` after the one before.
    pub fn push_after(&mut self, elapsed_us: u32, value: f32, analyzer: &Analyzer) {
        self.advance_float(step_of(elapsed_us), value, analyzer);
    }

    /// The polarity as it was given, or as far as it has been found.
    pub const fn polarity(&self) -> Polarity {
        if self.window.inverted {
            Polarity::Inverted
        } else {
            Polarity::Upright
        }
    }

    /// The seconds by which the cuff channel lagged at the last release that a sweep was asked about.
    /// It is 0 before that.
    pub fn cuff_lag_s(&self) -> f32 {
        self.lag_ticks as f32 / TICK_HZ as f32
    }

    fn advance_float(&mut self, step: u32, value: f32, analyzer: &Analyzer) {
        if value.is_finite() {
            self.advance(step, (value * (1 << LEVEL_BITS) as f32) as i64, analyzer);
        } else {
            self.missed = self.missed.saturating_add(step);
        }
    }

    #[inline(never)]
    fn advance(&mut self, step: u32, level: i64, analyzer: &Analyzer) {
        let level = level.clamp(-LARGEST_LEVEL, LARGEST_LEVEL);
        let step = step.saturating_add(core::mem::take(&mut self.missed));
        let previous = self.previous.replace(level);
        let Some(previous) = previous.filter(|_| step <= step_from_us(LONGEST_GAP_US)) else {
            self.cycle = None;
            self.resampler = Resampler::new(level);
            self.window.settle(level);
            return self.judge.settle(level);
        };
        if level != previous {
            self.finest = self.finest.min((level - previous).abs());
        }
        if step > HIDING_GAP {
            // A gap that may still hide an upstroke is lengthened.
            let recent = self
                .gap
                .filter(|[_, last]| last + KEPT as u32 / 2 > self.now);
            let first = recent.map_or(self.now.saturating_sub(UPSTROKE_REACH), |[first, _]| first);
            self.gap = Some([first, self.now + (step >> STEP_BITS) + UPSTROKE_REACH]);
            self.interrupted = true;
        }
        self.resampler.push(step, level);
        while let Some(level) = self.resampler.pop() {
            self.tick(level, analyzer);
        }
    }

    #[inline(never)]
    fn tick(&mut self, level: i64, analyzer: &Analyzer) {
        let Some(moment) = analyzer.now() else {
            self.in_cycle = false;
            self.window.push(level);
            return self.judge.rest(&self.window);
        };
        if !core::mem::replace(&mut self.in_cycle, true) || self.cycle != Some(moment.cycle) {
            self.begin(&moment);
        }
        // No cycle lasts longer than a beat's clock runs.
        self.now = (self.now + 1).min(u32::from(u16::MAX) / TIME_PER_TICK);
        self.release
            .push(self.now, moment.pressure, level, &self.window);
        self.window.push(level);
        self.rails.push(&self.window);
        if self.config.polarity.is_none() {
            self.judge.follow(&self.window);
            if self.judge.disagrees_with(&self.window) {
                self.window.set_inverted(!self.window.inverted);
                (self.turned_at, self.interrupted) = ((self.now * TIME_PER_TICK) as u16, true);
            }
        }
        if self.beats.table.is_full() {
            self.beats.table.make_room(analyzer.sweep_start());
        } else if upstroke::is_crest(&self.window.trace) {
            self.collect();
        }
    }

    fn begin(&mut self, moment: &Moment) {
        (self.cycle, self.now) = (Some(moment.cycle), moment.ticks.saturating_sub(1));
        (self.gap, self.turned_at, self.rails) = (None, 0, Rails::NEW);
        self.release = Release::new(moment.pressure);
        self.beats.clear();
        if i32::from(moment.pressure) < PUMPED_FROM_EMPTY {
            self.judge.pump_started();
        }
    }

    /// Enters the upstroke at the trace's crest, if it is one.
    fn collect(&mut self) {
        let window = &self.window;
        let Some(found) = upstroke::measure(&window.trace) else {
            return;
        };
        let age = window.trace.tick(0).wrapping_sub(found.tick) + DELAY;
        let ripple = i64::from(found.strength) << window.shift < window.span() >> RIPPLE_BITS;
        let Some(tick) = self
            .now
            .checked_sub(age)
            .filter(|&tick| tick > 0 && !ripple)
        else {
            return;
        };
        let [first, last] = self.gap.unwrap_or_default();
        let bridged = (first..=last).contains(&tick);
        let newest = |beats: &Beats| beats.table.rows().last().map(|row| row.time);
        let before = newest(&self.beats);
        self.beats
            .add(&found, window, self.release.mean_cuff(), tick, bridged);
        if newest(&self.beats) != before {
            self.rails.judge(window, (tick * TIME_PER_TICK) as u16);
            if tick > last && core::mem::take(&mut self.interrupted) {
                self.beats.table.distrust_last_interval();
            }
        }
    }
}

fn level_of(counts: i32) -> i64 {
    i64::from(counts) << LEVEL_BITS
}

fn step_of(elapsed_us: u32) -> u32 {
    if elapsed_us > LONGEST_GAP_US {
        u32::MAX
    } else {
        step_from_us(elapsed_us)
    }
}

impl<'a> Sweep<'a> {
    /// This sweep with the beats of `channel` in place of the cuff channel's own. Asking does not
    /// change the present cycle's later results.
    ///
    /// [`assess`](crate::assess) refuses it if the pulses were cut off at a rail, and doubts it if the
    /// channel took no notice of the cuff's release, or if its polarity was found too late.
    #[must_use]
    pub fn with_oscillation(self, channel: &'a mut OscillationChannel) -> Self {
        // A channel that was not fed has only an earlier cycle's beats.
        if channel.cycle != Some(self.cycle) {
            return self.without_beats();
        }
        let finding = channel.release.finding(&self);
        if let Finding::Lag(lag) = finding {
            channel.lag_ticks = lag;
        }
        let config = &channel.config;
        let lag_ticks = config.lag_ticks.unwrap_or(channel.lag_ticks);
        let (rows, gain) = (channel.beats).in_mmhg(&self, lag_ticks, config.mmhg_per_count);
        let duration = i32::from(self.end.abs_diff(self.start)).max(1);
        let speed = (self.top - self.bottom) * TIME_SCALE / duration;
        let mean_ramp = match self.direction {
            Direction::Deflation => -speed,
            Direction::Inflation => speed,
        };
        let stepped = review(rows, mean_ramp, self.top);

        let released = finding != Finding::Nothing;
        let half = strong(rows) / 2;
        let tall = |row: &&Beat| row.is_accepted() && row.raw.strength > half;
        let first_tall = rows.iter().find(tall).map_or(u16::MAX, |row| row.time);
        let last_cut = (channel.rails).last_cut(self.start, channel.window.inverted, released);
        let clipped =
            last_cut.is_some_and(|time| time > first_tall.min(self.start.saturating_add(SETTLING)));
        // Beats from before the turn are the pulses' falls, which do for small ones only.
        let turned_late = first_tall < channel.turned_at;
        let mut sensor = self.sensor;
        // A filter's ringing can make the cuff channel's own pulses seem to point either way.
        sensor.polarity = match sensor.polarity {
            Sign::Inverted if !released => Sign::Inverted,
            _ => Sign::Upright,
        };
        sensor.clipped = clipped;
        sensor.channels_disagree = turned_late || finding == Finding::Unanswered;
        let joined = Self {
            stepped,
            table: rows,
            resolution: (channel.finest as f32 * gain) as u16,
            sensor,
            ..self
        }
        .with_its_period();
        let real = config.mmhg_per_count.is_some()
            || are_pulses(joined.table.iter().filter(tall), joined.is_steady());
        if real && !clipped {
            joined
        } else {
            joined.without_beats()
        }
    }

    fn without_beats(self) -> Self {
        Self {
            table: &[],
            period: Period::default(),
            ..self
        }
    }
}
