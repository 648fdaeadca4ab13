//! `ricemill report`.
