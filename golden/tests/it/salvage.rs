//! Damage to a stream of the `imu` preset loses only the packets that it touches.

use crate::spec;
use ricemill_golden::{Decoder, Encoder, Loss, decode};

const PACKETS: usize = 6;

struct Stream {
    packets: Vec<Vec<i64>>,
    bytes: Vec<u8>,
    /// Where each packet starts, and where the last ends.
    bounds: Vec<usize>,
}

fn stream() -> Stream {
    let (mut encoder, mut random) =
        (Encoder::new(&spec("preset = 'imu'")), fastrand::Rng::with_seed(1));
    let mut stream = Stream { packets: Vec::new(), bytes: Vec::new(), bounds: vec![0] };
    for frames in [20, 256, 1, 30, 9, 12] {
        // The sync mark turns up among the samples too.
        let sample = |_| {
            if random.u8(..30) == 0 {
                i64::from(0xEB90_u16 as i16)
            } else {
                random.i64(-40..40) * 4
            }
        };
        let packet: Vec<i64> = (0..6 * frames).map(sample).collect();
        encoder.push(&packet).and_then(|()| encoder.end_packet()).unwrap();
        encoder.drain_into(&mut stream.bytes);
        stream.bounds.push(stream.bytes.len());
        stream.packets.push(packet);
    }
    stream
}

fn salvage(bytes: &[u8]) -> (Vec<Vec<i64>>, Vec<Loss>) {
    let (mut decoder, mut packets) =
        (Decoder::new(&spec("preset = 'imu'"), bytes).salvage(), Vec::new());
    while let Some(piece) = decoder.read().unwrap() {
        packets.push(piece.samples.to_vec());
    }
    (packets, decoder.losses().to_vec())
}

impl Stream {
    fn untouched(&self, harmed: std::ops::Range<usize>) -> Vec<Vec<i64>> {
        let is_clear =
            |at: &usize| self.bounds[at + 1] <= harmed.start || harmed.end <= self.bounds[*at];
        (0..PACKETS).filter(is_clear).map(|at| self.packets[at].clone()).collect()
    }
}

#[test]
fn any_flipped_bit_loses_its_own_packet_and_names_it() {
    let stream = stream();
    let near_an_end = |at: &usize| stream.bounds.iter().any(|bound| at.abs_diff(*bound) < 7);
    for (at, bit) in (0..stream.bytes.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        if !near_an_end(&at) && (8 * at + bit) % 37 > 0 {
            continue;
        }
        let mut bytes = stream.bytes.clone();
        bytes[at] ^= 1 << bit;
        let (packets, losses) = salvage(&bytes);
        let lost = stream.bounds.partition_point(|bound| *bound <= at) as u64 - 1;
        assert!(packets == stream.untouched(at..at + 1), "byte {at}, bit {bit}");
        let is_last = lost + 1 == PACKETS as u64;
        assert_eq!(
            losses,
            [if is_last { Loss::Tail(lost) } else { Loss::Packets(lost..lost + 1) }]
        );
        assert!(decode(&spec("preset = 'imu'"), &bytes).is_err());
    }
}

#[test]
fn a_dropped_run_of_bytes_loses_only_what_it_touches() {
    let (stream, mut random) = (stream(), fastrand::Rng::with_seed(2));
    for _ in 0..400 {
        let start = random.usize(..stream.bytes.len());
        let end = (start + 1 + (random.usize(..2048) >> random.u32(..11))).min(stream.bytes.len());
        let (packets, losses) = salvage(&[&stream.bytes[..start], &stream.bytes[end..]].concat());
        // A neighbour's bytes may happen to mend a touched packet.
        let mut kept =
            packets.iter().map(|packet| stream.packets.iter().position(|own| own == packet));
        assert!(kept.all(|index| index.is_some()), "{start}..{end}");
        assert!(stream.untouched(start..end).iter().all(|packet| packets.contains(packet)));
        assert!(!losses.is_empty(), "{start}..{end}");
    }
}

#[test]
fn a_whole_packet_that_is_missing_or_repeated_is_named() {
    let Stream { bytes, bounds, .. } = stream();
    let gap = [&bytes[..bounds[2]], &bytes[bounds[4]..]].concat();
    assert_eq!(salvage(&gap).1, [Loss::Packets(2..4)]);
    let error = decode(&spec("preset = 'imu'"), &gap).unwrap_err().to_string();
    assert!(
        error.starts_with("packet 2") && error.ends_with("the next sequence number is 4"),
        "{error}"
    );
    let repeat = [&bytes[..bounds[3]], &bytes[bounds[2]..]].concat();
    assert_eq!(salvage(&repeat).1, [Loss::Restart(2)]);
    assert!(
        decode(&spec("preset = 'imu'"), &repeat).unwrap_err().to_string().contains("steps back")
    );
}

#[test]
fn the_sequence_number_wraps() {
    let (spec, samples) = (spec("framing = 'crc'\npacket = 1"), vec![7; 66_000]);
    assert_eq!(
        decode(&spec, &ricemill_golden::encode(&spec, &[&samples]).unwrap()).unwrap().concat(),
        samples
    );
}
