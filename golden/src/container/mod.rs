//! The file that `ricemill encode` writes: a core's bytes, with what is needed to decode them.
//!
//! ```
//! use ricemill_golden::Spec;
//! use ricemill_golden::container::{Header, SampleReader, SampleWriter};
//!
//! let mut file = Vec::new();
//! let mut writer = SampleWriter::new(&Spec::preset("imu-paper")?, "any note", &mut file)?;
//! writer.write(&[1, 2, 3, 4, 5, 6], true)?;
//! writer.finish()?;
//!
//! let mut bytes = file.as_slice();
//! let header = Header::read(&mut bytes)?;
//! assert_eq!(header.note, "any note");
//! let mut reader = SampleReader::new(&header.spec()?, bytes);
//! assert_eq!(reader.read()?.unwrap().samples, [1, 2, 3, 4, 5, 6]);
//! assert!(reader.read()?.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod header;
mod samples;

#[doc(hidden)]
pub use body::{BodyReader, BodyWriter};
pub use header::Header;
#[doc(hidden)]
pub use header::MAGIC;
pub use samples::{SampleReader, SampleWriter};
