//! Held pressures.

use std::ptr::null;

use bp_ffi::*;

use crate::rig::Rig;
use crate::{c, junk, ok};

#[test]
fn held_pressures_give_a_reading_a_refusal_or_an_error() {
    let mmhg = [128.0, 114.0, 100.0, 86.0, 72.0_f32];
    // This bell crosses the threshold of audibility at 120 and 80.
    let loud = mmhg.map(|at| 0.4 * 0.26_f32.powf(((at - 100.0) / 20.0).powi(2)));
    let read = |profile, loud: *const f32, count| {
        let mut out: BpReading = junk();
        let status = c!(bp_held_read(profile, mmhg.as_ptr(), loud, count, &mut out));
        (status, out)
    };
    let (status, found) = read(0, loud.as_ptr(), 5);
    ok(status);
    let pressures = [found.systolic, found.diastolic, found.top].map(f32::round);
    assert_eq!(pressures, [120.0, 80.0, 128.0]);
    assert_eq!(found.verdict, BpVerdict::Acceptable as u32);

    let (status, refused) = read(0, loud.as_ptr(), 3);
    ok(status);
    assert_eq!(refused.reasons, 1 << BpReason::DeflateLower as u32);
    let not_a_number = [f32::NAN; 5];
    for (profile, loud) in [(3, loud.as_ptr()), (0, null()), (0, not_a_number.as_ptr())] {
        let (status, out) = read(profile, loud, 5);
        assert!(status != BpStatus::Ok && out == BpReading::default());
    }
}

#[test]
fn the_held_mode_starts_once_and_needs_a_microphone() {
    let mut rig = Rig::idle(BpProfile::Adult);
    ok(c!(bp_controller_start_held(&mut rig.it)));
    assert_eq!(c!(bp_controller_start_held(&mut rig.it)), BpStatus::Busy);
    let reasons = rig.event().reading.reasons;
    assert_eq!(reasons, 1 << BpReason::NoMicrophone as u32);
}
