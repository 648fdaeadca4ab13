//! The FIT codecs as entries in the list of codecs.

/// Checked parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Zfit {}

pub(crate) const ZFIT: crate::codecs::Kind = crate::codecs::Kind {
    name: "zfit",
    keys: &[],
    check: |_, _| crate::error::refuse!("--codec zfit is not built yet"),
    min_width: 2,
    takes_channels: false,
    takes_lanes: false,
    takes_framing: false,
    codes_bytes: false,
};

impl crate::codecs::CodecModel for Zfit {
    fn describe(&self, _: &crate::spec::Shape, _: &mut crate::Options) {}
    fn encoder(&self, _: &crate::spec::Shape) -> Box<dyn crate::codecs::PacketEncoder> {
        unreachable!()
    }
    fn decoder(&self, _: &crate::spec::Shape) -> Box<dyn crate::codecs::PacketDecoder> {
        unreachable!()
    }
    fn front_end(&self, _: &crate::spec::Shape) -> Box<dyn crate::timing::FrontEnd> {
        unreachable!()
    }
    fn max_packet_bits(&self, _: &crate::spec::Shape, _: u64) -> u64 {
        unreachable!()
    }
}

/// Checked parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct FitRice {}

pub(crate) const FIT_RICE: crate::codecs::Kind = crate::codecs::Kind {
    name: "fit-rice",
    keys: &[],
    check: |_, _| crate::error::refuse!("--codec fit-rice is not built yet"),
    min_width: 2,
    takes_channels: false,
    takes_lanes: false,
    takes_framing: false,
    codes_bytes: false,
};

impl crate::codecs::CodecModel for FitRice {
    fn describe(&self, _: &crate::spec::Shape, _: &mut crate::Options) {}
    fn encoder(&self, _: &crate::spec::Shape) -> Box<dyn crate::codecs::PacketEncoder> {
        unreachable!()
    }
    fn decoder(&self, _: &crate::spec::Shape) -> Box<dyn crate::codecs::PacketDecoder> {
        unreachable!()
    }
    fn front_end(&self, _: &crate::spec::Shape) -> Box<dyn crate::timing::FrontEnd> {
        unreachable!()
    }
    fn max_packet_bits(&self, _: &crate::spec::Shape, _: u64) -> u64 {
        unreachable!()
    }
}
