//! Small pieces of logic that several stages use.

use crate::circuit::{Circuit, Signal, bits_for, concat, constant};

/// A name for one lane's copy of a signal.
pub(crate) fn lane_name(name: &str, lane: usize, lanes: usize) -> String {
    if lanes == 1 { name.to_owned() } else { format!("{name}_lane{lane}") }
}

/// A name for one of the `count` results at one level of a tree.
pub(crate) fn part_name(name: &str, index: usize, count: usize) -> String {
    if count == 1 { name.to_owned() } else { format!("{name}_{}_of_{count}", index + 1) }
}

/// Joins parts given lowest first.
pub(crate) fn from_low(
    parts: impl IntoIterator<Item = Signal, IntoIter: DoubleEndedIterator>,
) -> Signal {
    concat(parts.into_iter().rev())
}

/// One more than `count`, or zero after `modulus - 1`.
pub(crate) fn next_modulo(count: &Signal, modulus: u64) -> Signal {
    if modulus == 1 << count.width() {
        count + 1
    } else {
        count.is(modulus - 1).mux(count.like(0), count + 1)
    }
}

/// The position of the highest one, or zero if there is none.
pub(crate) fn floor_log2(c: &Circuit, name: &str, value: &Signal) -> Signal {
    let levels = bits_for(u64::from(value.width()) - 1);
    // Halving the range at each level keeps the depth logarithmic.
    fn search(value: &Signal, levels: u32) -> Signal {
        if levels == 0 {
            return constant(0, 0);
        }
        let half = (1 << (levels - 1)).min(value.width());
        let (high, low) = (value.above(half), value.low(half));
        concat([high.any(), high.any().mux(search(&high, levels - 1), search(&low, levels - 1))])
    }
    if levels <= 3 {
        return search(value, levels);
    }
    let groups = value.chunks(4);
    c.note("The highest one is found by its nibble, and then by its place in that nibble.");
    let occupied = c.wire(&format!("{name}_nibbles"), from_low(groups.iter().map(Signal::any)));
    let group = c.wire(&format!("{name}_nibble"), search(&occupied, levels - 2));
    let place = |at: usize| c.wire(&format!("{name}_place{at}"), search(&groups[at], 2));
    let within =
        (1..groups.len()).fold(place(0), |lower, at| occupied.bit(at as u32).mux(place(at), lower));
    concat([group, within])
}

/// `value < bound`, as plain logic. On an FPGA a short carry chain is slower than this.
pub(crate) fn below_constant(value: &Signal, bound: u64) -> Signal {
    if bound >> value.width() != 0 {
        return constant(1, 1);
    }
    !(0..value.width()).fold(constant(1, 1), |lower_bits_reach, at| match bound >> at & 1 {
        1 => lower_bits_reach & value.bit(at),
        _ => lower_bits_reach | value.bit(at),
    })
}
