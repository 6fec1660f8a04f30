//! The sound front end and the two sound estimators, on sounds whose answer is known in closed form.

use approx::assert_abs_diff_eq;
use bp_core::estimators::{Audibility, Korotkoff, Robust};
use bp_core::{
    Analyzer, Config, Direction, Estimate, Estimator, Limits, Listener, MmHg, Reading, Reason,
    SoundConfig, SoundFrame, Sweep, assess,
};

/// A frame each 0.625 s and 1.5 mmHg, from 180 down to 45.
fn frames(volume: impl Fn(f32) -> f32) -> Vec<SoundFrame> {
    let frame = |n: f32| {
        SoundFrame::new(0.625 * n, MmHg(180.0 - 1.5 * n), volume(180.0 - 1.5 * n)).unwrap()
    };
    (0..=90_u8).map(f32::from).map(frame).collect()
}

fn estimate(estimator: &dyn Estimator, volume: impl Fn(f32) -> f32) -> Result<Estimate, Reason> {
    let frames = frames(volume);
    estimator
        .estimate(
            &Sweep::new(Direction::Deflation, &[])
                .unwrap()
                .with_frames(&frames)
                .unwrap(),
        )
        .map_err(|refusal| refusal.reason)
}

/// Korotkoff's answer for stretches of (lowest pressure, highest pressure, volume) over a floor of 0.05.
fn heard(stretches: &[(f32, f32, f32)]) -> (f32, f32) {
    let volume = |cuff| {
        stretches
            .iter()
            .find(|s| (s.0..=s.1).contains(&cuff))
            .map_or(0.05, |s| s.2)
    };
    let estimate = estimate(&Korotkoff::FIRST_RELEASE, volume).unwrap();
    (estimate.systolic.0, estimate.diastolic.0)
}

fn bell(cuff: f32) -> f32 {
    0.4 * (-0.5 * ((cuff - 100.5) / 18.0).powi(2)).exp()
}

#[test]
fn korotkoff_needs_two_fourteenths_to_open_and_half_of_it_to_go_on() {
    let loud = (90.0, 120.0, 0.8);
    assert_eq!(
        heard(&[loud, (120.0, 129.0, 0.19), (81.0, 90.0, 0.12)]),
        (120.0, 90.0)
    );
    assert_eq!(
        heard(&[loud, (120.0, 129.0, 0.20), (81.0, 90.0, 0.13)]),
        (129.0, 81.0)
    );
}

#[test]
fn korotkoff_takes_a_third_of_weak_sounds() {
    assert_eq!(
        heard(&[(90.0, 120.0, 0.2), (120.0, 129.0, 0.095)]),
        (120.0, 90.0)
    );
    assert_eq!(
        heard(&[(90.0, 120.0, 0.2), (120.0, 129.0, 0.105)]),
        (129.0, 90.0)
    );
}

#[test]
fn korotkoff_takes_the_diastolic_floor_from_the_end() {
    assert_eq!(
        heard(&[(81.0, 120.0, 0.8), (0.0, 81.0, 0.18)]),
        (120.0, 81.0)
    );
}

#[test]
fn korotkoff_bridges_a_gap_until_the_sounds_are_complete() {
    // 9 mmHg of sounds and 9 s of silence is an auscultatory gap.
    assert_eq!(
        heard(&[(141.0, 150.0, 0.5), (90.0, 120.0, 0.5)]),
        (150.0, 90.0)
    );
    // After 33 mmHg of sounds, 5 s of silence is bridged and 7.5 s is not.
    assert_eq!(
        heard(&[(117.0, 150.0, 0.5), (102.0, 105.0, 0.5)]),
        (150.0, 102.0)
    );
    assert_eq!(
        heard(&[(117.0, 150.0, 0.5), (96.0, 99.0, 0.5)]),
        (150.0, 117.0)
    );
}

#[test]
fn audibility_crosses_a_bell_where_the_formula_says() {
    let half_width = |share: f32| 18.0 * (-2.0 * share.ln()).sqrt();
    // A volume is twice the amplitude, so the bell's amplitude is 0.2.
    for (strategy, share, spread) in [
        (Audibility::RELATIVE, 0.58, 0.26),
        (Audibility::ABSOLUTE, 59.0 / 1024.0 / 0.2, 0.346),
    ] {
        for estimator in [strategy, strategy.on_raw_envelope()] {
            let estimate = estimate(&estimator, bell).unwrap();
            let band = estimate.band.unwrap();
            let [inner, outer] =
                [1.0 + spread, 1.0 - spread].map(|factor| half_width(share * factor));
            let found = [
                estimate.systolic,
                band.systolic[0],
                band.systolic[1],
                estimate.diastolic,
                band.diastolic[1],
                band.diastolic[0],
            ];
            let offsets = [
                half_width(share),
                inner,
                outer,
                -half_width(share),
                -inner,
                -outer,
            ];
            for (found, offset) in found.into_iter().zip(offsets) {
                assert_abs_diff_eq!(found.0, 100.5 + offset, epsilon = 0.1);
            }
        }
    }
}

#[test]
fn audibility_is_not_misled_by_frames_without_a_beat() {
    let gappy = estimate(&Audibility::RELATIVE, |cuff| {
        if cuff % 4.5 == 0.0 { 0.0 } else { bell(cuff) }
    })
    .unwrap();
    assert_abs_diff_eq!(gappy.systolic.0, 119.3, epsilon = 0.5);
}

#[test]
fn audibility_is_not_widened_by_steady_noise_once_the_floor_is_removed() {
    let systolic = |estimator: Audibility, noise: f32| {
        let found = estimate(&estimator, |cuff| bell(cuff) + noise);
        found.unwrap().systolic.0
    };
    let quiet = systolic(Audibility::DEFAULT, 0.0);
    assert_abs_diff_eq!(systolic(Audibility::DEFAULT, 0.1), quiet, epsilon = 0.1);
    assert!(systolic(Audibility::DEFAULT.with_floor_removed(false), 0.1) > quiet + 5.0);
}

#[test]
fn sounds_under_the_absolute_threshold_are_inaudible() {
    assert_eq!(
        estimate(&Audibility::ABSOLUTE, |cuff| bell(cuff) / 4.0),
        Err(Reason::NoSounds)
    );
}

#[test]
fn three_static_pressures_are_enough_and_two_are_not() {
    let at = |pressures: &[f32]| {
        let points: Vec<_> = pressures
            .iter()
            .map(|&cuff| (MmHg(cuff), bell(cuff)))
            .collect();
        Audibility::RELATIVE
            .from_points(&points)
            .map_err(|refusal| refusal.reason)
    };
    for pressures in [
        &[80.0, 100.0, 125.0][..],
        &[70.0, 85.0, 100.0, 115.0, 130.0],
        &[70.0, 80.0, 90.0],
    ] {
        let estimate = at(pressures).unwrap();
        assert_abs_diff_eq!(estimate.systolic.0, 119.29, epsilon = 0.1);
        assert_eq!(
            estimate.doubts.contains(Reason::Extrapolated),
            pressures[pressures.len() - 1] < 100.0
        );
    }
    for pressures in [
        &[][..],
        &[90.0, 110.0],
        &[90.0, 110.0, 110.0],
        &[90.0, 100.0, f32::NAN],
    ] {
        assert_eq!(at(pressures), Err(Reason::NoFit), "{pressures:?}");
    }
    let valley = [(MmHg(80.0), 0.3), (MmHg(100.0), 0.1), (MmHg(120.0), 0.3)];
    assert_eq!(
        Audibility::RELATIVE.from_points(&valley),
        Err(Reason::NoFit.into())
    );
}

/// A bleed from `top` to `bottom` after a noisy pump, with taps between 120 and 80 mmHg, through a
/// pressure sensor of 4 mmHg steps that shows no pulse.
fn listen(
    pressure_hz: u32,
    sound_hz: u32,
    [top, bottom, bleed]: [f64; 3],
    loudness: f64,
) -> Result<Reading, Reason> {
    let mut analyzer = Analyzer::new(Config::new(pressure_hz as f32).unwrap());
    let mut listener = Listener::new(SoundConfig::new(sound_hz as f32).unwrap());
    let mut pushed = 0;
    for n in 0..(f64::from(sound_hz) * (8.0 + (top - bottom) / bleed)) as u32 {
        let t = f64::from(n) / f64::from(sound_hz);
        let cuff = if t < 8.0 {
            top * t / 8.0
        } else {
            top - bleed * (t - 8.0)
        };
        if f64::from(pushed) <= t * f64::from(pressure_hz) {
            analyzer.push(MmHg((cuff / 4.0).round() as f32 * 4.0));
            pushed += 1;
        }
        let tapping = t < 8.0 || ((80.0..120.0).contains(&cuff) && t % 0.8 < 0.05);
        let tap = if tapping {
            loudness * (450.0 * t).sin()
        } else {
            0.0
        };
        listener.push(
            (3000.0 + 9000.0 * (7.85 * t).sin() + 200.0 * (314.0 * t).sin() + tap) as i16,
            &analyzer,
        );
    }
    analyzer.finish();
    assess(
        &Korotkoff::DEFAULT,
        &analyzer.sweep().with_sound(&listener),
        &Limits::ADULT,
    )
    .map_err(|refusal| refusal.reason)
}

#[test]
fn the_listener_reads_at_any_rates_without_cuff_pulses() {
    for (pressure_hz, sound_hz, bleed) in [
        (100, 1000, 3.0),
        (24, 24, 3.0),
        (25, 8000, 3.0),
        (250, 500, 3.0),
        (50, 1000, 0.5),
    ] {
        let reading = listen(pressure_hz, sound_hz, [170.0, 50.0, bleed], 12_000.0).unwrap();
        assert_abs_diff_eq!(reading.systolic.0, 119.0, epsilon = 4.0);
        assert_abs_diff_eq!(reading.diastolic.0, 81.0, epsilon = 4.0);
    }
}

#[test]
fn sounds_that_are_cut_off_or_missing_are_refused() {
    assert_eq!(
        listen(100, 1000, [115.0, 30.0, 3.0], 12_000.0),
        Err(Reason::InflateHigher)
    );
    assert_eq!(
        listen(100, 1000, [190.0, 90.0, 3.0], 12_000.0),
        Err(Reason::DeflateLower)
    );
    assert_eq!(
        listen(100, 1000, [170.0, 50.0, 3.0], 0.0),
        Err(Reason::NoSounds)
    );
}

#[test]
fn without_a_microphone_both_say_so() {
    let beats = [150.0, 50.0].map(|cuff| bp_core::Beat::new(0.0, MmHg(cuff), MmHg(1.0)).unwrap());
    let sweep = Sweep::new(Direction::Deflation, &beats).unwrap();
    for estimator in [&Korotkoff::DEFAULT as &dyn Estimator, &Audibility::RELATIVE] {
        assert_eq!(estimator.estimate(&sweep), Err(Reason::NoMicrophone.into()));
        assert_eq!(
            assess(estimator, &sweep, &Limits::ADULT),
            Err(Reason::NoMicrophone.into())
        );
    }
}

/// `robust` on an arm of about 165/90 whose beats tap while `tapping` holds for the cuff's pressure.
fn joined(tapping: impl Fn(f32) -> bool) -> Reading {
    let mut analyzer = Analyzer::new(Config::DEFAULT);
    let mut listener = Listener::new(SoundConfig::new(1000.0).unwrap());
    for ms in 0..50_000 {
        let (cuff, since) = (215.0 - 0.003 * ms as f32, (ms % 800) as f32);
        let height = 0.8 + 3.2 * (-((cuff - 116.0) / 42.0).powi(2)).exp();
        if ms % 10 == 0 {
            analyzer.push(MmHg(
                cuff + height * (-((since - 200.0) / 90.0).powi(2)).exp(),
            ));
        }
        let tap = tapping(cuff) && (130.0..170.0).contains(&since);
        listener.push(
            if tap {
                (15e3 * (0.5 * since).sin()) as i16
            } else {
                0
            },
            &analyzer,
        );
    }
    analyzer.finish();
    assess(
        &Robust::DEFAULT,
        &analyzer.sweep().with_sound(&listener),
        &Limits::ADULT,
    )
    .unwrap()
}

#[test]
fn one_sound_before_an_auscultatory_gap_is_systolic() {
    let reading = joined(|cuff| (165.6..168.0).contains(&cuff) || (90.0..145.0).contains(&cuff));
    assert_abs_diff_eq!(reading.systolic.0, 167.0, epsilon = 4.5);
    let (silent, late) = (
        joined(|_| false),
        joined(|cuff| (90.0..145.0).contains(&cuff)),
    );
    assert!(reading.systolic > silent.systolic && silent.systolic > late.systolic);
}

#[test]
fn sounds_that_contradict_the_envelope_make_the_reading_uncertain() {
    assert!(
        joined(|cuff| (90.0..165.0).contains(&cuff))
            .reasons
            .is_empty()
    );
    let slipped = joined(|cuff| (112.0..165.0).contains(&cuff));
    assert!(slipped.reasons.contains(Reason::Uncertain), "{slipped:?}");
}
