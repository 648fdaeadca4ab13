//! Any bytes round-trip, and no stream upsets a decoder.

use super::*;
use crate::codecs::fit::zfit::{matcher::Matcher, token::Token};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// Mostly zeros, so that matches and quiet contexts are common.
fn sparse_bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![12 => Just(0), 2 => 0..3u8, 1 => any::<u8>()], 1..most)
}

/// Definitions, each followed by messages of its length.
fn well_formed_file() -> impl Strategy<Value = Vec<u8>> {
    let sizes = || vec(prop_oneof![8 => 0..9u8, 1 => any::<u8>()], 0..4);
    let section = (0..16u8, sizes(), proptest::option::of(sizes()), 0..14, sparse_bytes(200));
    vec(section, 1..8).prop_map(|sections| {
        let mut body = Vec::new();
        for (slot, sizes, developer, messages, filling) in sections {
            body.extend(definition(if developer.is_some() { 0x60 } else { 0x40 } | slot, &sizes));
            body.extend(developer.iter().flat_map(|sizes| field_list(sizes)));
            let all_sizes = sizes.iter().chain(developer.iter().flatten());
            let length = all_sizes.map(|&size| usize::from(size)).sum();
            let mut filling = filling.iter().cycle();
            for _ in 0..messages {
                body.push(slot);
                body.extend(filling.by_ref().take(length));
            }
        }
        fit_file(&body)
    })
}

/// Some bytes to overwrite, and perhaps a place to cut.
type Harm = (Vec<(Index, u8)>, Option<Index>);

fn harm() -> impl Strategy<Value = Harm> {
    (vec(any::<(Index, u8)>(), 0..3), any::<Option<Index>>())
}

fn harmed(mut bytes: Vec<u8>, (changes, cut): &Harm) -> Vec<u8> {
    for (at, byte) in changes {
        *at.get_mut(&mut bytes) = *byte;
    }
    bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len()) + 1));
    bytes
}

fn any_file() -> impl Strategy<Value = Vec<u8>> {
    let chain = (vec(well_formed_file(), 1..3), harm());
    prop_oneof![
        3 => chain.prop_map(|(files, harm)| harmed(files.concat(), &harm)),
        1 => vec(any::<u8>(), 1..600),
        1 => sparse_bytes(600),
    ]
}

fn any_params() -> impl Strategy<Value = ZfitParams> {
    (4..=15u32).prop_flat_map(|w| (2..=w, 0..=20u32).prop_map(move |(l, b)| params(w, l, b)))
}

/// The search as a core does it.
fn tokens_by_trying_every_distance(params: ZfitParams, bytes: &[u8]) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        let ahead = &bytes[at..bytes.len().min(at + params.longest_match() as usize)];
        let mut best = Token::Literal(ahead[0]);
        for distance in 1..=params.farthest_match().min(at as u32) {
            let pairs = ahead.iter().zip(&bytes[at - distance as usize..]);
            let length = pairs.take_while(|(a, b)| a == b).count() as u32;
            if length > best.length() && length >= params.shortest_match() {
                best = Token::Match { distance, length };
            }
        }
        at += best.length() as usize;
        tokens.push(best);
    }
    tokens
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn zfit_round_trips(params in any_params(), file in any_file(), piece in 1..50usize) {
        let mut encoder = ZfitEncoder::new(params);
        let stream = encode_in_pieces(&mut encoder, &file, piece);
        prop_assert_eq!(&encode_in_pieces(&mut encoder, &file, usize::MAX), &stream);
        prop_assert_eq!(unzfit(&stream), Ok(file));
    }

    #[test]
    fn rice_packets_round_trip_back_to_back(files in vec(any_file(), 1..3), piece in 1..50usize) {
        let (mut encoder, mut decoder) = (FitRiceEncoder::new(), FitRiceDecoder::new());
        let packets = files.iter().flat_map(|file| encode_in_pieces(&mut encoder, file, piece));
        let stream: Vec<u8> = packets.collect();
        let mut bits = BitReader::new(stream.as_slice());
        for file in files {
            prop_assert_eq!(decode_packet(&mut decoder, &mut bits), Ok(file));
        }
        prop_assert!(bits.is_at_end());
    }

    #[test]
    fn hash_chains_find_what_a_full_search_does(params in any_params(), bytes in sparse_bytes(1500)) {
        let mut matcher = Matcher::new(params);
        let mut tokens: Vec<_> = bytes.iter().filter_map(|&byte| matcher.push(byte)).collect();
        tokens.extend(std::iter::from_fn(|| matcher.next_token()));
        prop_assert_eq!(tokens, tokens_by_trying_every_distance(params, &bytes));
    }

    #[test]
    fn damage_gives_an_error_or_bounded_output(p in any_params(), file in any_file(), harm in harm()) {
        let stream = harmed(rice(&file), &harm);
        prop_assert!(unrice(&stream).unwrap_or_default().len() <= 64 * stream.len());
        let stream = harmed(zfit(p, &file), &harm);
        prop_assert!(unzfit(&stream).unwrap_or_default().len() <= stream.len() << 14);
    }

    #[test]
    fn a_cut_rice_packet_is_noticed(file in any_file(), cut: Index) {
        let stream = rice(&file);
        prop_assert_eq!(unrice(&stream[..cut.index(stream.len())]), Err(Damage::Truncated));
    }

    #[test]
    fn a_cut_zfit_stream_gives_only_true_bytes(p in any_params(), file in any_file(), cut: Index) {
        let stream = zfit(p, &file);
        match unzfit(&stream[..cut.index(stream.len())]) {
            Ok(start) => prop_assert!(file.starts_with(&start)),
            Err(damage) => prop_assert_eq!(damage, Damage::Truncated),
        }
    }
}
