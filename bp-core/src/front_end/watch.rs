//! A view of the signals inside the front end.

use crate::units::FixedMmHg;

/// The front end's signals at one moment, with the filters' delays taken off. They are the sensor's
/// own pressures: take a [corrected zero](crate::Sweep::zero) off them to compare them with the beats.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Signals {
    /// Since the analyzer's first sample.
    pub time_ms: u64,
    /// Cuff pressure without spikes, hum and ripple.
    pub cuff: FixedMmHg,
    /// Its mean over 1.28 s.
    pub trend: FixedMmHg,
    /// `cuff` minus `trend`.
    pub oscillation: FixedMmHg,
}

/// Sees the [`Signals`] 50 times a second, 0.74 s after the fact. Any closure is a watcher, and `()`
/// is the one that costs nothing.
pub trait Watcher {
    /// Takes the next moment's signals.
    fn watch(&mut self, signals: Signals);
}

impl Watcher for () {
    #[inline(always)]
    fn watch(&mut self, _: Signals) {}
}

impl<F: FnMut(Signals)> Watcher for F {
    fn watch(&mut self, signals: Signals) {
        self(signals);
    }
}
