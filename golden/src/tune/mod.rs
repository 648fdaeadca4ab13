//! Fits a specification to recordings.
