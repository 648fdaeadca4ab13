//! The cores for FIT files.

pub(super) fn zfit(
    _: &crate::circuit::Circuit,
    _: &ricemill_golden::Spec,
    _: &ricemill_golden::format::fit::Zfit,
    _: &crate::stages::intake::Intake,
) -> crate::stages::CodeStream {
    unreachable!("no specification has this codec yet")
}

pub(super) fn fit_rice(
    _: &crate::circuit::Circuit,
    _: &ricemill_golden::Spec,
    _: &ricemill_golden::format::fit::FitRice,
    _: &crate::stages::intake::Intake,
) -> crate::stages::CodeStream {
    unreachable!("no specification has this codec yet")
}
