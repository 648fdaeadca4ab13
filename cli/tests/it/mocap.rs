//! Motion-capture files.
