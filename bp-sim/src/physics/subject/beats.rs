//! Finds the heartbeats in a recorded arterial pressure.
//!
//! Every rise of a quarter of the pulse's range is a wave. A wave begins a beat, unless it is a
//! second wave of the beat before: a dicrotic wave, a late systolic peak or a balloon pump's.

use libm::sqrtf;

/// A wave's peak is the highest pressure this many seconds either side.
const PEAK_REACH_S: f32 = 0.06;
/// A wave rises from its foot by more than this share of the range of the surrounding pressures.
const LEAST_RISE: f32 = 0.25;
/// How far either side that range is taken, in seconds.
const RANGE_REACH_S: f32 = 1.0;
/// The foot is the lowest pressure this many seconds before the peak.
const UPSTROKE_S: f32 = 0.25;
/// A slower upstroke is followed back for as long as there is a lower pressure this many seconds earlier.
const FOOT_REACH_S: f32 = 0.08;
/// A wave has begun once it has made this share of its rise. A flat foot gives no such clear time.
const ONSET: f32 = 0.1;
/// No heart beats again within this many seconds, which is 250 a minute.
const REFRACTORY_S: f32 = 0.24;
/// A second wave begins by the end of ejection, which is at most this many seconds times the root
/// of the interval in seconds.
const LONGEST_EJECTION: f32 = 0.48;
/// However slow the pulse, a wave that begins this many seconds after a beat is an early beat.
const LATEST_SECOND_WAVE_S: f32 = 0.45;
/// The interval and the length of ejection depend on each other, and settle in this many rounds.
const ROUNDS: usize = 3;
/// A wave is like a beat if its foot lies under the first of these shares of that beat's height,
/// and its peak over the second.
const LIKE_A_BEAT: [f32; 2] = [0.33, 0.85];

/// Positions in a waveform: of one wave, or of a beat with all its waves.
#[derive(Debug, Clone, Copy)]
pub(super) struct Upstroke {
    pub foot: usize,
    pub peak: usize,
    onset: usize,
    /// The peak of the last wave.
    end: usize,
}

/// Evenly spaced pressures, and what is needed to tell their beats apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Trace<'a> {
    pub mmhg: &'a [f32],
    pub rate_hz: f32,
    /// How long after a beat's onset a second wave can begin.
    ejection_s: f32,
}

impl<'a> Trace<'a> {
    pub fn new(mmhg: &'a [f32], rate_hz: f32) -> Self {
        let mut trace = Self {
            mmhg,
            rate_hz,
            ejection_s: LATEST_SECOND_WAVE_S,
        };
        for _ in 0..ROUNDS {
            let ejection_s = LONGEST_EJECTION * sqrtf(trace.usual_interval_s());
            trace.ejection_s = ejection_s.min(LATEST_SECOND_WAVE_S);
        }
        trace
    }

    /// The mean of the intervals, each weighted by its length: Σd² / Σd. A few beats that are split
    /// in two shorten it less than they would the plain mean.
    fn usual_interval_s(&self) -> f32 {
        let (mut sum, mut squares, mut last) = (0.0, 0.0, 0);
        for beat in self.beats() {
            let interval_s = (beat.onset - last) as f32 / self.rate_hz;
            sum += interval_s;
            squares += interval_s * interval_s;
            last = beat.onset;
        }
        squares / sum.max(REFRACTORY_S)
    }

    /// The beats in order, without what is left of one that began before the first sample.
    pub fn beats(&self) -> impl Iterator<Item = Upstroke> {
        core::iter::successors(self.beat_from(0), |last| self.beat_after(last))
            .skip_while(|beat| self.may_be_cut(beat))
    }

    pub fn beat_after(&self, last: &Upstroke) -> Option<Upstroke> {
        self.beat_from(last.end + 1)
    }

    fn beat_from(&self, start: usize) -> Option<Upstroke> {
        let mut beat = self.wave_from(start)?;
        while let Some(wave) = self.wave_from(beat.end + 1) {
            let delay_s = (wave.onset - beat.onset) as f32 / self.rate_hz;
            let is_second = delay_s < self.ejection_s && !self.is_like(&wave, &beat);
            if delay_s >= REFRACTORY_S && !is_second {
                break;
            }
            beat.end = wave.peak;
            if self.mmhg[wave.peak] > self.mmhg[beat.peak] {
                beat.peak = wave.peak;
            }
        }
        Some(beat)
    }

    /// Whether its foot may lie before the first sample, or it may be the second wave of a beat that does.
    fn may_be_cut(&self, beat: &Upstroke) -> bool {
        let is_unlike = |next| !self.is_like(beat, &next);
        beat.foot == 0
            || beat.peak <= self.samples(UPSTROKE_S)
            || (beat.onset < self.samples(self.ejection_s)
                && self.beat_after(beat).is_some_and(is_unlike))
    }

    fn is_like(&self, wave: &Upstroke, beat: &Upstroke) -> bool {
        let (foot, peak) = (self.mmhg[beat.foot], self.mmhg[beat.peak]);
        let share = |at: usize| (self.mmhg[at] - foot) / (peak - foot);
        share(wave.foot) < LIKE_A_BEAT[0] && share(wave.peak) > LIKE_A_BEAT[1]
    }

    /// The first wave whose foot is at or after `start`.
    fn wave_from(&self, start: usize) -> Option<Upstroke> {
        (start + 1..self.mmhg.len()).find_map(|peak| {
            let top = self.mmhg[peak];
            if top <= self.mmhg[peak - 1] || self.near(peak, PEAK_REACH_S).any(|p| p > top) {
                return None;
            }
            let foot = self.foot_before(peak, start);
            let rise = top - self.mmhg[foot];
            let (low, high) = self
                .near(peak, RANGE_REACH_S)
                .fold((top, top), |(low, high), p| (low.min(p), high.max(p)));
            let onset =
                (foot..peak).rfind(|&at| self.mmhg[at] <= self.mmhg[foot] + ONSET * rise)?;
            (rise > LEAST_RISE * (high - low)).then_some(Upstroke {
                foot,
                peak,
                onset,
                end: peak,
            })
        })
    }

    fn foot_before(&self, peak: usize, start: usize) -> usize {
        // The latest of the lowest samples in the `span_s` up to `end`.
        let lowest = |end: usize, span_s: f32| {
            (end.saturating_sub(self.samples(span_s)).max(start)..=end)
                .rev()
                .min_by(|&a, &b| self.mmhg[a].total_cmp(&self.mmhg[b]))
                .unwrap_or(end)
        };
        let mut foot = lowest(peak, UPSTROKE_S);
        loop {
            match lowest(foot, FOOT_REACH_S) {
                earlier if earlier < foot => foot = earlier,
                _ => return foot,
            }
        }
    }

    fn near(&self, at: usize, span_s: f32) -> impl Iterator<Item = f32> {
        let reach = self.samples(span_s);
        let end = self.mmhg.len().min(at + reach + 1);
        self.mmhg[at.saturating_sub(reach)..end].iter().copied()
    }

    fn samples(&self, span_s: f32) -> usize {
        (span_s * self.rate_hz) as usize
    }
}
