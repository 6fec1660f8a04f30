//! The controller releases the cuff, whatever its caller gets wrong.

use std::ptr::{null, null_mut};

use bp_ffi::*;
use bp_hal::Demand;

use crate::rig::{PUMP, Rig};
use crate::{c, junk, ok};

#[test]
fn an_error_in_a_tick_releases_the_cuff_for_good() {
    let unready = junk();
    for (sense, mmhg, microphone, offset, status, fault) in [
        (
            4,
            50.0,
            null(),
            0,
            BpStatus::OutOfRange,
            BpFault::SensorFailed,
        ),
        (
            0,
            f32::NAN,
            null(),
            0,
            BpStatus::OutOfRange,
            BpFault::SensorFailed,
        ),
        (
            0,
            50.0,
            &raw const unready,
            0,
            BpStatus::Uninitialised,
            BpFault::SensorFailed,
        ),
        (
            0,
            50.0,
            null(),
            1,
            BpStatus::Misaligned,
            BpFault::OutputFailed,
        ),
    ] {
        let mut rig = Rig::pumping(BpProfile::Adult);
        let mut room = junk::<[BpStep; 2]>();
        let out = room.as_mut_ptr().wrapping_byte_add(offset);
        assert_eq!(
            c!(bp_controller_tick(
                &mut rig.it,
                rig.now_us,
                sense,
                mmhg,
                microphone,
                out
            )),
            status
        );
        assert_eq!(
            Demand::from(c!(out.read_unaligned()).demand),
            Demand::RELEASE
        );
        let next = rig.tick();
        assert_eq!(Demand::from(next.demand), Demand::RELEASE);
        let end = if next.event == 0 { rig.event() } else { next };
        assert_eq!(
            (end.event, end.fault),
            (BpEvent::Fault as u32, fault as u32)
        );
    }
}

#[test]
fn a_tick_without_a_controller_gives_the_release() {
    for (it, status) in [
        (null_mut(), BpStatus::NullPointer),
        (&mut junk(), BpStatus::Uninitialised),
    ] {
        let mut step = junk();
        assert_eq!(
            c!(bp_controller_tick(it, 0, 0, 0.0, null(), &mut step)),
            status
        );
        assert_eq!((step.demand.into(), step.event), (Demand::RELEASE, 0));
    }
}

#[test]
fn cancel_and_abort_end_the_mode() {
    for (fault, status, event) in [
        (None, BpStatus::Ok, BpEvent::Cancelled),
        (Some(BpFault::Leak as u32), BpStatus::Ok, BpEvent::Fault),
        (Some(1000), BpStatus::OutOfRange, BpEvent::Cancelled),
    ] {
        let (mut rig, mut state) = (Rig::pumping(BpProfile::Adult), junk());
        assert_eq!(
            c!(bp_controller_start(&mut rig.it, 0, 0.0, 0.0)),
            BpStatus::Busy
        );
        ok(c!(bp_controller_state(&rig.it, &mut state)));
        assert!(
            state.busy && state.phase == BpPhase::Holding as u32 && (state.mmhg - 50.0).abs() < 2.0
        );
        let got = match fault {
            Some(fault) => c!(bp_controller_abort(&mut rig.it, fault)),
            None => c!(bp_controller_cancel(&mut rig.it)),
        };
        assert_eq!((got, rig.tick().demand.into()), (status, Demand::RELEASE));
        assert_eq!(rig.event().event, event as u32);
    }
}

/// The tick that stops the pump also gives the alarm.
fn expect_the_neonatal_limit(rig: &mut Rig) {
    let mut steps = (0..1000).map(|_| rig.tick());
    let step = steps.find(|step| step.demand != PUMP).unwrap();
    assert_eq!(step.fault, BpFault::OverPressure as u32);
    assert!(rig.peak_mmhg < 152.0);
}

#[test]
fn manual_drive_keeps_to_the_profiles_limit() {
    let mut rig = Rig::pumping(BpProfile::Neonate);
    expect_the_neonatal_limit(&mut rig);
}

#[test]
fn settings_change_only_between_modes_and_bring_their_limit() {
    let (neonate, mut rig) = (&mut junk(), Rig::pumping(BpProfile::Adult));
    ok(c!(bp_settings_init(neonate, BpProfile::Neonate as u32)));
    let status = c!(bp_controller_set_settings(&mut rig.it, neonate));
    assert_eq!(status, BpStatus::Busy);
    ok(c!(bp_controller_cancel(&mut rig.it)));
    assert_eq!(rig.event().fault, BpFault::None as u32);

    ok(c!(bp_controller_set_settings(&mut rig.it, neonate)));
    ok(c!(bp_controller_start(
        &mut rig.it,
        BpMode::Manual as u32,
        0.0,
        0.0
    )));
    rig.pump();
    expect_the_neonatal_limit(&mut rig);
}

#[test]
fn the_manometer_shuts_the_valves_and_cannot_be_driven() {
    let mut rig = Rig::start(BpProfile::Adult, BpMode::Manometer);
    assert!((0..1000).any(|_| rig.tick().demand.dump == 0));
    let status = c!(bp_controller_drive(&mut rig.it, PUMP));
    assert_eq!(status, BpStatus::NotManual);
}

#[test]
fn a_cylinder_gives_a_leak_rate_and_no_reading() {
    let step = Rig::start(BpProfile::Adult, BpMode::LeakTest).event();
    assert_eq!(step.event, BpEvent::LeakRate as u32);
    assert!((step.leak_mmhg_per_min - 12.0).abs() < 1.0, "{step:?}");
    let step = Rig::start(BpProfile::Adult, BpMode::Single).event();
    assert_eq!(
        (step.event, step.reading.verdict),
        (BpEvent::Refused as u32, 0)
    );
    assert_eq!(step.reading.reasons.count_ones(), 1);
}

#[test]
fn settings_and_modes_are_checked() {
    let (settings, it) = (&mut junk(), &mut junk());
    assert_eq!(
        c!(bp_controller_init(it, settings, null())),
        BpStatus::Uninitialised
    );
    ok(c!(bp_settings_init(settings, 0)));
    ok(c!(bp_settings_set_target(
        settings,
        BpTarget::Fixed as u32,
        200.0
    )));
    ok(c!(bp_settings_set_pressures(settings, 200.0, 10.0)));
    ok(c!(bp_settings_set_method(
        settings,
        BpMethod::Stepped as u32,
        8.0
    )));
    ok(c!(bp_settings_set_pump_flow(settings, 200.0)));
    ok(c!(bp_settings_set_blind_air(settings, 0.05)));
    ok(c!(bp_controller_init(it, settings, null())));
    for status in [
        c!(bp_settings_set_target(
            settings,
            BpTarget::Fixed as u32,
            200.0
        )),
        c!(bp_settings_set_target(settings, 3, 100.0)),
        c!(bp_settings_set_method(
            settings,
            BpMethod::Stepped as u32,
            0.0
        )),
        c!(bp_settings_set_method(settings, 4, 8.0)),
        c!(bp_settings_set_bleed_rate(settings, f32::NAN)),
        c!(bp_settings_set_pump_flow(settings, 0.4)),
        c!(bp_settings_set_blind_air(settings, 18.1)),
        c!(bp_settings_set_pressures(settings, 400.0, 10.0)),
        c!(bp_controller_start(it, 8, 0.0, 0.0)),
        c!(bp_controller_start(it, BpMode::Interval as u32, 59.0, 0.0)),
    ] {
        assert_eq!(status, BpStatus::OutOfRange);
    }
}

#[test]
fn the_rhythm_is_known_once_there_is_a_reading() {
    let (mut rig, mut rhythm) = (Rig::start(BpProfile::Adult, BpMode::Single), u32::MAX);
    ok(c!(bp_controller_rhythm(&mut rig.it, &mut rhythm)));
    assert_eq!(rhythm, BpRhythm::Unknown as u32);
    let tick_with_a_pulse = |n: u16| {
        // At 72 a minute, and tallest at 95 mmHg.
        let height = 3.0 * (-((rig.mmhg - 95.0) / 30.0).powi(2)).exp();
        let pulse = height * (0.0377 * f32::from(n)).sin().powi(8);
        rig.mmhg += pulse;
        let event = rig.tick().event;
        rig.mmhg -= pulse;
        event
    };
    let event = (0..30_000).map(tick_with_a_pulse).find(|&event| event != 0);
    assert_eq!(event, Some(BpEvent::Reading as u32));
    ok(c!(bp_controller_rhythm(&mut rig.it, &mut rhythm)));
    assert_eq!(rhythm, BpRhythm::Regular as u32);
}
