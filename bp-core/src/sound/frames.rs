//! The frame table: the volumes of one cycle, in a fixed space.

use heapless::Vec;

use crate::sweep::SoundFrame;

/// Frames in the table: 100 s of them, before they have to be joined.
const CAPACITY: usize = 160;
/// Ticks in a frame: 0.62 s, as Goh and Nakatake's 15 samples at 24 Hz.
const FRAME_TICKS: u32 = 31;

#[derive(Debug, Clone)]
pub struct Frames {
    rows: Vec<SoundFrame, CAPACITY, u8>,
    /// Ticks in a frame. It doubles each time the table is full.
    length: u32,
    /// The frame being gathered.
    ticks: u32,
    pressure_sum: i32,
    volume: [i32; 2],
}

impl Frames {
    const SILENCE: [i32; 2] = [i32::MAX, i32::MIN];

    pub const fn new() -> Self {
        Self {
            rows: Vec::new(),
            length: FRAME_TICKS,
            ticks: 0,
            pressure_sum: 0,
            volume: Self::SILENCE,
        }
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        (self.length, self.ticks, self.pressure_sum, self.volume) =
            (FRAME_TICKS, 0, 0, Self::SILENCE);
    }

    pub fn rows(&self) -> &[SoundFrame] {
        &self.rows
    }

    /// Takes `excess` off every frame's pressure.
    pub fn lower(&mut self, excess: i16) {
        for frame in &mut self.rows {
            frame.pressure = frame.pressure.saturating_sub(excess);
        }
    }

    /// Takes one tick's lowest and highest sound and its pressure. `time` is the tick's end; frames
    /// that end before `needed_from` may be dropped.
    pub fn push(
        &mut self,
        [lowest, highest]: [i32; 2],
        pressure: i16,
        time: u16,
        needed_from: u16,
    ) {
        self.volume = [self.volume[0].min(lowest), self.volume[1].max(highest)];
        self.pressure_sum += i32::from(pressure);
        self.ticks += 1;
        if self.ticks < self.length {
            return;
        }
        let frame = SoundFrame {
            end: time,
            pressure: (self.pressure_sum / (self.ticks as i32).max(1)) as i16,
            volume: self.volume[1]
                .saturating_sub(self.volume[0])
                .clamp(0, u16::MAX.into()) as u16,
        };
        (self.ticks, self.pressure_sum, self.volume) = (0, 0, Self::SILENCE);
        if self.rows.push(frame).is_ok() && self.rows.is_full() {
            self.make_room(needed_from);
        }
    }

    fn make_room(&mut self, needed_from: u16) {
        self.rows.retain(|frame| frame.end >= needed_from);
        if !self.rows.is_full() {
            return;
        }
        for index in 0..CAPACITY / 2 {
            if let Some(&[first, second]) = self.rows.get(2 * index..2 * index + 2)
                && let Some(joined) = self.rows.get_mut(index)
            {
                *joined = SoundFrame {
                    end: second.end,
                    pressure: first.pressure.midpoint(second.pressure),
                    volume: first.volume.max(second.volume),
                };
            }
        }
        self.rows.truncate(CAPACITY / 2);
        self.length *= 2;
    }
}
