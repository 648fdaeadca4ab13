//! `ricemill compare`.
