//! The C decoder.
