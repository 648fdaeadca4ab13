//! The formal proofs.
