//! A toy cuff with a pump and two valves, whose parts can be made to fail.

use bp_hal::Demand;

use crate::Choices;

/// No pump gets further.
const STALL_MMHG: f32 = 600.0;

pub struct Cuff {
    pub mmhg: f32,
    /// In mmHg/s at full speed.
    pump: f32,
    /// The shares of the pressure that are lost in a second.
    bleed: f32,
    dump: f32,
    pub leak: f32,
    /// What the parts do, whatever is demanded.
    pub stuck: Option<Demand>,
}

impl Cuff {
    pub fn new(choices: &mut Choices) -> Self {
        Self {
            mmhg: 0.0,
            pump: choices.near(25.0, 0.0, 100.0),
            bleed: choices.near(0.2, 0.0, 2.0),
            dump: choices.near(1.0, 0.0, 5.0),
            leak: choices.near(0.0, 0.0, 0.05),
            stuck: None,
        }
    }

    pub fn pass(&mut self, seconds: f32, demand: Demand) {
        let Demand { pump, bleed, dump } = self.stuck.unwrap_or(demand);
        let loss = self.leak + self.bleed * bleed.share() + if dump { self.dump } else { 0.0 };
        let pumped = self.mmhg + self.pump * pump.share() * seconds;
        self.mmhg = pumped.min(STALL_MMHG) * (-loss * seconds).exp();
    }
}
