//! Why a reading is doubted or refused. The numbers are positions in [`Reason::ALL`].

use core::ffi::c_char;

use bp_core::Reason;

use crate::boundary::text::text;

/// Why a reading is doubted or refused. Later versions may add more.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
#[allow(missing_docs, reason = "`bp_reason_message` describes each")]
pub enum BpReason {
    NoSweep = 0,
    NoPulse = 1,
    TooFast = 2,
    InflateHigher = 3,
    DeflateLower = 4,
    Noisy = 5,
    Movement = 6,
    WeakPulse = 7,
    OddEnvelope = 8,
    SamplesLost = 9,
    OutOfRange = 10,
    NearLimit = 11,
    NoFit = 12,
    NoMicrophone = 13,
    NoSounds = 14,
    NeedsDeflation = 15,
    Extrapolated = 16,
    OffEnvelope = 17,
    Uncertain = 18,
    ZeroOffset = 19,
    SensorSaturated = 20,
    SensorInverted = 21,
    SensorNegated = 22,
    SlowSensor = 23,
    PulseTooFast = 24,
    ChannelsDisagree = 25,
}

/// A reason's stable name, such as `inflate-higher`.
#[unsafe(no_mangle)]
pub extern "C" fn bp_reason_name(reason: u32) -> *const c_char {
    text!(reason, Reason::ALL.len(), |i| Reason::ALL[i].name())
}

/// A reason's cause and remedy, for people.
#[unsafe(no_mangle)]
pub extern "C" fn bp_reason_message(reason: u32) -> *const c_char {
    text!(reason, Reason::ALL.len(), |i| Reason::ALL[i].message())
}
