//! The `de` codec.

/// Checked parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct DeParams {}

pub(crate) const KIND: crate::codecs::Kind = crate::codecs::Kind {
    name: "de",
    keys: &[],
    check: |_, _| crate::error::refuse!("--codec de is not built yet"),
    min_width: 2,
    takes_channels: false,
    takes_lanes: false,
    takes_framing: false,
    codes_bytes: false,
};

impl crate::codecs::CodecModel for DeParams {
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
