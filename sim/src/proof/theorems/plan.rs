//! The theorems of one core, and what they leave out.

use super::theorem::{Method, Statement, Theorem, find};
use ricemill_golden::Spec;
use ricemill_hdl::probe::Inside;

/// The ports of the statements `packet_ends` and `intake_progress`.
pub(super) const PACKET_ENDS: &str =
    "accept=intake.accept ends=intake.ends valid=codes.valid last=codes.last advance=codes.advance";

/// Something that no theorem states.
#[derive(Debug)]
pub(super) struct Gap {
    pub name: String,
    pub claim: String,
}

/// Stages that all move while the probe `advance` is high.
pub(super) struct Pipeline {
    name: &'static str,
    pub stages: Vec<String>,
    advance: String,
}

impl Pipeline {
    pub fn new(name: &'static str, stages: &[impl ToString], advance: &str) -> Self {
        Self {
            name,
            stages: stages.iter().map(ToString::to_string).collect(),
            advance: advance.to_owned(),
        }
    }
}

pub(super) struct Plan<'a> {
    pub spec: &'a Spec,
    pub inside: &'a Inside,
    pub theorems: Vec<Theorem<'a>>,
    pub gaps: Vec<Gap>,
}

impl<'a> Plan<'a> {
    pub fn theorem(&self, name: &str, method: Method, claim: &str) -> Theorem<'a> {
        Theorem::new(self.inside, name, method, claim)
    }

    pub fn add(&mut self, theorem: Theorem<'a>) {
        match &theorem.missing {
            None => self.theorems.push(theorem),
            Some(probe) => {
                let claim = format!("{} The core has no signal for {probe}.", theorem.claim);
                self.leave_out(&theorem.name, &claim);
            }
        }
    }

    pub fn leave_out(&mut self, name: &str, claim: &str) {
        self.gaps.push(Gap { name: name.to_owned(), claim: claim.to_owned() });
    }

    /// The bits of a probe, or 0 if the core does not have it.
    pub fn width(&self, probe: &str) -> u32 {
        find(self.inside, probe).map_or(0, |probe| probe.width)
    }

    /// 1 if the core has the probe, and else 0.
    pub fn has(&self, probe: &str) -> u32 {
        self.width(probe).min(1)
    }

    /// A theorem about the clocks on which `pipeline` moves.
    pub fn moving(
        &self,
        pipeline: &Pipeline,
        name: &str,
        method: Method,
        claim: &str,
    ) -> Theorem<'a> {
        let theorem = self.theorem(name, method, claim).keeping(&pipeline.stages);
        self.assuming_enable(theorem, pipeline).moving_with(&pipeline.advance)
    }

    /// Lets the pipeline's shared enable, if it has one, do all that its rule allows.
    pub fn assuming_enable(&self, theorem: Theorem<'a>, pipeline: &Pipeline) -> Theorem<'a> {
        let Some(rule) = self.enable_rule(pipeline) else { return theorem };
        let [moves, ready] = ["moves", "ready"].map(|it| format!("{}.{it}", pipeline.stages[0]));
        theorem.freeing(&moves).freeing(&ready).assumes("enable", rule)
    }

    fn enable_rule(&self, Pipeline { stages, advance, .. }: &Pipeline) -> Option<Statement> {
        let first = &stages[0];
        let ports = format!(
            "advance={advance} moves={first}.moves is_busy={first}.is_busy \
             has_leftovers={first}.has_leftovers? ready={first}.ready? is_open={first}.is_open?"
        );
        (self.has(&format!("{first}.moves")) == 1).then(|| Statement::new("shared_enable", ports))
    }

    /// Shows that the clocks which `moving` leaves out change nothing, and proves what it assumes.
    /// `takes` is a probe that is high when something enters the pipeline.
    pub fn add_stalls(&mut self, pipeline: &Pipeline, takes: &str) {
        let name = pipeline.name;
        if let Some(rule) = self.enable_rule(pipeline) {
            let claim = format!("The {name} rests only while it is stalled or empty.");
            let theorem = self.theorem(&format!("{name}_enable"), Method::Pdr, &claim);
            let theorem =
                theorem.keeping(&self.inside.stages).freeing("codes.value").freeing("codes.length");
            self.add(theorem.proves("enable", rule));
        }
        let claim = format!(
            "While the {name} is stalled, it takes nothing, and what it holds does not change."
        );
        let theorem = self.moving(pipeline, &format!("{name}_stalls"), Method::Holds, &claim);
        self.add(theorem.proves("taking", Statement::new("never", format!("happens={takes}"))));
    }

    /// Each code of a stream fits its length, and is no longer than the stream's longest.
    pub fn sound(&self, stream: &str) -> Statement {
        let ports = ["valid", "advance", "value", "length", "longest"];
        Statement::new(
            "sound_codes",
            String::from_iter(ports.map(|port| format!("{port}={stream}.{port} "))),
        )
        .with("VALUE_BITS", self.width(&format!("{stream}.value")))
    }

    /// Each code of a stream stays until it is taken.
    pub fn steady(&self, stream: &str) -> Statement {
        let ports = ["valid", "last", "advance", "value", "length"];
        Statement::new(
            "steady_codes",
            String::from_iter(ports.map(|port| format!("{port}={stream}.{port} "))),
        )
        .with("VALUE_BITS", self.width(&format!("{stream}.value")))
    }
}
