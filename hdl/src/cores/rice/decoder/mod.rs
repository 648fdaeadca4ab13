//! The `rice` decoder core.
