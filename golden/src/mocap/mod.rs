//! Lossless coding of motion capture: AMC clips with their ASF skeletons, and BVH files.
//!
//! A clip comes back byte for byte, and decoding needs no skeleton.
//!
//! ```
//! use ricemill_golden::mocap::{AppParams, decode, encode};
//!
//! let skeleton = b":root\n order TX RX\n";
//! let clip = b":DEGREES\n1\nroot 1.5 -0\n2\nroot 1.75 6.3e-015\n";
//! let mut stream = Vec::new();
//! let summary = encode(&AppParams::default(), &clip[..], Some(skeleton), &mut stream)?;
//! assert_eq!((summary.frames, summary.channels), (2, 2));
//!
//! let mut text = Vec::new();
//! decode(&stream[..], &mut text)?;
//! assert_eq!(text, clip);
//! # Ok::<(), ricemill_golden::mocap::Error>(())
//! ```

mod best;
mod coder;
mod decimal;
mod error;
mod paper;
mod params;
mod read;
mod stream;
mod style;
#[cfg(test)]
mod tests;
mod text;

pub use error::Error;
pub use params::AppParams;
pub use read::{Channel, Clip, Kind};
pub use stream::{Summary, decode, encode};

const MAX_CHANNELS: usize = 2048;
/// The text of one frame, with the header or comments before it.
const MAX_FRAME_BYTES: usize = 4 << 20;
const MAX_NUMBER_BYTES: usize = 400;
