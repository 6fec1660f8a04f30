//! The fuzzer's bytes as values. Zero bytes, and the end of the input, give the usual value, so
//! the empty input is an ordinary measurement and each byte is a departure from it.

use arbitrary::{Arbitrary, Unstructured};

/// One byte in eight is at least this.
const RARE: u8 = 224;

pub struct Choices<'a>(Unstructured<'a>);

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    /// Any value of the type.
    pub fn any<T: Arbitrary<'a> + Default>(&mut self) -> T {
        self.0.arbitrary().unwrap_or_default()
    }

    pub fn rarely(&mut self) -> bool {
        self.any::<u8>() >= RARE
    }

    /// A number under `count`, which is at most 256.
    pub fn index(&mut self, count: usize) -> usize {
        usize::from(self.any::<u8>()) % count
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.index(items.len())]
    }

    /// From `min` to `max`, and mostly close to `usual`.
    pub fn near(&mut self, usual: f32, min: f32, max: f32) -> f32 {
        let share = (f32::from(self.any::<i8>()) / f32::from(i8::MAX)).powi(3);
        let reach = if share < 0.0 {
            usual - min
        } else {
            max - usual
        };
        (usual + share * reach).clamp(min, max)
    }

    /// As [`near`](Self::near), but rarely an edge of the range or of `f32`, or any float at all.
    pub fn wild(&mut self, usual: f32, min: f32, max: f32) -> f32 {
        if !self.rarely() {
            return self.near(usual, min, max);
        }
        if self.any() {
            return self.any();
        }
        self.pick(&[
            min,
            max,
            min.next_down(),
            max.next_up(),
            0.0,
            f32::MIN_POSITIVE,
            f32::MAX,
            f32::MIN,
            f32::INFINITY,
            f32::NEG_INFINITY,
            f32::NAN,
        ])
    }

    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }
}
