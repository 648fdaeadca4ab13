//! A tree of joints, whichever kind of file gave it.

use super::Channel;
use super::lines::{Source, quote};
use crate::mocap::{Error, MAX_CHANNELS};
use std::collections::HashMap;

const MAX_JOINTS: usize = 4096;
const MAX_DEPTH: usize = 256;
const MAX_NAME_BYTES: usize = 256;

pub(super) struct Joint {
    pub name: Vec<u8>,
    pub parent: Option<usize>,
    /// The names of its degrees of freedom.
    pub freedoms: Vec<Vec<u8>>,
    /// Where it was given its parent, or else where it was declared.
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Skeleton {
    pub joints: Vec<Joint>,
    pub channel_count: usize,
}

impl Skeleton {
    pub fn add_joint(
        &mut self,
        name: &[u8],
        parent: Option<usize>,
        line: u64,
    ) -> Result<usize, String> {
        if self.joints.len() == MAX_JOINTS {
            return Err(format!("there are over {MAX_JOINTS} joints"));
        }
        self.joints.push(Joint { name: checked_name(name)?, parent, freedoms: Vec::new(), line });
        Ok(self.joints.len() - 1)
    }

    pub fn add_freedom(&mut self, joint: usize, name: &[u8]) -> Result<(), String> {
        if self.channel_count == MAX_CHANNELS {
            return Err(format!("there are over {MAX_CHANNELS} channels"));
        }
        let joint = &mut self.joints[joint];
        if joint.freedoms.iter().any(|other| other.eq_ignore_ascii_case(name)) {
            return Err(format!("{} has the channel {} twice", quote(&joint.name), quote(name)));
        }
        joint.freedoms.push(checked_name(name)?);
        self.channel_count += 1;
        Ok(())
    }

    fn ancestors(&self, joint: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.joints[joint].parent, |&at| self.joints[at].parent)
    }

    /// Refuses a cycle, too deep a tree, or nothing to move. `end` is the skeleton's last line.
    pub fn check(&self, source: Source, end: u64) -> Result<(), Error> {
        let fault = |joint: &Joint, what: &str| {
            Err(source.fault(joint.line, format!("{} is {what}", quote(&joint.name))))
        };
        for (at, joint) in self.joints.iter().enumerate() {
            if self.ancestors(at).take(MAX_DEPTH).any(|ancestor| ancestor == at) {
                return fault(joint, "its own ancestor");
            }
        }
        for (at, joint) in self.joints.iter().enumerate() {
            if self.ancestors(at).nth(MAX_DEPTH).is_some() {
                return fault(joint, &format!("over {MAX_DEPTH} joints deep"));
            }
        }
        if self.channel_count == 0 {
            return Err(source.fault(end, "no joint has a channel"));
        }
        Ok(())
    }

    /// The channels of a frame that lists the joints in `order`.
    pub fn channels(&self, order: &[usize]) -> Vec<Channel> {
        let listed = || {
            order.iter().flat_map(|&at| self.joints[at].freedoms.iter().map(move |name| (at, name)))
        };
        let columns: HashMap<_, _> =
            listed().map(|(at, name)| (at, name.to_ascii_lowercase())).zip(0..).collect();
        listed()
            .map(|(at, name)| Channel {
                name: String::from_utf8_lossy(&[&self.joints[at].name[..], name].join(&b'.'))
                    .into(),
                parent: self
                    .ancestors(at)
                    .find_map(|up| columns.get(&(up, name.to_ascii_lowercase())).copied()),
            })
            .collect()
    }
}

pub(super) fn checked_name(name: &[u8]) -> Result<Vec<u8>, String> {
    match name.len() {
        0 => Err("a name is missing".into()),
        1..=MAX_NAME_BYTES => Ok(name.to_vec()),
        _ => Err(format!("a name is over {MAX_NAME_BYTES} bytes long")),
    }
}
