//! Sends a stored block, two fields a clock. Its rows are read twice: for the unary codes, and
//! then for the low bits.
//!
//! | Clock | Early field | Late field |
//! | --- | --- | --- |
//! | first | the last run's length, and the identifier | the reference, or unary code 0 |
//! | rest of the first half | unary code 2i - 1 | unary code 2i |
//! | middle | the last unary code, and low bits 0 | low bits 1 |
//! | rest of the second half | low bits 2i | low bits 2i + 1 |
//!
//! A pair's code stands in an odd unary code's place, and a closing run's length in the last one's.

use super::measure::{Stored, Verdicts};
use super::place::Place;
use crate::cells::below_constant;
use crate::circuit::{Field, Pipe, Signal, bits_for, concat, constant, first_of, named};
use crate::stages::join::join_codes;
use crate::stages::{Code, CodeStream};
use ricemill_golden::format::ccsds121::{Ccsds121Params, REMAINDER_OF_SEGMENT, SEGMENT_BLOCKS};

/// How a block is sent. These registers hold while its rows come out of the RAMs.
struct Plan {
    has_reference: Signal,
    ends_packet: Signal,
    splits: Signal,
    extends: Signal,
    closes_run: Signal,
    /// Low bits of each error.
    k: Signal,
    /// The identifier, under the one that ends the last run's length.
    head: Signal,
    id_bits: Signal,
    follows_run: Signal,
    /// In the length of the run that it follows or closes.
    run_zeros: Signal,
}

/// Which of the clocks in the table above this is.
struct Clock {
    is_first: Signal,
    is_middle: Signal,
    in_second_half: Signal,
}

pub(super) fn send(
    measured: &Pipe,
    params: &Ccsds121Params,
    stored: &Stored,
    verdicts: &Verdicts,
    place: &Place,
) -> CodeStream {
    let (c, advance) = (measured.circuit, &measured.advance);
    c.module(
        "plan",
        "Settles each block's option, counts runs of zero blocks, and walks the rows.",
    );
    c.explain(&[
        ("has_reference", "the block starts with a reference sample"),
        ("splits", "its option is split samples"),
        ("extends", "its option is the second extension"),
        ("closes_run", "it is a zero block that ends its run"),
        ("follows_run", "a run of zero blocks comes before it"),
        ("run_zeros", "the zeros in that run's code"),
        ("k", "the low bits of each residual"),
        ("head", "the identifier, under the one that ends the run's code"),
        ("id_bits", "the identifier's length"),
        ("is_first", "the block's first clock"),
        ("is_middle", "the first clock of its low bits"),
        ("in_second_half", "a clock of its low bits"),
        ("errors_wanted", "a row of residuals is read"),
        ("errors_address", "its page and its place"),
        ("pair_codes_wanted", "a pair's code is read"),
        ("pair_codes_address", "its page and its place"),
        ("valid", "a block is being sent"),
        ("last", "the packet's last clock"),
    ]);
    let starts = c.wire("starts", measured.valid() & measured.get(&place.ends_block));
    let plan = plan(measured, params, verdicts, place, &(advance & &starts));

    let (step, page) = (c.control("step", params.block.ilog2(), 0), c.control("page", 1, 0));
    let reading = c.wire("reading", &starts | step.any());
    c.clocked(|on| {
        on.when(advance, |on| {
            on.when(&reading, |on| on.set(&step, &step + 1));
            on.when(step.all(), |on| on.set(&page, !&page));
        });
    });
    c.assert(
        "a_block_is_sent_in_time",
        starts.implies(!step.any()),
        "Two blocks are sent at once.",
    );
    for rows in [&stored.errors, &stored.pair_codes] {
        c.drive(&rows.read, advance & &reading);
        c.drive(&rows.address, concat([page.clone(), step.low(step.width() - 1)]));
    }
    let reads = &(advance & &reading);
    let mut pipe = Pipe::new(c, advance, c.flag("valid", advance, reading));
    let clock = Clock {
        is_first: c.capture("is_first", reads, starts),
        is_middle: c.capture("is_middle", reads, step.is((params.block / 2).into())),
        in_second_half: c.capture("in_second_half", reads, step.top_bit()),
    };
    let last = pipe.carry("last", c.capture("last", reads, step.all() & &plan.ends_packet));

    let fields = fields(&mut pipe, params, stored, &plan, &clock);
    // A unary code follows at most the identifier of a split, under the one that ends a run's code.
    let before_unary = params.id_bits() + 1 + params.max_zeros() + 1;
    let before_plain = fields[0].value.width() + params.sample.width();
    let Code { value, length, max_length } =
        join_codes(&mut pipe, "join", fields, Some(before_unary.max(before_plain)));
    let code = Code { value: pipe.get(&value), length: pipe.get(&length), max_length };
    CodeStream { code, valid: pipe.valid(), last: pipe.get(&last), advance: pipe.advance }
}

fn plan(
    pipe: &Pipe,
    params: &Ccsds121Params,
    verdicts: &Verdicts,
    place: &Place,
    enable: &Signal,
) -> Plan {
    let (c, width, id_bits) = (pipe.circuit, params.sample.width(), params.id_bits());
    let is_zero = c.wire("is_zero", !pipe.get(&verdicts.any_error));
    let low_entropy = c.wire("low_entropy", &is_zero | pipe.get(&verdicts.extends));
    let (splits, k) = (pipe.get(&verdicts.splits), pipe.get(&verdicts.k));
    let ends_packet = pipe.get(&place.ends_packet);
    let closes = c.wire("closes", pipe.get(&place.ends_segment) | &ends_packet);

    let run = c.control("run", SEGMENT_BLOCKS.ilog2(), 0);
    c.note("Zero blocks whose number has not been sent yet.");
    c.clocked(|on| {
        on.when(enable, |on| {
            on.when(&is_zero & !&closes, |on| on.set(&run, &run + 1));
            on.otherwise(|on| on.set(&run, 0));
        });
    });
    let follows_run = c.wire("after_run", !&is_zero & run.any());
    let is_short =
        c.wire("run_is_short", below_constant(&run, u64::from(REMAINDER_OF_SEGMENT) + 1));

    let keep = |name: &str, value: Signal| c.capture(name, enable, value);
    let count_bits = bits_for(width.max(id_bits + 1).into());
    let plan = Plan {
        has_reference: keep("has_reference", pipe.get(&place.has_reference)),
        ends_packet: keep("ends_packet", ends_packet),
        splits: keep("splits", &splits & !&low_entropy),
        extends: keep("extends", &low_entropy & !&is_zero),
        closes_run: keep("closes_run", &is_zero & closes),
        follows_run: keep("follows_run", follows_run.clone()),
        k: c.register("k", count_bits),
        head: c.register("head", id_bits + 2),
        id_bits: c.register("id_bits", count_bits),
        run_zeros: c.register("run_zeros", run.width()),
    };
    let bits = |name: &str, count: u32| named(name, count.into(), count_bits);
    let head_of = |id: Signal| concat([constant(0, 1), follows_run.clone(), id]);
    c.clocked(|on| {
        on.when(enable, |on| {
            on.when(&low_entropy, |on| {
                on.note("A zero block or the second extension: the identifier has one more bit.");
                on.set(&plan.head, concat([follows_run.clone(), constant(0, id_bits), !&is_zero]));
                on.set(&plan.k, 0);
            });
            on.else_when(&splits, |on| {
                on.set(&plan.head, head_of(k.resize(id_bits) + 1));
                on.set(&plan.k, k.resize(count_bits));
            });
            on.otherwise(|on| {
                on.set(
                    &plan.head,
                    head_of(constant(params.uncompressed_id().into(), id_bits))
                        .remarked("no compression"),
                );
                on.set(&plan.k, bits("SAMPLE_BITS", width));
            });

            on.note("Only the first block of a run has an identifier.");
            on.when(&is_zero & run.any(), |on| on.set(&plan.id_bits, 0));
            on.else_when(&low_entropy, |on| {
                on.set(&plan.id_bits, bits("LONG_ID_BITS", id_bits + 1))
            });
            on.otherwise(|on| on.set(&plan.id_bits, bits("ID_BITS", id_bits)));

            let remainder = named("REMAINDER_OF_SEGMENT", REMAINDER_OF_SEGMENT.into(), run.width());
            on.when(!&is_zero, |on| on.set(&plan.run_zeros, &run - is_short.resize(run.width())));
            on.else_when(&is_short, |on| on.set(&plan.run_zeros, &run));
            on.otherwise(|on| on.set(&plan.run_zeros, remainder));
        });
    });
    plan
}

/// A unary code or none, and then some plain bits.
struct Parts {
    is_unary: Signal,
    zeros: Signal,
    plain_bits: Signal,
    /// The plain bits, under the one that ends the unary code.
    value: Signal,
}

/// Takes two stages. Each field is a unary code or none, and then some plain bits.
fn fields(
    pipe: &mut Pipe,
    params: &Ccsds121Params,
    stored: &Stored,
    plan: &Plan,
    clock: &Clock,
) -> Vec<Code<Field>> {
    let (c, width, k) = (pipe.circuit, params.sample.width(), &plan.k);
    c.module("fields", "Makes two fields a clock. Each is a unary code or none, then plain bits.");
    c.explain(&[
        ("early_value", "the earlier field, without its leading zeros"),
        ("early_length", "its bits"),
        ("late_value", "the later field, without its leading zeros"),
        ("late_length", "its bits"),
    ]);
    let Clock { is_first, is_middle, in_second_half } = clock;
    let (even, odd) = (stored.errors.data.low(width), stored.errors.data.above(width));
    let zeros_bits = bits_for(params.max_zeros().max(SEGMENT_BLOCKS - 1).into());
    let quotient = |name: &str, error: &Signal| {
        let shifted = c.wire(name, error.shift_right(k));
        shifted.resize(bits_for(params.max_zeros().into())).resize(zeros_bits)
    };
    let (even_zeros, odd_zeros) = (quotient("even_over_k", &even), quotient("odd_over_k", &odd));
    let odd_zeros = plan.extends.mux(stored.pair_codes.data.resize(zeros_bits), odd_zeros);
    let odd_zeros = c.capture("odd_zeros", &pipe.beat_leaves(), odd_zeros);
    let low_mask = c.wire("low_mask", !(!even.like(0)).shift_left(k));

    let has_odd = (&plan.splits | &plan.extends) & (!in_second_half | is_middle);
    let has_odd = c.wire("has_odd", has_odd | (&plan.closes_run & is_middle));
    let has_low = c.wire("has_low", in_second_half & !(is_middle & &plan.has_reference));
    let value_bits = width.max(plan.head.width());
    let stop_bit = c.wire("stop_bit", has_odd.resize(value_bits).shift_left(k));
    let with_low = stop_bit | (&even & &low_mask).resize(value_bits);
    let early = Parts {
        is_unary: is_first.mux(plan.follows_run.clone(), has_odd.clone()),
        zeros: (is_first | &plan.closes_run).mux(plan.run_zeros.resize(zeros_bits), odd_zeros),
        plain_bits: is_first.mux(plan.id_bits.clone(), k.only_if(&has_low)),
        value: first_of(
            [(is_first.clone(), plan.head.resize(value_bits)), (has_low, with_low)],
            has_odd.resize(value_bits),
        ),
    };

    let sends_reference = c.wire("sends_reference", is_first & &plan.has_reference);
    let has_even = c.wire("has_even", &plan.splits & !in_second_half & !&sends_reference);
    let late = Parts {
        is_unary: has_even.clone(),
        zeros: even_zeros,
        plain_bits: sends_reference
            .mux(named("SAMPLE_BITS", width.into(), k.width()), k.only_if(in_second_half)),
        value: first_of(
            [(sends_reference, even), (in_second_half.clone(), odd & low_mask)],
            has_even.resize(width),
        ),
    };

    let mut next = pipe.clone();
    next.step();
    let field = |((name, parts), max_length): ((&str, Parts), u32)| {
        let result = |part: &str, value| pipe.result(&format!("{name}_{part}"), value);
        let (is_unary, zeros) = (result("is_unary", parts.is_unary), result("zeros", parts.zeros));
        let (bits, value) = (result("bits", parts.plain_bits), result("value", parts.value));
        let wide = |part: Signal| part.resize(bits_for(max_length.into()));
        let is_unary = next.get(&is_unary);
        let length =
            wide(next.get(&zeros).only_if(&is_unary)) + wide(next.get(&bits)) + wide(is_unary);
        Code { value, length: next.result(&format!("{name}_length"), length), max_length }
    };
    let fields = [("early", early), ("late", late)].into_iter().zip(params.max_field_bits());
    let fields = fields.map(field).collect();
    next.step();
    pipe.catch_up(&next);
    fields
}
