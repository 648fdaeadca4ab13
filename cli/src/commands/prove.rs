//! `ricemill prove`.

use crate::output::{self, Results};
use crate::spec_args::SpecArgs;
use anyhow::{Result, ensure};
use rayon::prelude::*;
use ricemill_golden::Spec;
use ricemill_sim::proof::{Method, Proof, Property};
use serde_json::{Value, json};

/// Prove properties of the core's Verilog, with Yosys and z3
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ricemill prove --preset imu
  ricemill prove --config imu_core/core.toml --json")]
pub(crate) struct Args {
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spec: SpecArgs,
}

const PROPERTIES: [(&str, Property); 3] = [
    ("stream rules", Property::StreamRules),
    ("no overflow of the packer", Property::NoOverflow),
    ("encoder into decoder is the identity", Property::Identity),
];

struct Verdict {
    name: &'static str,
    /// With why it fails, if it does. `None` where it does not apply.
    tried: Option<(Proof, Option<String>)>,
}

impl Verdict {
    fn of(spec: &Spec, (name, property): (&'static str, Property)) -> Result<Self> {
        let run = |proof: Proof| proof.run().map(|failure| (proof, failure));
        Ok(Self { name, tried: Proof::new(spec, property)?.map(run).transpose()? })
    }

    fn json(&self) -> Value {
        let Some((proof, failure)) = &self.tried else {
            return json!({"property": self.name, "proved": null});
        };
        let (method, depth) = match proof.method() {
            Method::Bounded(clocks) => ("bounded", Some(clocks)),
            _ => ("induction", None),
        };
        json!({
            "property": self.name, "proved": failure.is_none(), "method": method, "depth": depth,
            "claim": proof.claim(), "failure": failure,
        })
    }

    fn text(&self) -> String {
        let Some((proof, failure)) = &self.tried else {
            return format!("{}: does not apply, since this codec has no decoder core", self.name);
        };
        let verdict = match (failure, proof.method()) {
            (Some(why), _) => format!("NOT PROVED: {why}"),
            (None, Method::Bounded(clocks)) => {
                format!("bounded proof, to a depth of {clocks} clocks, on a narrow core")
            }
            (None, _) => "proved by induction, for any number of clocks".to_owned(),
        };
        format!("{}: {verdict}\n  {}", self.name, proof.claim())
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let spec = args.spec.spec()?;
    let bar = output::progress("proving", Some(PROPERTIES.len() as u64));
    let verdicts =
        PROPERTIES.par_iter().map(|property| Verdict::of(&spec, *property).inspect(|_| bar.inc(1)));
    let verdicts: Vec<Verdict> = verdicts.collect::<Result<_>>()?;
    drop(bar);
    let proved =
        verdicts.iter().flat_map(|verdict| &verdict.tried).all(|(_, failure)| failure.is_none());
    if args.json {
        let proofs = Value::from_iter(verdicts.iter().map(Verdict::json));
        Results::default().with("proved", proved).with("proofs", proofs).print(true)?;
    } else {
        verdicts.iter().try_for_each(|verdict| output::print(verdict.text()))?;
    }
    ensure!(proved, "a property is not proved");
    Ok(())
}
