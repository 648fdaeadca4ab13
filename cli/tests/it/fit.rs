//! FIT files.
