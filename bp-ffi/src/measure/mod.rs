//! Samples to a reading, with any estimator and perhaps a microphone or an oscillation channel.

pub(crate) mod estimator;
pub(crate) mod held;
pub(crate) mod microphone;
pub(crate) mod oscillation;
pub(crate) mod parameter;
pub(crate) mod pipeline;
pub(crate) mod profile;
pub(crate) mod reading;
pub(crate) mod reason;
