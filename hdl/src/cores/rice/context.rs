//! What all stages of the core share.

use crate::cells::{below_constant, lane_name};
use crate::circuit::{Field, Pipe, bits_for, constant};
use crate::stages::beats::Beats;
use ricemill_golden::format::{DEAD_BITS_PROBATION, FRACTION_BITS, Predictor, RiceParams};
use ricemill_golden::{SampleType, Spec};

/// What every stage of the core may ask about the specification and about the beat in hand.
pub(super) struct Context<'a> {
    pub params: &'a RiceParams,
    pub sample: SampleType,
    pub channels: usize,
    pub lanes: usize,
    pub beats: Beats,
    /// For each lane: its sample is sent raw, and nothing is learned from its error.
    pub warming_up: Vec<Field>,
    /// For each lane: too few frames have been seen to trust the wasted bits.
    pub on_probation: Vec<Field>,
    /// With the lattice predictor: the residuals of its two filters.
    pub residuals: Vec<Field>,
    /// The last sample is the whole prediction, and is stored inverted. Then no inverter stands
    /// before the subtraction's carry chain, which is the longest path of such a core on an FPGA.
    pub inverts_history: bool,
}

impl<'a> Context<'a> {
    /// Counts the first frames after a fresh start, as far as warm-up and probation need.
    pub fn new(pipe: &Pipe, spec: &Spec, params: &'a RiceParams, beats: Beats) -> Self {
        let (c, lanes) = (pipe.circuit, beats.samples.len());
        let probation = if params.dead_bits > 0 { DEAD_BITS_PROBATION } else { 0 };
        let top = u64::from(params.warm_up).max(probation).div_ceil(lanes as u64);
        let age = c.control("age", bits_for(top), 0);
        c.explain(&[
            ("warming_up", "the sample is sent raw, and nothing is learned from it"),
            ("on_probation", "it is too soon after a fresh start to trust the wasted bits"),
        ]);
        c.note("The beats of a channel since the fresh start, up to the most that matters.");
        // A case that holds the count would lengthen the path from the stall to the enable.
        let oldest = age.like_named("OLDEST_AGE", top);
        let older = &age + (!age.equals(&oldest)).resize(age.width());
        let frame_leaves = pipe.beat_leaves() & pipe.get(&beats.ends_frame);
        c.load(&age, &frame_leaves, older.only_if(&!pipe.get(&beats.restarts)));
        let among_first = |name: &str, frames: u64| -> Vec<Field> {
            let flag = |lane: usize| {
                let name = lane_name(name, lane, lanes);
                match frames.saturating_sub(lane as u64).div_ceil(lanes as u64) {
                    0 => pipe.carry(&name, constant(0, 1)),
                    1 => beats.first_frame.clone(),
                    count => {
                        c.note(&format!("The age is below {count}."));
                        pipe.carry(&name, c.wire(&name, below_constant(&age, count)))
                    }
                }
            };
            (0..lanes).map(flag).collect()
        };
        let (warming_up, on_probation) = (
            among_first("warming_up", params.warm_up.into()),
            among_first("on_probation", probation),
        );
        pipe.probe("input", &[("age", &age)]);
        pipe.probe_fields(
            "input",
            &[("warming_up", &warming_up[0]), ("on_probation", &on_probation[0])],
        );
        Self {
            params,
            sample: spec.sample(),
            channels: spec.channels(),
            lanes,
            beats,
            warming_up,
            on_probation,
            residuals: Vec::new(),
            inverts_history: !pipe.merge_stages
                && spec.channels() * lanes == 1
                && is_plain_delta(params),
        }
    }

    pub fn name(&self, name: &str, lane: usize) -> String {
        lane_name(name, lane, self.lanes)
    }

    /// The bits of a 16.16 prediction that matter. Residuals wrap, unless they are folded.
    pub fn sum_bits(&self) -> u32 {
        if self.params.fold { 64 } else { self.sample.width() + FRACTION_BITS }
    }

    /// The lowest bit of a 16.16 prediction that the mapping reads.
    pub fn prediction_unit(&self) -> u32 {
        FRACTION_BITS - u32::from(self.params.lean)
    }

    /// Builds the same stages once for each lane, side by side.
    pub fn each_lane<'c, T>(
        &self,
        pipe: &mut Pipe<'c>,
        mut build: impl FnMut(&mut Pipe<'c>, usize) -> T,
    ) -> Vec<T> {
        side_by_side(pipe, 0..self.lanes, |branch, lane| build(branch, lane))
    }
}

/// Builds a branch for each item from this stage on, and moves on to where the longest ends.
pub(super) fn side_by_side<'c, I, T>(
    pipe: &mut Pipe<'c>,
    items: impl IntoIterator<Item = I>,
    mut build: impl FnMut(&mut Pipe<'c>, I) -> T,
) -> Vec<T> {
    let start = pipe.clone();
    let branch = |item| {
        let mut branch = start.clone();
        let built = build(&mut branch, item);
        pipe.catch_up(&branch);
        built
    };
    items.into_iter().map(branch).collect()
}

fn is_plain_delta(params: &RiceParams) -> bool {
    let Predictor::Fir(fir) = &params.predictor else { return false };
    let is_last_sample =
        matches!(&fir.taps[..], [tap] if tap.distance == 1 && tap.weights == [1 << FRACTION_BITS]);
    is_last_sample && fir.offsets == [0] && params.lms.is_none() && !params.lean
}
