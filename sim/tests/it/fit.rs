//! The FIT cores.
