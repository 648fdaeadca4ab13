//! Cuts a stream of samples into input beats.

/// Holds the last beat back until it is known whether `tlast` goes with it.
#[derive(Default)]
pub(crate) struct BeatCutter {
    waiting: Vec<i64>,
}

impl BeatCutter {
    /// Gives `send` each beat of up to `lanes` samples, and its `tlast`.
    pub fn cut<E>(
        &mut self,
        samples: &[i64],
        ends_packet: bool,
        lanes: usize,
        mut send: impl FnMut(&[i64], bool) -> Result<(), E>,
    ) -> Result<(), E> {
        self.waiting.extend(samples);
        let last_beat = self.waiting.len().saturating_sub(1) / lanes * lanes;
        self.waiting[..last_beat].chunks(lanes).try_for_each(|beat| send(beat, false))?;
        self.waiting.drain(..last_beat);
        if ends_packet && !self.waiting.is_empty() {
            send(&self.waiting, true)?;
            self.waiting.clear();
        }
        Ok(())
    }
}
