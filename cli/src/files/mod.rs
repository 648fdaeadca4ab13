//! The one reader and writer of sample files. `docs/files.md` lists the forms and the limits.

mod atomic;
mod binary;
mod columns;
mod input;
mod integer;
mod layout;
mod npy;
mod options;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod wav;
mod writer;

pub(crate) use atomic::{AtomicOutput, is_closed_pipe, spare_inputs};
pub(crate) use input::open_bytes;
pub(crate) use layout::Layout;
pub(crate) use options::{InputOptions, OutputOptions};
pub(crate) use source::{Expected, Source};
pub(crate) use writer::SampleWriter;

/// About how many samples one read returns: few enough to stay in the cache.
const CHUNK_SAMPLES: usize = 4096;
/// The most channels in a file, and the most columns that can be picked.
const MAX_CHANNELS: usize = 65_535;
/// The most decimal places; 10^18 is the last power of ten in an `i64`.
const MAX_DECIMALS: u8 = 18;
/// Column names are stored in encoded files, so they are cut to this many characters.
const MAX_NAME_CHARS: usize = 128;

/// Text from a file, shortened and made safe to print on a terminal.
fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(40).map(printable).collect();
    if text.chars().nth(40).is_some() {
        shown.push_str("...");
    }
    format!("`{shown}`")
}

fn printable(character: char) -> char {
    if character.is_control() { ' ' } else { character }
}
