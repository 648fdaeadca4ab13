//! A bound on the clocks that any input can take.

/// The slowest that a core can be.
pub struct WorstCase;
