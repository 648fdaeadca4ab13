//! Each codec's bits in words, with the numbers of one specification filled in.

use super::rice::Rice;
use askama::Template;
use ricemill_golden::Spec;
use ricemill_golden::format::{self, Codec};

/// More weights than this are left to core.toml.
const MAX_WEIGHTS_SHOWN: usize = 160;

/// Declares a page of the data sheet that is made from a specification and a codec's parameters.
macro_rules! pages {
    ($($name:ident($params:ty) => $path:literal,)*) => {$(
        #[derive(Template)]
        #[template(path = $path, escape = "none")]
        struct $name<'a> {
            spec: &'a Spec,
            codec: &'a $params,
        }
    )*};
}

pages! {
    RicePage(Rice<'a>) => "bundle/formats/rice.md",
    EdcPage(format::edc::EdcParams) => "bundle/formats/edc.md",
    DePage(format::de::DeParams) => "bundle/formats/de.md",
    GrcPage(format::grc::GrcParams) => "bundle/formats/grc.md",
    SsdPage(format::ssd::SsdParams) => "bundle/formats/ssd.md",
    Ccsds121Page(format::ccsds121::Ccsds121Params) => "bundle/formats/ccsds121.md",
}

#[derive(Template)]
#[template(path = "bundle/formats/zfit.md", escape = "none")]
struct ZfitPage<'a> {
    codec: &'a format::fit::ZfitParams,
}

#[derive(Template)]
#[template(path = "bundle/formats/fit_rice.md", escape = "none")]
struct FitRicePage;

/// Markdown that defines a packet's bits, less the framing and the padding.
pub(super) fn describe(spec: &Spec) -> String {
    match spec.codec() {
        Codec::Rice(params) => RicePage { spec, codec: &Rice::new(spec, params) }.to_string(),
        Codec::Edc(codec) => EdcPage { spec, codec }.to_string(),
        Codec::De(codec) => DePage { spec, codec }.to_string(),
        Codec::Grc(codec) => GrcPage { spec, codec }.to_string(),
        Codec::Ssd(codec) => SsdPage { spec, codec }.to_string(),
        Codec::Ccsds121(codec) => Ccsds121Page { spec, codec }.to_string(),
        Codec::Zfit(codec) => ZfitPage { codec }.to_string(),
        Codec::FitRice(_) => FitRicePage.to_string(),
    }
}
