//! What can go wrong, and which file is at fault.

use std::io;

/// Why a clip was not read, encoded or decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The ASF skeleton is malformed.
    #[error("line {line} of the skeleton: {cause}")]
    #[non_exhaustive]
    Skeleton {
        /// Counted from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// The clip is malformed, or does not fit the skeleton.
    #[error("line {line} of the clip: {cause}")]
    #[non_exhaustive]
    Clip {
        /// Counted from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// An AMC clip came without a skeleton.
    #[error("an AMC clip needs its skeleton: give --skeleton FILE.asf")]
    MissingSkeleton,
    /// A BVH file came with a skeleton.
    #[error("a BVH file holds its own skeleton: leave out --skeleton")]
    NeedlessSkeleton,
    /// The bytes are not a stream that this version can decode.
    #[error("the motion-capture stream cannot be decoded: {0}")]
    Stream(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    pub(super) fn stream(cause: impl Into<String>) -> Self {
        Self::Stream(cause.into())
    }
}
