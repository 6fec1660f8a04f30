//! Arteries and pulses unlike the general cohort's, so that an estimator cannot do well by
//! learning that cohort's habits.

use bp_core::MmHg;

use crate::case::Case;
use crate::common::random::Stream;
use crate::physics::arm::{Arm, ArteryLaw};
use crate::physics::movement::Movement;
use crate::physics::subject::Subject;

/// The laws that the papers on oscillometry reason with.
const TEXTBOOK_LAWS: [ArteryLaw; 2] = [ArteryLaw::ExponentialLinear, ArteryLaw::Babbs];
/// Persisting pulses are measured this far above systolic, in mmHg.
const ABOVE_SYSTOLIC: f32 = 25.0;
/// A tester's systolic and diastolic settings, in mmHg. The customary 60/30 and 200/150 lie outside
/// the adult limits, so the first and the last are moved to 5 mmHg inside them.
const SET_POINTS: [[f32; 2]; 6] = [
    [75.0, 45.0],
    [80.0, 50.0],
    [100.0, 65.0],
    [120.0, 80.0],
    [150.0, 100.0],
    [185.0, 135.0],
];

/// An artery with α of 4 to 11 and β of 10 to 32 mmHg, which tell nothing of the pulse pressure.
pub(super) fn textbook_artery(case: &mut Case<'_>, random: &mut Stream) {
    let (alpha, beta) = (random.between(4.0, 11.0), random.between(10.0, 32.0));
    case.arm = Arm {
        viscosity_s: case.arm.viscosity_s * random.between(0.0, 1.0),
        back_pressure: case.arm.back_pressure,
        ..bare_artery(alpha, beta, random)
    };
    add_persisting_pulses(case, random.between(0.0, 0.25));
    case.set_largest_pulse(MmHg(random.between(2.0, 5.0)));
}

/// The identical beats of a pressure simulator.
pub(super) fn set_point(random: &mut Stream) -> Subject<'static> {
    let [systolic, diastolic] = random.pick(&SET_POINTS);
    Subject::steady(MmHg(systolic), MmHg(diastolic), random.pick(&[60.0, 80.0]))
}

/// A tester's envelope is near-symmetric, and is stretched to suit the set point. At 120/80 α is 7
/// to 11 mmHg, and β is up to 1.4 times that.
pub(super) fn mandrel(case: &mut Case<'_>, random: &mut Stream) {
    let alpha = case.subject.pulse_pressure() * random.between(0.175, 0.275);
    // A replayed pulse pressure can be wider than any set point's.
    let alpha = alpha.min(Arm::WIDEST_COLLAPSE / 2.0);
    case.arm = bare_artery(alpha, alpha * random.between(1.0, 1.4), random);
    case.set_largest_pulse(MmHg(random.between(2.0, 4.0)));
    case.movement = Movement::STILL;
    (case.sound.gap, case.sound.rubs_per_minute) = (None, 0.0);
}

/// Pressures and shapes that span those of 65 arterial lines in intensive care (PhysioNet
/// Challenge 2015). The form factor follows from the shape.
pub(super) fn vary_pulse(subject: &mut Subject<'_>, random: &mut Stream) {
    subject.diastolic = MmHg(random.between(45.0, 90.0));
    subject.systolic = MmHg(subject.diastolic.0 + random.between(25.0, 110.0));
    subject.peak_time = random.between(0.3, 0.58);
    subject.ejection = random.between(0.75, 1.3);
    subject.reflection = random.between(0.25, 0.88);
    // A large dicrotic wave rises from a deep notch.
    let notch = if random.chance(0.3) {
        subject.dicrotic = random.log_between(0.1, 0.6);
        random.between(0.08, 0.3)
    } else {
        subject.dicrotic = random.between(0.0, 0.04);
        random.between(0.08, 0.52)
    };
    subject.set_notch(notch);
}

/// Doubles the scatter of stiffness about its rule: the SD of its logarithm goes from 0.12 to 0.24.
pub(super) fn loosen_stiffness(case: &mut Case<'_>, random: &mut Stream) {
    case.arm.stiffen(random.around(1.0, 0.21));
}

/// An artery of 1 mL, with the widths α and β in mmHg of the exponential-linear law.
fn bare_artery(alpha: f32, beta: f32, random: &mut Stream) -> Arm {
    let law = random.pick(&TEXTBOOK_LAWS);
    Arm::ideal(law, MmHg(2.0 * alpha), MmHg(2.0 * beta), 1.0)
}

/// Gives an arm without an edge one whose pulses above systolic are `share` of the largest pulse.
fn add_persisting_pulses(case: &mut Case<'_>, share: f32) {
    /// The edge adds to the largest pulse too, so its size is found by iteration.
    const ROUNDS: usize = 4;
    let above = MmHg(case.subject.systolic.0 + ABOVE_SYSTOLIC);
    let mut edged = *case;
    edged.arm.edge = 1.0;
    let per_edge = edged.static_pulse(above).0 - case.static_pulse(above).0;
    for _ in 0..ROUNDS {
        case.arm.edge = (share * case.largest_pulse().0 / per_edge).min(Arm::LARGEST_EDGE);
    }
}
