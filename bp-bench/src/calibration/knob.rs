//! One parameter that the search may turn.

use std::fmt;
use std::ops::RangeInclusive;

use bp_core::ConfigError;
use bp_core::estimators::Value;
use serde::Serialize;

/// A scan of a number tries this many values, both ends included.
const SCAN_POINTS: u32 = 13;
/// A range whose ends are this many times apart is searched on a logarithmic scale.
const WIDE_RANGE: f32 = 100.0;
/// Numbers are rounded to the largest power of ten that gives their scale at least this many steps.
const FEWEST_STEPS: f64 = 200.0;
/// Whole numbers are all tried, so there must not be more than this.
const MOST_WHOLE_NUMBERS: u32 = 1000;

/// A parameter to fit: its name, the values to search and the one to start from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Knob {
    pub(super) name: &'static str,
    /// A choice is given by its position.
    pub(super) start: f32,
    min: f32,
    max: f32,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Whole,
    Choice(&'static [&'static str]),
}

/// A parameter's value. In JSON it is a number or a string.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Setting {
    /// A number, whole or not.
    Number(f32),
    /// One of a list of names.
    Choice(&'static str),
}

impl Knob {
    /// Any number in `range`.
    pub const fn number(name: &'static str, range: RangeInclusive<f32>, start: f32) -> Self {
        Self {
            name,
            start,
            min: *range.start(),
            max: *range.end(),
            kind: Kind::Number,
        }
    }

    /// A whole number in `range`, of which every one is tried.
    pub const fn whole(name: &'static str, range: RangeInclusive<u32>, start: u32) -> Self {
        let range = *range.start() as f32..=*range.end() as f32;
        Self {
            kind: Kind::Whole,
            ..Self::number(name, range, start as f32)
        }
    }

    pub(super) fn choice(name: &'static str, names: &'static [&'static str], start: &str) -> Self {
        let start = names.iter().position(|one| *one == start).unwrap_or(0);
        Self {
            kind: Kind::Choice(names),
            ..Self::whole(name, 0..=names.len() as u32 - 1, start as u32)
        }
    }

    pub(super) fn check(&self) -> Result<(), ConfigError> {
        let (name, width) = (self.name, self.max - self.min);
        let must_be = |expected| Err(ConfigError::Invalid { name, expected });
        if !width.is_finite() || width <= 0.0 {
            return must_be("given a finite range of more than one value");
        }
        if !self.is_number() && width >= MOST_WHOLE_NUMBERS as f32 {
            return must_be("given a range of at most 1000 whole numbers");
        }
        ConfigError::in_range(name, self.start, self.min, self.max).map(drop)
    }

    pub(super) fn is_number(&self) -> bool {
        self.kind == Kind::Number
    }

    pub(super) fn is_at_an_end(&self, value: f32) -> bool {
        self.is_number() && (value == self.min || value == self.max)
    }

    pub(super) fn setting(&self, value: f32) -> Setting {
        match self.kind {
            Kind::Choice(names) => Setting::Choice(names[value as usize]),
            _ => Setting::Number(value),
        }
    }

    /// The values that a scan tries: all of them, unless it is a number.
    pub(super) fn scan(&self) -> impl Iterator<Item = f32> {
        let steps = match self.kind {
            Kind::Number => SCAN_POINTS - 1,
            _ => (self.max - self.min) as u32,
        };
        (0..=steps).map(move |step| self.value_at(f64::from(step) / f64::from(steps)))
    }

    fn is_logarithmic(&self) -> bool {
        self.is_number() && self.min > 0.0 && self.max >= WIDE_RANGE * self.min
    }

    /// The value at `place`, which runs from 0 to 1 over the range.
    pub(super) fn value_at(&self, place: f64) -> f32 {
        let (min, max) = (f64::from(self.min), f64::from(self.max));
        let value = match self.kind {
            _ if self.is_logarithmic() => min * (max / min).powf(place),
            Kind::Number => min + (max - min) * place,
            _ => (min + (max - min) * place).round(),
        };
        (value as f32).clamp(self.min, self.max)
    }

    /// The nearest value that is short enough to print in full.
    pub(super) fn rounded(&self, value: f32) -> f32 {
        let scale = if self.is_logarithmic() {
            value
        } else {
            self.max - self.min
        };
        let steps_per_unit = 10_f64.powf((FEWEST_STEPS / f64::from(scale)).log10().ceil());
        let rounded = (f64::from(value) * steps_per_unit).round() / steps_per_unit;
        if self.is_number() {
            (rounded as f32).clamp(self.min, self.max)
        } else {
            value
        }
    }

    /// The inverse of [`value_at`](Self::value_at).
    pub(super) fn place_of(&self, value: f32) -> f64 {
        let [min, max, value] = [self.min, self.max, value].map(f64::from);
        if self.is_logarithmic() {
            (value / min).ln() / (max / min).ln()
        } else {
            (value - min) / (max - min)
        }
    }
}

impl From<Setting> for Value<'static> {
    fn from(setting: Setting) -> Self {
        match setting {
            Setting::Number(number) => Self::Number(number),
            Setting::Choice(choice) => Self::Choice(choice),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::from(*self).fmt(f)
    }
}
