//! Stands between the parts and a healthy rig, and spoils what passes.

use bp_core::MmHg;

use super::defect::{Defect, Injection, UNROLL_S};
use crate::common::time::{STEP_S, lag, micros};
use crate::physics::cuff::{Air, Cuff, Demand};
use crate::rig::Rig;

/// An open end of the hose passes this many times the pump's flow at 100 mmHg.
const OPEN_END: f32 = 6.0;
/// The air left on the monitor when the hose has come off, as a share of the cuff's. It is more
/// than a real stub holds, so that one step of the physics does not empty it.
const OPEN_STUB: f32 = 0.15;

/// What reaches the sensor's converter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Signal {
    Pressure(MmHg),
    Lost,
    Saturated,
}

/// The sensor, pump and valves, once they are cut off from the cuff.
#[derive(Debug, Clone)]
struct Stub {
    hose: Cuff,
    air: Air,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Injector {
    waiting: Option<Injection>,
    /// The defect once it has begun, and when that was.
    active: Option<(Defect, u64)>,
    stub: Option<Stub>,
    /// The slack that is still to come, and how much of it comes in a step.
    slipping_ml: [f32; 2],
    /// The pressure behind a sensor's port that is shut or nearly so.
    frozen: MmHg,
    /// The last sample, which a sensor that has frozen repeats.
    last: MmHg,
    stall_us: u64,
}

impl Injector {
    pub fn expect(&mut self, injection: Injection) {
        self.waiting = Some(injection);
    }

    /// Begins the defect if it is due.
    pub fn arm(&mut self, rig: &mut Rig<'_>, now_us: u64) {
        let Some(due) = self.waiting.take_if(|one| micros(one.at_s()) <= now_us) else {
            return;
        };
        let cuff = rig.cuff();
        match due.defect() {
            Defect::CuffOff { slack_ml } => {
                rig.take_off();
                self.slipping_ml = [slack_ml, slack_ml * STEP_S / UNROLL_S];
            }
            Defect::LooseCuff { slack_ml, over_s } => {
                self.slipping_ml = [slack_ml, slack_ml * STEP_S / over_s];
            }
            Defect::Leak { ml_s } => rig.puncture(ml_s),
            Defect::KinkedHose { hose_ml } => self.cut_off(rig, hose_ml, 0.0),
            Defect::HoseOff => {
                let open_ml_s = OPEN_END * cuff.pump_ml_s;
                self.cut_off(rig, OPEN_STUB * cuff.air_ml, open_ml_s);
                rig.puncture(open_ml_s);
            }
            Defect::SensorFrozen { .. } | Defect::BlockedPort { .. } => {
                self.frozen = rig.cuff_pressure()
            }
            _ => {}
        }
        self.active = Some((due.defect(), now_us));
    }

    fn cut_off(&mut self, rig: &mut Rig<'_>, air_ml: f32, leak_ml_s: f32) {
        let hose = Cuff {
            air_ml,
            stretch_ml_mmhg: 0.0,
            slack_ml: 0.0,
            gap_ml: 0.0,
            creep_ml_mmhg: 0.0,
            hose_resistance: 0.0,
            leak_ml_s,
            ..rig.cuff()
        };
        let air = rig.split_air();
        self.stub = Some(Stub { hose, air });
    }

    /// One step of the physics, with the pump and the valves told to do `demand`.
    pub fn step(&mut self, rig: &mut Rig<'_>, mut demand: Demand) {
        match self.active {
            Some((Defect::PumpStuckOn, _)) => demand.pump = 1.0,
            Some((Defect::PumpDead, _)) => demand.pump = 0.0,
            Some((Defect::BleedStuckShut, _)) => demand.bleed = 0.0,
            Some((Defect::ValveStuckOpen { share }, _)) => demand.bleed = demand.bleed.max(share),
            Some((Defect::DumpStuckOpen, _)) => demand.dump = true,
            Some((Defect::DumpStuckShut, _)) => demand.dump = false,
            Some((Defect::BlockedPort { lag_s }, _)) => {
                self.frozen.0 += (rig.cuff_pressure().0 - self.frozen.0) * lag(lag_s);
            }
            _ => {}
        }
        let slip_ml = self.slipping_ml[0].min(self.slipping_ml[1]);
        if slip_ml > 0.0 {
            self.slipping_ml[0] -= slip_ml;
            rig.loosen(slip_ml);
        }
        if let Some(Stub { hose, air }) = &mut self.stub {
            air.step(hose, demand, 0.0);
            demand = Demand::HOLD;
        }
        rig.step(demand);
    }

    /// A sample at `now_us`, which lies within the rig's last step.
    pub fn sense(&mut self, rig: &mut Rig<'_>, now_us: u64) -> Signal {
        let sample = match (self.active, &self.stub) {
            (Some((Defect::SensorFrozen { noisy: false }, _)), _) => Some(self.last),
            (Some((Defect::SensorFrozen { .. } | Defect::BlockedPort { .. }, _)), _) => {
                rig.sense_pressure(self.frozen)
            }
            (Some((Defect::SensorGain { factor }, _)), _) => {
                rig.sense_pressure(MmHg(factor * rig.port_pressure(now_us)))
            }
            (Some((Defect::SensorSaturated { for_s }, since_us)), _)
                if now_us - since_us < micros(for_s) =>
            {
                return Signal::Saturated;
            }
            (_, Some(_)) => rig.sense_pressure(self.port_pressure(rig, now_us)),
            _ => rig.sense_at(now_us),
        };
        let Some(sample) = sample else {
            return Signal::Lost;
        };
        self.last = sample;
        match self.active {
            _ if sample >= rig.sensor().ceiling => Signal::Saturated,
            Some((Defect::SensorOffset { by }, _)) => Signal::Pressure(MmHg(sample.0 + by.0)),
            _ => Signal::Pressure(sample),
        }
    }

    /// The pressure inside the monitor, where the sensors and the valves are.
    pub fn port_pressure(&self, rig: &Rig<'_>, now_us: u64) -> MmHg {
        MmHg(match &self.stub {
            Some(Stub { hose, air }) => air.pressure + air.ripple(hose, 0.0),
            None => rig.port_pressure(now_us),
        })
    }

    /// The same without the pump's strokes, which are too quick for a valve to follow.
    pub fn valve_pressure(&self, rig: &Rig<'_>) -> f32 {
        let stub = self.stub.as_ref();
        stub.map_or(rig.cuff_pressure().0, |stub| stub.air.pressure)
    }

    /// Whether the sensor can be reached.
    pub fn answers(&self, now_us: u64) -> bool {
        !matches!(self.active, Some((Defect::BusError { for_s }, since_us))
            if now_us - since_us < micros(for_s))
    }

    /// For how long the processor stalls now, in microseconds.
    pub fn stall(&mut self, now_us: u64) -> u64 {
        match self.active {
            Some((Defect::MissedTicks { stall_s, between_s }, _)) if now_us >= self.stall_us => {
                self.stall_us = now_us + micros(stall_s + between_s);
                micros(stall_s)
            }
            _ => 0,
        }
    }
}
