//! The models that a [`Rig`](crate::Rig) steps, each with its settings and its state.
//!
//! ```text
//! subject -> arm -> cuff -> sensor, amplifier
//!    |    movement -^
//!    '-> sound
//! ```

pub(crate) mod amplifier;
pub(crate) mod arm;
pub(crate) mod cuff;
pub(crate) mod movement;
pub(crate) mod sensor;
pub(crate) mod sound;
pub(crate) mod subject;
