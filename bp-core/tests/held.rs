//! A held cuff, on signals that are made by formula: the reading from its sounds, and its pulse's shape.

use bp_core::held::Holds;
use bp_core::pulse_wave::{PulseRecorder, PulseWave};
use bp_core::{
    Analyzer, Config, FixedMmHg, Limits, Listener, MmHg, Reading, Reason, SoundConfig, Verdict,
};
use proptest::prelude::*;

/// Crosses the default threshold of audibility, 0.26 of its peak, at 120 and 80 mmHg.
fn bell(mmhg: f32) -> f32 {
    0.4 * 0.26_f32.powf(((mmhg - 100.0) / 20.0).powi(2))
}

fn read(points: impl IntoIterator<Item = (f32, f32)>) -> Result<Reading, Reason> {
    let points = points.into_iter().map(|(mmhg, loud)| (MmHg(mmhg), loud));
    let read = Holds::new(points).unwrap().read(&Limits::ADULT);
    read.map_err(|refusal| refusal.reason)
}

fn on_bell(pressures: &[f32]) -> Result<Reading, Reason> {
    read(pressures.iter().map(|&mmhg| (mmhg, bell(mmhg))))
}

const LADDER: [f32; 5] = [128.0, 114.0, 100.0, 86.0, 72.0];

#[test]
fn a_bell_between_silent_holds_is_read_in_any_order() {
    let reading = on_bell(&LADDER).unwrap();
    assert_eq!(reading.to_string(), "120/80 mmHg");
    assert_eq!(reading.band.unwrap().systolic, [MmHg(111.0), MmHg(131.0)]);
    assert_eq!(on_bell(&[86.0, 128.0, 72.0, 100.0, 114.0]), Ok(reading));
}

#[test]
fn holds_that_do_not_fence_the_sounds_in_are_never_acceptable() {
    let doubts = |pressures: &[f32]| on_bell(pressures).unwrap().reasons;
    assert!(doubts(&LADDER[1..4]).contains(Reason::Extrapolated));
    assert!(doubts(&LADDER[1..]).contains(Reason::InflateHigher));
    assert!(doubts(&LADDER[..4]).contains(Reason::DeflateLower));
    assert!(doubts(&[145.0, 114.0, 100.0, 86.0, 72.0]).contains(Reason::Uncertain));
    assert_eq!(on_bell(&LADDER[2..]), Err(Reason::InflateHigher));
    assert_eq!(on_bell(&LADDER[..3]), Err(Reason::DeflateLower));
    let far = on_bell(&[180.0, 114.0, 100.0, 86.0, 72.0]);
    assert_eq!(far, Err(Reason::Uncertain));
    assert_eq!(on_bell(&[]), Err(Reason::NoSounds));
    assert_eq!(read(LADDER.map(|at| (at, 0.0))), Err(Reason::NoSounds));
    assert!(read(LADDER.map(|at| (at, 0.3))).is_err());
}

#[test]
fn an_auscultatory_gap_is_doubted_and_does_not_move_the_reading() {
    let pressures = [128.0, 116.0, 108.0, 100.0, 86.0, 72.0];
    let reading = read(pressures.map(|at| (at, if at == 108.0 { 0.0 } else { bell(at) }))).unwrap();
    assert!(reading.reasons.contains(Reason::OddEnvelope));
    assert!((reading.systolic.0 - 120.0).abs() < 0.5);
}

#[test]
fn impossible_holds_are_errors() {
    for (mmhg, loud) in [(f32::NAN, 0.1), (-1.0, 0.1), (90.0, -0.1), (90.0, 2.0)] {
        assert!(Holds::new([(MmHg(mmhg), loud)]).is_err());
    }
    assert!(Holds::new([(MmHg(90.0), 0.1); Holds::CAPACITY]).is_ok());
    assert!(Holds::new([(MmHg(90.0), 0.1); Holds::CAPACITY + 1]).is_err());
}

/// What is heard of a cuff with no pulses in it, which follows `cuff` for 40 s. It rubs at `rub_s`.
fn hear(cuff: impl Fn(f32) -> f32, rub_s: f32) -> Option<Holds> {
    let mut analyzer = Analyzer::new(Config::new(1000.0).unwrap());
    let mut listener = Listener::new(SoundConfig::new(1000.0).unwrap());
    for ms in 0..40_000 {
        let seconds = ms as f32 / 1000.0;
        let tap = bell(cuff(seconds)) * f32::from(ms % 800 < 40);
        let rub = 0.5 * f32::from((rub_s..rub_s + 0.2).contains(&seconds));
        let sound = (tap + rub + 0.002) * (0.5 * ms as f32).sin();
        analyzer.push(MmHg(cuff(seconds)));
        listener.push((32_000.0 * sound) as i16, &analyzer);
    }
    analyzer.finish();
    Holds::heard(&analyzer.sweep(), &listener)
}

#[test]
fn holds_are_heard_going_down_or_up_and_a_rub_is_no_sound() {
    let stair = |seconds: f32| 14.0 * (seconds / 8.0).floor();
    let down = hear(|seconds| 128.0 - stair(seconds), 35.0);
    let up = hear(|seconds| 72.0 + stair(seconds), 35.0);
    for holds in [down.unwrap(), up.unwrap()] {
        assert_eq!(holds.all().len(), 5);
        let reading = holds.read(&Limits::ADULT).unwrap();
        let errors = [reading.systolic.0 - 120.0, reading.diastolic.0 - 80.0];
        assert!(errors.iter().all(|error| error.abs() < 1.0), "{reading}");
    }
}

#[test]
fn a_sweep_is_not_taken_for_holds() {
    for rate in [0.5, 1.0, 1.5, 3.0] {
        assert!(hear(|seconds| 160.0 - rate * seconds, 99.0).is_none());
    }
    assert!(hear(|seconds| 130.0 - 7.0 * (seconds / 5.0).floor(), 99.0).is_none());
}

/// A beat of 0.8 s, with a wave of 2 mmHg and one of `late` times that 0.14 s after it.
fn pulse(seconds: f32, late: f32) -> f32 {
    let wave = |at: f32| (-((seconds % 0.8 - at) / 0.055).powi(2)).exp();
    2.0 * (wave(0.3) + late * wave(0.44))
}

fn record(rate_hz: u32, seconds: u32, cuff: impl Fn(f32) -> f32) -> Option<PulseWave> {
    let mut recorder = PulseRecorder::new();
    for n in 0..rate_hz * seconds {
        let pressure = FixedMmHg::from_mmhg(MmHg(cuff(n as f32 / rate_hz as f32)));
        recorder.push_after(1_000_000 / rate_hz, pressure.unwrap());
    }
    recorder.finish()
}

#[test]
fn the_index_is_the_late_waves_share_of_the_early_one_at_any_rate_and_under_a_leak() {
    for rate_hz in [50, 100, 250, 2000] {
        for late in [0.5, 0.8, 1.2] {
            let wave = record(rate_hz, 9, |t| 60.0 - 0.1 * t + pulse(t, late)).unwrap();
            let index = wave.augmentation_index().unwrap();
            assert!((index - 100.0 * late).abs() < 3.0, "{rate_hz}: {index}");
            assert_eq!((wave.shape().len(), wave.beats()), (80, 10));
        }
    }
}

#[test]
fn a_pulse_with_one_shoulder_has_no_index_and_a_jolted_beat_is_left_out() {
    let jolt = |t: f32| 1.0 * f32::from((3.7..3.9).contains(&t));
    let wave = record(100, 9, |t| 60.0 + pulse(t, 0.0) + jolt(t)).unwrap();
    assert_eq!((wave.augmentation_index(), wave.beats()), (None, 9));
    assert!((wave.height().0 - 2.0).abs() < 0.1);
}

#[test]
fn only_a_held_pulse_is_averaged_and_the_lowest_hold_is_chosen() {
    let bleeding = record(100, 30, |t| 150.0 - 1.0 * t + pulse(t, 0.7));
    let slack = record(100, 9, |t| 10.0 + pulse(t, 0.7));
    let slow_sensor = record(25, 9, |t| 60.0 + pulse(t, 0.7));
    let upside_down = record(100, 9, |t| 60.0 - 2.0 * (1.0 - t % 0.8 / 0.8));
    let still = record(100, 9, |_| 60.0);
    for none in [bleeding, slack, slow_sensor, upside_down, still] {
        assert_eq!(none, None);
    }
    let level = |t: f32| [100.0, 60.0, 140.0][t as usize / 8];
    let wave = record(100, 24, |t| level(t) + pulse(t, 0.7)).unwrap();
    assert!((wave.pressure().0 - 60.0).abs() < 1.0);
}

proptest! {
    #[test]
    fn any_holds_give_a_refusal_or_an_acceptable_reading_inside_its_band(
        points in prop::collection::vec((40.0..200.0_f32, 0.0..1.0_f32), 0..10)
    ) {
        let steep = points.into_iter().map(|(mmhg, loud)| (mmhg, loud * bell(mmhg)));
        if let Ok(reading) = read(steep) {
            prop_assert!(reading.diastolic < reading.systolic);
            prop_assert!(reading.verdict != Verdict::Acceptable || reading.band.is_some());
        }
    }

    #[test]
    fn any_samples_give_no_pulse_or_a_finite_one(
        beat in prop::collection::vec(any::<i32>(), 1..200), shift in 0..31_u32, length in 0..12_000_usize
    ) {
        let repeated = beat.iter().cycle().take(length);
        let samples: Vec<_> = repeated.map(|raw| FixedMmHg::from_raw(raw >> shift)).collect();
        if let Some(wave) = PulseWave::of(&samples) {
            prop_assert!(wave.shape().iter().all(|mmhg| mmhg.is_finite()));
            prop_assert!(wave.augmentation_index().is_none_or(f32::is_finite));
        }
    }
}
