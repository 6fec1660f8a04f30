//! A two-channel board's pulses come from its oscillation channel.

use std::ptr::{null, null_mut};

use bp_ffi::*;

use crate::{c, junk, ok};

type Push = fn(&mut BpPipeline, &mut BpOscillation, i32) -> BpStatus;

const COUNTS: Push = |it, channel, counts| c!(bp_pipeline_push_oscillation(it, channel, counts));

fn fresh() -> (BpPipeline, BpOscillation) {
    let (mut it, mut channel) = (junk(), junk());
    ok(c!(bp_pipeline_init(&mut it, 100.0, 0)));
    ok(c!(bp_oscillation_init(&mut channel, 100.0)));
    (it, channel)
}

/// A bleed from 180 mmHg at 3 mmHg/s with no pulse in it, beside pulses that are upside down.
fn play(it: &mut BpPipeline, channel: &mut BpOscillation, push: Push) {
    let (mut ended, mut baseline) = (false, 0.0);
    for n in 0..4500 {
        let (t, cuff) = (n as f32 / 100.0, 180.0 - 0.03 * n as f32);
        let pulse = 3.0 * (-((cuff - 95.0) / 27.0).powi(2)).exp() * (3.927 * t).sin().powi(8);
        baseline += 0.02 * (pulse - baseline);
        ok(c!(bp_pipeline_push(it, cuff, &mut ended)));
        ok(push(
            it,
            channel,
            (2048.0 - 400.0 * (pulse - baseline)) as i32,
        ));
    }
    ok(c!(bp_pipeline_finish(it, &mut ended)));
}

fn read(it: &mut BpPipeline, channel: *mut BpOscillation) -> Result<BpReading, BpStatus> {
    let mut reading = junk();
    match c!(bp_pipeline_read_oscillation(
        it,
        channel,
        null(),
        null(),
        &mut reading
    )) {
        BpStatus::Ok => Ok(reading),
        status => Err(status),
    }
}

#[test]
fn every_way_to_push_gives_the_reading() {
    let pushes: [Push; 3] = [
        COUNTS,
        |it, channel, counts| {
            c!(bp_pipeline_push_oscillation_after(
                it, channel, 10_000, counts
            ))
        },
        |it, channel, counts| {
            c!(bp_pipeline_push_oscillation_float(
                it,
                channel,
                counts as f32 / 1241.0
            ))
        },
    ];
    for push in pushes {
        let (it, channel) = &mut fresh();
        play(it, channel, push);
        let reading = read(it, channel).unwrap();
        assert!((reading.systolic - 120.0).abs() < 5.0, "{reading:?}");
        assert!((reading.pulse_bpm - 75.0).abs() < 1.0, "{reading:?}");
        let mut rhythm = u32::MAX;
        ok(c!(bp_pipeline_rhythm_oscillation(it, channel, &mut rhythm)));
        assert_eq!(rhythm, BpRhythm::Regular as u32);
        assert_eq!(
            c!(bp_pipeline_read(it, null(), null(), &mut junk())),
            BpStatus::Refused
        );
    }
}

#[test]
fn what_is_known_of_the_board_is_used() {
    let (it, channel) = &mut fresh();
    play(it, channel, COUNTS);
    let unknown = read(it, channel).unwrap();
    ok(c!(bp_oscillation_set_inverted(channel, true)));
    ok(c!(bp_oscillation_set_cuff_lag(channel, 1.0)));
    play(it, channel, COUNTS);
    let lower = unknown.systolic - read(it, channel).unwrap().systolic;
    assert!((lower - 3.0).abs() < 0.5, "{lower}");
    // At this scale the pulses are a tenth of a mmHg.
    ok(c!(bp_oscillation_set_scale(channel, -1e-4)));
    play(it, channel, COUNTS);
    assert_eq!(read(it, channel).err(), Some(BpStatus::Refused));
}

#[test]
fn an_earlier_runs_beats_are_never_read() {
    let (it, channel) = &mut fresh();
    play(it, channel, COUNTS);
    ok(c!(bp_pipeline_init(it, 100.0, 0)));
    play(it, channel, |_, _, _| BpStatus::Ok);
    assert_eq!(read(it, channel).err(), Some(BpStatus::Refused));
}

#[test]
fn bad_arguments_are_turned_away() {
    let (it, channel) = &mut fresh();
    assert_eq!(
        c!(bp_oscillation_set_scale(channel, 0.0)),
        BpStatus::OutOfRange
    );
    assert_eq!(
        c!(bp_oscillation_set_cuff_lag(channel, f32::NAN)),
        BpStatus::OutOfRange
    );
    assert_eq!(read(it, null_mut()).err(), Some(BpStatus::NullPointer));
    assert_eq!(c!(bp_oscillation_init(channel, 1.0)), BpStatus::OutOfRange);
    assert_eq!(COUNTS(it, channel, 0), BpStatus::Uninitialised);
}
