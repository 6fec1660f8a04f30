//! Storage that the caller owns. Its sizes are the same on every target and never change, so each
//! has room to grow. Each unsafe function here needs the crate's contract to hold.

use crate::boundary::pointer::check;
use crate::boundary::status::BpStatus;

/// Storage at a multiple of this address is aligned on every target. Declaring it by its type is enough.
pub const BP_STORAGE_ALIGN: usize = 8;

/// The size of a `BpPipeline` in bytes.
pub const BP_PIPELINE_SIZE: usize = 2304;
/// The same in 64-bit words.
pub const BP_PIPELINE_WORDS: usize = BP_PIPELINE_SIZE / 8;

/// The front end and the beats of one cuff cycle.
#[derive(Debug)]
#[repr(C)]
pub struct BpPipeline {
    opaque: [u64; BP_PIPELINE_WORDS],
}

/// The size of a `BpMicrophone` in bytes.
pub const BP_MICROPHONE_SIZE: usize = 2048;
/// The same in 64-bit words.
pub const BP_MICROPHONE_WORDS: usize = BP_MICROPHONE_SIZE / 8;

/// The sounds of one cuff cycle.
#[derive(Debug)]
#[repr(C)]
pub struct BpMicrophone {
    opaque: [u64; BP_MICROPHONE_WORDS],
}

/// The size of a `BpOscillation` in bytes.
pub const BP_OSCILLATION_SIZE: usize = 4608;
/// The same in 64-bit words.
pub const BP_OSCILLATION_WORDS: usize = BP_OSCILLATION_SIZE / 8;

/// The amplified channel of a two-channel board, and its beats in one cuff cycle.
#[derive(Debug)]
#[repr(C)]
pub struct BpOscillation {
    opaque: [u64; BP_OSCILLATION_WORDS],
}

/// The size of a `BpEstimator` in bytes.
pub const BP_ESTIMATOR_SIZE: usize = 96;
/// The same in 64-bit words.
pub const BP_ESTIMATOR_WORDS: usize = BP_ESTIMATOR_SIZE / 8;

/// An estimator with its parameters.
#[derive(Debug)]
#[repr(C)]
pub struct BpEstimator {
    opaque: [u64; BP_ESTIMATOR_WORDS],
}

/// The size of a `BpSettings` in bytes.
pub const BP_SETTINGS_SIZE: usize = 192;
/// The same in 64-bit words.
pub const BP_SETTINGS_WORDS: usize = BP_SETTINGS_SIZE / 8;

/// A patient profile and the choices within it.
#[derive(Debug)]
#[repr(C)]
pub struct BpSettings {
    opaque: [u64; BP_SETTINGS_WORDS],
}

/// The size of a `BpController` in bytes.
pub const BP_CONTROLLER_SIZE: usize = 3072;
/// The same in 64-bit words.
pub const BP_CONTROLLER_WORDS: usize = BP_CONTROLLER_SIZE / 8;

/// A cuff controller, with its own front end and its safety supervisor.
#[derive(Debug)]
#[repr(C)]
pub struct BpController {
    opaque: [u64; BP_CONTROLLER_WORDS],
}

/// A C type that holds a Rust value.
pub(crate) trait Storage: Sized {
    type Value;
    /// Marks storage as initialised. Each type has its own, so that a mix-up is caught too.
    const TAG: [u8; 4];
}

#[repr(C)]
struct Slot<T> {
    tag: u32,
    value: T,
}

fn slot<S: Storage>(storage: *const S) -> Result<*mut Slot<S::Value>, BpStatus> {
    const {
        assert!(size_of::<Slot<S::Value>>() <= size_of::<S>());
        assert!(align_of::<Slot<S::Value>>() <= align_of::<S>());
        assert!(align_of::<S>() <= BP_STORAGE_ALIGN);
    }
    check(storage)?;
    Ok(storage.cast_mut().cast())
}

/// Fills storage. If `make` fails, what was there before can no longer be used by mistake.
#[inline(always)]
pub(crate) unsafe fn init<S: Storage>(
    storage: *mut S,
    make: impl FnOnce() -> Result<S::Value, BpStatus>,
) -> Result<(), BpStatus> {
    let slot = slot(storage)?;
    // SAFETY: `slot` has checked the pointer, and that a `Slot` fits. Nothing is read.
    unsafe {
        (&raw mut (*slot).tag).write(0);
        (&raw mut (*slot).value).write(make()?);
        (&raw mut (*slot).tag).write(u32::from_le_bytes(S::TAG));
    }
    Ok(())
}

unsafe fn value<S: Storage>(storage: *const S) -> Result<*mut S::Value, BpStatus> {
    let slot = slot(storage)?;
    // SAFETY: `slot` has checked the pointer, and that a `Slot` fits. The read is volatile because
    // C may never have written there; any bits are a `u32`.
    let (tag, value) = unsafe {
        (
            (&raw const (*slot).tag).read_volatile(),
            &raw mut (*slot).value,
        )
    };
    if tag == u32::from_le_bytes(S::TAG) {
        Ok(value)
    } else {
        Err(BpStatus::Uninitialised)
    }
}

pub(crate) unsafe fn get<'a, S: Storage>(storage: *const S) -> Result<&'a S::Value, BpStatus> {
    // SAFETY: the tag shows that `init` wrote the value, and by the contract nothing else writes it.
    unsafe { Ok(&*value(storage)?) }
}

pub(crate) unsafe fn get_mut<'a, S: Storage>(
    storage: *mut S,
) -> Result<&'a mut S::Value, BpStatus> {
    // SAFETY: the tag shows that `init` wrote the value, and by the contract nothing else uses it.
    unsafe { Ok(&mut *value(storage)?) }
}

/// As `get`, for an argument that may be null.
pub(crate) unsafe fn optional<'a, S: Storage>(
    storage: *const S,
) -> Result<Option<&'a S::Value>, BpStatus> {
    // SAFETY: the caller's contract is that of `get`.
    (!storage.is_null())
        .then(|| unsafe { get(storage) })
        .transpose()
}
