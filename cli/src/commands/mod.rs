//! One module a command: its arguments, and what it does with them.

pub(crate) mod compare;
pub(crate) mod cosim;
pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod generate;
mod mocap;
pub(crate) mod prove;
pub(crate) mod report;
pub(crate) mod tune;
