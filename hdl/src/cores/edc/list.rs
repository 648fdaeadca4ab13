//! Gathers the positions of the overshoots into whole rows, at any rate that they come.

use super::geometry::Geometry;
use super::input::Beat;
use super::pages::{Pages, Write};
use super::store::Overshoots;
use crate::cells::{below_constant, count_ones, from_low, one_hot_index};
use crate::circuit::{Field, Pipe, Signal, any, concat};

/// Where a beat's overshoots go in the list.
struct Places {
    /// For each lane: the column that its position would take.
    columns: Vec<Field>,
    /// The columns of the open row that earlier beats have filled.
    filled_before: Field,
    /// The same after this beat, under a bit that says that it completes the row.
    filled_after: Field,
}

/// Takes four stages. A page's size is its number of positions.
pub(super) fn list(
    pipe: &mut Pipe,
    geometry: &Geometry,
    beat: &Beat,
    overshoots: &Overshoots,
) -> Pages {
    let c = pipe.circuit;
    let places = place(pipe, geometry, beat, &overshoots.flags);
    c.module(
        "list",
        "Gathers overshoot positions into rows. A row is stored when it is complete, and a \
         packet's last row one clock after its last beat. That clock is always free: position 0 \
         never overshoots, so no packet's first beat completes a row.",
    );
    let mut after_last = pipe.clone();
    after_last.step();
    let flush = after_last.get(&beat.last);
    let (flags, lane_columns) = (pipe.get_all(&overshoots.flags), pipe.get_all(&places.columns));
    let filled = pipe.get(&places.filled_before);

    let column = |column: u64| {
        let goes_here = |(flag, place): (&Signal, &Signal)| flag & place.is(column);
        let arrivals = from_low(flags.iter().zip(&lane_columns).map(goes_here).collect::<Vec<_>>());
        let arrivals = c.wire(&format!("arrivals{column}"), arrivals).chunks(1);
        let position = concat([pipe.get(&overshoots.beat_number), one_hot_index(&arrivals)]);
        let position =
            c.wire(&format!("position{column}"), position.low(geometry.position_bits.max(1)));
        // Whatever arrives in the last column completes its row.
        if column + 1 == geometry.columns as u64 {
            return position;
        }
        let gathered = c.capture(&format!("gathered{column}"), &any(arrivals), position.clone());
        (&flush | !below_constant(&filled, column + 1)).mux(gathered, position)
    };
    let data = from_low((0..geometry.columns as u64).map(column).collect::<Vec<_>>());

    let completes = pipe.valid() & pipe.get(&places.filled_after).top_bit();
    c.assert("last_row_has_a_free_clock", !(&completes & &flush), "A row of positions is lost.");
    let enable = c.wire("store_row", completes | &flush);
    let row = c.control("row", geometry.row_bits(), 0);
    c.load(&row, &enable, (&row + 1).only_if(&!&flush));
    let size =
        concat([row.clone(), after_last.get(&places.filled_after).low(geometry.column_bits())]);
    let write = Write { enable, row, data, closes: flush, size };
    Pages::new(c, geometry, "positions", "Holds the overshoot lists of two packets.", write)
}

/// Takes two stages.
fn place(pipe: &mut Pipe, geometry: &Geometry, beat: &Beat, flags: &[Field]) -> Places {
    let (c, column_bits) = (pipe.circuit, geometry.column_bits());
    c.module("place", "Gives each overshoot the next free column of the list's open row.");
    c.explain(&[
        ("column", "the column for this lane's position"),
        ("filled_after", "the columns in use after this beat; the top bit marks a full row"),
    ]);
    let flags = pipe.get_all(flags);
    let earlier = |lane: usize| {
        let name = geometry.lane_name("earlier_overshoots", lane);
        pipe.result(&name, count_ones(&flags[..lane], column_bits))
    };
    let earlier: Vec<Field> = (0..geometry.lanes).map(earlier).collect();
    let total = pipe.result("overshoots", count_ones(&flags, column_bits + 1));
    pipe.step();

    let filled = c.control("filled", column_bits, 0);
    let after = c.wire("after", filled.resize(column_bits + 1) + pipe.get(&total));
    c.load(&filled, &pipe.valid(), after.low(column_bits).only_if(&!pipe.get(&beat.last)));
    let column = |(lane, earlier)| {
        pipe.result(&geometry.lane_name("column", lane), &filled + pipe.get(earlier))
    };
    let columns: Vec<Field> = earlier.iter().enumerate().map(column).collect();
    let filled_after = pipe.result("filled_after", after);
    pipe.step();
    Places { filled_before: columns[0].clone(), columns, filled_after }
}
