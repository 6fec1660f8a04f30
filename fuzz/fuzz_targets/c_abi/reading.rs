//! What the header promises of a `BpReading`.

use bp_core::Reason;
use bp_ffi::{BpReading, BpVerdict};
use bp_fuzz::{Bounds, check};

pub fn is_rejected(reading: &BpReading) -> bool {
    reading.verdict == BpVerdict::Rejected as u32
}

pub fn check_refusal(reading: &BpReading) {
    assert!(is_rejected(reading), "{reading:?}");
    assert_eq!(reading.reasons.count_ones(), 1, "a refusal has one cause");
    check::refusal(Reason::ALL[reading.reasons.trailing_zeros() as usize].into());
}

pub fn check_reading(reading: &BpReading, bounds: &Bounds) {
    check::plausible([reading.diastolic, reading.mean, reading.systolic], bounds);
    let verdict = match reading.reasons {
        0 => BpVerdict::Acceptable,
        _ => BpVerdict::Questionable,
    };
    assert_eq!(reading.verdict, verdict as u32);
    assert_eq!(
        (reading.reasons >> Reason::ALL.len(), reading.reserved),
        (0, [0; 3])
    );
    if reading.has_intervals {
        check::within(reading.systolic, reading.systolic_interval);
        check::within(reading.diastolic, reading.diastolic_interval);
    }
    check::pulse(reading.has_pulse.then_some(reading.pulse_bpm));
    assert!(reading.systolic < reading.top);
}
