//! Real recordings, and the original program's output for them.

use super::*;
use std::fs;

/// Each file's name, and its exact size as our zfit and as fit-rice.
const SIZES: [(&str, usize, usize); 8] = [
    ("2013-02-06-12-11-14", 9_526, 6_096),
    ("2019-02-17-062644-ELEMNT-297E-195-0", 381_023, 190_255),
    ("Edge810-Vector-2013-08-16-15-35-10", 88_192, 54_164),
    ("activity-small-fenix2-run", 40_270, 25_136),
    ("compressed-speed-distance", 4_979, 4_109),
    ("developer-types-sample", 109_676, 49_009),
    ("event_timestamp", 55_573, 40_236),
    ("garmin-edge-500-activity", 142_047, 84_102),
];

/// The files of `SIZES` with this extension, if the corpus is there.
fn recordings(extension: &str) -> Option<[Vec<u8>; 8]> {
    let folder = crate::corpus::data("fit")?;
    Some(SIZES.map(|(name, ..)| fs::read(folder.join(format!("{name}.{extension}"))).unwrap()))
}

#[test]
fn the_originals_files_decode_and_ours_are_no_larger() {
    let (Some(files), Some(streams)) = (recordings("fit"), recordings("zfit")) else { return };
    for ((file, stream), (name, our_size, _)) in files.iter().zip(streams).zip(SIZES) {
        assert!(looks_like_fit(&file[..12]) && looks_like_zfit(&stream[..64]), "{name}");
        assert!(unzfit(&stream).unwrap() == *file, "{name}");
        assert!(our_size <= stream.len(), "{name}");
    }
}

#[test]
fn recordings_round_trip_at_their_exact_sizes() {
    let Some(files) = recordings("fit") else { return };
    for (file, (name, zfit_size, rice_size)) in files.iter().zip(SIZES) {
        let (as_zfit, as_rice) = (zfit(ZfitParams::default(), file), rice(file));
        assert!(unzfit(&as_zfit).unwrap() == *file && unrice(&as_rice).unwrap() == *file, "{name}");
        assert_eq!((as_zfit.len(), as_rice.len()), (zfit_size, rice_size), "{name}");
    }
    let rice_total: usize = SIZES.iter().map(|(.., size)| size).sum();
    assert!(100 * rice_total <= 34 * files.iter().map(Vec::len).sum::<usize>());
}

#[test]
fn a_ride_whose_header_was_never_finished_compresses_as_well() {
    let Some([mut file, ..]) = recordings("fit") else { return };
    file.truncate(10_001);
    let size_with_length = rice(&file).len();
    file[4..8].fill(0);
    assert!(rice(&file).len() <= size_with_length + 8);
    assert!(unrice(&rice(&file)).unwrap() == file);
}
