//! What a host and a monitor say to each other.
//!
//! postcard sends a variant as its position and a struct as its fields in order. So a new variant
//! goes at the end, and any other change needs a new [`VERSION`](super::VERSION).

use bp_core::{ConfigError, MmHg};
use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::frame::Message;
use crate::control::{Event, Mode, Phase, Target};
use crate::demand::Demand;
use crate::fault::Fault;

/// The most sound samples that one tick can send: 1 kHz at the slowest tick, 20 Hz.
pub const MOST_SOUNDS: usize = 50;

/// From the host. Send one at a time, and repeat it unchanged until its reply comes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// From 1 to 255, and not that of the request before. A repeat is answered but not done again.
    pub id: u8,
    /// What to do.
    pub command: Command,
}

impl Message for Request {
    const SENDER: u8 = b'H';
}

/// What a host can ask.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// A new host's first command. It ends whatever an earlier host has left running.
    Hello,
    /// Does nothing but keep the link alive, and get the status.
    Poll,
    /// Starts a mode, which then lasts only as long as the link.
    Start(Job),
    /// Releases the cuff and ends the mode, whoever started it.
    Cancel,
    /// Sets how high the cuff is inflated at first, until the host leaves.
    SetTarget(Target),
    /// Sets the bleed rate in mmHg/s, until the host leaves.
    SetBleedRate(f32),
    /// Sets the pump and the valves, in a [`Job::Manual`] that this host started.
    Drive(Demand),
    /// Asks again for the event with this number.
    Resend(u16),
}

/// A [`Mode`] as a host asks for it. The monitor checks its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Job {
    /// [`Mode::SINGLE`]
    Single,
    /// [`Mode::AVERAGE`]
    Average,
    /// [`Mode::interval`]
    Interval {
        /// Seconds from one reading to the next.
        period_s: f32,
    },
    /// [`Mode::continuous`]
    Continuous {
        /// Seconds for which readings are taken.
        length_s: f32,
    },
    /// [`Mode::leak_test`]
    LeakTest {
        /// The pressure to hold.
        pressure: MmHg,
        /// Seconds for which it is held.
        hold_s: f32,
    },
    /// [`Mode::MANUAL`]
    Manual,
    /// [`Mode::MANOMETER`]
    Manometer,
    /// [`Mode::SELF_TEST`]
    SelfTest,
    /// [`Mode::HELD`]
    Held,
}

impl Job {
    /// The mode, if the numbers are in its range.
    pub fn mode(self) -> Result<Mode, ConfigError> {
        match self {
            Self::Single => Ok(Mode::SINGLE),
            Self::Average => Ok(Mode::AVERAGE),
            Self::Interval { period_s } => Mode::interval(period_s),
            Self::Continuous { length_s } => Mode::continuous(length_s),
            Self::LeakTest { pressure, hold_s } => Mode::leak_test(pressure, hold_s),
            Self::Manual => Ok(Mode::MANUAL),
            Self::Manometer => Ok(Mode::MANOMETER),
            Self::SelfTest => Ok(Mode::SELF_TEST),
            Self::Held => Ok(Mode::HELD),
        }
    }
}

/// From the monitor, for as long as a host keeps the link alive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Report {
    /// The answer to a request.
    Reply {
        /// The request's, or 0 if it could not be read.
        id: u8,
        /// Why it was not done, if it was not.
        denial: Option<Denial>,
        /// The monitor's state afterwards.
        status: Status,
    },
    /// One tick.
    Sample(Sample),
    /// How a cycle ended.
    Event {
        /// Events are numbered from 0 at power-on. The number wraps.
        number: u16,
        /// The monitor's clock.
        time_us: u32,
        /// What happened.
        event: Event,
    },
}

impl Message for Report {
    const SENDER: u8 = b'M';
}

/// Why a request was not done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum Denial {
    /// The command or the version is unknown.
    #[error("the monitor does not know this command")]
    NotUnderstood,
    /// The host has not said [`Hello`](Command::Hello), or was silent for too long since.
    #[error("the monitor has lost the link, or has restarted")]
    NoSession,
    /// A mode is running.
    #[error("the monitor is busy: stop it, and wait until the cuff is empty")]
    Busy,
    /// A number is outside its range, or too near a safety limit.
    #[error("the value is outside the monitor's limits")]
    OutOfRange,
    /// There is no manual mode of this host's, or it has not yet zeroed.
    #[error("the outputs can be driven only in a manual mode, once it is holding")]
    NotManual,
    /// The monitor no longer has that event, or has not yet had it.
    #[error("the monitor does not have that event")]
    NoSuchEvent,
    /// The firmware starts nothing else until a [`Job::SelfTest`] has passed.
    #[error("the monitor has not passed its self-test: wait for it, or run it again")]
    NotTested,
    /// The firmware starts nothing until someone who can see the arm has pressed a button.
    #[error("the monitor has restarted after a failure: rest the arm, then press its button")]
    NeedsButton,
}

/// The monitor's state.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// Whether a mode is running, or has something left to report.
    pub busy: bool,
    /// See [`Controller::alarm`](crate::Controller::alarm).
    pub alarm: Option<Fault>,
    /// The number that the next event will have. A host that lacks an earlier one asks for it again.
    pub next_event: u16,
    /// How many frames the monitor has dropped as corrupt since power-on. The count wraps.
    pub corrupt_frames: u16,
    /// How high the cuff is inflated at first.
    pub target: Target,
    /// In mmHg/s.
    pub bleed_rate: f32,
    /// The supervisor's limit, which no host can change.
    pub highest: MmHg,
    /// Sound samples a second, or 0 if none are sent.
    pub sound_hz: u16,
}

/// One tick of the monitor.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// It counts the ticks and wraps, so a jump shows how many were lost.
    pub number: u16,
    /// The monitor's clock, which wraps.
    pub time_us: u32,
    /// What the sensor gave in this tick, if anything, before the zero is taken off.
    pub sensed: Option<MmHg>,
    /// See [`Controller::pressure`](crate::Controller::pressure).
    pub pressure: MmHg,
    /// What the controller is doing.
    pub phase: Phase,
    /// What the outputs were set to.
    pub demand: Demand,
    /// The microphone's samples since the tick before.
    pub sounds: Vec<i16, MOST_SOUNDS>,
}
