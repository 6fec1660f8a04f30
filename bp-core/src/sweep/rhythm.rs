//! Pulse rate and regularity, from the times between beats.

use heapless::Vec;

use super::disorder::Disorder;
use super::envelope::Envelope;
use super::pass::Sweep;
use super::period::{Period, Timed, intervals};
use super::sensor::Polarity;
use super::timing::Timing;
use crate::median;

/// Beats count for fibrillation from 25% of the tallest. Its measures bear a few missed or invented
/// ones, and gain from more.
const VISIBLE: Timed = Timed {
    percent: 25,
    ..Timed::CLEAR
};
const FEWEST_FOR_INDEX: usize = 8;
/// Fewer intervals hold too few breaths to show a pattern.
const FEWEST_FOR_DISORDER: u16 = 12;
/// A rate needs this many intervals.
const FEWEST_INTERVALS: u16 = 3;
/// Intervals within this many percent of the mean agree with it.
const NEAR_PERCENT: u32 = 15;
/// From beats that are barely timed, a rate needs this many intervals that agree, and this share of
/// all of them in percent.
const FEWEST_AGREEING: u16 = 8;
const AGREEING_PERCENT: u32 = 80;
const IRREGULAR_PERCENT: u32 = 25;
/// Where beats come within this many ms, as a newborn's do, the front end takes a weak one for the
/// dicrotic wave of the one before. So if this percentage of the intervals agree, one of over
/// `MISSED_PERCENT` of theirs spans such a beat, and is no pause.
const MISSABLE_MS: u32 = 500;
const STEADY_PERCENT: u32 = 60;
const MISSED_PERCENT: u32 = 170;

/// What a sweep shows of the heart's rhythm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Regularity {
    /// Too few beats were timed well enough to tell. That no flag is raised then means nothing.
    Unknown,
    /// It was tested by the 25% rule and for fibrillation, and neither flag is raised.
    Regular,
    /// It [is irregular](Sweep::is_irregular), [suggests fibrillation](Sweep::suggests_fibrillation), or both.
    Irregular,
}

impl Regularity {
    /// The name in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Regular => "regular",
            Self::Irregular => "irregular",
        }
    }
}

/// The intervals between beats that the sensor can time.
struct Series {
    timed: Timed,
    period: Period,
    shows_rhythm: bool,
}

impl<'a> Sweep<'a> {
    /// The times between clearly seen beats, in milliseconds.
    pub fn intervals_ms(&self) -> impl Iterator<Item = u32> + Clone + use<'a> {
        intervals(self, Timed::CLEAR)
    }

    /// Beats a minute. It is `None` without a pulse, when too few beats stand clear of the sensor's
    /// steps and noise, and when the pulse is too fast to follow.
    pub fn pulse_bpm(&self) -> Option<f32> {
        let series = self.series()?;
        let all = series.period;
        let near = all.within(self, series.timed, NEAR_PERCENT);
        let agreed = near.count >= FEWEST_AGREEING
            && 100 * u32::from(near.count) >= AGREEING_PERCENT * u32::from(all.count);
        (series.shows_rhythm || agreed).then(|| rate_bpm(all, near))
    }

    /// The rate of the beats so far, if they are evenly spaced, for pacing a sweep that is under way.
    /// It does not wait for an envelope, so a vibration can give it. Show [`pulse_bpm`](Self::pulse_bpm).
    pub fn pace_bpm(&self) -> Option<f32> {
        let near = || self.period.within(self, Timed::CLEAR, NEAR_PERCENT);
        self.is_steady().then(|| rate_bpm(self.period, near()))
    }

    /// Whether the rhythm is regular, is not, or cannot be told from this signal.
    pub fn regularity(&self) -> Regularity {
        match (self.breaks_25_percent_rule(), self.disorder()) {
            (Some(true), _) => Regularity::Irregular,
            (_, Some(disorder)) if disorder.suggests_fibrillation() => Regularity::Irregular,
            (Some(false), Some(_)) => Regularity::Regular,
            _ => Regularity::Unknown,
        }
    }

    /// The 25% rule of home monitors: at least two intervals lie over 25% from the mean. It is false
    /// too where the [`regularity`](Self::regularity) is unknown.
    pub fn is_irregular(&self) -> bool {
        self.breaks_25_percent_rule() == Some(true)
    }

    /// Whether the intervals are uneven and follow no pattern, as in atrial fibrillation: see
    /// [`Disorder`]. It is a reason to take an ECG, and no diagnosis. It is false too where the
    /// [`regularity`](Self::regularity) is unknown.
    pub fn suggests_fibrillation(&self) -> bool {
        self.disorder().is_some_and(Disorder::suggests_fibrillation)
    }

    /// How far the intervals are from any pattern; `None` unless twelve were timed well.
    #[inline(never)]
    pub fn disorder(&self) -> Option<Disorder> {
        let series = self.series().filter(|series| series.shows_rhythm)?;
        let timed = Timed {
            percent: VISIBLE.percent,
            ..series.timed
        };
        let period = Period::between(self, timed);
        if period.count < FEWEST_FOR_DISORDER {
            return None;
        }
        Disorder::of(intervals(self, timed), period.mean_ms)
    }

    /// The median distance of the intervals from their median, as a share of it; `None` with fewer
    /// than eight. A few premature or missed beats leave it as it is, unlike the 25% rule.
    /// It measures spread alone, which breathing, bigeminy and a coarse sensor raise too.
    #[inline(never)]
    pub fn fibrillation_index(&self) -> Option<f32> {
        let mut values: Vec<u16, { Envelope::CAPACITY }, u8> = Vec::new();
        for interval in intervals(self, VISIBLE) {
            values.push(interval as u16).ok();
        }
        let usual = median::of_all(&values).filter(|_| values.len() >= FEWEST_FOR_INDEX)?;
        values
            .iter_mut()
            .for_each(|interval| *interval = interval.abs_diff(usual));
        Some(f32::from(median::of_all(&values)?) / f32::from(usual))
    }

    /// The mean interval.
    pub(crate) fn period_ms(&self) -> Option<u32> {
        (self.period.count > 0).then_some(self.period.mean_ms.into())
    }

    /// Whether the clear beats are evenly spaced. An uneven heart and a poor signal both make it false.
    pub(crate) fn is_steady(&self) -> bool {
        self.period.count >= FEWEST_INTERVALS && !self.has_strays(self.period, Timed::CLEAR)
    }

    fn breaks_25_percent_rule(&self) -> Option<bool> {
        let series = self.series()?;
        (series.shows_rhythm).then(|| self.has_strays(series.period, series.timed))
    }

    fn has_strays(&self, all: Period, timed: Timed) -> bool {
        all.count - all.within(self, timed, IRREGULAR_PERCENT).count >= 2
    }

    /// The clear beats that the sensor can time; `None` if they are too few for a rate, or if
    /// others between them were missed, or if the signal is upside down.
    #[inline(never)]
    fn series(&self) -> Option<Series> {
        let upside_down = self.sensor.polarity == Polarity::Inverted || self.sensor.negated;
        if upside_down || self.is_pulse_too_fast() || self.is_undersampled() {
            return None;
        }
        let timing = Timing::of(self)?;
        let timed = Timed {
            least_height: timing.least_height,
            ..Timed::CLEAR
        };
        let (timed, period) = self.without_missed_beats(timed);
        (period.count >= FEWEST_INTERVALS).then(|| Series {
            timed,
            period,
            shows_rhythm: timing.shows_rhythm(period.mean_ms),
        })
    }

    /// `timed` and its period, less the intervals that span a missed beat of a fast, steady pulse.
    fn without_missed_beats(&self, timed: Timed) -> (Timed, Period) {
        let all = Period::between(self, timed);
        let under = |longest_ms| Timed {
            longest_ms,
            ..timed
        };
        // With the most beats missed that this allows, the mean is 1.4 of the true interval.
        if 10 * u32::from(all.mean_ms) > 14 * MISSABLE_MS {
            return (timed, all);
        }
        let shorter = Period::between(self, under(all.mean_ms.into()));
        let agreeing = shorter.within(self, timed, NEAR_PERCENT);
        let usual_ms = u32::from(agreeing.mean_ms);
        let steady = 100 * u32::from(agreeing.count) >= STEADY_PERCENT * u32::from(all.count);
        if !steady || usual_ms > MISSABLE_MS {
            return (timed, all);
        }
        let timed = under(usual_ms * MISSED_PERCENT / 100);
        (timed, Period::between(self, timed))
    }
}

/// The rate, from `all` the intervals and those `near` their mean.
fn rate_bpm(all: Period, near: Period) -> f32 {
    // Where most intervals agree, the others are missed or shifted beats, or cancel out.
    let most_agree = 3 * u32::from(near.count) >= 2 * u32::from(all.count);
    60_000.0 / f32::from(if most_agree { near } else { all }.mean_ms)
}
