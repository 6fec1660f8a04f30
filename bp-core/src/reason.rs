//! Why a reading is doubted or refused, and what to do next.

use core::fmt;

macro_rules! reasons {
    ($($name:ident, $text:literal, $message:literal;)*) => {
        /// One cause for doubting or refusing a reading. It displays as the cause and its remedy.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum Reason {
            $(#[doc = $message] #[cfg_attr(feature = "serde", serde(rename = $text))] $name,)*
        }

        impl Reason {
            /// Every reason. New ones are added at the end, so positions are stable.
            pub const ALL: &'static [Self] = &[$(Self::$name),*];

            /// A stable name for programs, such as `inflate-higher`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$name => $text,)* }
            }

            /// The cause and its remedy, for people.
            pub const fn message(self) -> &'static str {
                match self { $(Self::$name => $message,)* }
            }
        }
    };
}

reasons! {
    NoSweep, "no-sweep", "the pressure was flat or only jumped, with no slow sweep: inflate, then deflate steadily";
    NoPulse, "no-pulse", "no pulse was found: check that the cuff is snug on a bare arm";
    TooFast, "too-fast", "the sweep passed too few beats: deflate (or inflate) slower";
    InflateHigher, "inflate-higher", "the sweep did not reach clearly above systolic: inflate higher";
    DeflateLower, "deflate-lower", "the sweep is incomplete, it did not reach clearly below diastolic: deflate further";
    Noisy, "noisy", "the signal is noisy: keep still";
    Movement, "movement", "movement disturbed the sweep: keep still";
    WeakPulse, "weak-pulse", "the pulse is weak for this sensor: refit the cuff";
    OddEnvelope, "odd-envelope", "the pulses do not rise and fall as an artery's do: refit the cuff and repeat";
    SamplesLost, "samples-lost", "there is a gap of half a second or more in the samples: repeat";
    OutOfRange, "out-of-range", "the result is outside the plausible range: repeat";
    NearLimit, "near-limit", "the result is near the limit of the plausible range: repeat to confirm";
    NoFit, "no-fit", "this estimator's rule has no answer for this envelope: repeat, or use another estimator";
    NoMicrophone, "no-microphone", "this estimator listens for Korotkoff sounds, and there is no microphone signal";
    NoSounds, "no-sounds", "no Korotkoff sounds stand out of the noise: place the microphone over the artery";
    NeedsDeflation, "needs-deflation", "sounds cannot be heard over the pump: measure while deflating";
    Extrapolated, "extrapolated", "the result lies beyond the pressures that were measured: cover a wider range";
    OffEnvelope, "off-envelope", "the result does not match where the pulses or the sounds rise and fall: use another estimator";
    Uncertain, "uncertain", "the signal does not place the pressures closely enough: keep still, sweep slower and repeat";
    ZeroOffset, "zero-offset", "the open cuff does not read 0 mmHg, so every pressure may be off by as much: zero the sensor with the cuff open";
    SensorSaturated, "sensor-saturated", "the sensor is saturated, its signal stops at a ceiling: use a wider range or less gain";
    SensorInverted, "sensor-inverted", "the sensor's signal is inverted, it falls as the cuff's pressure rises: reverse the sign of its scale";
    SensorNegated, "sensor-negated", "the pressure is far below zero, so the sensor's sign is probably reversed: negate its scale, or swap its ports";
    SlowSensor, "slow-sensor", "the sample rate is too low for this pulse: sample faster";
    PulseTooFast, "pulse-too-fast", "the pulse is too fast to follow, or the cuff vibrates: check the pulse by hand and repeat";
    ChannelsDisagree, "channels-disagree", "the oscillation channel does not follow the cuff channel: check its wiring, or give its polarity";
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

/// No reading, and why. Build one with `Reason::NoPulse.into()`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[error("{reason}")]
#[non_exhaustive]
pub struct Refusal {
    /// What prevented the reading.
    pub reason: Reason,
}

impl From<Reason> for Refusal {
    fn from(reason: Reason) -> Self {
        Self { reason }
    }
}
