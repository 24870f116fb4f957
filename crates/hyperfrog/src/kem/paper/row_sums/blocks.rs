//! Splitting the sums into independent tasks.

use crate::kem::paper::{COLUMNS, MESSAGE_BITS};
use crate::kernel::Line;
use crate::{Engine, threads};

/// Shares `u` out by ChaCha20 block of A: `work` gets those 32 columns of every bit.
pub(super) fn for_each_block(
    u: &mut [u16],
    engine: Engine,
    work: impl Fn(u32, Vec<&mut [u16; Line::WORDS]>) + Sync,
) {
    const BLOCKS: usize = COLUMNS / Line::WORDS;
    let mut blocks: Vec<_> = (0..BLOCKS).map(|_| Vec::with_capacity(MESSAGE_BITS)).collect();
    for (i, piece) in u.as_chunks_mut().0.iter_mut().enumerate() {
        blocks[i % BLOCKS].push(piece);
    }
    threads::for_each(engine, (0..).zip(blocks), |(block, pieces)| work(block, pieces));
}
