//! Follows the records of a FIT file, a byte at a time. No input is an error.

/// How many definitions a file holds at once (FIT's local message types).
pub const SLOTS: usize = 16;

/// A file header counts as this long, even if it claims to be shorter.
pub const MIN_HEADER_BYTES: u8 = 12;
const SIGNATURE: &[u8] = b".FIT";
const SIGNATURE_AT: usize = 8;
const CRC_BYTES: u16 = 2;
/// The reserved byte, the byte order and the global message number.
const DEFINITION_PREAMBLE_BYTES: u16 = 4;

/// Whether a file is FIT, from its first 12 bytes or all of a shorter one.
///
/// Lengths and CRCs are not checked, so that a damaged recording still counts.
pub fn looks_like_fit(start: &[u8]) -> bool {
    let signature = start.get(SIGNATURE_AT..).unwrap_or_default();
    match start.first() {
        Some(&length) if signature.starts_with(SIGNATURE) => length >= MIN_HEADER_BYTES,
        // Cut off inside the header, where little but a usual header length is left to go by.
        Some(12 | 14) => SIGNATURE.starts_with(signature),
        _ => false,
    }
}

/// How much of FIT a parser knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// As the original zfit: no developer fields, and records run to the end of the input.
    Zfit,
    /// With developer fields and chained files.
    Full,
}

/// What a byte did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// It was the record header of a data message.
    DataHeader { slot: usize },
    /// It was the record header of a definition.
    DefinitionHeader,
    /// It completed a definition, whose messages take `length` bytes.
    Defined { slot: usize, length: u16 },
}

/// What the next byte is. Each `left` includes that byte.
#[derive(Clone, Copy, Debug)]
enum State {
    FileHeader { index: u8, length: u8 },
    RecordHeader,
    Preamble { left: u16 },
    FieldCount,
    FieldNumber { left: u8 },
    FieldSize { left: u8 },
    FieldType { left: u8 },
    Data { left: u16 },
    Crc { left: u16 },
}

const FILE_START: State = State::FileHeader { index: 0, length: 0 };

#[derive(Clone, Debug)]
pub(super) struct Parser {
    dialect: Dialect,
    state: State,
    lengths: [u16; SLOTS],
    /// The slot being defined.
    slot: usize,
    size_sum: u16,
    developer_fields_follow: bool,
    /// Bytes until the CRC. A recorder that crashed leaves 0 here, which wraps to "very many".
    body_left: u32,
}

impl Parser {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            state: FILE_START,
            lengths: [0; SLOTS],
            slot: 0,
            size_sum: 0,
            developer_fields_follow: false,
            body_left: 0,
        }
    }

    #[inline]
    pub fn advance(&mut self, byte: u8) -> Option<Event> {
        let in_body = !matches!(self.state, State::FileHeader { .. } | State::Crc { .. });
        let event;
        (self.state, event) = match self.state {
            State::FileHeader { index, length } => (self.file_header(index, length, byte), None),
            State::RecordHeader => self.record_header(byte),
            State::Preamble { left: 1 } => (State::FieldCount, None),
            State::Preamble { left } => (State::Preamble { left: left - 1 }, None),
            State::FieldCount => self.next_field(byte),
            State::FieldNumber { left } => (State::FieldSize { left }, None),
            State::FieldSize { left } => {
                self.size_sum = self.size_sum.wrapping_add(byte.into());
                (State::FieldType { left }, None)
            }
            State::FieldType { left } => self.next_field(left - 1),
            State::Data { left: 1 } => (State::RecordHeader, None),
            State::Data { left } => (State::Data { left: left - 1 }, None),
            State::Crc { left: 1 } => (FILE_START, None),
            State::Crc { left } => (State::Crc { left: left - 1 }, None),
        };
        if in_body && self.dialect == Dialect::Full {
            self.body_left = self.body_left.wrapping_sub(1);
            if self.body_left == 0 {
                self.state = State::Crc { left: CRC_BYTES };
            }
        }
        event
    }

    fn file_header(&mut self, index: u8, length: u8, byte: u8) -> State {
        let length = if index == 0 { byte.max(MIN_HEADER_BYTES) } else { length };
        if (4..8).contains(&index) {
            self.body_left = self.body_left >> 8 | u32::from(byte) << 24;
        }
        match index + 1 {
            index if index == length => State::RecordHeader,
            index => State::FileHeader { index, length },
        }
    }

    fn record_header(&mut self, byte: u8) -> (State, Option<Event>) {
        let has_timestamp = byte & 0x80 != 0;
        let slot = usize::from(if has_timestamp { byte >> 5 & 3 } else { byte & 15 });
        if !has_timestamp && byte & 0x40 != 0 {
            (self.slot, self.size_sum) = (slot, 0);
            self.developer_fields_follow = self.dialect == Dialect::Full && byte & 0x20 != 0;
            let state = State::Preamble { left: DEFINITION_PREAMBLE_BYTES };
            return (state, Some(Event::DefinitionHeader));
        }
        let state = match self.lengths[slot] {
            0 => State::RecordHeader,
            left => State::Data { left },
        };
        (state, Some(Event::DataHeader { slot }))
    }

    fn next_field(&mut self, left: u8) -> (State, Option<Event>) {
        if left > 0 {
            (State::FieldNumber { left }, None)
        } else if std::mem::take(&mut self.developer_fields_follow) {
            (State::FieldCount, None)
        } else {
            self.lengths[self.slot] = self.size_sum;
            (State::RecordHeader, Some(Event::Defined { slot: self.slot, length: self.size_sum }))
        }
    }
}
