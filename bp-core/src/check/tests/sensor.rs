//! Which refusals and doubts are put down to the sensor.

use super::{beat, mmhg};
use crate::Reason::{
    DeflateLower, InflateHigher, NoPulse, NoSweep, Noisy, OutOfRange, SensorInverted,
    SensorNegated, SensorSaturated, TooFast, ZeroOffset,
};
use crate::check::sensor::{add_doubts, check, explain};
use crate::sweep::{Ceiling, Polarity, Zero};
use crate::{Direction, MmHg, Reason, Reasons, Sweep};

/// What `ask` says of a sweep from 120 to 80 mmHg with pulses of 801, after `change`.
fn of<T>(change: impl FnOnce(&mut Sweep<'_>), ask: impl FnOnce(&Sweep<'_>) -> T) -> T {
    let table = [beat(0.0, 120.0, 801), beat(9.0, 80.0, 1)];
    let mut sweep = Sweep::new(Direction::Deflation, &table).unwrap();
    change(&mut sweep);
    ask(&sweep)
}

fn explained(reason: Reason, change: impl FnOnce(&mut Sweep<'_>)) -> Reason {
    of(change, |sweep| explain(reason.into(), sweep).reason)
}

fn ceiling(ripple: u16, frozen: bool) -> impl Fn(&mut Sweep<'_>) {
    move |sweep| sweep.sensor.ceiling = Some(Ceiling { ripple, frozen })
}

fn doubt_zero(sweep: &mut Sweep<'_>) {
    sweep.sensor.zero = Zero::Doubtful(MmHg(20.0));
}

#[test]
fn a_wrong_sign_and_a_sweep_over_400_mmhg_are_refused_outright() {
    let refusal = |change: fn(&mut Sweep<'_>)| of(change, check).err().map(|no| no.reason);
    assert_eq!(refusal(|s| s.sensor.negated = true), Some(SensorNegated));
    let inverted = refusal(|s| s.sensor.polarity = Polarity::Inverted);
    assert_eq!(inverted, Some(SensorInverted));
    assert_eq!(refusal(|s| s.sensor.polarity = Polarity::Doubtful), None);
    assert_eq!(refusal(|s| s.sensor.clipped = true), Some(SensorSaturated));
    assert_eq!(refusal(|s| s.bottom = mmhg(400) as i32), None);
    assert_eq!(
        refusal(|s| s.bottom = mmhg(400) as i32 + 1),
        Some(ZeroOffset)
    );
}

#[test]
fn a_top_flatter_than_an_eighth_of_a_pulse_is_why_the_sweep_was_too_low() {
    assert_eq!(
        explained(InflateHigher, ceiling(100, false)),
        SensorSaturated
    );
    assert_eq!(explained(InflateHigher, ceiling(101, false)), InflateHigher);
    assert_eq!(explained(InflateHigher, |_| {}), InflateHigher);
    let doubts = |given: Reasons, ripple| of(ceiling(ripple, false), |s| add_doubts(given, s));
    let noisy = Reasons::from(Noisy);
    assert_eq!(
        doubts(noisy.with(InflateHigher), 100),
        noisy.with(SensorSaturated)
    );
    assert_eq!(
        doubts(noisy.with(InflateHigher), 101),
        noisy.with(InflateHigher)
    );
    assert_eq!(doubts(noisy, 100), noisy);
}

#[test]
fn a_frozen_top_is_why_there_was_no_envelope_unless_nothing_moved_at_all() {
    for reason in [NoSweep, NoPulse, TooFast] {
        assert_eq!(explained(reason, ceiling(0, true)), SensorSaturated);
        assert_eq!(explained(reason, ceiling(0, false)), reason);
    }
    assert_eq!(explained(DeflateLower, ceiling(0, true)), DeflateLower);
    for (moved, expected) in [(mmhg(2), NoSweep), (mmhg(2) + 1, SensorSaturated)] {
        let found = explained(NoSweep, |sweep| {
            ceiling(0, true)(sweep);
            sweep.bottom = sweep.top - moved as i32;
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn a_doubted_zero_or_polarity_is_the_readings_doubt() {
    let doubts = |change: fn(&mut Sweep<'_>)| of(change, |s| add_doubts(Reasons::NONE, s));
    assert_eq!(doubts(doubt_zero), ZeroOffset.into());
    let doubtful = doubts(|s| s.sensor.polarity = Polarity::Doubtful);
    assert_eq!(doubtful, SensorInverted.into());
    let apart = doubts(|s| s.sensor.channels_disagree = true);
    assert_eq!(apart, Reason::ChannelsDisagree.into());
    let corrected = doubts(|s| s.sensor.zero = Zero::Corrected(MmHg(20.0)));
    assert_eq!(corrected, Reasons::NONE);
    assert_eq!(explained(OutOfRange, doubt_zero), ZeroOffset);
    assert_eq!(explained(OutOfRange, |_| {}), OutOfRange);
}
