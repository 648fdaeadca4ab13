//! The stream as a whole: its header, its frames and its checksums.

use super::best::BestModel;
use super::coder::{Bit, Coder, Decoder, Encoder};
use super::decimal::Decimal;
use super::paper::PaperModel;
use super::params::Mode;
use super::read::Frame;
use super::style::Value;
use super::text::TextModel;
use super::{AppParams, Clip, Error, Kind, MAX_CHANNELS};
use std::collections::VecDeque;
use std::io::{BufRead, BufWriter, ErrorKind, Read, Write};

const VERSION: u8 = 1;
const HEADER_BYTES: usize = 8;
/// A checksum follows this much text, so that a damaged stream cannot run on for long.
const CHECK_EVERY_BYTES: u64 = 1 << 18;
/// Once the frames read ahead weigh this much, α is chosen from them alone.
const LOOK_AHEAD_BYTES: usize = 16 << 20;

/// What was encoded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The settings of the stream.
    pub params: AppParams,
    /// The kind of the clip.
    pub kind: Kind,
    /// Frames in the clip.
    pub frames: u64,
    /// Values in a frame.
    pub channels: usize,
    /// The length of the clip.
    pub text_bytes: u64,
    /// The length of the stream.
    pub coded_bytes: u64,
}

/// Encodes a BVH file, or an AMC clip with the text of its ASF skeleton.
///
/// After an error, `out` may hold the start of a stream.
pub fn encode(
    params: &AppParams,
    clip: impl BufRead,
    skeleton: Option<&[u8]>,
    mut out: impl Write,
) -> Result<Summary, Error> {
    let mut clip = Clip::open(clip, skeleton)?;
    let parents: Vec<_> = clip.channels().iter().map(|channel| channel.parent).collect();
    let [high, low] = (parents.len() as u16).to_be_bytes();
    out.write_all(&[&[VERSION, clip.kind() as u8, high, low][..], &params.to_bytes()].concat())?;

    let mut coder = Encoder::new();
    let mut body = Body::new(&mut coder, *params, clip.kind(), parents)?;
    let wanted = params.cluster().unwrap_or(1) as usize;
    let (mut ahead, mut weight) = (VecDeque::new(), 0);
    loop {
        while ahead.len() < wanted && weight < LOOK_AHEAD_BYTES {
            let Some(frame) = clip.next_frame()? else { break };
            weight += frame.weight();
            ahead.push_back(frame);
        }
        if !body.frame(&mut coder, &ahead)? {
            break;
        }
        weight -= ahead.pop_front().map_or(0, |frame| frame.weight());
        coder.drain(&mut out)?;
    }
    body.tail(&mut coder, clip.tail())?;
    Ok(Summary { coded_bytes: HEADER_BYTES as u64 + coder.finish(&mut out)?, ..body.summary })
}

/// Writes the clip back, byte for byte. The stream must be all that `input` holds.
///
/// After an error, `out` may hold text that is wrong.
pub fn decode(mut input: impl Read, out: impl Write) -> Result<Summary, Error> {
    let mut header = [0; HEADER_BYTES];
    input.read_exact(&mut header).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::stream("it is cut short"),
        _ => error.into(),
    })?;
    let [version, kind, high, low, params @ ..] = header;
    if version != VERSION {
        return Err(Error::stream(format!(
            "it has version {version}, and only {VERSION} is known"
        )));
    }
    let kind = [Kind::Amc, Kind::Bvh].get(usize::from(kind)).copied();
    let (Some(kind), Some(params)) = (kind, AppParams::from_bytes(params)) else {
        return Err(Error::stream("its header has unknown settings"));
    };
    let channels = usize::from(u16::from_be_bytes([high, low]));
    if !(1..=MAX_CHANNELS).contains(&channels) {
        return Err(Error::stream(format!(
            "it claims {channels} channels, not 1 to {MAX_CHANNELS}"
        )));
    }

    let mut out = BufWriter::new(out);
    let mut coder = Decoder::new(input);
    // Input that ran out explains whatever else then went wrong, so it is checked first.
    let body = Body::new(&mut coder, params, kind, vec![None; channels]);
    let mut body = coder.check().and(body)?;
    loop {
        let more = body.frame(&mut coder, &VecDeque::new());
        if !coder.check().and(more)? {
            break;
        }
        out.write_all(&body.text)?;
    }
    let tail = body.tail(&mut coder, &[]);
    coder.check().and(tail)?;
    out.write_all(&body.text)?;
    out.flush()?;
    Ok(Summary { coded_bytes: HEADER_BYTES as u64 + coder.finish()?, ..body.summary })
}

enum ValueModel {
    Best(Box<BestModel>),
    Paper(PaperModel),
}

/// The arithmetic-coded part, in either direction.
struct Body {
    /// The channels as their values are coded, each parent before its children.
    order: Vec<usize>,
    values: ValueModel,
    text_model: TextModel,
    has_frame: Bit,
    /// The text just coded.
    text: Vec<u8>,
    checksum: crc32fast::Hasher,
    checked_bytes: u64,
    summary: Summary,
}

impl Body {
    fn new(
        coder: &mut impl Coder,
        params: AppParams,
        kind: Kind,
        mut parents: Vec<Option<usize>>,
    ) -> Result<Self, Error> {
        let channels = parents.len();
        let mut lengths = Default::default();
        for (channel, parent) in parents.iter_mut().enumerate() {
            let back = parent.map_or(0, |parent| (channel + channels - parent) % channels);
            let back = coder.magnitude(&mut lengths, back as u32) as usize;
            if back >= channels {
                return Err(Error::stream("a channel's parent does not exist"));
            }
            *parent = (back > 0).then_some((channel + channels - back) % channels);
        }
        let (order, parents) = parents_first(&parents)?;
        Ok(Self {
            order,
            values: match params.mode {
                Mode::Best => ValueModel::Best(Box::new(BestModel::new(&parents))),
                Mode::Paper | Mode::Baseline => {
                    ValueModel::Paper(PaperModel::new(&params, parents))
                }
            },
            text_model: TextModel::new(channels),
            has_frame: Bit::default(),
            text: Vec::new(),
            checksum: crc32fast::Hasher::new(),
            checked_bytes: 0,
            summary: Summary { params, kind, frames: 0, channels, text_bytes: 0, coded_bytes: 0 },
        })
    }

    /// Codes the first frame of `ahead`, which is empty in a decoder. Returns whether there was one.
    fn frame(&mut self, coder: &mut impl Coder, ahead: &VecDeque<Frame>) -> Result<bool, Error> {
        let frame = ahead.front();
        if !coder.flag(&mut self.has_frame, frame.is_some()) {
            return Ok(false);
        }
        let order = &self.order;
        let number = |channel| frame.map_or("", |frame| frame.number(channel));
        let mut values = vec![None; order.len()];
        match &mut self.values {
            ValueModel::Best(model) => {
                for (rank, &channel) in order.iter().enumerate() {
                    let value = Decimal::parse(number(channel));
                    values[channel] = model.code(coder, rank, value)?.map(Value::Exact);
                }
            }
            ValueModel::Paper(model) => {
                let row = model
                    .code(coder, |rank| ahead.iter().map(move |frame| frame.values[order[rank]]));
                for (&channel, &value) in order.iter().zip(row) {
                    values[channel] = Some(Value::Float(value));
                }
            }
        }
        self.text.clear();
        for (channel, value) in values.into_iter().enumerate() {
            let gap = frame.map_or(&[][..], |frame| frame.gap(channel));
            self.text_model.gap(coder, channel, gap, &mut self.text)?;
            self.text_model.number(coder, channel, value, number(channel), &mut self.text)?;
        }
        debug_assert!(frame.is_none_or(|frame| frame.text == self.text));
        self.summary.frames += 1;
        self.count_text(coder, false).map(|()| true)
    }

    fn tail(&mut self, coder: &mut impl Coder, tail: &[u8]) -> Result<(), Error> {
        self.text = self.text_model.tail(coder, tail)?;
        self.count_text(coder, true)
    }

    fn count_text(&mut self, coder: &mut impl Coder, is_last: bool) -> Result<(), Error> {
        self.checksum.update(&self.text);
        self.summary.text_bytes += self.text.len() as u64;
        if is_last || self.summary.text_bytes - self.checked_bytes >= CHECK_EVERY_BYTES {
            self.checked_bytes = self.summary.text_bytes;
            let checksum = self.checksum.clone().finalize();
            if coder.raw(32, checksum) != checksum {
                return Err(Error::stream("the decoded text fails its checksum"));
            }
        }
        Ok(())
    }
}

/// The file's order with parents moved ahead of their children, and the parents in that order.
fn parents_first(parents: &[Option<usize>]) -> Result<(Vec<usize>, Vec<Option<usize>>), Error> {
    let mut order = Vec::new();
    let mut ranks = vec![None; parents.len()];
    for channel in 0..parents.len() {
        let lineage = std::iter::successors(Some(channel), |&child| parents[child]);
        let waiting: Vec<_> =
            lineage.take_while(|&at| ranks[at].is_none()).take(parents.len() + 1).collect();
        if waiting.len() > parents.len() {
            return Err(Error::stream("a channel is its own ancestor"));
        }
        for ancestor in waiting.into_iter().rev() {
            ranks[ancestor] = Some(order.len());
            order.push(ancestor);
        }
    }
    let ranked = order.iter().map(|&channel| ranks[parents[channel]?]).collect();
    Ok((order, ranked))
}
