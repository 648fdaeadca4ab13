//! `ricemill prove`.
