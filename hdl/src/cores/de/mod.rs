//! The `de` core.

pub(super) fn encode(
    _: &crate::circuit::Circuit,
    _: &ricemill_golden::Spec,
    _: &ricemill_golden::format::de::DeParams,
    _: &crate::stages::intake::Intake,
) -> crate::stages::CodeStream {
    unreachable!("no specification has this codec yet")
}
