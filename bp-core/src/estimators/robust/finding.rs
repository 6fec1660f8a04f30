//! One pressure, and how well it is known.

use libm::sqrtf;

use crate::reason::Reason;
use crate::reasons::Reasons;
use crate::units::MmHg;

/// A 95% interval reaches this many standard deviations to each side.
pub const INTERVAL_SDS: f32 = 2.0;
/// Within this many SDs, the envelope and the sounds agree.
pub const AGREEING_SDS: f32 = 2.0;

/// In mmHg.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub value: f32,
    pub variance: f32,
    pub doubts: Reasons,
}

impl Finding {
    /// The mean of this, from the envelope, and of what was `heard`, weighted by 1 / variance. Where they
    /// disagree by more than their variances allow, the interval covers both.
    pub fn join(self, heard: Self) -> Self {
        let (difference, both) = (heard.value - self.value, self.variance + heard.variance);
        if difference * difference > AGREEING_SDS * AGREEING_SDS * both {
            // One of them is wrong, and nothing says which.
            return Self {
                value: self.value + difference / 2.0,
                variance: difference * difference / 4.0,
                doubts: self.doubts.with(Reason::Uncertain),
            };
        }
        Self {
            value: self.value + difference * self.variance / both,
            // Both see the same beats through the same arm, so their errors do not cancel.
            variance: self.variance.min(heard.variance),
            // What was heard is no longer extrapolated.
            doubts: Reasons::NONE,
        }
    }

    /// Whether `pressure` is within `sds` standard deviations.
    pub fn is_near(&self, pressure: f32, sds: f32) -> bool {
        let distance = pressure - self.value;
        distance * distance < sds * sds * self.variance
    }

    /// Half the width of the 95% interval.
    pub fn reach(&self) -> f32 {
        INTERVAL_SDS * sqrtf(self.variance)
    }

    pub fn interval(self) -> [MmHg; 2] {
        [self.value - self.reach(), self.value + self.reach()].map(MmHg)
    }
}
