//! Self-checking testbenches that run without ricemill.
