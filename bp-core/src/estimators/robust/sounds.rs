//! What the sounds on the beats' upstrokes show of systolic and diastolic.

use super::finding::{AGREEING_SDS, Finding};
use super::model::{Errors, Shifts, Terms, stiffness};
use crate::median;
use crate::reasons::Reasons;
use crate::sweep::{BeatKind, Direction, Sweep};

/// Loud is the third loudest tap, so two knocks do not set it.
const LOUD_RANK: usize = 3;
/// A tap must be this many times as loud as the moments beside it, or it may be a rub.
const CONTRAST: u32 = 2;
/// Sounds further than this many SDs outside the envelope's answer are not the artery's.
const FARTHEST_SDS: f32 = 3.5;
/// Up to this many silent beats may lie between the first sound and the one that confirms it.
const MOST_SILENT: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Heard {
    Sound,
    Silence,
    /// Noise that could hide a sound.
    Masked,
}

/// Where the sounds begin.
struct Edge {
    pressure: f32,
    /// From the last silent beat to the first sound.
    spacing: f32,
    /// How much of `pressure` is a guess.
    guessed: f32,
}

/// Systolic, then diastolic, where the sweep has clear sounds near what the envelope has `found`. A
/// tap is audible from `audible_percent` of the loud ones.
#[inline(never)]
pub fn read(sweep: &Sweep<'_>, found: &[Finding; 2], audible_percent: u32) -> [Option<Terms>; 2] {
    let mut loudest = [0_u16; LOUD_RANK + 1];
    for tap in sweep
        .taps
        .iter()
        .filter(|tap| u32::from(tap.level) > CONTRAST * u32::from(tap.beside))
    {
        loudest[LOUD_RANK] = tap.level;
        median::settle_last(&mut loudest, |a, b| a < b);
    }
    let audible = u32::from(loudest[LOUD_RANK - 1]) * audible_percent / 100;
    if audible == 0 || sweep.direction() == Direction::Inflation {
        return [None; 2];
    }
    let beats = sweep
        .table()
        .iter()
        .filter(|beat| beat.kind() != BeatKind::Spurious)
        .filter_map(|beat| {
            let tap = sweep.taps.iter().find(|tap| tap.time == beat.time)?;
            let (level, beside) = (u32::from(tap.level), u32::from(tap.beside));
            let heard = if level <= audible {
                // A weak beat falls silent sooner than the mean one would.
                if beat.is_accepted() {
                    Heard::Silence
                } else {
                    Heard::Masked
                }
            } else if level > CONTRAST * beside {
                Heard::Sound
            } else {
                Heard::Masked
            };
            Some((beat.pressure().0, heard))
        });
    let [systolic, diastolic] = found;
    let width = systolic.value - diastolic.value;
    let scatter = width * sweep.fibrillation_index().unwrap_or(0.0);
    let terms = |edge: Edge| Terms {
        crossing: edge.pressure,
        shifts: Shifts {
            width,
            ..Shifts::default()
        },
        errors: Errors {
            constant: 1.0,
            stiffness: stiffness(width, diastolic.value),
            flank: edge.spacing,
            scatter,
            guessed: edge.guessed,
            ..Errors::default()
        },
        doubts: Reasons::NONE,
    };
    [
        edge(systolic, 1.0, &mut beats.clone()).map(terms),
        edge(diastolic, -1.0, &mut beats.rev()).map(terms),
    ]
}

/// Walks in from the top of the sweep if `outwards` is 1, and from its bottom if it is -1. The edge
/// lies midway between the last silent beat and the first sound.
#[inline(never)]
fn edge(
    expected: &Finding,
    outwards: f32,
    beats: &mut dyn Iterator<Item = (f32, Heard)>,
) -> Option<Edge> {
    let (mut silent, mut begun): (Option<f32>, Option<(f32, f32)>) = (None, None);
    let mut holes = 0;
    // A sound far inside the envelope's answer is kept, because that disagreement must be reported.
    let plausible = |pressure: f32| {
        outwards * (pressure - expected.value) < 0.0 || expected.is_near(pressure, FARTHEST_SDS)
    };
    for (pressure, heard) in beats {
        match (begun, heard) {
            (None, Heard::Sound) if plausible(pressure) => {
                (begun, holes) = (Some((silent?, pressure)), 0);
            }
            (None, Heard::Silence) => silent = Some(pressure),
            // A second sound confirms the first. Each silent beat between them moves the edge in by one.
            (Some((outside, first)), Heard::Sound) => {
                let moved = (pressure - first) * f32::from(holes) / f32::from(holes + 1);
                return Some(Edge {
                    pressure: outside.midpoint(first) + moved,
                    spacing: (outside - first).abs(),
                    guessed: moved.abs(),
                });
            }
            (Some(_), Heard::Silence) if holes < MOST_SILENT => holes += 1,
            // A lone sound just where one was expected is the last before an auscultatory gap.
            (Some((outside, first)), Heard::Silence) if expected.is_near(first, AGREEING_SDS) => {
                return Some(Edge {
                    pressure: outside.midpoint(first),
                    spacing: (outside - first).abs(),
                    guessed: (pressure - first).abs(),
                });
            }
            (Some(_), Heard::Silence) => (silent, begun) = (Some(pressure), None),
            _ => {}
        }
    }
    None
}
