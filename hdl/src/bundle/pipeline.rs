//! A core's stages and how samples flow among them, read from its circuit.

use super::NOTICE;
use crate::Core;
use crate::circuit::netlist::{Driver, ModuleId, Netlist, reads};
use askama::Template;
use std::collections::BTreeSet;

const ROW_HEIGHT: usize = 46;
/// Between the wires that pass a stage by.
const TRACK_PITCH: usize = 12;
const CAPTION_LETTERS: usize = 88;

/// One Verilog module.
pub(super) struct Stage {
    pub name: String,
    pub purpose: String,
    pub flip_flops: u32,
    /// The words and bits of each RAM that it uses.
    pub rams: Vec<(usize, u32)>,
    /// The earlier stages that it reads, less those that reach it through another.
    pub sources: Vec<usize>,
}

/// The stages in the order in which they were built. A RAM counts as part of the stage that drives it.
pub(super) fn stages(netlist: &Netlist) -> Vec<Stage> {
    let nets = || netlist.written_order.iter().map(|net| &netlist.nets[*net]);
    let read_by = |driver: &Driver| -> Vec<ModuleId> {
        let sources = reads(driver.expressions()).into_iter();
        sources.filter_map(|(net, ..)| netlist.nets[net].module).collect()
    };
    let mut owners: Vec<ModuleId> = (0..netlist.modules.len()).collect();
    for net in nets().filter(|net| matches!(net.driver, Driver::Ram(_))) {
        if let (Some(ram), Some(owner)) = (net.module, read_by(&net.driver).first()) {
            owners[ram] = *owner;
        }
    }
    let used: BTreeSet<ModuleId> = nets().filter_map(|net| Some(owners[net.module?])).collect();
    let place = |module: ModuleId| used.range(..owners[module]).count();

    let mut stages: Vec<Stage> = Vec::new();
    let mut upstream: Vec<BTreeSet<usize>> = Vec::new();
    for (index, module) in used.iter().enumerate() {
        let (mut flip_flops, mut rams, mut direct) = (0, Vec::new(), BTreeSet::new());
        for net in nets().filter(|net| net.module.is_some_and(|own| owners[own] == *module)) {
            match &net.driver {
                Driver::Register { .. } => flip_flops += net.width,
                Driver::Ram(ram) => rams.push((ram.depth, net.width)),
                _ => {}
            }
            direct.extend(read_by(&net.driver).into_iter().map(place).filter(|at| *at < index));
        }
        let indirect: BTreeSet<usize> =
            direct.iter().flat_map(|at| &upstream[*at]).copied().collect();
        let (about, sources) =
            (&netlist.modules[*module], direct.difference(&indirect).copied().collect());
        let (name, purpose) = (about.name.clone(), about.purpose.clone());
        stages.push(Stage { name, purpose, flip_flops, rams, sources });
        upstream.push(&direct | &indirect);
    }
    stages
}

#[derive(Template)]
#[template(path = "bundle/pipeline.svg")]
pub(super) struct Diagram<'a> {
    top: &'a str,
    /// The input port, the stages, and the output port: each one's name and caption.
    rows: Vec<(&'a str, String)>,
    wires: Vec<Wire>,
    /// Where the boxes start.
    left: usize,
}

struct Wire {
    from: usize,
    to: usize,
    /// How far left of the boxes it runs; 0 if it joins neighbours.
    offset: usize,
}

impl<'a> Diagram<'a> {
    pub fn new(core: &'a Core, stages: &'a [Stage]) -> Self {
        let spec = core.spec();
        let mut rows = vec![("s_axis", format!("{} bits in", spec.in_width()))];
        rows.extend(stages.iter().map(|stage| (&*stage.name, caption(&stage.purpose))));
        rows.push(("m_axis", format!("{} bits out", spec.out_width())));

        let mut joins = vec![(0, 1), (stages.len(), stages.len() + 1)];
        for (to, stage) in (1..).zip(stages) {
            joins.extend(stage.sources.iter().map(|source| (source + 1, to)));
        }
        // Short wires take the inner tracks, so that few cross.
        joins.sort_by_key(|(from, to)| to - from);
        let mut wires: Vec<Wire> = Vec::new();
        for (from, to) in joins {
            let beside = wires.iter().filter(|wire| wire.from < to && from < wire.to);
            let offset = beside.map(|wire| wire.offset).max().unwrap_or(0) + TRACK_PITCH;
            wires.push(Wire { from, to, offset: if to == from + 1 { 0 } else { offset } });
        }
        let left = wires.iter().map(|wire| wire.offset).max().unwrap_or(0) + 2 * TRACK_PITCH;
        Self { top: core.top(), rows, wires, left }
    }
}

/// The first sentence, or as many of its words as fit.
fn caption(purpose: &str) -> String {
    let sentence = purpose.split_inclusive(". ").next().unwrap_or_default().trim_end();
    let breaks = sentence.match_indices(' ').map(|(at, _)| at);
    match breaks.take_while(|at| *at < CAPTION_LETTERS).last() {
        Some(end) if sentence.len() > CAPTION_LETTERS => format!("{} ...", &sentence[..end]),
        _ => sentence.to_owned(),
    }
}
