//! Codes all of a clip but its values: the text between numbers, and how each is printed.

use super::coder::{Bit, CERTAIN, Coder};
use super::style::{Style, Value};
use super::{Error, MAX_FRAME_BYTES, MAX_NUMBER_BYTES};

/// Codes strings, predicting each byte from those before it.
struct Strings {
    lengths: [Bit; 32],
    bits: Vec<Bit>,
    recent: u64,
}

impl Strings {
    const TABLE_BITS: u32 = 18;
    /// Bytes of context, and how much each is trusted.
    const ORDERS: [(u32, u64); 5] = [(0, 1), (1, 3), (2, 8), (4, 20), (7, 40)];

    fn code(
        &mut self,
        coder: &mut impl Coder,
        text: &[u8],
        limit: usize,
    ) -> Result<Vec<u8>, Error> {
        let length = coder.magnitude(&mut self.lengths, text.len() as u32) as usize;
        if length > limit {
            return Err(Error::stream("it claims more text than a frame may hold"));
        }
        let mut coded = Vec::new();
        while coded.len() < length && !coder.has_failed() {
            coded.push(self.byte(coder, text.get(coded.len()).copied().unwrap_or(0)));
        }
        Ok(coded)
    }

    fn byte(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        let mut node = 1_u64;
        for shift in (0..8).rev() {
            let (mut sum, mut total) = (u64::from(CERTAIN / 2), 1);
            let slots = Self::ORDERS.map(|(order, trust)| {
                let context = ((self.recent & ((1 << (8 * order)) - 1)) << 8 | node) ^ trust << 58;
                let slot = (context.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::TABLE_BITS))
                    as usize;
                let (chance, seen) = (self.bits[slot].chance(), self.bits[slot].seen());
                let doubt = u64::from(chance.min(CERTAIN - chance)) + 256;
                let weight = trust * u64::from(seen.min(3) * 32) * u64::from(CERTAIN) / doubt;
                sum += weight * u64::from(chance);
                total += weight;
                slot
            });
            let bit = coder.code((sum / total) as u32, byte >> shift & 1 == 1);
            slots.into_iter().for_each(|slot| self.bits[slot].learn(bit));
            node = 2 * node + u64::from(bit);
        }
        self.recent = self.recent << 8 | node & 0xff;
        node as u8
    }
}

pub(super) struct TextModel {
    strings: Strings,
    /// The text expected before each channel's number.
    gaps: Vec<Vec<u8>>,
    /// For the first channel, and for the rest.
    gap_is_expected: [Bit; 2],
    gap_is_neighbours: Bit,
    styles: Vec<Option<Style>>,
    latest_style: Style,
    style_is_kept: Bit,
    style_is_latest: Bit,
    is_spelled_out: Bit,
}

impl TextModel {
    pub fn new(channels: usize) -> Self {
        let bits = vec![Bit::default(); 1 << Strings::TABLE_BITS];
        Self {
            strings: Strings { lengths: Default::default(), bits, recent: 0 },
            gaps: vec![Vec::new(); channels],
            gap_is_expected: Default::default(),
            gap_is_neighbours: Bit::default(),
            styles: vec![None; channels],
            latest_style: Style::default(),
            style_is_kept: Bit::default(),
            style_is_latest: Bit::default(),
            is_spelled_out: Bit::default(),
        }
    }

    /// Codes the text before a channel's number, and appends it to `frame`.
    pub fn gap(
        &mut self,
        coder: &mut impl Coder,
        channel: usize,
        gap: &[u8],
        frame: &mut Vec<u8>,
    ) -> Result<(), Error> {
        if !coder.flag(&mut self.gap_is_expected[channel.min(1)], gap == self.gaps[channel]) {
            let neighbour = &self.gaps[channel.saturating_sub(1)];
            self.gaps[channel] = if coder.flag(&mut self.gap_is_neighbours, gap == neighbour) {
                neighbour.clone()
            } else {
                self.strings.code(coder, gap, MAX_FRAME_BYTES)?
            };
        }
        if frame.len() + self.gaps[channel].len() > MAX_FRAME_BYTES {
            return Err(Error::stream("it claims more text than a frame may hold"));
        }
        frame.extend(&self.gaps[channel]);
        if channel == 0 {
            advance_frame_number(&mut self.gaps[0]);
        }
        Ok(())
    }

    /// Codes how `value` is printed as `number`, and appends that to `frame`.
    pub fn number(
        &mut self,
        coder: &mut impl Coder,
        channel: usize,
        value: Option<Value>,
        number: &str,
        frame: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let print = |style: Style| style.print(value?);
        let fits =
            |style: &Style| !number.is_empty() && print(*style).is_some_and(|text| text == number);
        let mut style = self.styles[channel].unwrap_or(self.latest_style);
        let mut printed = print(style);
        if !coder.flag(&mut self.style_is_kept, printed.as_deref() == Some(number)) {
            let found = std::iter::once(self.latest_style).chain(style.guesses(number)).find(fits);
            if coder.flag(&mut self.is_spelled_out, found.is_none()) {
                frame.extend(self.strings.code(coder, number.as_bytes(), MAX_NUMBER_BYTES)?);
                return Ok(());
            }
            if !coder.flag(&mut self.style_is_latest, found == Some(self.latest_style)) {
                let bytes = found.unwrap_or_default().to_bytes();
                self.latest_style =
                    Style::from_bytes(bytes.map(|byte| coder.raw(8, byte.into()) as u8));
            }
            style = self.latest_style;
            printed = print(style);
        }
        self.styles[channel] = Some(style);
        frame.extend(printed.ok_or_else(|| Error::stream("a number has no text"))?.bytes());
        Ok(())
    }

    /// Codes the text after the last number.
    pub fn tail(&mut self, coder: &mut impl Coder, tail: &[u8]) -> Result<Vec<u8>, Error> {
        self.strings.code(coder, tail, MAX_FRAME_BYTES)
    }
}

/// Adds one to the last word that is all digits, if there is one.
fn advance_frame_number(gap: &mut Vec<u8>) {
    let mut end = gap.len();
    let found = gap.rsplit(u8::is_ascii_whitespace).find_map(|word| {
        let span = end - word.len()..end;
        end = span.start.saturating_sub(1);
        (!word.is_empty() && word.iter().all(u8::is_ascii_digit)).then_some(span)
    });
    let Some(span) = found else { return };
    for digit in gap[span.clone()].iter_mut().rev() {
        if *digit < b'9' {
            *digit += 1;
            return;
        }
        *digit = b'0';
    }
    gap.insert(span.start, b'1');
}
