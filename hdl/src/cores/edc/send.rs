//! Sends a stored packet, a row of fields on each clock: the two counts, the list, the deltas.

use super::geometry::Geometry;
use super::pages::{PageCount, Pages};
use crate::cells::below_constant;
use crate::circuit::{
    Circuit, Encoding, Field, Pipe, Signal, bits_for, concat, constant, first_of, named,
};
use crate::stages::join::join_codes;
use crate::stages::{Code, CodeStream};

/// What is being read. The counts go out on the clock that leaves `Idle`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Idle,
    List,
    Deltas,
}

/// The row that the RAMs have just given, or the counts in its place.
struct Row<'c> {
    pipe: Pipe<'c>,
    /// N - 1 and K, while `is_counts`.
    counts: [Signal; 2],
    is_counts: Signal,
    /// For each column: it holds a position.
    has_position: Signal,
    /// For each column: it holds a delta.
    has_delta: Signal,
    last: Field,
}

/// Drives `page_sent` as a page's last row is read.
pub(super) fn send(
    c: &Circuit,
    geometry: &Geometry,
    deltas: &Pages,
    list: &Pages,
    page_sent: &Signal,
) -> CodeStream {
    let row = read(c, geometry, deltas, list, page_sent);
    let codes = fields(&row, geometry, deltas, list);
    let Row { mut pipe, last, .. } = row;
    pipe.step();
    let Code { value, length, max_length } = join_codes(&mut pipe, "join", codes, None);
    let code = Code { value: pipe.get(&value), length: pipe.get(&length), max_length };
    CodeStream { code, valid: pipe.valid(), last: pipe.get(&last), advance: pipe.advance }
}

fn read<'c>(
    c: &'c Circuit,
    geometry: &Geometry,
    deltas: &Pages,
    list: &Pages,
    page_sent: &Signal,
) -> Row<'c> {
    c.module("read", "Walks a finished page: a clock for the counts, then the list, then deltas.");
    c.explain(&[
        ("page_sent", "a page's last row is read on this clock"),
        ("deltas_wanted", "read a row of deltas"),
        ("positions_wanted", "read a row of positions"),
        ("deltas_address", "the row, above the page"),
        ("positions_address", "the row, above the page"),
        ("last_position", "the packet's samples, less one"),
        ("overshoots", "the packet's overshoots"),
        ("is_counts", "the two counts go out"),
        ("has_position", "for each column: it holds a position"),
        ("has_delta", "for each column: it holds a delta"),
        ("last", "the row is its packet's last"),
    ]);
    let advance = c.later("advance", 1);
    let finished = PageCount::new(c, "pages_finished", &list.closes, page_sent).now;
    let page = c.control("page", 1, 0);
    let part = c.machine("part", Encoding::OneHot, &[Part::Idle, Part::List, Part::Deltas]);
    let (in_list, in_deltas) = (part.is(Part::List), part.is(Part::Deltas));
    let last_position = c.wire("last_position", deltas.size(&page));
    let overshoots = c.wire("overshoots", list.size(&page));
    let row = c.register("row", geometry.row_bits());
    let final_field = c.register("final_field", geometry.index_bits());

    let reading = c.wire("reading", !part.is(Part::Idle));
    let starts = c.wire("starts", finished.any() & !&reading);
    let starts_list = c.wire("starts_list", &starts & overshoots.any());
    let final_row = c.wire("final_row", row.equals(&final_field.above(geometry.column_bits())));
    let ends = c.wire("ends", &in_deltas & &final_row);
    c.drive(page_sent, &advance & &ends);
    c.load(&page, page_sent, !&page);
    c.clocked(|on| {
        on.when(&advance, |on| {
            on.state(&part, Part::List, |on| on.when(&final_row, |on| on.go(&part, Part::Deltas)));
            on.state(&part, Part::Deltas, |on| on.when(&final_row, |on| on.go(&part, Part::Idle)));
            on.state(&part, Part::Idle, |on| {
                on.when(&starts_list, |on| on.go(&part, Part::List));
                on.else_when(&starts, |on| on.go(&part, Part::Deltas));
            });
        });
    });
    c.assert("page_is_finished", reading.implies(finished.any()), "A page is read while it fills.");
    c.cover("list_is_sent", in_list.clone(), "A packet has an overshoot.");
    let goes_on = c.wire("goes_on", &reading & !&final_row);
    let works = c.wire("works", &starts | &reading);
    let moves = &advance & &works;
    c.load(&row, &moves, (&row + 1).only_if(&goes_on));
    c.note("The last field of the part that starts next.");
    let next_final = starts_list.mux(&overshoots - 1, last_position.clone());
    c.load(&final_field, &(&moves & !goes_on), next_final);
    for (pages, chosen) in [(list, &in_list), (deltas, &in_deltas)] {
        c.drive(&pages.read, &advance & chosen);
        c.drive(&pages.read_address, concat([row.clone(), page.clone()]));
    }

    let final_column = final_field.low(geometry.column_bits());
    let is_used = |column| !&final_row | !below_constant(&final_column, column);
    let used = c.wire("used_columns", concat((0..geometry.columns as u64).rev().map(is_used)));
    let pipe = Pipe::new(c, &advance, c.flag("valid", &advance, works));
    Row {
        // The page turns no sooner than the counts move on, so they need no register here.
        counts: [last_position, overshoots],
        is_counts: c.capture("is_counts", &moves, starts),
        has_position: c.capture("has_position", &moves, used.only_if(&in_list)),
        has_delta: c.capture("has_delta", &moves, used.only_if(&in_deltas)),
        last: pipe.carry("last", c.capture("last", &moves, ends)),
        pipe,
    }
}

/// Each column's code, for the next stage. An unused column's is empty.
fn fields(row: &Row, geometry: &Geometry, deltas: &Pages, list: &Pages) -> Vec<Code<Field>> {
    let Geometry { sample, delta_bits, position_bits, columns, .. } = *geometry;
    let (pipe, max_length) = (&row.pipe, sample.width().max(position_bits));
    pipe.circuit.module("fields", "Gives each column its field: a count, a position or a delta.");
    let bits = |name: &str, count: u32| named(name, count.into(), bits_for(max_length.into()));
    Code::explain_ports(pipe.circuit);
    let as_field = |index: &Signal| index.low(position_bits).resize(max_length);
    let (deltas, positions) =
        (deltas.row.chunks(sample.width() + 1), list.row.chunks(position_bits.max(1)));

    let field = |column: usize| {
        let [has_delta, has_position] =
            [&row.has_delta, &row.has_position].map(|flags| flags.bit(column as u32));
        // Every row uses its first column.
        let has_position = if column == 0 { constant(1, 1) } else { has_position };
        let is_wide = deltas[column].top_bit();
        let [wide, short] =
            [sample.width(), delta_bits].map(|bits| deltas[column].low(bits).resize(max_length));
        let (mut index, mut has_index) =
            (as_field(&positions[column]).only_if(&has_position), has_position);
        if let Some(count) = row.counts.get(column) {
            index = row.is_counts.mux(as_field(count), index);
            has_index = has_index | &row.is_counts;
        }
        let value = has_delta.mux(is_wide.mux(wide, short), index);
        let of_delta =
            is_wide.mux(bits("SAMPLE_BITS", sample.width()), bits("DELTA_BITS", delta_bits));
        let empty = of_delta.like(0).remarked("the column is not used");
        let length = first_of(
            [(has_delta, of_delta), (has_index, bits("POSITION_BITS", position_bits))],
            empty,
        );
        let value = pipe.result(&format!("value{column}"), value);
        Code { value, length: pipe.result(&format!("length{column}"), length), max_length }
    };
    (0..columns).map(field).collect()
}
