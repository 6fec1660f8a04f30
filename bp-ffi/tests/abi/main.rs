//! The ABI, called as C calls it.
#![allow(
    unsafe_code,
    reason = "every call passes raw pointers, to locals that outlive it"
)]

mod controller;
mod held;
mod names;
mod oscillation;
mod pipeline;
mod rig;
mod safety;

use std::ffi::{CStr, c_char};

use bp_ffi::BpStatus;

/// Storage as a C program might find it on its stack.
fn junk<T>() -> T {
    let mut storage = std::mem::MaybeUninit::<T>::uninit();
    // SAFETY: it is used only for types of integers, floats, raw pointers and bools, where 1 is valid.
    unsafe {
        storage.as_mut_ptr().write_bytes(1, 1);
        storage.assume_init()
    }
}

fn text(pointer: *const c_char) -> Option<&'static str> {
    // SAFETY: the library's texts are static and end in NUL.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_str().unwrap())
}

#[track_caller]
fn ok(status: BpStatus) {
    assert_eq!(status, BpStatus::Ok);
}

/// `c!(function(arguments))` calls the library.
macro_rules! c {
    ($call:expr) => {
        // SAFETY: each pointer is null, or leads into a live local with room for its type.
        unsafe { $call }
    };
}
use c;
