//! `ccsds121`, against `aec`.
