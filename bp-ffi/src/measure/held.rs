//! A reading from the sounds at a few held pressures.

use bp_core::MmHg;
use bp_core::held::Holds;
use bp_hal::Measurement;

use crate::boundary::pointer::{array, preset, put};
use crate::boundary::status::{BpStatus, run};
use crate::measure::profile::profile_of;
use crate::measure::reading::BpReading;

/// Experimental: the reading of a `BpProfile` from up to 24 held pressures, in any order. `mmhg` has
/// `count` cuff pressures, and `amplitudes` the sounds' amplitude at each, from 0 to 1, with the
/// background noise taken off. An acceptable reading needs three holds that sound, and a silent one
/// on each side. Too few holds are no error, but a rejected reading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_held_read(
    profile: u32,
    mmhg: *const f32,
    amplitudes: *const f32,
    count: usize,
    out: *mut BpReading,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let (mmhg, amplitudes) = unsafe {
            preset(out, BpReading::default())?;
            (array(mmhg, count)?, array(amplitudes, count)?)
        };
        let pressures = mmhg.iter().copied().map(MmHg);
        let holds = Holds::new(pressures.zip(amplitudes.iter().copied()))?;
        let reading = match holds.read(&profile_of(profile)?.limits()) {
            Ok(reading) => BpReading {
                top: holds.all().first().map_or(0.0, |top| top.pressure.0),
                ..Measurement::new(reading).into()
            },
            Err(refusal) => refusal.into(),
        };
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { put(out, reading) }
    })
}
