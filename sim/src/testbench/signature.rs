//! What the replays of cores and of blocks share. The testbenches do the same arithmetic.

pub(super) fn signed(signature: u32, value: u32) -> u32 {
    signature.wrapping_mul(31).wrapping_add(value)
}

pub(super) fn next_noise(noise: u32) -> u32 {
    noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)
}

/// Signing is most of the time that a bundle takes, so each run has a thread.
pub(super) fn sign_each<Run: Send, Signed: Send>(
    runs: impl IntoIterator<Item = Run>,
    sign: impl Fn(Run) -> Signed + Sync,
) -> Vec<Signed> {
    std::thread::scope(|scope| {
        let threads = Vec::from_iter(runs.into_iter().map(|run| scope.spawn(|| sign(run))));
        threads.into_iter().map(|thread| thread.join().expect("signing cannot fail")).collect()
    })
}
