//! The `ccsds121` core.
