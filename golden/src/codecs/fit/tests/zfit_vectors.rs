//! The zfit format, pinned.

use super::*;
use crate::codecs::fit::zfit::delta::History;

fn stream(header: &[u8; 3], tokens: &str) -> Vec<u8> {
    [header.to_vec(), from_binary(tokens)].concat()
}

/// Checks the delta of each record's last byte.
fn assert_last_deltas(history_bits: u32, records: &[(Vec<u8>, Option<u8>)]) {
    let mut history = History::new(params(9, 4, history_bits));
    let mut delta = |&byte: &u8| {
        let prediction = history.prediction();
        history.advance(byte);
        byte.wrapping_sub(prediction)
    };
    assert_eq!(file_header(1).iter().map(&mut delta).collect::<Vec<_>>(), file_header(1));
    for (index, (record, expected)) in records.iter().enumerate() {
        let deltas: Vec<_> = record.iter().map(&mut delta).collect();
        match expected {
            Some(_) => assert_eq!(deltas.last(), expected.as_ref(), "record {index}"),
            None => assert_eq!(&deltas, record, "record {index}"),
        }
    }
}

#[test]
fn literals_and_matches() {
    let tokens = "1 01100001  1 01100010  0 000000001 0011  1 01100011  0 000000010 0001";
    let expected = stream(b"Z\x94\x09", tokens);
    assert_eq!(zfit(ZfitParams::default(), b"abababcab"), expected);
    assert_eq!(unzfit(&expected).unwrap(), b"abababcab");
}

#[test]
fn the_window_starts_as_zeros_and_reaches_its_full_size() {
    let tokens = "1 00000111  0 0011 001  0 0000 111  0 0000 100  0 1111 001";
    let expected = [[7].as_slice(), &[0; 15], &[7, 0]].concat();
    assert_eq!(unzfit(&stream(b"Z\x43\x00", tokens)), Ok(expected));
}

#[test]
fn padding_is_never_a_match() {
    assert_eq!(zfit(params(4, 2, 0), b"a"), stream(b"Z\x42\x00", "1 01100001  1"));
    assert_eq!(unzfit(&stream(b"Z\x42\x00", "1 01100001  0000000")).unwrap(), b"a");
    for file in (1..=9).map(|length| &b"abcdefghi"[..length]) {
        assert_eq!(unzfit(&zfit(params(4, 2, 0), file)).unwrap(), file);
    }
}

#[test]
fn deltas_are_by_slot_and_restart_at_each_definition() {
    let records = [
        (vec![5], None),
        (definition(0x40, &[2]), None),
        (definition(0x61, &[1]), None),
        (vec![0, 9, 9], None),
        (vec![1, 50], None),
        (vec![0, 9, 8], Some(255)),
        (vec![0xA7, 53], Some(3)),
        (definition(0x40, &[2]), None),
        (vec![0, 9, 8], None),
        (vec![1, 57], Some(4)),
    ];
    assert_last_deltas(9, &records);
}

#[test]
fn only_256_bytes_of_a_message_are_coded() {
    let message = |length: usize| [vec![0], vec![7; length]].concat();
    for (extra, delta) in [(1, 0), (2, 7)] {
        let message = message(255 + usize::from(extra));
        let defined = (definition(0x40, &[255, extra]), None);
        assert_last_deltas(9, &[defined, (message.clone(), None), (message, Some(delta))]);
    }
}

#[test]
fn a_block_that_does_not_fit_uses_up_the_pool() {
    let records = [
        (definition(0x40, &[2]), None),
        (definition(0x41, &[3]), None),
        (vec![1, 5, 5, 5], None),
        (vec![1, 5, 5, 5], None),
        (definition(0x42, &[1]), None),
        (vec![2, 5], None),
        (vec![2, 5], None),
        (definition(0x40, &[1]), None),
        (definition(0x42, &[1]), None),
        (vec![2, 5], None),
        (vec![2, 6], Some(1)),
    ];
    assert_last_deltas(2, &records);
}

#[test]
fn bad_streams_are_named() {
    let error = |stream: &[u8]| unzfit(stream).unwrap_err().to_string();
    assert_eq!(error(b"Y\x94\x09\xff"), "a zfit stream must start with `Z`");
    assert_eq!(error(b"Z\x32\x09\xff"), "zfit's window bits (w) must be 4 to 15, not 3");
    assert_eq!(error(b"Z\x9a\x09\xff"), "zfit's lookahead bits (l) must be 2 to 9, not 10");
    assert_eq!(error(b"Z\x91\x09\xff"), "zfit's lookahead bits (l) must be 2 to 9, not 1");
    assert_eq!(error(b"Z\x94\x15\xff"), "zfit's history bits (b) must be 0 to 20, not 21");
    assert!(ZfitParams::new(16, 4, 9).is_err());
    for cut in [b"Z\x94".as_slice(), b"Z\x94\x09", b"Z\x94\x09\xff\xc0", b"Z\xf4\x09\xff\x80\0"] {
        assert_eq!(unzfit(cut), Err(Damage::Truncated));
    }
}
