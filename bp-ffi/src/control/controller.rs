//! The cuff controller under its safety supervisor. It does no I/O.

use core::ffi::c_char;

use bp_core::{FixedMmHg, MmHg};
use bp_hal::{Controller, Demand, Fault, Mode, Phase, Sense};

use crate::boundary::pointer::{preset, put};
use crate::boundary::status::{BpStatus, pick, run};
use crate::boundary::storage::{
    self, BpController, BpEstimator, BpMicrophone, BpSettings, Storage,
};
use crate::boundary::text::text;
use crate::control::fault::{BpFault, fault_of, number_of};
use crate::control::step::{BpDemand, BpStep};
use crate::measure::estimator::OrDefault;
use crate::measure::microphone::Hearing;
use crate::measure::reading::BpRhythm;

/// What the controller can be asked to do. `seconds` and `mmhg` are ignored unless named here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpMode {
    /// One reading.
    Single = 0,
    /// Three readings a minute apart, and then their mean.
    Average = 1,
    /// A reading every `seconds`, from 60 to 86400, until cancelled.
    Interval = 2,
    /// Readings with short rests for `seconds`, from 1 to 900.
    Continuous = 3,
    /// On a rigid cylinder: the loss from `mmhg` (40 to 300) over `seconds` (5 to 120).
    LeakTest = 4,
    /// Shuts the valves and obeys `bp_controller_drive` until cancelled. The safety limits hold.
    Manual = 5,
    /// Shuts the valves, so that the pressure can be compared with a gauge. The safety limits hold.
    Manometer = 6,
    /// Tries the sensor, the pump and each valve at about 35 mmHg. Run it at power-on, with a cuff
    /// connected. If it fails, every later mode repeats it first.
    SelfTest = 7,
}

/// What the pressure sensor said in one tick.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpSense {
    /// A new sample. The controller takes off its own zero.
    Pressure = 0,
    /// No new sample yet.
    Pending = 1,
    /// The sensor is at an end of its range.
    Saturated = 2,
    /// The sensor or its bus reported an error.
    Failed = 3,
}

/// What the controller is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum BpPhase {
    /// Nothing; the valves are open.
    Idle = 0,
    /// Waiting for the next cycle.
    Resting = 1,
    /// Taking the open cuff's pressure as zero.
    Zeroing = 2,
    /// Pumping.
    Inflating = 3,
    /// Valves shut, or under manual control.
    Holding = 4,
    /// Bleeding.
    Deflating = 5,
    /// Emptying the cuff.
    Releasing = 6,
}

const PHASES: &[Phase] = &[
    Phase::Idle,
    Phase::Resting,
    Phase::Zeroing,
    Phase::Inflating,
    Phase::Holding,
    Phase::Deflating,
    Phase::Releasing,
];

/// The word of `BpState.reserved` that holds the last alarm as a `BpFault`, until an empty cuff and the
/// self-test that the next mode begins with have shown its cause to be gone. Otherwise it is zero.
pub const BP_STATE_ALARM: usize = 0;

/// What a display needs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(C)]
pub struct BpState {
    /// A `BpPhase`.
    pub phase: u32,
    /// The cuff's pressure above the last zero.
    pub mmhg: f32,
    /// While resting, for how long no cycle is due. Sleep for at most an hour at a time.
    pub idle_ms: u32,
    /// Whether a mode is running, or has something left to report.
    pub busy: bool,
    /// Word `BP_STATE_ALARM` is the alarm that stands. The others are zero; room for later versions.
    pub reserved: [u32; 4],
}

const _: () = assert!(size_of::<BpState>() == 32);

pub(crate) struct Monitor {
    hearing: Hearing,
    controller: Controller<OrDefault>,
}

impl Storage for BpController {
    type Value = Monitor;
    const TAG: [u8; 4] = *b"bpC\xa5";
}

unsafe fn with(
    controller: *mut BpController,
    body: impl FnOnce(&mut Controller<OrDefault>) -> Result<(), BpStatus>,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| body(&mut unsafe { storage::get_mut(controller) }?.controller))
}

/// A phase's name, such as `inflating`.
#[unsafe(no_mangle)]
pub extern "C" fn bp_phase_name(phase: u32) -> *const c_char {
    text!(phase, PHASES.len(), |i| PHASES[i].name())
}

/// Prepares a controller with copies of `settings` and `estimator`, which is NULL for the default.
/// Do so once, at power-on: the controller remembers how long the arm has rested.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_init(
    controller: *mut BpController,
    settings: *const BpSettings,
    estimator: *const BpEstimator,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        storage::init(controller, || {
            let estimator = OrDefault(storage::optional(estimator)?.copied());
            Ok(Monitor {
                hearing: Hearing::default(),
                controller: Controller::with_estimator(*storage::get(settings)?, estimator),
            })
        })
    })
}

/// Changes to a copy of `settings` between modes, as for another patient. The arm's rest is remembered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_set_settings(
    controller: *mut BpController,
    settings: *const BpSettings,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        with(controller, |it| {
            it.set_settings(*storage::get(settings)?)
                .map_err(|_| BpStatus::Busy)
        })
    }
}

/// Starts a `BpMode`. Its first cycle begins as soon as the arm has rested.
///
/// After an alarm, nothing is inflated until the cuff reads empty, and a self-test comes first. If the
/// cause is still there, the mode ends with an alarm again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_start(
    controller: *mut BpController,
    mode: u32,
    seconds: f32,
    mmhg: f32,
) -> BpStatus {
    let modes = [
        Ok(Mode::SINGLE),
        Ok(Mode::AVERAGE),
        Mode::interval(seconds),
        Mode::continuous(seconds),
        Mode::leak_test(MmHg(mmhg), seconds),
        Ok(Mode::MANUAL),
        Ok(Mode::MANOMETER),
        Ok(Mode::SELF_TEST),
    ];
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        with(controller, |it| {
            it.start(pick(&modes, mode)??).map_err(|_| BpStatus::Busy)
        })
    }
}

/// Experimental: starts one reading from the sounds at held pressures, about 14 mmHg apart, in place of a
/// sweep. It is less accurate, and is refused without a microphone. It is no `BpMode`, so that only
/// firmware that calls this links its code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_start_held(controller: *mut BpController) -> BpStatus {
    let start = |it: &mut Controller<_>| it.start(Mode::HELD).map_err(|_| BpStatus::Busy);
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { with(controller, start) }
}

/// Ends the mode in any phase. The next tick releases the cuff.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_cancel(controller: *mut BpController) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { storage::get_mut(controller) }?.controller.cancel();
        Ok(())
    })
}

/// Ends the mode with a `BpFault` found outside, such as a pump driver's error. An unknown number is
/// an error, and still cancels the mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_abort(
    controller: *mut BpController,
    fault: u32,
) -> BpStatus {
    let abort = |it: &mut Controller<_>| {
        let fault = fault_of(fault).inspect_err(|_| it.cancel())?;
        it.abort(fault);
        Ok(())
    };
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { with(controller, abort) }
}

/// Asks for `demand` in manual mode. Apply only what the next tick gives back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_drive(
    controller: *mut BpController,
    demand: BpDemand,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe {
        with(controller, |it| {
            it.drive(demand.into()).map_err(|_| BpStatus::NotManual)
        })
    }
}

/// Tells what the controller is doing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_state(
    controller: *const BpController,
    out: *mut BpState,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let it = &unsafe { storage::get(controller) }?.controller;
        let phase = it.phase();
        let mut reserved = [0; 4];
        reserved[BP_STATE_ALARM] = it.alarm().map_or(BpFault::None as u32, number_of);
        let state = BpState {
            phase: PHASES.iter().take_while(|&&other| other != phase).count() as u32,
            mmhg: it.pressure().0,
            idle_ms: it.idle_ms(),
            busy: it.is_busy(),
            reserved,
        };
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { put(out, state) }
    })
}

/// Gives the `BpRhythm` of the last sweep. Ask when its reading is reported, before the next cycle begins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_rhythm(
    controller: *mut BpController,
    rhythm: *mut u32,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        put(rhythm, BpRhythm::Unknown as u32)?;
        let regularity = storage::get_mut(controller)?
            .controller
            .sweep()
            .regularity();
        put(rhythm, BpRhythm::from(regularity) as u32)
    })
}

/// Gives what the sensor reads with an empty cuff, as far as is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_zero(
    controller: *const BpController,
    mmhg: *mut f32,
) -> BpStatus {
    run(|| {
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        let it = &unsafe { storage::get(controller) }?.controller;
        // SAFETY: the pointers are the caller's, who keeps the crate's contract.
        unsafe { put(mmhg, it.zero().0) }
    })
}

/// As `bp_pipeline_push_sound`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_push_sound(
    controller: *mut BpController,
    microphone: *mut BpMicrophone,
    samples: *const i16,
    count: usize,
) -> BpStatus {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe {
        let it = storage::get_mut(controller)?;
        it.hearing
            .push(it.controller.analyzer(), microphone, samples, count)
    })
}

/// The answer that a `BpSense` stands for. `pressure` is `None` if C gave no finite number.
fn sense_of(sense: u32, pressure: Option<FixedMmHg>) -> Result<Sense, BpStatus> {
    let senses = [
        pressure.map(Sense::Pressure),
        Some(Sense::Pending),
        Some(Sense::Saturated),
        Some(Sense::Failed),
    ];
    pick(&senses, sense)?.ok_or(BpStatus::OutOfRange)
}

fn second_sense(
    controller: &mut Controller<OrDefault>,
    sense: Result<Sense, BpStatus>,
) -> Result<(), BpStatus> {
    // The abort holds even if a good answer replaces this one before the next tick.
    let sense = sense.inspect_err(|_| controller.abort(Fault::SensorFailed));
    controller.second_sense(sense.unwrap_or(Sense::Failed));
    sense.map(drop)
}

/// Gives the answer of a second pressure sensor, before each tick; `sense` and `mmhg` are as in
/// `bp_controller_tick`. From the first call on, a second sensor that fails, is silent or differs from
/// the first is a fault.
///
/// A bad `sense` or `mmhg` is an error, and counts as a failed sensor: the next tick releases the cuff,
/// and the mode ends with a fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_second_sense(
    controller: *mut BpController,
    sense: u32,
    mmhg: f32,
) -> BpStatus {
    let sense = sense_of(sense, FixedMmHg::from_mmhg(MmHg(mmhg)));
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { with(controller, |it| second_sense(it, sense)) }
}

/// As `bp_controller_second_sense`, in fixed point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_second_sense_fixed(
    controller: *mut BpController,
    sense: u32,
    fixed: i32,
) -> BpStatus {
    let sense = sense_of(sense, Some(FixedMmHg::from_raw(fixed)));
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { with(controller, |it| second_sense(it, sense)) }
}

unsafe fn tick(
    controller: *mut BpController,
    now_us: u32,
    sense: u32,
    pressure: Option<FixedMmHg>,
    microphone: *const BpMicrophone,
    out: *mut BpStep,
) -> Result<(), BpStatus> {
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    let (writable, monitor, microphone) = unsafe {
        (
            preset(out, BpStep::quiet(Demand::RELEASE)),
            storage::get_mut(controller),
            storage::optional(microphone),
        )
    };
    let Monitor {
        hearing,
        controller,
    } = monitor?;
    // The cuff is being released, so the next good tick must not carry on with the sweep.
    writable.inspect_err(|_| controller.abort(Fault::OutputFailed))?;
    let inputs = sense_of(sense, pressure)
        .and_then(|sense| Ok((sense, microphone?)))
        .inspect_err(|_| controller.abort(Fault::SensorFailed));
    // It ticks even so, or inputs that stay bad would never get their fault reported.
    let (sense, microphone) = inputs.unwrap_or((Sense::Failed, None));
    let step = controller.tick_listening(now_us, sense, hearing.listener(microphone));
    hearing.follow(controller.analyzer());
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    unsafe { put(out, step.into()) }.and(inputs.map(drop))
}

/// One step, 20 to 1000 times a second. `now_us` is a clock that may wrap, `sense` is a `BpSense`,
/// `mmhg` is its finite pressure if it has one, and `microphone` is NULL without one. Go on ticking
/// between modes for as long as the cuff may be on an arm: an alarm can come at any time.
///
/// After any error `out->demand` is the release, unless `out` is NULL. The mode then ends with a
/// fault, which a later tick reports.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_tick(
    controller: *mut BpController,
    now_us: u32,
    sense: u32,
    mmhg: f32,
    microphone: *const BpMicrophone,
    out: *mut BpStep,
) -> BpStatus {
    let pressure = FixedMmHg::from_mmhg(MmHg(mmhg));
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe { tick(controller, now_us, sense, pressure, microphone, out) })
}

/// As `bp_controller_tick`, in fixed point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bp_controller_tick_fixed(
    controller: *mut BpController,
    now_us: u32,
    sense: u32,
    fixed: i32,
    microphone: *const BpMicrophone,
    out: *mut BpStep,
) -> BpStatus {
    let pressure = Some(FixedMmHg::from_raw(fixed));
    // SAFETY: the pointers are the caller's, who keeps the crate's contract.
    run(|| unsafe { tick(controller, now_us, sense, pressure, microphone, out) })
}
