//! Describing an estimator's settings, so that they can be listed and set by name.

use core::fmt;

use crate::error::ConfigError;

/// One setting of an estimator.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Parameter {
    /// In kebab-case, such as `systolic-ratio`.
    pub name: &'static str,
    /// What it does, in one line.
    pub help: &'static str,
    /// The values it takes.
    pub domain: Domain,
}

/// The values that a [`Parameter`] takes. Both ends of a range are included. The list is closed, so
/// that a user interface can show every parameter; a switch is a choice of two.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Domain {
    /// Any [`Value::Number`] in a range.
    Number {
        /// The lowest valid value.
        min: f32,
        /// The highest valid value.
        max: f32,
    },
    /// A [`Value::Number`] without a fraction, in a range.
    Whole {
        /// The lowest valid value.
        min: u32,
        /// The highest valid value.
        max: u32,
    },
    /// A [`Value::Choice`] of these names.
    Choice(&'static [&'static str]),
}

/// The value of a [`Parameter`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Value<'a> {
    /// For [`Domain::Number`] and [`Domain::Whole`].
    Number(f32),
    /// For [`Domain::Choice`].
    Choice(&'a str),
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Choice(choice) => choice.fmt(f),
        }
    }
}

impl Parameter {
    /// Passes `value` on when it is in the domain.
    pub(super) const fn number(&self, value: f32) -> Result<f32, ConfigError> {
        match self.domain {
            Domain::Number { min, max } => ConfigError::in_range(self.name, value, min, max),
            Domain::Whole { min, max } => {
                ConfigError::in_range(self.name, value, min as f32, max as f32)
            }
            Domain::Choice(_) => Err(self.must_be("a name")),
        }
    }

    /// Passes `value` on when it is in the domain.
    pub(super) const fn whole(&self, value: u8) -> Result<u8, ConfigError> {
        match self.number(value as f32) {
            Ok(_) => Ok(value),
            Err(error) => Err(error),
        }
    }

    /// The number in `value`, when it is in the domain.
    pub(super) fn number_from(&self, value: Value<'_>) -> Result<f32, ConfigError> {
        match value {
            Value::Number(number) => self.number(number),
            Value::Choice(_) => Err(self.must_be("a number")),
        }
    }

    /// The whole number in `value`, when it is in the domain.
    pub(super) fn whole_from(&self, value: Value<'_>) -> Result<u8, ConfigError> {
        let number = self.number_from(value)?;
        let whole = number as u8;
        if f32::from(whole) == number {
            Ok(whole)
        } else {
            Err(self.must_be("a whole number"))
        }
    }

    pub(super) const fn must_be(&self, expected: &'static str) -> ConfigError {
        ConfigError::Invalid {
            name: self.name,
            expected,
        }
    }
}

/// The `?` operator, which a `const fn` cannot use.
macro_rules! valid {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(super) use valid;

/// The error for a name that is none of an estimator's parameters, which `expected` lists.
pub(super) const fn unknown_parameter(expected: &'static str) -> ConfigError {
    ConfigError::Invalid {
        name: "the parameter",
        expected,
    }
}

/// What [`Builtin`](super::Builtin) needs from an estimator; its methods say what each item means.
pub(super) trait Listed {
    const NAME: &'static str;
    const SUMMARY: &'static str;
    const SOURCE: &'static str;
    const PARAMETERS: &'static [Parameter];
    /// The estimator with its default settings.
    const INITIAL: Self;

    fn get(&self, name: &str) -> Option<Value<'static>>;

    /// A copy with one parameter changed.
    fn with(self, name: &str, value: Value<'_>) -> Result<Self, ConfigError>
    where
        Self: Sized;
}
