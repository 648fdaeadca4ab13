//! The `edc`, `de`, `grc` and `ssd` cores.
