//! A recording in a few bytes: a cuff cycle as straight legs, and what disturbs it.

use bp_fuzz::Choices;

/// Beyond what the front end can hold, on both sides.
const FURTHEST_MMHG: f32 = 1100.0;
/// Longer than the longest cycle.
const LONGEST_S: f32 = 700.0;

/// The cuff goes steadily to a pressure.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    pub to_mmhg: f32,
    pub seconds: f32,
}

/// What happens to the samples for a while.
#[derive(Debug, Clone, Copy)]
pub enum Upset {
    /// The sensor gives this, which may be no number.
    Value(f32),
    Offset(f32),
    Noise(f32),
    /// The sensor swings this far to each side, in turns of this many seconds.
    Square(f32, f32),
    /// The microphone is saturated with noise.
    Din,
    /// The microphone gives no samples.
    Deaf,
    /// Each sample claims to come this many microseconds after the last.
    Elapsed(u32),
    /// These happen once.
    Ask,
    Finish,
    Reset,
}

#[derive(Debug, Clone, Copy)]
pub struct Disturbance {
    pub at_s: f32,
    pub seconds: f32,
    pub upset: Upset,
}

#[derive(Debug)]
pub struct Script {
    pub legs: Vec<Leg>,
    /// The height of the steps in which the pressure moves, or the sensor's resolution.
    pub step_mmhg: Option<f32>,
    pub resolution_mmhg: Option<f32>,
    /// The last to begin comes first.
    pub disturbances: Vec<Disturbance>,
}

impl Script {
    pub fn new(choices: &mut Choices) -> Self {
        let step_mmhg = choices.rarely().then(|| choices.near(8.0, 1.0, 30.0));
        let resolution_mmhg = choices.rarely().then(|| choices.near(0.5, 0.01, 8.0));
        let mut leg = |(usual_mmhg, usual_s): (f32, f32)| Leg {
            to_mmhg: choices.near(usual_mmhg, 0.0, 400.0),
            seconds: choices.near(usual_s, 0.0, 4.0 * usual_s),
        };
        // A rest, the inflation, the bleed, the release and a rest.
        let usual = [
            (0.0, 1.0),
            (170.0, 8.0),
            (45.0, 30.0),
            (0.0, 1.5),
            (0.0, 2.0),
        ];
        let mut legs = usual.map(&mut leg).to_vec();
        let mut disturbances = Vec::new();
        while !choices.is_spent() {
            if choices.rarely() {
                let at = choices.index(legs.len() + 1);
                let to_mmhg = choices.near(120.0, -FURTHEST_MMHG, FURTHEST_MMHG);
                let seconds = choices.near(5.0, 0.0, LONGEST_S);
                legs.insert(at, Leg { to_mmhg, seconds });
            } else {
                let length_s: f32 = legs.iter().map(|leg| leg.seconds).sum();
                disturbances.push(Disturbance {
                    at_s: length_s * f32::from(choices.any::<u8>()) / 255.0,
                    seconds: choices.near(0.1, 0.0, 60.0),
                    upset: upset(choices),
                });
            }
        }
        disturbances.sort_by(|one, other| other.at_s.total_cmp(&one.at_s));
        Self {
            legs,
            step_mmhg,
            resolution_mmhg,
            disturbances,
        }
    }
}

fn upset(choices: &mut Choices) -> Upset {
    let mmhg = |choices: &mut Choices| choices.near(0.0, -FURTHEST_MMHG, FURTHEST_MMHG);
    match choices.index(12) {
        0 => Upset::Ask,
        1 => Upset::Value(choices.wild(0.0, -FURTHEST_MMHG, FURTHEST_MMHG)),
        2 => Upset::Value(f32::NAN),
        3 => Upset::Offset(mmhg(choices)),
        4 => Upset::Noise(mmhg(choices)),
        5 => Upset::Square(mmhg(choices), choices.near(0.3, 0.01, 2.0)),
        6 => Upset::Din,
        7 => Upset::Deaf,
        8 => Upset::Elapsed((choices.near(0.0, 0.0, 3.1) * 1e6) as u32),
        9 => Upset::Elapsed(choices.any()),
        10 => Upset::Finish,
        _ => Upset::Reset,
    }
}
