//! `ricemill tune`.
