//! Follows the records of a FIT file, a byte a clock. docs/fit.md has the rules.

use super::{Byte, slot_mask, with_flag};
use crate::circuit::{Circuit, Signal, any, concat, constant};
use ricemill_golden::format::fit::{Dialect, MIN_HEADER_BYTES, SLOTS};

const LENGTH_BITS: u32 = 16;

/// What the byte in hand is.
pub(super) struct Records {
    /// The record header of a data message of `slot`.
    pub starts_data: Signal,
    pub slot: Signal,
    /// The record header of a definition.
    pub starts_definition: Signal,
    /// The last byte of a definition.
    pub ends_definition: Signal,
    /// The latest definition's slot and length. They hold until the next record header.
    pub defined_slot: Signal,
    pub defined_length: Signal,
}

pub(super) fn records(c: &Circuit, advance: &Signal, input: &Byte, dialect: Dialect) -> Records {
    c.module("records", "Follows the file's records. Of the in_ and at_ flags, one is high.");
    let (byte, step) = (&input.value, &c.wire("step", advance & &input.valid));
    let is_full = constant((dialect == Dialect::Full).into(), 1);
    let in_file_header = c.control("in_file_header", 1, 1);
    let [at_record, in_preamble, at_count, at_number, at_size, at_type, in_data] =
        ["at_record", "in_preamble", "at_count", "at_number", "at_size", "at_type", "in_data"]
            .map(|name| c.control(name, 1, 0));
    let place = c.control("place", LENGTH_BITS, 1);

    let header_length = c.control("header_length", 8, MIN_HEADER_BYTES.into());
    let shortest = byte.like(MIN_HEADER_BYTES.into());
    let stated = byte.less_than(&shortest).mux(shortest, byte.clone());
    c.load(&header_length, &(step & &in_file_header & place.low(8).is(1)), stated);
    let ends_header = c.wire("ends_header", &in_file_header & place.low(8).equals(&header_length));

    c.note("A record header with a timestamp has room for only four slots.");
    let slot = c.wire("slot", byte.bit(7).mux(byte.slice(5, 2).resize(4), byte.low(4)));
    let starts_definition = c.wire("starts_definition", &at_record & byte.above(6).is(1));
    let starts_data = c.wire("starts_data", &at_record & !byte.above(6).is(1));

    let defined_slot = c.capture("defined_slot", &(step & &starts_definition), byte.low(4));
    let sum = c.register("defined_length", LENGTH_BITS);
    let added = (&sum + byte.resize(LENGTH_BITS)).only_if(&at_size);
    c.load(&sum, &(step & (&starts_definition | &at_size)), added);
    let fields_left = c.register("fields_left", 8);
    let counted = at_count.mux(byte.clone(), &fields_left - 1);
    c.load(&fields_left, &(step & (&at_count | &at_number)), counted);
    let more_fields =
        c.wire("more_fields", (&at_count & byte.any()) | (&at_type & fields_left.any()));
    let ends_list = c.wire("ends_list", (&at_count | &at_type) & !&more_fields);
    c.note("Developer fields come in a second list.");
    let announced = &is_full & &starts_definition & byte.bit(5);
    let second_list = c.capture("second_list", &(step & (&at_record | &ends_list)), announced);
    let ends_definition = c.wire("ends_definition", &ends_list & !&second_list);

    let lengths = c.ram("lengths", "Holds each slot's message length.", LENGTH_BITS, SLOTS);
    c.connect_ram(
        &lengths,
        [&(step & &ends_definition), &defined_slot, &sum],
        [&(step & &starts_data), &slot],
    );
    let has_length = c.control("has_length", SLOTS as u32, 0);
    let updated = with_flag(&has_length, &slot_mask(&defined_slot), &sum.any());
    c.note("The slots whose length is not zero. Only their words of the RAM count.");
    c.load(&has_length, &(step & (&ends_definition | &input.last)), updated.only_if(&!&input.last));
    let has_data = c.wire("has_data", (&has_length & slot_mask(&slot)).any());
    let ends_data = c.wire("ends_data", &in_data & place.equals(&lengths.read_data));

    let chain = match dialect {
        Dialect::Full => chain(c, step, input, &in_file_header, &place),
        Dialect::Zfit => Chain::default(),
    };
    let goes_on = c.wire("goes_on", !(&input.last | chain.ends_body));
    let [header_goes_on, preamble_goes_on, data_goes_on] = [
        ("header_goes_on", &in_file_header & !&ends_header),
        ("preamble_goes_on", &in_preamble & !place.bit(2)),
        ("data_goes_on", &in_data & !&ends_data),
    ]
    .map(|(name, value)| c.wire(name, value));
    let same_part = any([&header_goes_on, &preamble_goes_on, &data_goes_on].map(Signal::clone));
    c.note("The byte's place, from 1, in its file header, its definition's start or its message.");
    c.load(&place, step, (same_part & &goes_on).mux(&place + 1, place.like(1)));
    c.load(&in_file_header, step, &input.last | chain.ends_file | header_goes_on);
    let ends_record = &ends_definition | ends_data | (&starts_data & !&has_data);
    for (state, next) in [
        (&at_record, ends_header | ends_record),
        (&in_preamble, &starts_definition | preamble_goes_on),
        (&at_count, (&in_preamble & place.bit(2)) | (ends_list & second_list)),
        (&at_number, more_fields),
        (&at_size, at_number.clone()),
        (&at_type, at_size.clone()),
        (&in_data, (&starts_data & has_data) | data_goes_on),
    ] {
        c.load(state, step, next & &goes_on);
    }
    let defined_length = sum;
    Records { starts_data, slot, starts_definition, ends_definition, defined_slot, defined_length }
}

/// Where one file of a chain ends. By default none does.
struct Chain {
    ends_body: Signal,
    ends_file: Signal,
}

impl Default for Chain {
    fn default() -> Self {
        Self { ends_body: constant(0, 1), ends_file: constant(0, 1) }
    }
}

fn chain(c: &Circuit, step: &Signal, input: &Byte, in_header: &Signal, place: &Signal) -> Chain {
    let (left, at_crc) = (c.register("body_left", 32), c.control("at_crc", 2, 0));
    let in_body = c.wire("in_body", !(in_header | at_crc.any()));
    let in_size = c.wire("in_body_size", in_header & any((5..=8).map(|at| place.low(8).is(at))));
    c.note("Bytes until the CRC, this one included. The file header gives them, lowest first.");
    let next = in_body.mux(&left - 1, concat([input.value.clone(), left.above(8)]));
    c.load(&left, &(step & (&in_body | in_size)), next);
    let one_left = c.capture("one_left", step, in_body.mux(left.is(2), left.is(1)));
    let ends_body = c.wire("ends_body", in_body & one_left);
    c.load(&at_crc, step, concat([at_crc.bit(0), ends_body.clone()]).only_if(&!&input.last));
    Chain { ends_body, ends_file: at_crc.bit(1) }
}
