//! When the CRC unit holds the input back.

/// After a packet's last beat the input closes until its CRC is finished and has been handed to
/// the framer, which has room for one.
pub(super) struct ChecksumGate {
    finishing_clocks: u32,
    /// Clocks until the CRC is finished, while the input is closed.
    countdown: Option<u32>,
    framer_holds_one: bool,
}

impl ChecksumGate {
    pub fn new(lanes: usize) -> Self {
        // One clock takes in the last beat; the rest take back the lanes that it left empty.
        Self { finishing_clocks: 1 + lanes.ilog2(), countdown: None, framer_holds_one: false }
    }

    pub fn is_open(&self) -> bool {
        self.countdown.is_none()
    }

    pub fn tick(&mut self, packet_ends: bool, check_sent: bool) {
        let hand_over = self.countdown == Some(0) && !self.framer_holds_one;
        self.framer_holds_one = hand_over || self.framer_holds_one && !check_sent;
        self.countdown = match self.countdown {
            Some(clocks) if !hand_over => Some(clocks.saturating_sub(1)),
            _ => packet_ends.then_some(self.finishing_clocks),
        };
    }
}
