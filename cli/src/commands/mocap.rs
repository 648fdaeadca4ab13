//! The `app` codec's side of `encode` and `decode`. It codes text files, not samples.

use crate::output::Results;
use crate::wrong_call;
use anyhow::{Context, Result, anyhow};
use ricemill_golden::Options;
use ricemill_golden::container::BodyWriter;
use ricemill_golden::mocap::{self, AppParams, Error, Summary};
use std::io::{BufReader, Read, Write};
use std::path::Path;

/// The codec refuses a skeleton long before this.
const MAX_SKELETON_BYTES: u64 = 1 << 25;

pub(super) fn is_chosen(options: &Options) -> bool {
    options.codec.as_deref() == Some("app")
}

pub(super) fn params(options: &Options) -> Result<AppParams> {
    let mut others = options.clone();
    others.codec = None;
    let (mode, table, cluster) =
        (others.app_mode.take(), others.alpha_table.take(), others.cluster.take());
    if let Some((key, _)) = others.to_toml().split_once(" = ") {
        return Err(wrong_call(format!("--{key} does not apply to --codec app")));
    }
    AppParams::new(mode.as_deref(), table.as_deref(), cluster.map(u64::from)).map_err(wrong_call)
}

pub(super) fn encode(
    params: &AppParams,
    clip: &Path,
    skeleton: Option<&Path>,
    raw: bool,
    out: &mut impl Write,
) -> Result<Summary> {
    let read_skeleton = |path: &Path| -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let read =
            crate::files::open_bytes(path)?.0.take(MAX_SKELETON_BYTES).read_to_end(&mut text);
        read.with_context(|| format!("cannot read {}", path.display())).map(|_| text)
    };
    let (bones, text) = (
        skeleton.map(read_skeleton).transpose()?,
        BufReader::new(crate::files::open_bytes(clip)?.0),
    );
    let blame = |error: Error| match (&error, skeleton) {
        (Error::MissingSkeleton, _) => {
            wrong_call(format!("{} reads as AMC, and {error}", clip.display()))
        }
        (Error::NeedlessSkeleton, _) => wrong_call(format!("{error}: leave out --skeleton")),
        (Error::Skeleton { .. }, Some(path)) => anyhow!(error).context(path.display().to_string()),
        (Error::Io(_), _) => anyhow!(error),
        _ => anyhow!(error).context(clip.display().to_string()),
    };
    if raw {
        return mocap::encode(params, text, bones.as_deref(), out).map_err(blame);
    }
    let mut options = Options::default();
    options.codec = Some("app".to_owned());
    let mut body = BodyWriter::new(&options, "", out)?;
    let summary = mocap::encode(params, text, bones.as_deref(), &mut body).map_err(blame)?;
    body.finish(1)?;
    Ok(summary)
}

pub(super) fn results(summary: &Summary) -> Results {
    Results::default()
        .with("frames", summary.frames)
        .with("channels", summary.channels)
        .with("text_bytes", summary.text_bytes)
}
