//! Simulated two-channel boards read as one good sensor does, and faulty ones give no wrong number.

use bp_bench::{Measurement, TwoChannelMeasurement};
use bp_core::estimators::Robust;
use bp_core::front_end::Polarity;
use bp_core::{Analyzer, Config, FixedMmHg, Limits, MmHg, OscillationChannel, OscillationConfig};
use bp_core::{Reading, Reason, Refusal, Sweep, Verdict, assess};
use bp_sim::{Arm, Case, Filter, Profile, Sample, Scenario, TwoChannels};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const BOARD: TwoChannels = TwoChannels::TEXTBOOK;
const UNKNOWN: OscillationConfig = OscillationConfig::DEFAULT;

fn case() -> Case<'static> {
    let mut case = Scenario::General.case(1, 0);
    (case.script.profile, case.script.rate_mmhg_s) = (Profile::Linear, 3.0);
    case.set_largest_pulse(MmHg(3.0));
    case
}

fn read(sweep: &Sweep<'_>) -> Result<Reading, Refusal> {
    assess(&Robust::DEFAULT, sweep, &Limits::ADULT)
}

fn through(
    case: &Case<'_>,
    board: TwoChannels,
    config: OscillationConfig,
) -> TwoChannelMeasurement {
    TwoChannelMeasurement::new(case, board, config, |_, counts| Some(counts)).unwrap()
}

fn tampered(tamper: impl FnMut(f32, i32) -> Option<i32>) -> TwoChannelMeasurement {
    TwoChannelMeasurement::new(&case(), BOARD, UNKNOWN, tamper).unwrap()
}

fn tallest(sweep: &Sweep<'_>) -> f32 {
    sweep
        .beats()
        .map(|beat| beat.height().0)
        .fold(0.0, f32::max)
}

#[track_caller]
fn assert_like_one_sensor(case: &Case<'_>, sweep: &Sweep<'_>, what: &dyn std::fmt::Debug) {
    let mut one = Measurement::cuff_only(case).unwrap();
    let one = one.sweep();
    let (expected, found) = (read(&one).unwrap(), read(sweep));
    let alike = found.is_ok_and(|found| {
        (found.systolic - expected.systolic).0.abs() < 4.0
            && (found.diastolic - expected.diastolic).0.abs() < 4.0
            && found.verdict == expected.verdict
    });
    assert!(alike, "{what:?}: {found:?}, not {expected:?}");
    let pulses = [sweep, &one].map(|sweep| sweep.pulse_bpm().unwrap());
    assert!((pulses[0] - pulses[1]).abs() < 2.0, "{what:?}: {pulses:?}");
}

#[test]
fn each_kind_of_board_reads_as_one_sensor_does() {
    let changes: [fn(&mut Case<'_>, &mut TwoChannels); 11] = [
        |_, _| {},
        |_, board| board.inverted = true,
        |_, board| board.bits = 8,
        |_, board| (board.bits, board.span) = (24, MmHg(2000.0)),
        |_, board| (board.high_pass, board.span) = (Filter::FirstOrder(0.1), MmHg(30.0)),
        |_, board| board.high_pass = Filter::SecondOrder(0.3),
        |_, board| board.low_pass = Some(Filter::FirstOrder(0.2)),
        |_, board| (board.low_pass, board.cuff_step) = (None, MmHg(1.5)),
        |case, _| case.sensor.rate_hz = 10,
        |case, _| case.sensor.rate_hz = 1000,
        |case, _| case.script.profile = Profile::Inflating,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let (mut case, mut board) = (case(), BOARD);
        change(&mut case, &mut board);
        assert_like_one_sensor(&case, &through(&case, board, UNKNOWN).sweep(), &index);
    }
}

#[test]
fn a_high_pass_above_the_pulse_rate_neither_turns_nor_doubles_the_pulses() {
    let mut board = BOARD;
    board.high_pass = Filter::SecondOrder(1.2);
    let mut it = through(&case(), board, UNKNOWN);
    let pulse_bpm = it.sweep().pulse_bpm().unwrap();
    assert!(
        (pulse_bpm - case().subject.pulse_bpm).abs() < 2.0,
        "{pulse_bpm}"
    );
    assert_eq!(it.channel.polarity(), Polarity::Upright);
}

#[test]
fn the_polarity_is_found_without_the_pump() {
    let top_s = case()
        .time_at(case().subject.systolic + MmHg(22.0))
        .unwrap();
    for (sign, polarity) in [(1, Polarity::Upright), (-1, Polarity::Inverted)] {
        let mut it = tampered(|time_s, counts| (time_s > top_s).then_some(sign * counts));
        assert_like_one_sensor(&case(), &it.sweep(), &polarity);
        assert_eq!(it.channel.polarity(), polarity);
    }
}

#[test]
fn the_cuff_channels_lag_is_timed_or_given() {
    let mut timed = through(&case(), BOARD, UNKNOWN);
    let systolic = read(&timed.sweep()).unwrap().systolic;
    let lag_s = timed.channel.cuff_lag_s();
    assert!((lag_s - 0.75).abs() < 0.25, "{lag_s}");
    let mut ignored = through(&case(), BOARD, UNKNOWN.with_cuff_lag(0.0).unwrap());
    let excess = read(&ignored.sweep()).unwrap().systolic - systolic;
    assert!((excess.0 - 3.0 * lag_s).abs() < 0.7, "{excess}");
}

#[test]
fn a_known_scale_gives_true_heights_and_shows_a_weak_pulse() {
    let mut board = BOARD;
    (board.inverted, board.bits) = (true, 16);
    let known = UNKNOWN.with_scale(board.mmhg_per_count()).unwrap();
    let mut weak = case();
    weak.set_largest_pulse(MmHg(0.25));
    let share = tallest(&through(&case(), board, known).sweep())
        / tallest(&Measurement::cuff_only(&case()).unwrap().sweep());
    assert!((0.75..1.05).contains(&share), "{share}");
    let result = read(&through(&weak, board, known).sweep());
    assert!(
        result
            .ok()
            .is_none_or(|it| it.reasons.contains(Reason::WeakPulse)),
        "{result:?}"
    );
}

#[test]
fn the_cuff_channels_zero_is_corrected() {
    let mut offset = case();
    offset.sensor.offset = MmHg(-20.0);
    assert_like_one_sensor(
        &case(),
        &through(&offset, BOARD, UNKNOWN).sweep(),
        &"offset",
    );
}

#[test]
fn a_channel_without_this_cuffs_pulses_gives_no_reading() {
    let noise = |time_s: f32| (time_s.to_bits().wrapping_mul(0x9e37_79b1) >> 24) as i32;
    let signals: [&dyn Fn(f32) -> i32; 4] = [&|_| 0, &|_| 1023, &noise, &|time_s| {
        (200.0 * (3.8 * time_s).sin().powi(8)) as i32
    }];
    for (index, signal) in signals.into_iter().enumerate() {
        let result = read(&tampered(|time_s, _| Some(signal(time_s))).sweep());
        assert!(result.is_err(), "{index}: {result:?}");
    }
}

#[test]
fn pulses_from_another_moment_are_not_acceptable() {
    let mut delayed = std::collections::VecDeque::from([512; 400]);
    let mut it = tampered(|_, counts| {
        delayed.push_back(counts);
        delayed.pop_front()
    });
    let result = read(&it.sweep());
    assert!(
        result
            .ok()
            .is_none_or(|it| it.verdict != Verdict::Acceptable),
        "{result:?}"
    );
}

#[test]
fn gain_makes_no_pulses_on_a_bottle() {
    for index in 0..60 {
        let mut case = Scenario::General.case(2, index);
        let board = TwoChannels::draw(&case);
        case.arm = Arm::BOTTLE;
        let result = read(&through(&case, board, UNKNOWN).sweep());
        assert!(result.is_err(), "{index}: {result:?}");
    }
}

#[test]
fn pulses_that_are_cut_off_are_refused() {
    for (low, high) in [(0, 510), (440, 1023)] {
        for sign in [1, -1] {
            let mut it = tampered(|_, counts| Some(sign * counts.clamp(low, high)));
            let expected = Err(Reason::SensorSaturated.into());
            assert_eq!(read(&it.sweep()), expected, "{low} to {high}, times {sign}");
        }
    }
}

#[test]
fn a_short_gap_costs_only_its_beat() {
    let at_s = case()
        .time_at(case().subject.diastolic + MmHg(15.0))
        .unwrap();
    let mut it = tampered(|time_s, counts| ((time_s - at_s).abs() > 0.2).then_some(counts));
    assert_like_one_sensor(&case(), &it.sweep(), &"gap");
}

#[test]
fn the_board_changes_nothing_but_what_it_says() {
    let mut board = BOARD;
    (board.low_pass, board.cuff_step) = (None, MmHg(0.0));
    let plain = case().record().unwrap();
    let both = plain.clone().with_two_channels(board).unwrap();
    assert!(
        both.filter(|it| matches!(it, Sample::Cuff { .. }))
            .eq(plain)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Overflow checks are on, so this also shows that no sum leaves its type.
    #[test]
    fn any_counts_at_any_times_give_an_ordered_table(
        samples in prop::collection::vec((any::<i32>(), 0..32_u32, 0..200_000_u32, -9000..9000), 600),
        scale in prop::option::of(prop::sample::select(&[1e-9_f32, -1.0, 1e6])),
    ) {
        let mut analyzer = Analyzer::new(Config::DEFAULT);
        let config = scale.map_or(UNKNOWN, |scale| UNKNOWN.with_scale(scale).unwrap());
        let mut channel = OscillationChannel::new(config);
        for (index, (counts, shift, elapsed_us, jolt)) in (0..).zip(samples) {
            analyzer.push_after(elapsed_us, FixedMmHg::from_raw(60_000 - 60 * index + jolt / 8));
            channel.push_counts_after(elapsed_us, counts >> shift, &analyzer);
        }
        analyzer.finish();
        let sweep = analyzer.sweep().with_oscillation(&mut channel);
        prop_assert!(sweep.table().is_sorted_by_key(|beat| beat.time_s()));
        prop_assert!(read(&sweep).ok().is_none_or(|it| it.verdict != Verdict::Acceptable));
    }
}
