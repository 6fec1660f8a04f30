//! Memory as a C program hands it over, and what a call must say about it.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::null_mut;

use bp_ffi::BpStatus;
use bp_fuzz::Choices;
use bp_fuzz::tally::reached;

/// What memory holds before the library writes to it. Every byte is also a valid `bool`.
const JUNK: u8 = 1;
/// A write this far past either end is seen even without a sanitizer.
const FENCE_BYTES: usize = 16;
/// Of 256 pointers, so many are null, and as many misaligned.
const BAD_POINTERS: u8 = 6;

/// Room on the heap for some `T`s, between two fences.
pub struct Room<T> {
    words: Box<[Cell<u64>]>,
    bytes: usize,
    /// Whether the library has initialised it. Only storage needs that.
    pub ready: bool,
    /// How far the latest pointer was out of line.
    shift: Cell<usize>,
    holds: PhantomData<T>,
}

impl<T> Room<T> {
    pub fn new(count: usize) -> Self {
        let bytes = count * size_of::<T>();
        let words = (bytes + 2 * FENCE_BYTES).div_ceil(size_of::<u64>());
        Self {
            words: vec![Cell::new(u64::from_ne_bytes([JUNK; 8])); words].into(),
            bytes,
            ready: false,
            shift: Cell::new(0),
            holds: PhantomData,
        }
    }

    pub fn of(items: &[T]) -> Self
    where
        T: Copy,
    {
        let room = Self::new(items.len());
        // SAFETY: it has room for as many.
        unsafe { room.pointer().copy_from(items.as_ptr(), items.len()) };
        room
    }

    fn start(&self) -> *mut u8 {
        self.words.as_ptr().cast_mut().cast()
    }

    pub fn pointer(&self) -> *mut T {
        self.start().wrapping_add(FENCE_BYTES).cast()
    }

    /// The first item, from where the latest pointer led. Junk must be a valid `T`.
    pub fn read(&self) -> T
    where
        T: Copy,
    {
        // SAFETY: the fence leaves room for the shift, and callers read only numbers, pointers and
        // `bool`s.
        unsafe { self.pointer().byte_add(self.shift.get()).read_unaligned() }
    }
}

impl<T> Drop for Room<T> {
    fn drop(&mut self) {
        let after = FENCE_BYTES + self.bytes + self.shift.get();
        let mut fences = (0..FENCE_BYTES).chain(after..size_of_val(&*self.words));
        // SAFETY: every index is inside the words.
        let whole = fences.all(|at| unsafe { self.start().add(at).read() } == JUNK);
        assert!(whole, "a write outside {}", std::any::type_name::<T>());
    }
}

/// The arguments of one call, which remembers what is wrong with them.
pub struct Call<'a, 'b> {
    pub choices: &'a mut Choices<'b>,
    flaws: Vec<BpStatus>,
}

impl<'a, 'b> Call<'a, 'b> {
    pub fn new(choices: &'a mut Choices<'b>) -> Self {
        Self {
            choices,
            flaws: Vec::new(),
        }
    }

    /// Another call that has the arguments so far in common with this one.
    pub fn also(&mut self) -> Call<'_, 'b> {
        Call {
            choices: self.choices,
            flaws: self.flaws.clone(),
        }
    }

    /// A pointer to the room, or rarely one that is null or misaligned.
    pub fn pointer<T>(&mut self, room: &Room<T>) -> *mut T {
        match (u8::MAX - self.choices.any::<u8>()) / BAD_POINTERS {
            0 => {
                self.flaws.push(BpStatus::NullPointer);
                null_mut()
            }
            1 if align_of::<T>() > 1 => {
                self.flaws.push(BpStatus::Misaligned);
                room.shift.set(1);
                room.pointer().wrapping_byte_add(1)
            }
            _ => room.pointer(),
        }
    }

    /// The same for storage, which must have been initialised.
    pub fn storage<T>(&mut self, room: &Room<T>) -> *mut T {
        if !room.ready {
            self.flaws.push(BpStatus::Uninitialised);
        }
        self.pointer(room)
    }

    /// The same for storage that may be left out.
    pub fn optional<T>(&mut self, room: &Room<T>) -> *mut T {
        let before = self.flaws.len();
        let pointer = if room.ready == self.choices.rarely() {
            null_mut()
        } else {
            self.storage(room)
        };
        if pointer.is_null() {
            self.flaws.truncate(before);
        }
        pointer
    }

    /// Mostly one of an enum's `count` numbers.
    pub fn number(&mut self, count: usize) -> u32 {
        match self.choices.rarely() {
            false => self.choices.index(count) as u32,
            true if self.choices.any() => self.choices.any(),
            true => count as u32,
        }
    }

    /// Calls an init function. Storage that it can reach is ready afterwards only if it succeeds.
    pub fn init<T>(
        mut self,
        room: &mut Room<T>,
        init: impl FnOnce(&mut Self, *mut T) -> BpStatus,
    ) -> bool {
        let pointer = self.pointer(room);
        let status = init(&mut self, pointer);
        if pointer == room.pointer() {
            room.ready = status == BpStatus::Ok;
        }
        self.gave(status)
    }

    /// A call with a flawed argument fails, and none is blamed that has no flaw. Says if it was OK.
    pub fn gave(&self, status: BpStatus) -> bool {
        use BpStatus::{Misaligned, NullPointer, Ok, Refused, Uninitialised};
        let right = match status {
            Ok | Refused => self.flaws.is_empty(),
            NullPointer | Misaligned | Uninitialised => self.flaws.contains(&status),
            _ => true,
        };
        assert!(right, "{status:?} for the flaws {:?}", self.flaws);
        let name = crate::names::text(bp_ffi::bp_status_name(status as u32));
        reached("status", name.expect("every status has a name"));
        status == Ok
    }
}
