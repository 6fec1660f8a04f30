//! What the pipeline and the controller both use: the arm, a microphone and an estimator.

use bp_core::SoundConfig;
use bp_ffi::{BpEstimator, BpMicrophone, BpStatus, bp_microphone_init};
use bp_fuzz::{Arm, Choices};

use crate::memory::{Call, Room};

/// Bounds a run's time.
const MOST_SAMPLES: u32 = 12_000;
/// The sound comes at this rate, whatever the microphone was told.
const SOUND_RATE_HZ: f32 = 200.0;
/// Enough for one pressure sample at the lowest rate.
const LARGEST_BLOCK: usize = 10;

pub struct Shared {
    pub arm: Arm,
    pub estimator: Room<BpEstimator>,
    pub microphone: Room<BpMicrophone>,
    samples: u32,
}

impl Shared {
    pub fn new(choices: &mut Choices) -> Self {
        Self {
            arm: Arm::new(choices),
            estimator: Room::new(1),
            microphone: Room::new(1),
            samples: 0,
        }
    }

    pub fn init_microphone(&mut self, call: Call) {
        let (min, max) = (SoundConfig::MIN_RATE_HZ, SoundConfig::MAX_RATE_HZ);
        let rate_hz = call.choices.wild(SOUND_RATE_HZ, min, max);
        call.init(&mut self.microphone, |_, it| {
            c!(bp_microphone_init(it, rate_hz))
        });
    }

    /// Lets the time of one sample pass, unless the run has had its share.
    pub fn pass(&mut self, seconds: f32) -> bool {
        self.arm.pass(seconds);
        self.samples += 1;
        self.samples <= MOST_SAMPLES
    }

    /// Gives `push` the sound of `seconds` under a cuff at `mmhg`, if there is a microphone.
    pub fn listen(
        &mut self,
        mmhg: f32,
        seconds: f32,
        push: impl FnOnce(*mut BpMicrophone, *const i16, usize) -> BpStatus,
    ) {
        if self.microphone.ready {
            let block: [_; LARGEST_BLOCK] =
                std::array::from_fn(|n| self.arm.sound(mmhg, n as f32 / SOUND_RATE_HZ));
            let count = LARGEST_BLOCK.min((seconds * SOUND_RATE_HZ).ceil() as usize);
            assert_eq!(
                push(self.microphone.pointer(), block.as_ptr(), count),
                BpStatus::Ok
            );
        }
    }

    /// Gives `push` any samples, or a negative count as C would convert it.
    pub fn any_sound(
        &self,
        call: &mut Call,
        push: impl FnOnce(*mut BpMicrophone, *const i16, usize) -> BpStatus,
    ) -> BpStatus {
        let block: [i16; LARGEST_BLOCK] = call.choices.any();
        let (count, negative) = (call.choices.index(LARGEST_BLOCK + 1), call.choices.rarely());
        let samples = Room::of(&block[..count]);
        let count = if negative { !count } else { count };
        let status = push(
            call.storage(&self.microphone),
            call.pointer(&samples),
            count,
        );
        assert!(!negative || status != BpStatus::Ok);
        status
    }
}
