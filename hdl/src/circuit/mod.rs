//! A small circuit builder with run-time widths.
//!
//! A circuit is one flat set of named nets, each belonging to a module. A net that another module
//! reads becomes a port of both, so stages never declare ports or wire each other up.

mod builder;
mod check;
pub(crate) mod estimate;
mod interpreter;
mod lower;
pub(crate) mod netlist;
mod pipe;
pub(crate) mod signal;
#[cfg(test)]
mod tests;

pub(crate) use builder::Circuit;
pub use check::CircuitError;
pub use interpreter::{Interpreter, PortHandle};
pub use netlist::Port;
pub(crate) use pipe::{Field, Pipe};
pub(crate) use signal::{Signal, all, any, bits_for, concat, constant};
