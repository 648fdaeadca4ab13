//! Any core as a rust-hdl `Block`.
