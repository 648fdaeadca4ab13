//! The start of a container: magic, version, the settings, a note, and their CRC.

use crate::{DecodeError, Options, Spec};
use std::io::{self, Read, Write};

/// The first bytes of every container.
pub const MAGIC: [u8; 4] = *b"\x89RML";

/// Covers the container and every stream format inside it.
const VERSION: u8 = 1;

/// Far above the longest specification, and small enough to hold in memory.
const MAX_TEXT_BYTES: usize = 1 << 22;

/// What a container says about its contents.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Header {
    /// The settings that shaped the bytes.
    pub options: Options,
    /// The writer's own text. The command line keeps the input's layout here.
    pub note: String,
}

impl Header {
    /// Reads and checks the header, and leaves `input` at the body.
    pub fn read(input: &mut impl Read) -> Result<Self, DecodeError> {
        let mut seen = Vec::new();
        if read_field(input, MAGIC.len(), &mut seen).is_err() || seen != MAGIC {
            return Err(wrong("this is not a file written by ricemill encode"));
        }
        let version = read_field(input, 1, &mut seen)?[0];
        if version != VERSION {
            return Err(wrong(format!(
                "the file has format version {version}, and this ricemill reads version {VERSION}"
            )));
        }
        let settings = read_text(input, "settings", &mut seen)?;
        let note = read_text(input, "note", &mut seen)?;
        let crc = crc32fast::hash(&seen);
        if read_field(input, 4, &mut seen)? != crc.to_le_bytes() {
            return Err(wrong("the file's header is damaged: its checksum is wrong"));
        }
        Ok(Self { options: Options::from_toml(&settings).map_err(illegal_setting)?, note })
    }

    /// The specification to decode the body with.
    pub fn spec(&self) -> Result<Spec, DecodeError> {
        Spec::from_options(&self.options).map_err(illegal_setting)
    }
}

pub(super) fn write(options: &Options, note: &str, out: &mut impl Write) -> io::Result<()> {
    let mut bytes = [&MAGIC[..], &[VERSION]].concat();
    for text in [&options.to_toml(), note] {
        if text.len() > MAX_TEXT_BYTES {
            return Err(io::Error::other(format!("a header text is over {MAX_TEXT_BYTES} bytes")));
        }
        bytes.extend((text.len() as u32).to_le_bytes());
        bytes.extend(text.as_bytes());
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    out.write_all(&bytes)
}

fn read_text(
    input: &mut impl Read,
    field: &str,
    seen: &mut Vec<u8>,
) -> Result<String, DecodeError> {
    let length = read_field(input, 4, seen)?.iter().rev().fold(0, |n, b| n << 8 | usize::from(*b));
    if length > MAX_TEXT_BYTES {
        return Err(wrong(format!(
            "the file's header is damaged: its {field} length is {length}, over {MAX_TEXT_BYTES}"
        )));
    }
    Ok(String::from_utf8_lossy(read_field(input, length, seen)?).into_owned())
}

fn read_field<'a>(
    input: &mut impl Read,
    length: usize,
    seen: &'a mut Vec<u8>,
) -> Result<&'a [u8], DecodeError> {
    if input.take(length as u64).read_to_end(seen)? < length {
        return Err(wrong("the file is cut short inside its header"));
    }
    Ok(&seen[seen.len() - length..])
}

fn illegal_setting(error: crate::SpecError) -> DecodeError {
    wrong(format!("the file's header has an illegal setting: {error}"))
}

pub(super) fn wrong(what: impl Into<String>) -> DecodeError {
    DecodeError::Container(what.into())
}
