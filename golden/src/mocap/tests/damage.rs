//! Damaged clips, skeletons and streams give an error or the right text, and never a panic.

use super::{AMC, ASF, BVH, mode, modes, round_trip, seeded};
use crate::mocap::coder::{Coder, Encoder};
use crate::mocap::{Error, decode, encode};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::io;

fn refusal(stream: &[u8]) -> String {
    match decode(stream, io::sink()) {
        Err(Error::Stream(cause)) => cause,
        other => panic!("expected a refusal, got {other:?}"),
    }
}

#[test]
fn a_stream_must_end_where_it_ends() {
    for params in modes() {
        let stream = round_trip(&params, AMC, Some(ASF));
        for length in 0..stream.len() {
            assert_eq!(refusal(&stream[..length]), "it is cut short");
        }
        assert_eq!(refusal(&[&stream[..], &[0]].concat()), "bytes follow its end");
    }
}

#[test]
fn each_field_is_checked() {
    let stream = round_trip(&mode("paper"), AMC, Some(ASF));
    for (at, byte, cause) in [
        (0, 2, "it has version 2, and only 1 is known"),
        (1, 2, "its header has unknown settings"),
        (2, 255, "it claims 65286 channels, not 1 to 2048"),
        (3, 0, "it claims 0 channels, not 1 to 2048"),
        (4, 3, "its header has unknown settings"),
        (5, 4, "its header has unknown settings"),
        (7, 0, "its header has unknown settings"),
        (stream.len() - 1, 255, "its last bytes are damaged"),
    ] {
        let mut stream = stream.clone();
        stream[at] = byte;
        assert_eq!(refusal(&stream), cause);
    }
}

#[test]
fn forged_streams_are_refused() {
    let forge = |parents_back: [u32; 2], tail_length: u32| {
        let (mut stream, mut coder) = (vec![1, 0, 0, 2, 0, 1, 0, 15], Encoder::new());
        let mut lengths = Default::default();
        for back in parents_back {
            coder.magnitude(&mut lengths, back);
        }
        coder.raw(1, 0);
        coder.magnitude(&mut Default::default(), tail_length);
        coder.raw(32, 0xbad);
        coder.finish(&mut stream).unwrap();
        refusal(&stream)
    };
    assert_eq!(forge([1, 1], 0), "a channel is its own ancestor");
    assert_eq!(forge([0, 2], 0), "a channel's parent does not exist");
    assert_eq!(forge([0, 1], 1 << 30), "it claims more text than a frame may hold");
    assert_eq!(forge([0, 1], 0), "the decoded text fails its checksum");
}

#[test]
fn a_full_disk_is_reported() {
    let stream = round_trip(&mode("best"), BVH, None);
    let full = encode(&mode("best"), BVH.as_bytes(), None, &mut [0; 20][..]);
    assert!(matches!(full, Err(Error::Io(_))));
    assert!(matches!(decode(&stream[..], &mut [0; 20][..]), Err(Error::Io(_))));
}

type Edit = (Index, usize, Vec<u8>);

fn edits(byte: impl Strategy<Value = u8>) -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), 0..4_usize, prop::collection::vec(byte, 0..3)), 1..3)
}

fn edited(original: impl AsRef<[u8]>, edits: &[Edit]) -> Vec<u8> {
    let mut bytes = original.as_ref().to_vec();
    for (at, removed, inserted) in edits {
        let at = at.index(bytes.len());
        bytes.splice(at..bytes.len().min(at + removed), inserted.iter().copied());
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn an_edited_file_is_refused_or_kept(
        edits in edits(select(&b" \t\r\n#:{}+-.eE0019x\0\xff"[..])),
        params in select(modes().to_vec()),
    ) {
        for (clip, skeleton) in [
            (edited(AMC, &edits), Some(ASF.as_bytes().to_vec())),
            (AMC.into(), Some(edited(ASF, &edits))),
            (edited(BVH, &edits), None),
        ] {
            let (mut stream, mut text) = (Vec::new(), Vec::new());
            if encode(&params, &clip[..], skeleton.as_deref(), &mut stream).is_ok() {
                decode(&stream[..], &mut text).unwrap();
                prop_assert_eq!(text, clip);
            }
        }
    }

    #[test]
    fn an_edited_stream_never_passes_for_another_clip(
        edits in edits(any::<u8>()),
        params in select(modes().to_vec()),
    ) {
        let (clip, mut stream, mut text) = (AMC.repeat(3), Vec::new(), Vec::new());
        encode(&params, clip.as_bytes(), Some(ASF.as_bytes()), &mut stream).unwrap();
        if decode(&edited(stream, &edits)[..], &mut text).is_ok() {
            prop_assert_eq!(text, clip.as_bytes());
        }
    }
}
