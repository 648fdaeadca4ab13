//! Reads the names, channels and parents from an ASF skeleton. Its geometry is not needed.

use super::lines::{Lines, Source, quote};
use super::skeleton::{Skeleton, checked_name};
use crate::mocap::{Error, MAX_FRAME_BYTES};
use std::collections::HashMap;

const ROOT: usize = 0;

#[derive(Default)]
pub(super) struct Asf {
    pub skeleton: Skeleton,
    /// Each joint by its name in small letters.
    pub by_name: HashMap<Vec<u8>, usize>,
}

/// A bone between its `begin` and its `end`.
struct OpenBone {
    is_named: bool,
    joint: usize,
}

impl Asf {
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        if text.len() > MAX_FRAME_BYTES {
            return Err(
                Source::Skeleton.fault(1, format!("the file is over {MAX_FRAME_BYTES} bytes long"))
            );
        }
        let mut lines = Lines::new(text, Source::Skeleton);
        let mut asf = Self::default();
        asf.skeleton.add_joint(b"root", None, 1).map_err(|cause| lines.fault(cause))?;
        asf.by_name.insert(b"root".to_vec(), ROOT);
        let (mut section, mut bone, mut has_root) = (Vec::new(), None, false);
        while lines.advance()? {
            if lines.word(0).starts_with(b":") {
                if bone.is_some() {
                    break;
                }
                section = lines.key(0);
                has_root |= section == b":root";
                continue;
            }
            match &section[..] {
                b":root" if lines.key(0) == b"order" => asf.add_freedoms(ROOT, &lines),
                b":bonedata" => asf.bone_line(&mut bone, &lines),
                b":hierarchy" => asf.hierarchy_line(&lines),
                b"" => Err(
                    "this is not an ASF skeleton, which starts with a section such as `:version`"
                        .into(),
                ),
                _ => Ok(()),
            }
            .map_err(|cause| lines.fault(cause))?;
        }
        if bone.is_some() {
            return Err(lines.fault("the last bone has no `end`"));
        }
        if !has_root {
            return Err(lines.fault("there is no `:root` section, so this is not an ASF skeleton"));
        }
        if let Some(orphan) = asf.skeleton.joints[1..].iter().find(|joint| joint.parent.is_none()) {
            let cause = format!("{} has no parent in `:hierarchy`", quote(&orphan.name));
            return Err(Source::Skeleton.fault(orphan.line, cause));
        }
        asf.skeleton.check(Source::Skeleton, lines.line)?;
        Ok(asf)
    }

    fn add_freedoms(&mut self, joint: usize, lines: &Lines<&[u8]>) -> Result<(), String> {
        (1..lines.word_count()).try_for_each(|at| self.skeleton.add_freedom(joint, &lines.key(at)))
    }

    fn bone_line(
        &mut self,
        bone: &mut Option<OpenBone>,
        lines: &Lines<&[u8]>,
    ) -> Result<(), String> {
        match (&lines.key(0)[..], bone.as_mut()) {
            (b"begin", None) => {
                let joint = self.skeleton.add_joint(b"bone", None, lines.line)?;
                *bone = Some(OpenBone { is_named: false, joint });
            }
            (word, None) => return Err(format!("expected `begin`, found {}", quote(word))),
            (b"begin", Some(_)) => return Err("the last bone has no `end`".into()),
            (b"name", Some(open)) if !open.is_named => {
                self.skeleton.joints[open.joint].name = checked_name(lines.word(1))?;
                open.is_named = true;
                if self.by_name.insert(lines.key(1), open.joint).is_some() {
                    return Err(format!("there are two bones called {}", quote(lines.word(1))));
                }
            }
            (b"name", Some(_)) => return Err("the bone has two names".into()),
            (b"dof", Some(open)) => self.add_freedoms(open.joint, lines)?,
            (b"end", Some(open)) if !open.is_named => return Err("the bone has no name".into()),
            (b"end", Some(_)) => *bone = None,
            _ => {}
        }
        Ok(())
    }

    fn hierarchy_line(&mut self, lines: &Lines<&[u8]>) -> Result<(), String> {
        if lines.word_count() == 1 && matches!(&lines.key(0)[..], b"begin" | b"end") {
            return Ok(());
        }
        let find = |at| {
            let joint = self.by_name.get(&lines.key(at)).copied();
            joint.ok_or_else(|| format!("{} is not a bone in `:bonedata`", quote(lines.word(at))))
        };
        let parent = find(0)?;
        for at in 1..lines.word_count() {
            let child = &mut self.skeleton.joints[find(at)?];
            if child.parent.replace(parent).is_some() {
                return Err(format!("{} already has a parent", quote(&child.name)));
            }
            child.line = lines.line;
        }
        Ok(())
    }
}
