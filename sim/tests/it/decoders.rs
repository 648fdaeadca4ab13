//! The decoder cores.
