//! The place of a number's highest one.

use super::bits::from_low;
use crate::circuit::{Circuit, Signal, bits_for, concat, constant};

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
    let places = Vec::from_iter((0..groups.len()).map(place));
    let within = c.wire(&format!("{name}_place"), of_highest(&occupied, &places));
    concat([group, within])
}

/// The one of `places` at the highest one of `occupied`, through a balanced tree.
fn of_highest(occupied: &Signal, places: &[Signal]) -> Signal {
    if let [place] = places {
        return place.clone();
    }
    let half = places.len().next_power_of_two() / 2;
    let (high, low) = (occupied.above(half as u32), occupied.low(half as u32));
    high.any().mux(of_highest(&high, &places[half..]), of_highest(&low, &places[..half]))
}
