//! How the pulses' shape changes along the envelope.
//!
//! Near systolic only the tip of the arterial wave opens the artery, so those pulses peak sooner than
//! the ones near diastolic. How much sooner shows how narrow that tip is.

use crate::sweep::Sweep;
use crate::sweep::beat::{PRESSURE_SCALE, TIME_PER_TICK, TIME_SCALE};

/// The median difference in the general cohort, as a fraction of the time from beat to beat.
const USUAL_FRACTION: f32 = 0.025;
/// Ejection does not lengthen further when beats are more than this many ms apart.
const LONGEST_PERIOD_MS: u32 = 900;
/// Further from that than this, in seconds, a difference is the doing of noise or a slow sensor.
const MOST_S: f32 = 0.025;
/// A beat counts less the further it is from a flank, and not at all from this percentage of the
/// pressure between the flanks.
const REACH_PERCENT: i32 = 50;

/// The pulses' rise time at the `lower` flank minus that at the `upper` one, less the usual difference,
/// in seconds. It is 0 for a table of the user's own, which has no rise times, and where a valve's
/// steps distort them.
#[inline(never)]
pub fn narrowing_s(sweep: &Sweep<'_>, upper: f32, lower: f32) -> f32 {
    if sweep.stepped {
        return 0.0;
    }
    let [upper, lower] = [upper, lower].map(|mmhg| (mmhg * PRESSURE_SCALE as f32) as i32);
    let reach = (upper - lower) * REACH_PERCENT / 100;
    let usual_s =
        USUAL_FRACTION * sweep.period_ms().unwrap_or(0).min(LONGEST_PERIOD_MS) as f32 / 1000.0;
    match rise_s(sweep, lower, reach).zip(rise_s(sweep, upper, reach)) {
        Some((at_lower, at_upper)) => (at_lower - at_upper - usual_s).clamp(-MOST_S, MOST_S),
        None => 0.0,
    }
}

/// The mean time from foot to peak near `pressure`, weighted by height and nearness. Both arguments are in
/// the pressure units of a beat.
fn rise_s(sweep: &Sweep<'_>, pressure: i32, reach: i32) -> Option<f32> {
    let (mut ticks, mut total) = (0.0, 0.0);
    for beat in sweep.beats() {
        let nearness = reach - (i32::from(beat.pressure) - pressure).abs();
        if nearness > 0 {
            let weight = nearness as f32 * f32::from(beat.height);
            ticks += weight * beat.raw.rise_ticks() as f32;
            total += weight;
        }
    }
    (ticks > 0.0).then(|| ticks / total * (TIME_PER_TICK as f32 / TIME_SCALE as f32))
}
