//! The `rice` core: predict, map, choose k, code.

mod app;
mod choose_k;
pub(super) mod decoder;
mod extras;
mod fir;
mod lms;
mod map;
mod mean;
mod sum;
mod switch;

use crate::circuit::{Circuit, Field, Pipe, bits_for, constant};
use crate::stages::CodeStream;
use crate::stages::beats::{Beats, EndMark};
use crate::stages::intake::Intake;
use crate::stages::logic::{below_constant, lane_name};
use crate::stages::rice_code::{RiceInput, rice_code};
use ricemill_golden::format::{DEAD_BITS_PROBATION, FRACTION_BITS, Predictor, RiceParams};
use ricemill_golden::{SampleType, Spec};

/// What every stage of the core may ask about the specification and about the beat in hand.
struct Context<'a> {
    params: &'a RiceParams,
    sample: SampleType,
    channels: usize,
    lanes: usize,
    beats: Beats,
    /// For each lane: its sample is sent raw, and nothing is learned from its error.
    warming_up: Vec<Field>,
    /// For each lane: too few frames have been seen to trust dead bits.
    on_probation: Vec<Field>,
}

impl Context<'_> {
    fn name(&self, name: &str, lane: usize) -> String {
        lane_name(name, lane, self.lanes)
    }

    /// The bits of a 16.16 prediction that matter. Residuals wrap, unless they are folded.
    fn sum_bits(&self) -> u32 {
        if self.params.fold { 64 } else { self.sample.width() + FRACTION_BITS }
    }

    /// Builds the same stages once for each lane, side by side.
    fn each_lane<'c, T>(
        &self,
        pipe: &mut Pipe<'c>,
        mut build: impl FnMut(&mut Pipe<'c>, usize) -> T,
    ) -> Vec<T> {
        side_by_side(pipe, 0..self.lanes, |branch, lane| build(branch, lane))
    }
}

/// Builds a branch for each item from this stage on, and moves on to where the longest ends.
fn side_by_side<'c, I, T>(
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

pub(super) fn encode(c: &Circuit, spec: &Spec, params: &RiceParams, intake: &Intake) -> CodeStream {
    c.module("input", "Registers each input beat, and keeps track of its place in the packet.");
    let (mut pipe, beats, ending) = Beats::register(c, intake);
    pipe.merge_stages = params.serial;
    let context = &context(&pipe, spec, params, beats);
    let Model { rails, grids, ranks, ks, .. } = model(&mut pipe, context);

    c.module(
        "code",
        "Makes each sample's code: the quotient in unary, a one, and k bits; or a raw sample.",
    );
    let codes = context.each_lane(&mut pipe, |pipe, lane| {
        let input = RiceInput {
            warming_up: context.warming_up[lane].clone(),
            dead_count: grids[lane].dead_count.clone(),
            off_grid: grids[lane].off_grid.clone(),
            rail_offered: rails[lane].offered.clone(),
            rail_repeats: rails[lane].repeats.clone(),
            ..RiceInput::plain(
                pipe,
                context.beats.samples[lane].clone(),
                ranks[lane].clone(),
                ks[lane].clone(),
            )
        };
        rice_code(pipe, &input, params.escape, |name| context.name(name, lane))
    });
    ending.finish(pipe, codes, EndMark { value: 0, length: params.escape + 1 })
}

/// What is known of each lane's sample before it is coded.
struct Model {
    previous: Vec<Field>,
    predictions: Vec<sum::Sum>,
    rails: Vec<extras::Rail>,
    grids: Vec<extras::Grid>,
    ranks: Vec<Field>,
    ks: Vec<Field>,
}

/// The stages that learn from the stream. A decoder runs the same ones, merged into one.
fn model(pipe: &mut Pipe, context: &Context) -> Model {
    let (start, mut beside) = (pipe.clone(), pipe.clone());
    let (previous, mut predictions) = predict(pipe, context);
    let rails = extras::rails(&start, context, &previous);
    let grids = extras::dead_bits(&mut beside, context);
    pipe.catch_up(&beside);
    if let Some(settings) = context.params.lms {
        predictions = vec![lms::refine(
            pipe,
            &start,
            context,
            settings,
            &previous[0],
            &predictions[0],
            &grids[0],
        )];
    }
    let ranks = map::map(pipe, context, &predictions, &grids);
    let ks = choose_k::choose_k(pipe, context, &ranks, &grids);
    Model { previous, predictions, rails, grids, ranks, ks }
}

/// Returns each lane's previous sample of its channel, and its prediction.
fn predict(pipe: &mut Pipe, context: &Context) -> (Vec<Field>, Vec<sum::Sum>) {
    let history = fir::History::new(pipe, context);
    let previous: Vec<Field> = (0..context.lanes)
        .map(|lane| {
            pipe.carry(&context.name("previous", lane), history.back(lane, context.channels))
        })
        .collect();
    let predictions = match &context.params.predictor {
        Predictor::Fir(weights) => fir::weighted_sums(pipe, context, "predict", weights, &history),
        Predictor::Switch { candidates, rate } => {
            let sums =
                side_by_side(pipe, candidates.iter().enumerate(), |pipe, (index, weights)| {
                    fir::weighted_sums(pipe, context, &format!("predict{index}"), weights, &history)
                });
            switch::switch(pipe, context, &sums, *rate)
        }
        Predictor::App { parent_distances, cluster } => {
            vec![app::predict(pipe, context, &previous[0], parent_distances, *cluster)]
        }
    };
    (previous, predictions)
}

/// Counts a packet's first frames, as far as warm-up and probation need.
fn context<'a>(pipe: &Pipe, spec: &Spec, params: &'a RiceParams, beats: Beats) -> Context<'a> {
    let (c, lanes) = (pipe.circuit, beats.samples.len());
    let probation = if params.dead_bits > 0 { DEAD_BITS_PROBATION } else { 0 };
    let top = u64::from(params.warm_up).max(probation).div_ceil(lanes as u64);
    let age = c.control("age", bits_for(top), 0);
    let older = age.is(top).mux(age.clone(), &age + 1).only_if(&!pipe.get(&beats.ends_packet));
    c.note("Beats of a channel since the packet began, as far as it matters.");
    c.load(&age, &(pipe.beat_leaves() & pipe.get(&beats.ends_frame)), older);
    let among_first = |name: &str, frames: u64| -> Vec<Field> {
        let flag = |lane: usize| {
            let name = lane_name(name, lane, lanes);
            match frames.saturating_sub(lane as u64).div_ceil(lanes as u64) {
                0 => pipe.carry(&name, constant(0, 1)),
                1 => beats.first_frame.clone(),
                count => pipe.carry(&name, c.wire(&name, below_constant(&age, count))),
            }
        };
        (0..lanes).map(flag).collect()
    };
    let (warming_up, on_probation) =
        (among_first("warming_up", params.warm_up.into()), among_first("on_probation", probation));
    Context {
        params,
        sample: spec.sample(),
        channels: spec.channels(),
        lanes,
        beats,
        warming_up,
        on_probation,
    }
}
