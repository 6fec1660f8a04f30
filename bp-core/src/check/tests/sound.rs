//! The verdict on sound frames.

use super::{ACCEPTED, Outcome, doubted, estimate, frames, tapping};
use crate::Reason::*;
use crate::check::sound::Sounds;
use crate::{Direction, Estimate, Sweep};

fn judged(direction: Direction, volumes: &[u16], estimate: Estimate) -> Outcome {
    let frames = frames(volumes);
    let falling = Sweep::new(Direction::Deflation, &[]).unwrap();
    let sweep = Sweep {
        direction,
        ..falling.with_frames(&frames).unwrap()
    };
    let sounds = Sounds::check(&sweep).map_err(|refusal| refusal.reason)?;
    Ok(sounds.doubts_about(&estimate))
}

fn heard(volumes: &[u16]) -> Outcome {
    judged(Direction::Deflation, volumes, estimate(120.0, 80.0))
}

#[test]
fn sounds_need_a_microphone_a_deflation_and_twelve_frames() {
    let deaf = Sounds::check(&Sweep::new(Direction::Deflation, &[]).unwrap());
    assert_eq!(deaf.err(), Some(NoMicrophone.into()));
    let volumes = tapping(100, 400);
    let inflating = judged(Direction::Inflation, &volumes, estimate(120.0, 80.0));
    assert_eq!(inflating, Err(NeedsDeflation));
    assert_eq!(heard(&volumes), ACCEPTED);
    assert_eq!(heard(&volumes[..11]), Err(TooFast));
}

#[test]
fn loud_under_three_times_quiet_is_doubted_and_under_twice_refused() {
    // Digital silence counts as the least volume.
    for (quiet, unit) in [(100, 100), (20_001, 20_001), (0, 1)] {
        let found = [3 * unit, 3 * unit - 1, 2 * unit, 2 * unit - 1]
            .map(|loud| heard(&tapping(quiet, loud)));
        let noisy = doubted(Noisy);
        assert_eq!(found, [ACCEPTED, noisy, noisy, Err(NoSounds)], "{quiet}");
    }
}

#[test]
fn three_knocks_are_no_sounds() {
    let mut volumes = tapping(100, u16::MAX);
    assert_eq!(heard(&volumes), ACCEPTED);
    volumes[4] = 100;
    assert_eq!(heard(&volumes), Err(NoSounds));
}

#[test]
fn quiet_is_what_three_quarters_of_the_frames_reach() {
    // 190 is over twice 90, and under twice 100.
    for (quieter, expected) in [(3, Err(NoSounds)), (4, doubted(Noisy))] {
        let mut volumes = tapping(100, 190);
        volumes[..quieter].fill(90);
        assert_eq!(heard(&volumes), expected, "{quieter}");
    }
}

#[test]
fn a_frame_over_a_third_of_the_way_to_loud_is_refused_in_the_three_at_either_end() {
    for (index, volume, expected) in [
        (2, 200, ACCEPTED),
        (2, 201, Err(InflateHigher)),
        (3, 201, ACCEPTED),
        (8, 201, ACCEPTED),
        (9, 201, Err(DeflateLower)),
        (9, 200, ACCEPTED),
    ] {
        let mut volumes = tapping(100, 400);
        volumes[index] = volume;
        assert_eq!(heard(&volumes), expected, "{index} {volume}");
    }
}

#[test]
fn a_last_sound_after_ten_silent_frames_is_only_doubted() {
    for (silent, expected) in [(9, Err(DeflateLower)), (10, doubted(DeflateLower))] {
        let mut volumes = [100; 21];
        volumes[4..18 - silent].fill(400);
        volumes[18] = 400;
        assert_eq!(heard(&volumes), expected, "{silent}");
    }
}

#[test]
fn two_sounds_over_10_mmhg_outside_the_estimate_contradict_it() {
    // The sounds lie at 120, 115, 110 and 105 mmHg.
    for (systolic, diastolic, expected) in [
        (105.0, 80.0, ACCEPTED),
        (104.99, 80.0, doubted(OffEnvelope)),
        (160.0, 120.0, ACCEPTED),
        (160.0, 120.01, doubted(OffEnvelope)),
    ] {
        let claimed = estimate(systolic, diastolic);
        let found = judged(Direction::Deflation, &tapping(100, 400), claimed);
        assert_eq!(found, expected, "{systolic}/{diastolic}");
    }
}
