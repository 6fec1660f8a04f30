//! What İlhan's two methods share: which pulses count, and the pressures that follow from the mean.

use super::hump::{Hump, SYSTOLIC_SHARE};
use super::ordered::ordered;
use super::parameter::{Domain, Parameter, Value};
use super::pulses::{Pulses, WIDEST_SMOOTHING};
use crate::error::ConfigError;
use crate::estimate::Estimate;
use crate::reason::{Reason, Refusal};
use crate::sweep::Sweep;

pub(super) const GATE: Parameter = Parameter {
    name: "gate",
    help: "a counted pulse reaches this share of the largest",
    domain: Domain::Number { min: 0.0, max: 0.9 },
};
pub(super) const RISE: Parameter = Parameter {
    name: "rise",
    help: "it also rises this share of the way from the pulses above systolic to the largest",
    domain: Domain::Number { min: 0.0, max: 0.9 },
};
pub(super) const SMOOTHING: Parameter = Parameter {
    name: "smoothing",
    help: "heights are compared as weighted means over this many mmHg to each side",
    domain: Domain::Whole {
        min: 0,
        max: WIDEST_SMOOTHING as u32,
    },
};
pub(super) const COUNTING: Parameter = Parameter {
    name: "counting",
    help: "count the unbroken run about the largest pulse, or all between the outermost at the gate",
    domain: Domain::Choice(&[RUN, OUTERMOST]),
};
const RUN: &str = "run";
const OUTERMOST: &str = "outermost";

/// The pulses that persist above systolic are taken as at most this share of the largest. A taller
/// one may be the pulse at systolic itself, which is 0.35 to 0.56 of the largest on real arms.
const TALLEST_PERSISTING: f32 = 0.35;

/// The settings that decide which pulses count. The parameters of the same names describe them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Counting {
    pub gate: f32,
    pub rise: f32,
    pub smoothing: u8,
    pub outermost: bool,
}

impl Counting {
    /// The paper states no gate. Its table 1 starts and ends at 0.23 of the largest pulse.
    pub const FIRST_RELEASE: Self = Self {
        gate: 0.2,
        rise: 0.0,
        smoothing: 0,
        outermost: true,
    };

    pub fn get(&self, name: &str) -> Option<Value<'static>> {
        Some(match name {
            "gate" => Value::Number(self.gate),
            "rise" => Value::Number(self.rise),
            "smoothing" => Value::Number(self.smoothing.into()),
            "counting" => Value::Choice(if self.outermost { OUTERMOST } else { RUN }),
            _ => return None,
        })
    }

    /// Changes a parameter, or returns `unknown` when the name is none of these.
    pub fn set(
        &mut self,
        name: &str,
        value: Value<'_>,
        unknown: ConfigError,
    ) -> Result<(), ConfigError> {
        match (name, value) {
            ("gate", _) => self.gate = GATE.number_from(value)?,
            ("rise", _) => self.rise = RISE.number_from(value)?,
            ("smoothing", _) => self.smoothing = SMOOTHING.whole_from(value)?,
            ("counting", Value::Choice(RUN)) => self.outermost = false,
            ("counting", Value::Choice(OUTERMOST)) => self.outermost = true,
            ("counting", _) => return Err(COUNTING.must_be("run or outermost")),
            _ => return Err(unknown),
        }
        Ok(())
    }

    /// The height that a counted pulse reaches. With L the largest pulse and F those above
    /// systolic, it is max(gate × L, F + rise × (L − F)). A rise of 0 leaves the gate alone.
    fn level(&self, hump: &Hump) -> f32 {
        let gate = self.gate * hump.largest;
        if self.rise == 0.0 {
            return gate;
        }
        let floor = hump.floor.min(TALLEST_PERSISTING * hump.largest);
        gate.max(floor + self.rise * (hump.largest - floor))
    }
}

/// The pulses that count, from the high-pressure end.
pub(super) struct Counted<'a> {
    all: Pulses<'a>,
    smoothing: u8,
    /// The places of the first and the last among all the pulses.
    first: usize,
    last: usize,
    /// No smaller pulse came after the last.
    open_below: bool,
}

impl<'a> Counted<'a> {
    pub fn new(sweep: &Sweep<'a>, counting: &Counting) -> Result<Self, Refusal> {
        let all = Pulses::of(sweep);
        let hump = Hump::of(&all, counting.smoothing)?;
        let level = counting.level(&hump);
        let heights = all.heights(counting.smoothing);
        let (first, last) = if counting.outermost {
            outermost(heights, level, hump.largest)?
        } else if hump.starts_under_systolic() {
            return Err(Reason::InflateHigher.into());
        } else {
            hump.run(heights, level)
        };
        if hump.peak + 1 == hump.count {
            return Err(Reason::DeflateLower.into());
        }
        Ok(Self {
            all,
            smoothing: counting.smoothing,
            first,
            last,
            open_below: last + 1 == hump.count,
        })
    }

    /// The counted pulses. The first is at place 0.
    pub fn pulses(&self) -> Pulses<'a> {
        self.all.between(self.first, self.last)
    }

    /// The smoothed height of the counted pulse at `place`, if there is one.
    pub fn height(&self, place: usize) -> Option<u32> {
        let pulse = self
            .all
            .clone()
            .take(self.last + 1)
            .skip(self.first)
            .nth(place)?;
        Some(self.all.height(pulse, self.smoothing))
    }

    /// The place of the last counted pulse.
    pub fn last(&self) -> f32 {
        (self.last - self.first) as f32
    }

    /// The estimate for systolic and mean at these places, with diastolic = (3 mean - systolic) / 2.
    pub fn estimate(&self, systolic_at: f32, mean_at: f32) -> Result<Estimate, Refusal> {
        if self.open_below && mean_at >= self.last() {
            return Err(Reason::DeflateLower.into());
        }
        let systolic = self.pressure(systolic_at).ok_or(Reason::NoFit)?;
        let mean = self.pressure(mean_at).ok_or(Reason::NoFit)?;
        let estimate = ordered(systolic, mean, (3.0 * mean - systolic) / 2.0)?;
        // With no smaller pulse before it, the pump may have set systolic and not the artery.
        Ok(if self.first == 0 && systolic_at == 0.0 {
            estimate.doubting(Reason::InflateHigher)
        } else {
            estimate
        })
    }

    /// The cuff pressure at a place before the last pulse, in mmHg.
    fn pressure(&self, place: f32) -> Option<f32> {
        let whole = place as usize;
        let mut pulses = self.pulses();
        let from = pulses.nth(whole)?.pressure().0;
        let to = pulses.next()?.pressure().0;
        Some(from + (place - whole as f32) * (to - from))
    }
}

/// The places of the first and the last height that reach `level`.
fn outermost(
    heights: impl Iterator<Item = u32>,
    level: f32,
    largest: f32,
) -> Result<(usize, usize), Refusal> {
    let mut places = None;
    for (place, height) in heights.map(|height| height as f32).enumerate() {
        if height >= level {
            if place == 0 && height >= SYSTOLIC_SHARE * largest {
                return Err(Reason::InflateHigher.into());
            }
            places = Some((places.map_or(place, |(first, _)| first), place));
        }
    }
    places.ok_or(Reason::NoFit.into())
}
