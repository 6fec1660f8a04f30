//! A two-channel board's oscillation, in storage of its own so that other firmware pays nothing for it.

use bp_core::front_end::Polarity;
use bp_core::{Analyzer, ConfigError, OscillationChannel, OscillationConfig, Sweep};

use crate::boundary::pointer::put;
use crate::boundary::status::{BpStatus, run};
use crate::boundary::storage::{
    self, BpEstimator, BpMicrophone, BpOscillation, BpPipeline, Storage,
};
use crate::measure::pipeline::read;
use crate::measure::reading::{BpReading, BpRhythm};

pub(crate) struct Oscillation {
    config: OscillationConfig,
    channel: OscillationChannel,
}

impl Storage for BpOscillation {
    type Value = Oscillation;
    const TAG: [u8; 4] = *b"bpO\xa5";
}

impl Oscillation {
    /// Forgets the signal. One copy of this serves every caller.
    #[inline(never)]
    fn restart(&mut self) {
        self.channel = OscillationChannel::new(self.config);
    }

    /// The pipeline's `sweep` with this channel's beats. It has none unless it was `pushed` to there.
    fn join<'a>(&'a mut self, sweep: Sweep<'a>, pushed: bool) -> Sweep<'a> {
        if !pushed {
            self.restart();
        }
        sweep.with_oscillation(&mut self.channel)
    }
}

/// Changes a setting. Needs the crate's contract to hold.
unsafe fn set(
    oscillation: *mut BpOscillation,
    change: impl FnOnce(OscillationConfig) -> Result<OscillationConfig, ConfigError>,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let it = unsafe { storage::get_mut(oscillation) }?;
        it.config = change(it.config)?;
        it.restart();
        Ok(())
    })
}

/// Gives the channel a sample. Needs the crate's contract to hold.
unsafe fn push(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    step: impl FnOnce(&mut OscillationChannel, &Analyzer),
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let (pipeline, it) =
            unsafe { (storage::get_mut(pipeline)?, storage::get_mut(oscillation)?) };
        // A new analyzer's clock starts again, so its cycle could pass for one already seen.
        if !core::mem::replace(&mut pipeline.two_channels, true) {
            it.restart();
        }
        step(&mut it.channel, &pipeline.analyzer);
        Ok(())
    })
}

/// Prepares for a two-channel board's oscillation at 10 to 8000 Hz. Its gain, offset, polarity and
/// high-pass need not be known. It serves one pipeline, which takes the cuff channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_oscillation_init(
    oscillation: *mut BpOscillation,
    rate_hz: f32,
) -> BpStatus {
    let make = || {
        let config = OscillationConfig::new(rate_hz)?;
        Ok(Oscillation {
            config,
            channel: OscillationChannel::new(config),
        })
    };
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe { storage::init(oscillation, make) })
}

/// Says whether the counts fall as the pressure rises. Like the next two, it forgets the signal so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_oscillation_set_inverted(
    oscillation: *mut BpOscillation,
    inverted: bool,
) -> BpStatus {
    let polarity = if inverted {
        Polarity::Inverted
    } else {
        Polarity::Upright
    };
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { set(oscillation, |config| Ok(config.with_polarity(polarity))) }
}

/// Gives the mmHg in a count of pulse, negative if inverted, so that a weak pulse can be told.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_oscillation_set_scale(
    oscillation: *mut BpOscillation,
    mmhg_per_count: f32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { set(oscillation, |config| config.with_scale(mmhg_per_count)) }
}

/// Gives the seconds, up to 2.5, by which the cuff channel's filter delays a ramp. Otherwise they are
/// timed at the release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_oscillation_set_cuff_lag(
    oscillation: *mut BpOscillation,
    seconds: f32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { set(oscillation, |config| config.with_cuff_lag(seconds)) }
}

/// Takes the oscillation's next ADC count, with no floating point. Push it just after the cuff sample
/// of the same moment, also between cycles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_oscillation(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    counts: i32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        push(pipeline, oscillation, |channel, analyzer| {
            channel.push_counts(counts, analyzer)
        })
    }
}

/// As `bp_pipeline_push_oscillation`, for a count that came `elapsed_us` after the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_oscillation_after(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    elapsed_us: u32,
    counts: i32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        push(pipeline, oscillation, |channel, analyzer| {
            channel.push_counts_after(elapsed_us, counts, analyzer)
        })
    }
}

/// As `bp_pipeline_push_oscillation`, in any unit such as volts. NaN and the infinities count as lost
/// samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_push_oscillation_float(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    value: f32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        push(pipeline, oscillation, |channel, analyzer| {
            channel.push(value, analyzer)
        })
    }
}

/// As `bp_pipeline_read`, with the beats of the oscillation channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_read_oscillation(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    estimator: *const BpEstimator,
    microphone: *const BpMicrophone,
    out: *mut BpReading,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        read(pipeline, estimator, microphone, out, |sweep, pushed| {
            Ok(storage::get_mut(oscillation)?.join(sweep, pushed))
        })
    }
}

/// As `bp_pipeline_rhythm`, with the beats of the oscillation channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_pipeline_rhythm_oscillation(
    pipeline: *mut BpPipeline,
    oscillation: *mut BpOscillation,
    rhythm: *mut u32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        put(rhythm, BpRhythm::Unknown as u32)?;
        let (pipeline, it) = (storage::get_mut(pipeline)?, storage::get_mut(oscillation)?);
        let sweep = it.join(pipeline.analyzer.sweep(), pipeline.two_channels);
        put(rhythm, BpRhythm::from(sweep.regularity()) as u32)
    })
}
