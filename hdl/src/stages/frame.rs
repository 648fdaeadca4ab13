//! Puts the sync mark and sequence number before each packet, and the check word after it.

use super::checksum::Checksum;
use super::{Code, CodeStream};
use crate::circuit::{Circuit, any, bits_for, constant};
use ricemill_golden::format::SYNC_MARK;

const FIELD_BITS: u32 = 16;

pub(crate) fn frame(c: &Circuit, input: CodeStream, checksum: &Checksum) -> CodeStream {
    c.module("frame", "Frames each packet. Its codes wait while the four 16-bit fields go out.");
    let advance = c.later("advance", 1);
    let [busy, in_packet, sync, number, body, check_high, check_low] = [
        "busy",
        "in_packet",
        "send_sync",
        "send_number",
        "send_code",
        "send_check_high",
        "send_check_low",
    ]
    .map(|name| c.control(name, 1, 0));
    c.drive(&input.advance, &advance & !&busy);
    let held_value = c.capture("held_value", &input.advance, input.code.value);
    let held_length = c.capture("held_length", &input.advance, input.code.length);
    let held_last = c.capture("held_last", &input.advance, input.last.clone());

    let take = c.wire("take", &input.valid & !&busy);
    let more_to_come =
        any([&take & (!&in_packet | &input.last), sync.clone(), (&number | &body) & &held_last]);
    c.load(&busy, &advance, more_to_come);
    c.load(&in_packet, &advance, take.mux(!&input.last, in_packet.clone()));
    c.load(&sync, &advance, &take & !&in_packet);
    c.load(&number, &advance, sync.clone());
    c.load(&body, &advance, &number | (&take & &in_packet));
    c.load(&check_high, &advance, &body & &held_last);
    c.load(&check_low, &advance, check_high.clone());
    let valid = c.flag("valid", &advance, &sync | &number | &body | &check_high | &check_low);

    c.drive(&checksum.sent, &advance & &check_low);
    let sequence = c.control("sequence", FIELD_BITS, 0);
    c.load(&sequence, &checksum.sent, &sequence + 1);
    let check_word =
        check_high.mux(checksum.crc.above(FIELD_BITS), checksum.crc.low(FIELD_BITS) ^ &sequence);
    let sync_mark = c.parameter("SYNC_MARK", SYNC_MARK.into(), FIELD_BITS);
    let field = c.wire("field", sync.mux(sync_mark, number.mux(sequence, check_word)));

    let (width, max_length) =
        (held_value.width().max(FIELD_BITS), input.code.max_length.max(FIELD_BITS));
    let length_bits = bits_for(max_length.into());
    let value =
        c.capture("value", &advance, body.mux(held_value.resize(width), field.resize(width)));
    let length =
        body.mux(held_length.resize(length_bits), constant(FIELD_BITS.into(), length_bits));
    let length = c.capture("length", &advance, length);
    let last = c.capture("last", &advance, check_low);
    CodeStream { code: Code { value, length, max_length }, valid, last, advance }
}
