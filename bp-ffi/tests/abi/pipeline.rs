//! The pipeline gives what `bp-core` gives, and turns bad arguments away.

use std::ptr::{null, null_mut};

use bp_core::estimators::Builtin;
use bp_core::{Analyzer, Config, Limits, Listener, MmHg, SoundConfig, assess};
use bp_ffi::*;

use crate::{c, junk, ok};

/// A bleed from 180 mmHg at 100 Hz, with ten microphone samples for each pressure.
fn recording() -> impl Iterator<Item = (f32, [i16; 10])> {
    (0..4500).map(|n| {
        let (t, cuff) = (n as f32 / 100.0, 180.0 - 0.03 * n as f32);
        let height = 3.0 * (-((cuff - 95.0) / 30.0).powi(2)).exp();
        let tapping = (80.0..120.0).contains(&cuff) && (30..34).contains(&(n % 80));
        let tone = |i| (15e3 * (0.628 * i as f32).sin()) as i16 * i16::from(tapping);
        (
            cuff + height * (3.927 * t).sin().powi(8),
            std::array::from_fn(tone),
        )
    })
}

fn fresh() -> BpPipeline {
    let mut pipeline = junk();
    ok(c!(bp_pipeline_init(&mut pipeline, 100.0, 0)));
    pipeline
}

fn microphone() -> BpMicrophone {
    let mut microphone = junk();
    ok(c!(bp_microphone_init(&mut microphone, 1000.0)));
    microphone
}

fn play(
    it: &mut BpPipeline,
    microphone: &mut BpMicrophone,
    hear: impl Fn([i16; 10]) -> Option<[i16; 10]>,
) {
    let mut ended = false;
    for (mmhg, sound) in recording() {
        ok(c!(bp_pipeline_push(it, mmhg, &mut ended)));
        if let Some(sound) = hear(sound) {
            ok(c!(bp_pipeline_push_sound(
                it,
                microphone,
                sound.as_ptr(),
                10
            )));
        }
    }
    ok(c!(bp_pipeline_finish(it, &mut ended)));
    assert!(ended);
}

#[test]
fn every_estimator_reads_as_it_does_in_rust() {
    let mut analyzer = Analyzer::new(Config::DEFAULT);
    let mut listener = Listener::new(SoundConfig::new(1000.0).unwrap());
    for (mmhg, sound) in recording() {
        analyzer.push(MmHg(mmhg));
        sound
            .iter()
            .for_each(|&sample| listener.push(sample, &analyzer));
    }
    analyzer.finish();
    let sweep = analyzer.sweep().with_sound(&listener);
    let (it, microphone) = (&mut fresh(), &mut microphone());
    play(it, microphone, Some);

    for (index, builtin) in (0..).zip(Builtin::ALL) {
        let (estimator, mut got) = (&mut junk(), junk());
        ok(c!(bp_estimator_init(estimator, index)));
        ok(c!(bp_pipeline_read(it, estimator, microphone, &mut got)));
        let want = assess(builtin, &sweep, &Limits::ADULT).unwrap();
        assert_eq!(
            [got.systolic, got.diastolic, got.mean].map(MmHg),
            [want.systolic, want.diastolic, want.mean]
        );
        assert_eq!(
            crate::text(bp_verdict_name(got.verdict)),
            Some(want.verdict.name())
        );
        assert_eq!(
            (got.reasons, Some(got.pulse_bpm)),
            (want.reasons.bits(), sweep.pulse_bpm())
        );
        let band = bp_core::Band::new(
            got.systolic_interval.map(MmHg),
            got.diastolic_interval.map(MmHg),
        );
        assert_eq!(got.has_intervals.then_some(band), want.band);
        if *builtin == Builtin::default() {
            let mut default = junk();
            ok(c!(bp_pipeline_read(it, null(), microphone, &mut default)));
            assert_eq!(default, got);
        }
    }

    let (mut intervals, mut count) = ([0; 4], 0);
    ok(c!(bp_pipeline_beat_intervals(
        it,
        intervals.as_mut_ptr(),
        3,
        &mut count
    )));
    let want: Vec<_> = sweep.intervals_ms().collect();
    assert_eq!(
        (&intervals[..3], intervals[3], count),
        (&want[..3], 0, want.len())
    );
}

#[test]
fn the_rhythm_is_unknown_until_beats_have_shown_it() {
    let (it, mut rhythm) = (&mut fresh(), u32::MAX);
    ok(c!(bp_pipeline_rhythm(it, &mut rhythm)));
    assert_eq!(rhythm, BpRhythm::Unknown as u32);
    play(it, &mut microphone(), Some);
    ok(c!(bp_pipeline_rhythm(it, &mut rhythm)));
    assert_eq!(rhythm, BpRhythm::Regular as u32);
}

#[test]
fn counts_and_fixed_point_read_alike() {
    let readings = [0, 1, 2].map(|way| {
        let (it, ended, mut reading) = (&mut junk(), &mut false, junk::<BpReading>());
        ok(c!(bp_pipeline_init_counts(it, 100.0, 0, 500, 1.0 / 256.0)));
        for fixed in recording().map(|(mmhg, _)| (mmhg * 256.0) as i32) {
            ok(match way {
                0 => c!(bp_pipeline_push_fixed(it, fixed, ended)),
                1 => c!(bp_pipeline_push_counts(it, fixed + 500, ended)),
                _ => c!(bp_pipeline_push_after(it, 10_000, fixed, ended)),
            });
        }
        ok(c!(bp_pipeline_read(it, null(), null(), &mut reading)));
        reading.systolic
    });
    assert!(
        readings.iter().all(|one| (one - readings[0]).abs() < 0.1),
        "{readings:?}"
    );
}

#[test]
fn an_earlier_cycles_sounds_are_never_read() {
    let (it, microphone, korotkoff) = (&mut fresh(), &mut microphone(), &mut junk());
    ok(c!(bp_estimator_init_named(
        korotkoff,
        c"korotkoff".as_ptr()
    )));
    let read = |it: &mut BpPipeline, microphone: &BpMicrophone| {
        let mut reading = junk::<BpReading>();
        (
            c!(bp_pipeline_read(it, korotkoff, microphone, &mut reading)),
            reading.reasons,
        )
    };
    play(it, microphone, Some);
    ok(read(it, microphone).0);
    play(it, microphone, |_| None);
    assert_eq!(
        read(it, microphone),
        (BpStatus::Refused, 1 << BpReason::NoMicrophone as u32)
    );
    *it = fresh();
    play(it, microphone, |_| Some([0; 10]));
    assert_eq!(
        read(it, microphone),
        (BpStatus::Refused, 1 << BpReason::NoSounds as u32)
    );
}

#[test]
fn bad_storage_gives_an_error_and_no_reading() {
    let (mut room, mut other, mut failed) = ([fresh(), fresh()], fresh(), fresh());
    ok(c!(bp_microphone_init((&raw mut other).cast(), 1000.0)));
    assert_eq!(
        c!(bp_pipeline_init(&mut failed, f32::NAN, 0)),
        BpStatus::OutOfRange
    );
    for (it, status) in [
        (null_mut(), BpStatus::NullPointer),
        (room.as_mut_ptr().wrapping_byte_add(1), BpStatus::Misaligned),
        (&mut junk(), BpStatus::Uninitialised),
        (&mut other, BpStatus::Uninitialised),
        (&mut failed, BpStatus::Uninitialised),
    ] {
        let (mut reading, mut ended) = (junk(), true);
        assert_eq!(c!(bp_pipeline_push(it, 1.0, &mut ended)), status);
        assert_eq!(c!(bp_pipeline_reset(it)), status);
        assert_eq!(
            c!(bp_pipeline_read(it, null(), null(), &mut reading)),
            status
        );
        assert_eq!((reading, ended), (BpReading::default(), false));
    }
}

#[test]
fn bad_arguments_are_errors() {
    let it = &mut fresh();
    assert_eq!(
        c!(bp_pipeline_push_counts(it, 1, &mut false)),
        BpStatus::NotCalibrated
    );
    assert_eq!(
        c!(bp_pipeline_push(it, 1.0, null_mut())),
        BpStatus::NullPointer
    );
    assert_eq!(
        c!(bp_pipeline_read(it, &junk(), null(), &mut junk())),
        BpStatus::Uninitialised
    );
    assert_eq!(
        c!(bp_pipeline_push_sound(
            it,
            &mut microphone(),
            &0,
            usize::MAX
        )),
        BpStatus::OutOfRange
    );
    assert_eq!(c!(bp_pipeline_init(it, 100.0, 3)), BpStatus::OutOfRange);
    assert_eq!(
        c!(bp_pipeline_init_counts(it, 100.0, 0, 0, 0.0)),
        BpStatus::OutOfRange
    );
}

#[test]
fn an_offset_is_reported_with_what_became_of_it() {
    for (offset, expected) in [
        (0.0, BpZero::Unchanged),
        (-20.0, BpZero::Corrected),
        (20.0, BpZero::Doubtful),
    ] {
        let (it, mut ended) = (&mut fresh(), false);
        for mmhg in [0.0; 200]
            .into_iter()
            .chain(recording().map(|(mmhg, _)| mmhg))
        {
            ok(c!(bp_pipeline_push(it, mmhg + offset, &mut ended)));
        }
        let (mut zero, mut mmhg) = (u32::MAX, f32::NAN);
        ok(c!(bp_pipeline_zero(it, &mut zero, &mut mmhg)));
        assert_eq!((zero, mmhg), (expected as u32, offset));
    }
}
