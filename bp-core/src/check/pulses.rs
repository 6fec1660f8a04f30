//! Whether a sweep holds a whole envelope that an artery could have made, and whether an estimate
//! lies on it. Shares are in percent.

use super::shape::Shape;
use crate::estimate::Estimate;
use crate::reason::{Reason, Refusal};
use crate::reasons::Reasons;
use crate::sweep::beat::TIME_SCALE;
use crate::sweep::{Beat, Direction, Sweep};
use crate::units::{FixedMmHg, mmhg};

/// Past the first level a reading is doubted, and past the second refused.
struct Levels {
    doubt: u32,
    refuse: u32,
}

/// Faster than this a second, a sweep can pass the pulse pressure in three beats.
const FAST_SWEEP: i32 = mmhg(10.0);
/// The beats that it takes to make an envelope.
const BEATS: Levels = Levels {
    doubt: 10,
    refuse: 6,
};
/// Beats of at least half the peak.
const TALL_BEATS: Levels = Levels {
    doubt: 5,
    refuse: 3,
};
/// With more than this between those beats, a pressure can hide anywhere in the space.
const WIDEST_SPACING: u32 = mmhg(12.0) as u32;
/// The tallest pulse. Only a steady rhythm tells a doubted one from noise.
const PEAK_HEIGHT: Levels = Levels {
    doubt: mmhg(0.3) as u32,
    refuse: mmhg(0.15) as u32,
};
/// The same as a share of the sensor's resolution. A bare ramp leaves a sawtooth of one step.
const PEAK_STEPS: Levels = Levels {
    doubt: 160,
    refuse: 110,
};
/// The same as a multiple of the noise above the pulse's band. White noise alone reaches about 5,
/// and 10 at the lowest sample rates.
const PEAK_NOISES: Levels = Levels {
    doubt: 14,
    refuse: 6,
};
/// The envelope's relief as a share of its scatter. Noise and vibration are the same at every
/// pressure, so their envelope is as flat as it is rough.
const RELIEF_SHARE: Levels = Levels {
    doubt: 120,
    refuse: 100,
};
/// The lowest pulse above the peak, as a share of it. Real pulses at systolic are 35-56%.
const TOP_SHARE: Levels = Levels {
    doubt: 42,
    refuse: 50,
};
/// The lowest pulse below the peak. Over this the peak itself may not have been reached.
const BOTTOM_SHARE: u32 = 94;
/// Scatter between neighbouring beats as a share of the peak. Real recordings have 3-14%.
const SCATTER_SHARE: Levels = Levels {
    doubt: 15,
    refuse: 25,
};
/// Disturbed beats as a share of all.
const DISTURBED_SHARE: Levels = Levels {
    doubt: 15,
    refuse: 40,
};
/// A second hump of this share of the peak is not an artery's.
const REBOUND_SHARE: u32 = 25;
/// Nor is a peak whose width is under this share of its pressure. A burst of movement makes one.
const WIDTH_SHARE: u32 = 25;
/// Nor, most likely, is a pulse pressure under this share of diastolic: in a quiet sweep, and in one
/// with movement or an irregular rhythm.
pub(crate) const NARROWEST_PULSE: [f32; 2] = [0.32, 0.45];
/// On a flank that is level for this long, a little noise moves a crossing by as much.
const WIDEST_SHELF: u32 = mmhg(15.0) as u32;

/// A sweep that has passed.
pub struct Pulses {
    /// Doubts about the signal.
    doubts: Reasons,
    steady: bool,
    /// Whether a flank is too level to be crossed with confidence.
    shelved: bool,
    /// The pressures beyond which the pulses have levelled off; 0 where they do not.
    top_foot: u32,
    bottom_foot: u32,
}

impl Pulses {
    #[inline(never)]
    pub fn check(sweep: &Sweep<'_>) -> Result<Self, Refusal> {
        Self::judge(sweep, &Shape::of(sweep))
    }

    #[inline(never)]
    pub(super) fn judge(sweep: &Sweep<'_>, shape: &Shape) -> Result<Self, Refusal> {
        let count = |counts: fn(&Beat) -> bool| {
            sweep.table().iter().filter(|row| counts(row)).count() as u32
        };
        // A beat that falls into a gap in the samples is missing, and no sign of movement.
        let (beats, disturbed) = (count(Beat::is_accepted), count(Beat::is_jolted));
        let disturbed_over = |share: u32| 100 * disturbed > share * (beats + disturbed);
        let duration = i32::from(sweep.end.abs_diff(sweep.start));
        let why_no_envelope = if sweep.top - sweep.bottom > FAST_SWEEP * duration / TIME_SCALE {
            Reason::TooFast
        } else if disturbed > 2 && disturbed_over(DISTURBED_SHARE.doubt) {
            Reason::Movement
        } else {
            Reason::NoPulse
        };
        if beats < BEATS.refuse || disturbed_over(DISTURBED_SHARE.refuse) {
            return Err(why_no_envelope.into());
        }

        let steady = sweep.is_steady();
        let over = |value: u32, share: u32| 100 * value > share * shape.peak;
        let weak = |height: u32, steps: u32| {
            shape.peak < height || 100 * shape.peak < steps * u32::from(sweep.resolution)
        };
        // Without a steady rhythm to vouch for them, the pulses must be beyond doubt.
        let least = |levels: Levels| if steady { levels.refuse } else { levels.doubt };
        let refusal = if weak(least(PEAK_HEIGHT), least(PEAK_STEPS)) {
            Some(Reason::NoPulse)
        } else if shape.peak < least(PEAK_NOISES) * shape.noise
            || 100 * shape.relief < least(RELIEF_SHARE) * shape.scatter
        {
            Some(why_no_envelope)
        } else if over(shape.scatter, SCATTER_SHARE.refuse) {
            Some(Reason::Noisy)
        } else if over(shape.top.lowest, TOP_SHARE.refuse) {
            Some(Reason::InflateHigher)
        } else if over(shape.bottom.lowest, BOTTOM_SHARE) {
            Some(Reason::DeflateLower)
        } else {
            (shape.tall_beats < TALL_BEATS.refuse).then_some(Reason::TooFast)
        };
        if let Some(reason) = refusal {
            return Err(reason.into());
        }

        // A pump's ramp is smooth at any speed. A fast bleed is curved, which distorts the heights.
        let period_ms = sweep
            .period_ms()
            .filter(|_| sweep.direction == Direction::Deflation);
        let spacing = period_ms.map_or(WIDEST_SPACING, |ms| {
            WIDEST_SPACING.min(FAST_SWEEP as u32 * ms / 1000)
        });
        let sparse =
            shape.tall_beats < TALL_BEATS.doubt || shape.width > spacing * (shape.tall_beats - 1);
        let odd = over(shape.top.rebound.max(shape.bottom.rebound), REBOUND_SHARE)
            || 100 * shape.width < WIDTH_SHARE * shape.centre;
        Ok(Self {
            doubts: Reasons::NONE
                .with_if(sparse || beats < BEATS.doubt, Reason::TooFast)
                .with_if(
                    over(shape.top.lowest, TOP_SHARE.doubt),
                    Reason::InflateHigher,
                )
                .with_if(over(shape.scatter, SCATTER_SHARE.doubt), Reason::Noisy)
                .with_if(
                    disturbed_over(DISTURBED_SHARE.doubt) || sweep.period_ms().is_none(),
                    Reason::Movement,
                )
                .with_if(weak(PEAK_HEIGHT.doubt, PEAK_STEPS.doubt), Reason::WeakPulse)
                .with_if(odd, Reason::OddEnvelope)
                .with_if(sweep.is_pulse_too_fast(), Reason::PulseTooFast)
                .with_if(sweep.is_undersampled(), Reason::SlowSensor),
            steady,
            shelved: shape.top.shelf.max(shape.bottom.shelf) > WIDEST_SHELF,
            top_foot: shape.top.foot,
            bottom_foot: shape.bottom.foot,
        })
    }

    /// Doubts about the signal, and about an estimate. `judged` means that its band
    /// [answers for the envelope](crate::Estimator::judges_envelope).
    #[inline(never)]
    pub fn doubts_about(&self, estimate: &Estimate, sweep: &Sweep<'_>, judged: bool) -> Reasons {
        let [narrow, narrowish] =
            NARROWEST_PULSE.map(|least| estimate.systolic.0 < (1.0 + least) * estimate.diastolic.0);
        let odd = narrow || (narrowish && (!self.steady || sweep.has_movement()));
        let doubts = self.doubts.with_if(odd, Reason::OddEnvelope);
        if judged {
            return doubts;
        }
        let at = |raw: u32| FixedMmHg::from_raw(raw as i32).to_mmhg();
        let astray = (self.top_foot != 0 && estimate.systolic > at(self.top_foot))
            || estimate.diastolic < at(self.bottom_foot);
        doubts
            .with_if(self.shelved, Reason::OddEnvelope)
            .with_if(astray, Reason::OffEnvelope)
    }
}
