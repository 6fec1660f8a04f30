//! Every estimator on a user's own beat table and sound frames: a plausible sweep, then any edits.
#![no_main]

use bp_core::{Beat, Direction, MmHg, SoundFrame, Sweep};
use bp_fuzz::{Arm, Bounds, Choices, check, tally};

/// The ranges that a row's constructor takes.
const LATEST_S: f32 = 655.0;
const HIGHEST_MMHG: f32 = 1000.0;
const TALLEST_MMHG: f32 = 255.0;
const FRAME_S: f32 = 0.62;
/// Far more than the front end keeps, and than a byte counts.
const MOST_ROWS: usize = 600;

/// Time, cuff pressure, and height or volume.
type Row = [f32; 3];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    let choices = &mut Choices::new(bytes);
    let (tuned, limits) = (bp_fuzz::estimator(choices), Bounds::valid(choices));
    let [down, up] = [Direction::Deflation, Direction::Inflation];
    let direction = choices.pick(&[down, down, up]);
    let has_microphone = !choices.rarely();
    let [mut beats, mut frames] = plausible(choices, direction);
    while !choices.is_spent() {
        if choices.any() {
            edit(&mut frames, 1.0, choices);
        } else {
            edit(&mut beats, TALLEST_MMHG, choices);
        }
    }

    let mut beats = build(&beats, TALLEST_MMHG, |[time, mmhg, height]| {
        Beat::new(time, MmHg(mmhg), MmHg(height)).ok()
    });
    let mut frames = build(&frames, 1.0, |[time, mmhg, volume]| {
        SoundFrame::new(time, MmHg(mmhg), volume).ok()
    });
    // Rows out of order are refused. Sorted, they still make a strange sweep.
    if !beats.is_sorted_by_key(Beat::time_s) {
        assert!(Sweep::new(direction, &beats).is_err());
        beats.sort_by(|one, other| one.time_s().total_cmp(&other.time_s()));
    }
    let Ok(mut sweep) = Sweep::new(direction, &beats) else {
        return tally::reached("beats", "refused");
    };
    if !frames.is_sorted_by_key(SoundFrame::time_s) {
        assert!(sweep.with_frames(&frames).is_err());
        frames.sort_by(|one, other| one.time_s().total_cmp(&other.time_s()));
    }
    if has_microphone {
        sweep = sweep.with_frames(&frames).unwrap_or(sweep);
    }
    check::sweep(&sweep, &tuned, &limits);
});

/// The beats and the frames of a steady sweep over an arm.
fn plausible(choices: &mut Choices, direction: Direction) -> [Vec<Row>; 2] {
    let mut arm = Arm::new(choices);
    let top = choices.near(170.0, 0.0, HIGHEST_MMHG);
    let bottom = top * choices.near(0.25, 0.0, 1.0);
    let length_s = choices.near(40.0, 1.0, LATEST_S);
    let cuff = |time_s: f32| match direction {
        Direction::Deflation => top - (top - bottom) * time_s / length_s,
        Direction::Inflation => bottom + (top - bottom) * time_s / length_s,
    };
    let (mut beats, mut frames) = (Vec::new(), Vec::new());
    let (mut beat_s, mut frame_s) = (0.0, FRAME_S);
    while beat_s < length_s && beats.len().max(frames.len()) < MOST_ROWS {
        beats.push([beat_s, cuff(beat_s), arm.height(cuff(beat_s))]);
        beat_s += arm.next_beat();
        while frame_s < beat_s {
            frames.push([frame_s, cuff(frame_s), arm.volume(cuff(frame_s))]);
            frame_s += FRAME_S;
        }
    }
    [beats, frames]
}

/// Spoils a stretch of rows. `largest` is the most that their last column may hold.
fn edit(rows: &mut Vec<Row>, largest: f32, choices: &mut Choices) {
    let from = rows.len() * usize::from(choices.any::<u8>()) / 256;
    let count = choices.near(1.0, 1.0, MOST_ROWS as f32) as usize;
    let stretch = from..rows.len().min(from + count);
    let column = choices.index(3);
    let max = [LATEST_S, HIGHEST_MMHG, largest][column];
    let mut change = |to: &dyn Fn(f32) -> f32| {
        for row in &mut rows[stretch.clone()] {
            row[column] = to(row[column]);
        }
    };
    match choices.index(7) {
        0 => {
            let value = choices.wild(0.0, 0.0, max);
            change(&|_| value);
        }
        1 => {
            let factor = choices.near(1.0, 0.0, 100.0);
            change(&|value| (value * factor).min(max));
        }
        2 => {
            let shift = choices.near(0.0, -max, max);
            change(&|value| (value + shift).clamp(0.0, max));
        }
        3 => rows[stretch].reverse(),
        4 => drop(rows.drain(stretch)),
        5 => rows.extend_from_within(stretch),
        _ => {
            let row = [LATEST_S, HIGHEST_MMHG, largest].map(|max| choices.wild(0.0, 0.0, max));
            rows.splice(from..from, std::iter::repeat_n(row, count));
        }
    }
    rows.truncate(MOST_ROWS);
}

/// The rows that their constructor takes, which must be exactly those in range.
fn build<T>(rows: &[Row], largest: f32, new: impl Fn(Row) -> Option<T>) -> Vec<T> {
    let checked = |&row: &Row| {
        let mut cells = row.iter().zip([LATEST_S, HIGHEST_MMHG, largest]);
        let valid = cells.all(|(cell, max)| (0.0..=max).contains(cell));
        let built = new(row);
        assert_eq!(built.is_some(), valid, "{row:?}");
        built
    };
    rows.iter().filter_map(checked).collect()
}
