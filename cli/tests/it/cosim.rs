//! `ricemill cosim`.
