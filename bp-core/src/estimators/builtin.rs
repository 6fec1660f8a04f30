//! The one list of built-in estimators.

use super::audibility::Audibility;
use super::fixed_ratio::{AnyEnvelope, FixedRatio};
use super::hill_climb::HillClimb;
use super::korotkoff::Korotkoff;
use super::parameter::{Listed, Parameter, Value};
use super::quadratic::Quadratic;
use super::robust::Robust;
use super::slope::Slope;
use crate::error::ConfigError;
use crate::estimate::{Basis, Estimate, Estimator};
use crate::reason::Refusal;
use crate::sweep::Sweep;

macro_rules! builtins {
    ($($variant:ident($config:ty),)*) => {
        /// Any built-in estimator with its settings, chosen at run time. It links all of them.
        ///
        /// ```
        /// use bp_core::estimators::{Builtin, Value};
        ///
        /// let mut estimator = Builtin::by_name("fixed-ratio").unwrap();
        /// estimator.set("preset", Value::Choice("dvorak"))?;
        /// assert_eq!(estimator.get("systolic-ratio"), Some(Value::Number(0.55)));
        /// assert!(estimator.set("systolic-ratio", Value::Number(1.5)).is_err());
        /// # Ok::<(), bp_core::ConfigError>(())
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Builtin {
            $(#[doc = concat!("See [`", stringify!($variant), "`].")] $variant($config),)*
        }

        impl Builtin {
            /// Every estimator with its default settings, the default one first. New ones are added
            /// at the end, so positions are stable.
            pub const ALL: &'static [Self] = &[$(Self::$variant(<$config>::INITIAL)),*];

            /// A stable name in kebab-case, such as `fixed-ratio`.
            pub const fn name(&self) -> &'static str {
                match self { $(Self::$variant(_) => <$config>::NAME,)* }
            }

            /// The rule, in one line.
            pub const fn summary(&self) -> &'static str {
                match self { $(Self::$variant(_) => <$config>::SUMMARY,)* }
            }

            /// Where the rule was published.
            pub const fn source(&self) -> &'static str {
                match self { $(Self::$variant(_) => <$config>::SOURCE,)* }
            }

            /// The settings that [`get`](Self::get) and [`set`](Self::set) know.
            pub const fn parameters(&self) -> &'static [Parameter] {
                match self { $(Self::$variant(_) => <$config>::PARAMETERS,)* }
            }

            /// A parameter's value. It is `None` for an unknown name, and for `preset` while the
            /// settings are those of no preset.
            pub fn get(&self, name: &str) -> Option<Value<'static>> {
                match self { $(Self::$variant(config) => config.get(name),)* }
            }

            /// Changes a parameter. After an error nothing has changed.
            pub fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), ConfigError> {
                match self { $(Self::$variant(config) => *config = config.with(name, value)?,)* }
                Ok(())
            }
        }

        // Each estimator's `estimate` is `#[inline(never)]`. Inlined here, its working space would
        // lie on the stack under every other estimator's too.
        impl Estimator for Builtin {
            fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
                match self { $(Self::$variant(config) => config.estimate(sweep),)* }
            }

            fn basis(&self) -> Basis {
                match self { $(Self::$variant(config) => config.basis(),)* }
            }

            fn judges_envelope(&self) -> bool {
                match self { $(Self::$variant(config) => config.judges_envelope(),)* }
            }
        }
    };
}

builtins! {
    Robust(Robust),
    FixedRatio(FixedRatio<AnyEnvelope>),
    Slope(Slope),
    Quadratic(Quadratic),
    HillClimb(HillClimb),
    Korotkoff(Korotkoff),
    Audibility(Audibility),
}

impl Builtin {
    /// The estimator of this [`name`](Self::name), with its default settings.
    pub fn by_name(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|one| one.name() == name).copied()
    }
}

impl Default for Builtin {
    fn default() -> Self {
        Self::Robust(Listed::INITIAL)
    }
}
