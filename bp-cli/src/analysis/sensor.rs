//! What the command says about the sensor: its zero, and the flags that settle a fault.

use bp_core::sweep::Zero;
use bp_core::{MmHg, Reason};

/// The faults of the sensor. Where there is one, the other reasons for no reading follow from it.
pub const FAULTS: [Reason; 4] = [
    Reason::ZeroOffset,
    Reason::SensorSaturated,
    Reason::SensorInverted,
    Reason::SensorNegated,
];
/// A day's cycles share one note until the zero has moved by this many mmHg.
const NOTABLE_DRIFT: f32 = 2.0;

/// What was taken off a cycle's pressures.
pub fn correction(zero: Zero) -> MmHg {
    match zero {
        Zero::Corrected(offset) => offset,
        _ => MmHg(0.0),
    }
}

/// The note on the zero of cycle `number`, unless it is as good as the one `noted` last.
pub fn note(number: usize, zero: Zero, noted: Zero) -> Option<String> {
    let same = |one: MmHg, other: MmHg| (one - other).0.abs() < NOTABLE_DRIFT;
    match (zero, noted) {
        (Zero::Corrected(now), Zero::Corrected(then))
        | (Zero::Doubtful(now), Zero::Doubtful(then))
            if same(now, then) =>
        {
            None
        }
        (Zero::Corrected(offset), _) => Some(format!(
            "cycle {number}: the open cuff reads {offset:.1}, which is taken off as the sensor's zero"
        )),
        (Zero::Doubtful(level), _) => Some(format!(
            "cycle {number}: the cuff rests at {level:.1}; if it was open then, give the value that \
             the file has there as --zero"
        )),
        _ => None,
    }
}

/// A reason's message, with the flags that settle it if there are any. An inverted signal is at its
/// highest, `highest_mmhg`, while the cuff is open.
pub fn cause(reason: Reason, highest_mmhg: f64) -> String {
    match reason {
        Reason::SensorNegated | Reason::SensorInverted => format!(
            "{reason}; give a negative --scale, and the open cuff's value as --zero (for values \
             in mmHg, perhaps --zero {} --scale -1)",
            highest_mmhg.round() as i64
        ),
        Reason::ZeroOffset => format!("{reason}, or give the open cuff's value as --zero"),
        _ => reason.to_string(),
    }
}
