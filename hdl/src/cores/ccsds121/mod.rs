//! The `ccsds121` core.

pub(super) fn encode(
    _: &crate::circuit::Circuit,
    _: &ricemill_golden::Spec,
    _: &ricemill_golden::format::ccsds121::Ccsds121Params,
    _: &crate::stages::intake::Intake,
) -> crate::stages::CodeStream {
    unreachable!("no specification has this codec yet")
}
