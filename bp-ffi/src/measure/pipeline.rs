//! Samples in, a reading out, for firmware that drives the cuff itself.

use bp_core::sweep::Zero;
use bp_core::{Analyzer, Calibration, Config, Cycle, FixedMmHg, Limits, MmHg, Sweep, assess};
use bp_hal::Measurement;

use crate::boundary::pointer::{check, preset, put};
use crate::boundary::status::{BpStatus, run};
use crate::boundary::storage::{self, BpEstimator, BpMicrophone, BpPipeline, Storage};
use crate::measure::estimator::OrDefault;
use crate::measure::microphone::Hearing;
use crate::measure::profile::{BpLimits, profile_of};
use crate::measure::reading::{BpReading, BpRhythm, BpZero};

/// Fixed-point pressures have this many units in one mmHg. They saturate at 1024 mmHg either way.
pub const BP_FIXED_PER_MMHG: i32 = 256;
const _: () = assert!(BP_FIXED_PER_MMHG == FixedMmHg::SCALE);

pub(crate) struct Pipeline {
    calibrated: bool,
    /// Whether an oscillation channel has been pushed to since the clock started.
    pub two_channels: bool,
    hearing: Hearing,
    limits: Limits,
    pub analyzer: Analyzer,
}

impl Storage for BpPipeline {
    type Value = Pipeline;
    const TAG: [u8; 4] = *b"bpP\xa5";
}

impl Pipeline {
    #[inline(always)]
    fn new(config: Config, profile: u32, calibrated: bool) -> Result<Self, BpStatus> {
        Ok(Self {
            calibrated,
            two_channels: false,
            hearing: Hearing::default(),
            limits: profile_of(profile)?.limits(),
            analyzer: Analyzer::new(config),
        })
    }
}

/// Moves the analyzer on, and tells whether a cycle has ended.
#[inline(always)]
unsafe fn advance(
    pipeline: *mut BpPipeline,
    ended: *mut bool,
    step: impl FnOnce(&mut Pipeline) -> Result<Option<Cycle>, BpStatus>,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        put(ended, false)?;
        let pipeline = storage::get_mut(pipeline)?;
        let cycle = step(pipeline)?;
        pipeline.hearing.follow(&pipeline.analyzer);
        put(ended, cycle.is_some())
    })
}

/// Prepares for pressure at 10 to 8000 Hz. `profile` is a `BpProfile`, and sets what is plausible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_init(
    pipeline: *mut BpPipeline,
    rate_hz: f32,
    profile: u32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        storage::init(pipeline, || {
            Pipeline::new(Config::new(rate_hz)?, profile, false)
        })
    })
}

/// As `bp_pipeline_init`, for ADC counts: mmHg = (counts - zero) * mmhg_per_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_init_counts(
    pipeline: *mut BpPipeline,
    rate_hz: f32,
    profile: u32,
    zero: i32,
    mmhg_per_count: f32,
) -> BpStatus {
    let make = || {
        let calibration = Calibration::new(zero, mmhg_per_count)?;
        Pipeline::new(
            Config::new(rate_hz)?.with_calibration(calibration),
            profile,
            true,
        )
    };
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe { storage::init(pipeline, make) })
}

/// Replaces the profile's limits for a plausible reading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_set_limits(
    pipeline: *mut BpPipeline,
    limits: BpLimits,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { storage::get_mut(pipeline) }?.limits = limits.checked()?;
        Ok(())
    })
}

/// Takes the next sample. NaN and the infinities count as lost samples. When `*ended` comes back
/// true a cuff cycle has just ended: call `bp_pipeline_read` before pushing on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push(
    pipeline: *mut BpPipeline,
    mmhg: f32,
    ended: *mut bool,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { advance(pipeline, ended, |it| Ok(it.analyzer.push(MmHg(mmhg)))) }
}

/// As `bp_pipeline_push`, in fixed point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_fixed(
    pipeline: *mut BpPipeline,
    fixed: i32,
    ended: *mut bool,
) -> BpStatus {
    let pressure = FixedMmHg::from_raw(fixed);
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { advance(pipeline, ended, |it| Ok(it.analyzer.push_fixed(pressure))) }
}

/// As `bp_pipeline_push`, in ADC counts, with no floating point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_counts(
    pipeline: *mut BpPipeline,
    counts: i32,
    ended: *mut bool,
) -> BpStatus {
    let step = |it: &mut Pipeline| {
        if it.calibrated {
            Ok(it.analyzer.push_counts(counts))
        } else {
            Err(BpStatus::NotCalibrated)
        }
    };
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { advance(pipeline, ended, step) }
}

/// As `bp_pipeline_push_fixed`, for a sample that came `elapsed_us` after the last, whatever the rate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_after(
    pipeline: *mut BpPipeline,
    elapsed_us: u32,
    fixed: i32,
    ended: *mut bool,
) -> BpStatus {
    let pressure = FixedMmHg::from_raw(fixed);
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        advance(pipeline, ended, |it| {
            Ok(it.analyzer.push_after(elapsed_us, pressure))
        })
    }
}

/// Takes microphone samples whose full scale is that of `int16_t`. Push pressure and sound in order
/// of time, to within about 20 ms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_sound(
    pipeline: *mut BpPipeline,
    microphone: *mut BpMicrophone,
    samples: *const i16,
    count: usize,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        let it = storage::get_mut(pipeline)?;
        it.hearing.push(&it.analyzer, microphone, samples, count)
    })
}

/// Ends a cycle that is still going on, as at the end of a recording. `*ended` says if there was one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_finish(
    pipeline: *mut BpPipeline,
    ended: *mut bool,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { advance(pipeline, ended, |it| Ok(it.analyzer.finish())) }
}

/// Forgets the present or last cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_reset(pipeline: *mut BpPipeline) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let it = unsafe { storage::get_mut(pipeline) }?;
        it.analyzer.reset();
        it.hearing.follow(&it.analyzer);
        Ok(())
    })
}

/// Reads the cycle that has just ended, or the present one so far. `estimator` is NULL for the
/// default, and `microphone` is NULL without one. Unless the status is OK, the verdict is rejected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_read(
    pipeline: *mut BpPipeline,
    estimator: *const BpEstimator,
    microphone: *const BpMicrophone,
    out: *mut BpReading,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { read(pipeline, estimator, microphone, out, |sweep, _| Ok(sweep)) }
}

/// Reads the sweep that `change` makes of the analyzer's. It is also told the pipeline's
/// `two_channels`. Needs the crate's contract to hold.
#[inline(always)]
pub(crate) unsafe fn read<'a>(
    pipeline: *mut BpPipeline,
    estimator: *const BpEstimator,
    microphone: *const BpMicrophone,
    out: *mut BpReading,
    change: impl FnOnce(Sweep<'a>, bool) -> Result<Sweep<'a>, BpStatus>,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let (it, estimator, microphone) = unsafe {
            preset(out, BpReading::default())?;
            (
                storage::get_mut(pipeline)?,
                storage::optional(estimator)?,
                storage::optional(microphone)?,
            )
        };
        let mut sweep = change(it.analyzer.sweep(), it.two_channels)?;
        if let Some(listener) = it.hearing.listener(microphone) {
            sweep = sweep.with_sound(listener);
        }
        let (reading, status) = match assess(&OrDefault(estimator.copied()), &sweep, &it.limits) {
            Ok(reading) => (Measurement::of(reading, &sweep).into(), Ok(())),
            Err(refusal) => (refusal.into(), Err(BpStatus::Refused)),
        };
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { put(out, reading) }.and(status)
    })
}

/// Gives that cycle's `BpRhythm`, which tells a regular pulse from one that could not be judged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_rhythm(
    pipeline: *mut BpPipeline,
    rhythm: *mut u32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        put(rhythm, BpRhythm::Unknown as u32)?;
        let regularity = storage::get_mut(pipeline)?.analyzer.sweep().regularity();
        put(rhythm, BpRhythm::from(regularity) as u32)
    })
}

/// What that cycle showed of the sensor's zero, as a `BpZero`, and what the open cuff read in mmHg.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_zero(
    pipeline: *mut BpPipeline,
    zero: *mut u32,
    mmhg: *mut f32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        put(zero, BpZero::Unchanged as u32)?;
        put(mmhg, 0.0)?;
        let (found, level) = match storage::get_mut(pipeline)?.analyzer.sweep().zero() {
            Zero::Corrected(level) => (BpZero::Corrected, level),
            Zero::Doubtful(level) => (BpZero::Doubtful, level),
            _ => return Ok(()),
        };
        put(zero, found as u32)?;
        put(mmhg, level.0)
    })
}

/// Writes up to `capacity` of the times between that cycle's clearly seen beats. `*count` is how many
/// there are, which may be more than were written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_beat_intervals(
    pipeline: *mut BpPipeline,
    intervals_ms: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> BpStatus {
    // SAFETY: the caller keeps the crate's contract, and no index reaches `capacity`.
    run(|| unsafe {
        put(count, 0)?;
        check(intervals_ms)?;
        let intervals = storage::get_mut(pipeline)?.analyzer.sweep().intervals_ms();
        for (index, interval) in intervals.clone().take(capacity).enumerate() {
            intervals_ms.add(index).write(interval);
        }
        put(count, intervals.count())
    })
}
