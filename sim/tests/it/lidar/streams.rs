//! What holds for the bytes of any specification.

use super::{CODECS, alternating, any_config, config};
use crate::specs;
use proptest::prelude::*;
use ricemill_golden::{Framing, Spec, decode, encode};
use ricemill_sim::synthetic;

fn packets(spec: &Spec, runs: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let longest = spec.packet_frames().unwrap_or(usize::MAX);
    runs.iter().flat_map(|run| run.chunks(longest)).map(<[i64]>::to_vec).collect()
}

proptest! {
    #![proptest_config(specs::seeded(500))]

    #[test]
    fn samples_come_back_from_bounded_packets(seed: u64) {
        let spec = Spec::from_toml(&any_config(seed)).unwrap();
        let runs = synthetic(&spec, seed);
        let bytes = encode(&spec, &runs).unwrap();
        let read_back = Spec::from_options(&spec.format_options()).unwrap();
        prop_assert_eq!(decode(&read_back, &bytes).unwrap(), packets(&spec, &runs));
        for packet in packets(&spec, &runs).iter().take(30) {
            let size = encode(&spec, &[packet]).unwrap().len() as u64;
            prop_assert!(size <= spec.max_bytes(packet.len()));
            prop_assert!(spec.max_packet_bytes().is_none_or(|bound| size <= bound));
        }
    }

    /// So a decoder accepts only what an encoder could have written.
    #[test]
    fn damaged_bytes_are_refused_or_are_the_code_of_other_samples(seed: u64) {
        let spec = Spec::from_toml(&any_config(seed)).unwrap();
        let runs = &synthetic(&spec, seed)[1..6];
        let (intact, mut random) = (encode(&spec, runs).unwrap(), fastrand::Rng::with_seed(seed));
        for attempt in 0..30 {
            let (mut bytes, at) = (intact.clone(), random.usize(..intact.len()));
            match attempt % 3 {
                0 => bytes[at] ^= 1 << random.u32(..8),
                1 => bytes.truncate(at),
                _ => random.fill(&mut bytes[at..]),
            }
            let Ok(decoded) = decode(&spec, &bytes) else { continue };
            prop_assert_eq!(encode(&spec, &decoded).unwrap(), bytes);
            prop_assert!(spec.framing() == Framing::None || packets(&spec, runs).starts_with(&decoded));
        }
    }
}

#[test]
fn the_worst_waveform_reaches_the_stated_size() {
    let half_range = |length| (0..length).map(|at| [0, 128][at % 2]).collect();
    type Waveform = fn(usize) -> Vec<i64>;
    let worst: [(_, Waveform); 4] =
        [("", alternating), ("", alternating), ("k = 2", |n| vec![255; n]), ("", half_range)];
    for (codec, (settings, waveform)) in CODECS.into_iter().zip(worst) {
        let spec = Spec::from_toml(&config(codec, settings)).unwrap();
        let size = |length| encode(&spec, &[waveform(length)]).unwrap().len() as u64;
        for length in [1, 2, 77, 511, 512] {
            assert_eq!(size(length), spec.max_bytes(length), "{codec}, {length} samples");
        }
        assert_eq!(spec.max_packet_bytes(), Some(size(512)), "{codec}");
    }
}

#[test]
fn silence_then_full_scale_noise_stays_bounded_with_k_0() {
    let spec = Spec::from_toml("codec = 'grc'\nwidth = 32\nk = 0").unwrap();
    let mut random = fastrand::Rng::with_seed(0);
    let noisy = |at| if at < 500 { 0 } else { random.i32(..).into() };
    let samples: Vec<i64> = (0..1000).map(noisy).collect();
    let bytes = encode(&spec, &[&samples]).unwrap();
    assert_eq!(bytes.len(), (500 + 500 * (15 + 1 + 32) + 16_usize).div_ceil(8));
    assert_eq!(decode(&spec, &bytes).unwrap(), [samples]);
}

#[test]
fn a_packet_longer_than_one_read_comes_back() {
    for codec in CODECS {
        let spec = Spec::from_toml(&config(codec, "packet = 12288")).unwrap();
        let waveforms = [4096, 4097, 12288, 8191]
            .map(|length| (0..length).map(|at: i64| at * at / 999 % 256).collect::<Vec<_>>());
        assert!(decode(&spec, &encode(&spec, &waveforms).unwrap()).unwrap() == waveforms);
    }
}
