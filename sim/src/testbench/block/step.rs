//! A line of the testbench's input file. The testbench says what each kind does.

use std::fmt;

/// In the order of the testbench's `localparam`s.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Sample,
    Write,
    Read,
    RefusedRead,
    RefusedWrite,
    Serve,
    Finish,
    Overflow,
    Reset,
    Rest,
    Stop,
    OnlyIf,
    Set,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub kind: Kind,
    pub offset: u8,
    pub value: u32,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:02x}{:02x}{:08x}", self.kind as u8, self.offset, self.value)
    }
}
