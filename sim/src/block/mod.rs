//! Runs a sensor block between a sensor that cannot wait and a host on its bus.
//!
//! When two clocks are unrelated, no model can say what happens on each clock. So the model here
//! knows what was sent and written, and when, and checks that the stream is one that is allowed.

mod bench;
mod history;
mod model;
mod session;
mod wires;

pub(crate) use bench::TIMESTAMP_STEP;
pub use bench::{Answer, Bench};
pub use model::Outcome;
pub use session::Session;
pub use wires::Block;
pub(crate) use wires::{BusPins, SensorPins};

/// The offsets that users' firmware relies on. They are not taken from the circuit's table.
pub mod offset {
    pub use super::history::{
        CHANNELS, CONTROL, DATA, DROPPED, ID, LEVEL, PACKET, STATUS, WATERMARK,
    };
}
