//! The ports of either kind of core, as its timing model has them.

use ricemill_golden::Spec;
use ricemill_golden::timing::decoder::DecoderTiming;
use ricemill_golden::timing::{TimingModel, Transfer};

pub(super) enum Model {
    Encoder(Box<TimingModel>),
    Decoder(Box<DecoderTiming>),
}

impl Model {
    pub fn encoder(spec: &Spec) -> Self {
        Self::Encoder(TimingModel::new(spec).into())
    }

    /// `None` if the format has no decoder core.
    pub fn decoder(spec: &Spec) -> Option<Self> {
        DecoderTiming::new(spec).map(|model| Self::Decoder(model.into()))
    }

    pub fn ready(&self) -> bool {
        match self {
            Self::Encoder(model) => model.input_ready(),
            Self::Decoder(model) => model.input_ready(),
        }
    }

    /// The output beat, its `tuser`, and the outputs that are always valid.
    pub fn shown(&self) -> (Option<&Transfer>, bool, [bool; 2]) {
        match self {
            Self::Encoder(model) => (model.output(), false, [model.overflow(), model.idle()]),
            Self::Decoder(model) => {
                (model.output(), model.output_is_damaged(), [model.error(), false])
            }
        }
    }

    pub fn tick(&mut self, offer: Option<&Transfer>, flush: bool, ready: bool) {
        match self {
            Self::Encoder(model) => model.tick_with_flush(offer, flush, ready),
            Self::Decoder(model) => model.tick(offer, ready),
        }
    }
}
