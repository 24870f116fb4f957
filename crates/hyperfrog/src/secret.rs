//! Holding, wiping and declassifying secrets.
//!
//! Secrets on the heap sit in a [`Buffer`], which wipes itself. Secrets on the stack, including
//! the copies that the compiler makes, are overwritten when [`scrubbed`] returns.

use std::fmt;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use ctutils::{Choice, CtAssign, CtEq};
use zeroize::{ZeroizeOnDrop, Zeroizing};

use crate::Error;

/// How much stack [`scrubbed`] overwrites: more than the deepest call, which is X-Wing's.
const SCRUBBED_STACK_BYTES: usize = 96 * 1024;

/// A fixed-size heap buffer that is wiped on drop.
#[derive(Clone)]
pub(crate) struct Buffer<T: Pod>(Box<[T]>);

impl<T: Pod> Buffer<T> {
    pub(crate) fn zeroed(length: usize) -> Self {
        Self(vec![T::zeroed(); length].into_boxed_slice())
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// Hands over contents that are public by now, without wiping them.
    pub(crate) fn into_public(mut self) -> Box<[T]> {
        std::mem::take(&mut self.0)
    }
}

impl Buffer<u8> {
    pub(crate) fn concat(parts: &[&[u8]]) -> Self {
        // `concat` allocates the exact size once, so no copy is left behind.
        Self(parts.concat().into_boxed_slice())
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T: Pod> Drop for Buffer<T> {
    fn drop(&mut self) {
        self.bytes_mut().fill(0);
        zeroize::optimization_barrier(&*self.0);
    }
}

/// Runs `work`, then overwrites the stack that it used.
pub(crate) fn scrubbed<R>(work: impl FnOnce() -> R) -> R {
    let result = in_own_frame(work);
    zeroize::zeroize_stack::<SCRUBBED_STACK_BYTES>();
    result
}

/// Overwrites the unused stack, then runs `work`.
///
/// A value that moves to the heap takes its padding along, which holds whatever was on the stack
/// before, and nobody wipes it there. So amid secrets, allocate such values within this.
pub(crate) fn on_clean_stack<R>(work: impl FnOnce() -> R) -> R {
    zeroize::zeroize_stack::<{ 16 * 1024 }>();
    in_own_frame(work)
}

#[inline(never)]
fn in_own_frame<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Secret bytes from the system's generator.
pub(crate) fn random<const N: usize>() -> Result<Zeroizing<[u8; N]>, Error> {
    let mut bytes = Zeroizing::new([0; N]);
    getrandom::fill(&mut *bytes).map_err(|error| Error::Random(error.to_string()))?;
    Ok(bytes)
}

/// Whether two equally long slices agree, in constant time.
pub(crate) fn same(left: &[u16], right: &[u16]) -> Choice {
    let difference = left.iter().zip(right).fold(0, |bits, (l, r)| bits | (l ^ r));
    difference.ct_eq(&0)
}

/// Called on every declassified value, so that Valgrind can be told about it.
#[cfg(feature = "internals")]
pub static DECLASSIFY_HOOK: std::sync::OnceLock<fn(&mut [u8])> = std::sync::OnceLock::new();

/// Marks values that derive from secrets as public. Each caller gives its reason.
pub(crate) fn declassify<T: Pod>(values: &mut [T]) {
    #[cfg(feature = "internals")]
    if let Some(hook) = DECLASSIFY_HOOK.get() {
        hook(bytemuck::cast_slice_mut(values));
    }
    let _ = values;
}

/// Makes one secret bit public. Each caller gives its reason.
pub fn reveal(choice: Choice) -> bool {
    let mut byte = [choice.to_u8()];
    declassify(&mut byte);
    byte[0] != 0
}

/// The 32 bytes that a KEM agrees on. Wiped on drop, compared in constant time.
#[derive(Clone)]
pub struct SharedKey(Buffer<[u8; 32]>);

impl SharedKey {
    pub(crate) fn new(bytes: [u8; 32]) -> Self {
        let mut key = Buffer::zeroed(1);
        key[0] = bytes;
        Self(key)
    }

    /// `self` where the ciphertext is `valid`, else `rejection`, without a branch.
    pub(crate) fn or_rejection(mut self, valid: Choice, rejection: [u8; 32]) -> Self {
        self.0[0].ct_assign(&rejection, !valid);
        self
    }

    /// The key itself.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0[0]
    }
}

impl PartialEq for SharedKey {
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes().ct_eq(other.as_bytes()).to_bool()
    }
}

impl Eq for SharedKey {}

impl ZeroizeOnDrop for SharedKey {}

impl fmt::Debug for SharedKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SharedKey(<redacted>)")
    }
}
