//! Fits Saggio's Gaussian to the holds, and checks it against what they show without any curve:
//! the sounds begin and end somewhere between a silent hold and a sounding one.

use heapless::Vec;

use super::{Hold, Holds};
use crate::check::pulses::NARROWEST_PULSE;
use crate::check::{Limits, Reading};
use crate::estimate::{Band, Estimate};
use crate::estimators::Audibility;
use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::units::MmHg;

/// A hold sounds when it reaches this share of the loudest.
const SOUNDING: f32 = 0.2;
/// A Gaussian has three parameters. With fewer sounding holds, the silent ones' noise decides its width.
const FEWEST_SOUNDING: usize = 3;
/// Sounds fade over a few mmHg, and breathing moves the pressures. This many mmHg widen the band at each end.
const LEEWAY: f32 = 3.0;
/// A band that reaches further than this many mmHg from its pressure makes the reading uncertain.
const TOLERANCE: f32 = 18.0;
/// One that reaches further than this says too little for any reading.
const WIDEST_REACH: f32 = 35.0;
/// A Gaussian that crosses outside the band is doubted, and refused if it is this many mmHg outside.
const FURTHEST_OUTSIDE: f32 = 6.0;
/// The Gaussian is trusted, with a doubt, this many mmHg from an outermost hold that still sounds.
const FURTHEST_BEYOND: f32 = 12.0;
/// A pulse pressure under this share of diastolic is more likely the sounds on one side of an auscultatory gap.
/// It is the limit of a quiet sweep.
const NARROWEST: f32 = NARROWEST_PULSE[0];

/// Where the sounds stop on one side, in mmHg.
struct Edge {
    /// The outermost hold that sounds.
    sounding: f32,
    /// The next one beyond it, if there is one.
    silent: Option<f32>,
}

impl Holds {
    /// The reading by [`Audibility::from_points`], with its default threshold. Its band reaches from
    /// the outermost sounding holds to the silent ones beyond them.
    ///
    /// It is acceptable only with three or more sounding holds in a row, and a silent one close by on
    /// each side. Without a silent one it is [`Extrapolated`](Reason::Extrapolated), or refused.
    pub fn read(&self, limits: &Limits) -> Result<Reading, Refusal> {
        self.refusal.map_or(Ok(()), Err)?;
        let high = self.edge(self.rows.iter()).ok_or(Reason::NoSounds)?;
        let low = self.edge(self.rows.iter().rev()).ok_or(Reason::NoSounds)?;
        let unbounded = match (high.silent, low.silent) {
            (None, _) => Reason::InflateHigher,
            (_, None) => Reason::DeflateLower,
            _ => Reason::NoFit,
        };
        let between = |hold: &&Hold| (low.sounding..=high.sounding).contains(&hold.pressure.0);
        // The silence of an auscultatory gap is no part of the bell.
        let in_gap = |hold: &&Hold| between(hold) && !self.sounds(hold.amplitude);
        let mut points: Vec<_, { Self::CAPACITY }, u8> = Vec::new();
        for hold in self.rows.iter().filter(|hold| !in_gap(hold)) {
            points.push((hold.pressure, hold.amplitude)).ok();
        }
        let fitted = (Audibility::DEFAULT.from_points(&points)).map_err(|_| unbounded)?;
        let (systolic, diastolic) = (fitted.systolic.0, fitted.diastolic.0);

        let inner = self.rows.iter().filter(between);
        let has_gap = self.rows.iter().any(|hold| in_gap(&hold));
        let narrow = systolic - diastolic < NARROWEST * diastolic;
        let doubts = (self.doubts.union(fitted.doubts))
            .union(high.doubts(systolic, Reason::InflateHigher)?)
            .union(low.doubts(diastolic, Reason::DeflateLower)?)
            .with_if(inner.count() < FEWEST_SOUNDING, Reason::Uncertain)
            .with_if(has_gap || narrow, Reason::OddEnvelope);
        let ranges = high.range().zip(low.range());
        limits.judge(Estimate {
            band: ranges.map(|(high, low)| Band::new(high.map(MmHg), low.map(MmHg))),
            doubts,
            ..fitted
        })
    }

    /// How far the lowest hold lies under the lowest one that sounds. It is zero until sounds are heard.
    pub fn silence_below(&self) -> MmHg {
        let low = self.edge(self.rows.iter().rev());
        let ends = low.zip(self.rows.last()).filter(|_| self.refusal.is_none());
        MmHg(ends.map_or(0.0, |(low, last)| low.sounding - last.pressure.0))
    }

    pub(super) fn loudest(&self) -> f32 {
        let amplitudes = self.rows.iter().map(|hold| hold.amplitude);
        amplitudes.fold(0.0, f32::max)
    }

    pub(super) fn sounds(&self, amplitude: f32) -> bool {
        amplitude > SOUNDING * self.loudest()
    }

    /// The edge that is met first, going through the holds in that order.
    fn edge<'a>(&self, holds: impl Iterator<Item = &'a Hold>) -> Option<Edge> {
        let mut silent = None;
        for hold in holds {
            if self.sounds(hold.amplitude) {
                let sounding = hold.pressure.0;
                return Some(Edge { sounding, silent });
            }
            silent = Some(hold.pressure.0);
        }
        None
    }
}

impl Edge {
    /// Where the true pressure should lie, lowest first.
    fn range(&self) -> Option<[f32; 2]> {
        let (sounding, silent) = (self.sounding, self.silent?);
        Some([sounding.min(silent) - LEEWAY, sounding.max(silent) + LEEWAY])
    }

    /// What speaks against the pressure `fitted` on this side. `remedy` finds a silent hold there.
    fn doubts(&self, fitted: f32, remedy: Reason) -> Result<Reasons, Refusal> {
        let Some([lowest, highest]) = self.range() else {
            if (fitted - self.sounding).abs() > FURTHEST_BEYOND {
                return Err(remedy.into());
            }
            return Ok(Reasons::NONE.with(Reason::Extrapolated).with(remedy));
        };
        let outside = (lowest - fitted).max(fitted - highest);
        if outside > FURTHEST_OUTSIDE {
            return Err(Reason::NoFit.into());
        }
        let reach = (fitted - lowest).max(highest - fitted);
        if reach > WIDEST_REACH {
            return Err(Reason::Uncertain.into());
        }
        Ok(Reasons::NONE
            .with_if(outside > 0.0, Reason::OffEnvelope)
            .with_if(reach > TOLERANCE, Reason::Uncertain))
    }
}
