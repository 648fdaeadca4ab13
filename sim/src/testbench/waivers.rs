//! The bits that `make coverage` can neither cover nor prove still, each with its reason.

use super::replay_plan::MAX_CLOCKS;
use ricemill_golden::Spec;
use ricemill_golden::format::{Codec, KChoice, Predictor};
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::bundle::NOTICE;

const HEADING: &str = "\
# Bits that `make coverage` lets pass, although no vector toggles them and no proof says that none can.
# A line has a pattern for the names of nets, the number of their top bits that it waives, and the reason.";

pub(super) fn text(spec: &Spec) -> String {
    let mut text = format!("{HEADING}\n# {NOTICE}\n");
    let mut waive = |nets: &str, top_bits: u32, reason: &str| {
        text += &format!("{nets} {top_bits} {reason}\n");
    };
    let params = match spec.codec() {
        Codec::Rice(params) => params,
        Codec::Ccsds121(params) => {
            let unread = spec.sample().width().saturating_sub(params.max_zeros().ilog2() + 1);
            let reason = "the shortest option has no such quotient, and no logic reads it";
            waive("^u_fields.(even|odd)_over_k$", unread, reason);
            return text;
        }
        _ => return text,
    };
    if params.lms.is_some() {
        let reason = "it is headroom for all LMS weights at their limits, on steps of full scale";
        waive("^u_map.distance", 2, reason);
    }
    if let KChoice::Best { .. } = params.k {
        let reason = "k is never below the number of wasted bits, so this length is never negative";
        waive("^u_code.(other_bits|rice_length)_q$", 1, reason);
        let reason = "it is headroom for codes that are longer on average than white noise takes";
        waive("^u_choose_k.(length|best_offer)_score", 1, reason);
    }
    if let Predictor::Lattice { .. } = params.predictor {
        let reason = "it is headroom for signals in the lattice that stay at twice full scale";
        let scales = "(cells_ram.(read|write)_data|next_cell|u_filters.word|u_cell.(next_)?scale)$";
        waive(scales, 1, reason);
        waive("^u_cell.(shift|magnitude)$", 1, reason);
        waive("^u_cell.shifted_magnitude$", 2, reason);
        waive("^u_cell.too_high$", 5, reason);

        let frame_clocks = TimingModel::worst_case(spec).cycles_per_sample * spec.channels() as f64;
        let packets = (MAX_CLOCKS / frame_clocks as u64).max(1);
        let reason = "no replay has the clocks for so many packets; `make prove` covers this stage";
        waive("^u_frame.sequence_q$", 15u32.saturating_sub(packets.ilog2()) + 1, reason);
    }
    text
}
