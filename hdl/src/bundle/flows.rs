//! What runs the checks: the Makefile, and the core file for FuseSoC.

use super::{Bundle, NOTICE, Part, c_decoder};
use crate::GeneratedFile;
use askama::Template;

#[derive(Template)]
#[template(path = "bundle/Makefile.mk", escape = "none")]
struct Makefile<'a> {
    name: &'a str,
    parts: &'a [Part<'a>],
    /// The name of the C decoder's files, less the ending.
    c_decoder: Option<String>,
    notice: &'a str,
}

#[derive(Template)]
#[template(path = "bundle/fusesoc.core", escape = "none")]
struct FuseSoc<'a> {
    name: &'a str,
    description: &'a str,
    parts: &'a [Part<'a>],
    notice: &'a str,
}

pub(super) fn files(bundle: &Bundle) -> [GeneratedFile; 2] {
    let (encoder, parts, notice) = (&bundle.encoder, &bundle.parts(), NOTICE);
    let (name, description) = (encoder.top(), encoder.purpose());
    let c_decoder = c_decoder::CDecoder::new(encoder.spec()).map(|decoder| decoder.stem);
    [
        GeneratedFile::new("Makefile", Makefile { name, parts, c_decoder, notice }),
        GeneratedFile::new(format!("{name}.core"), FuseSoc { name, description, parts, notice }),
    ]
}
