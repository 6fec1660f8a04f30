//! Korotkoff sounds.

use bp_sim::{Arm, Case, Gap, Sample};

use crate::signals::{highest, plain};

/// Cuff pressure, arterial pressure and sound level, for each millisecond of the sweep.
fn listen(case: &Case<'_>) -> Vec<[f32; 3]> {
    let mut recording = case.record().unwrap().with_microphone();
    let mut heard = Vec::new();
    while let Some(sample) = recording.next() {
        if let (Sample::Sound { level, .. }, true) = (sample, recording.is_sweeping()) {
            let rig = recording.rig();
            let level = f32::from(level) / 32768.0;
            heard.push([rig.cuff_pressure().0, rig.arterial_pressure().0, level]);
        }
    }
    heard
}

fn loudest(heard: &[[f32; 3]], low: f32, high: f32) -> f32 {
    let within = heard.iter().filter(|[cuff, ..]| (low..high).contains(cuff));
    highest(&within.map(|[.., level]| level.abs()).collect::<Vec<_>>())
}

fn audible() -> Case<'static> {
    let mut case = plain();
    case.sound.infrasound = 0.0;
    case
}

#[test]
fn taps_lie_between_systolic_and_diastolic() {
    let heard = listen(&audible());
    assert!(loudest(&heard, 122.0, 150.0) < 0.03);
    assert!(loudest(&heard, 114.0, 120.0) > 0.12);
    assert!((0.4..0.8).contains(&loudest(&heard, 85.0, 100.0)));
    assert!(loudest(&heard, 50.0, 73.0) < 0.03);
}

#[test]
fn a_tap_starts_as_the_artery_opens() {
    let heard = listen(&audible());
    let opens = |i: &usize| heard[i - 1][1] <= heard[i - 1][0] && heard[*i][1] > heard[*i][0];
    // The dicrotic wave can open it again, in silence.
    let first = |i: &usize| {
        heard[i - 300..*i]
            .iter()
            .all(|[cuff, arterial, _]| arterial <= cuff)
    };
    let openings: Vec<usize> = (300..heard.len() - 20)
        .filter(opens)
        .filter(first)
        .collect();
    assert!(openings.len() >= 6);
    for i in openings {
        assert!(loudest(&heard[i - 50..i], 0.0, 300.0) < 0.03);
        assert!(loudest(&heard[i..i + 15], 0.0, 300.0) > 0.07);
    }
}

#[test]
fn a_gap_is_silent_with_sounds_on_both_sides() {
    let mut case = audible();
    case.sound.gap = Some(Gap::new(0.25, 0.6));
    let heard = listen(&case);
    assert!(loudest(&heard, 112.0, 120.0) > 0.12 && loudest(&heard, 80.0, 94.0) > 0.3);
    assert!(loudest(&heard, 98.0, 109.0) < 0.04);
}

#[test]
fn the_inaudible_pulse_is_there_at_every_pressure_but_not_in_a_bottle() {
    let mut case = plain();
    (case.arm.edge, case.sound.loudness) = (0.2, 0.0);
    let heard = listen(&case);
    for low in [55.0, 95.0, 145.0] {
        assert!(loudest(&heard, low, low + 10.0) > 0.01, "at {low}");
    }
    (case.arm, case.sound.loudness) = (Arm::BOTTLE, 0.5);
    assert_eq!(loudest(&listen(&case), 50.0, 150.0), 0.0);
}

#[test]
fn gradual_sounds_are_about_half_as_loud_at_the_true_pressures_and_reach_past_them() {
    let mut case = audible();
    (case.sound.gradual, case.script.rate_mmhg_s) = (1.0, 1.0);
    let heard = listen(&case);
    let share = |low, high| loudest(&heard, low, high) / loudest(&heard, 83.0, 98.0);
    assert!(share(135.0, 160.0) < 0.06 && share(50.0, 62.0) < 0.06);
    for (low, high) in [(124.0, 128.0), (71.0, 75.0)] {
        assert!((0.08..0.3).contains(&share(low, high)), "from {low}");
    }
    for (low, high) in [(118.0, 122.0), (77.0, 81.0)] {
        assert!((0.3..0.65).contains(&share(low, high)), "from {low}");
    }
    assert!(share(104.0, 160.0) < 0.9);

    let taps = loudest(&heard, 50.0, 160.0);
    (case.sound.loudness, case.sound.infrasound) = (0.0, bp_sim::Sound::CLEAR.infrasound);
    assert!(loudest(&listen(&case), 50.0, 160.0) > 2.0 * taps);
}
