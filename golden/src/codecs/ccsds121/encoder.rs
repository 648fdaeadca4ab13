//! Blocks to bits.

use super::blocks::{Block, CodeOption, Preprocessor, run_code};
use super::params::Ccsds121Params;
use crate::bits::BitWriter;
use crate::codecs::PacketEncoder;

pub(super) struct Encoder {
    preprocessor: Preprocessor,
    coder: BlockCoder,
}

struct BlockCoder {
    params: Ccsds121Params,
    /// Zero blocks in the open run. Its identifier has been written, and its length has not.
    run: u32,
}

impl Encoder {
    pub fn new(params: Ccsds121Params) -> Self {
        Self { preprocessor: Preprocessor::new(params), coder: BlockCoder { params, run: 0 } }
    }
}

impl PacketEncoder for Encoder {
    fn push(&mut self, samples: &[i64], out: &mut BitWriter) {
        for &value in samples {
            if let Some(block) = self.preprocessor.push(value) {
                self.coder.code(&block, out);
            }
        }
    }

    fn end_packet(&mut self, out: &mut BitWriter) {
        if let Some(block) = self.preprocessor.finish() {
            self.coder.code(&block, out);
        }
        self.coder.end_run(true, out);
    }
}

impl BlockCoder {
    fn code(&mut self, block: &Block, out: &mut BitWriter) {
        let option = block.best_option(&self.params);
        if option != CodeOption::ZeroBlock {
            self.end_run(false, out);
        }
        if self.run == 0 {
            self.put_head(option, block.reference, out);
        }
        let errors = block.coded().iter();
        match option {
            CodeOption::ZeroBlock => self.run += 1,
            CodeOption::SecondExtension => block.pair_codes().for_each(|code| put_unary(code, out)),
            CodeOption::Split(k) => {
                errors.clone().for_each(|error| put_unary(error >> k, out));
                errors.for_each(|error| out.put(error & ((1 << k) - 1), k));
            }
            CodeOption::Uncompressed => {
                errors.for_each(|error| out.put(*error, self.params.sample.width()));
            }
        }
        if block.ends_segment {
            self.end_run(true, out);
        }
    }

    fn put_head(&self, option: CodeOption, reference: Option<u64>, out: &mut BitWriter) {
        let id_bits = self.params.id_bits();
        match option {
            CodeOption::ZeroBlock => out.put(0, id_bits + 1),
            CodeOption::SecondExtension => out.put(1, id_bits + 1),
            CodeOption::Split(k) => out.put(u64::from(k) + 1, id_bits),
            CodeOption::Uncompressed => out.put(self.params.uncompressed_id().into(), id_bits),
        }
        if let Some(reference) = reference {
            out.put(reference, self.params.sample.width());
        }
    }

    fn end_run(&mut self, ends_segment: bool, out: &mut BitWriter) {
        if self.run > 0 {
            put_unary(run_code(std::mem::take(&mut self.run), ends_segment).into(), out);
        }
    }
}

fn put_unary(zeros: u64, out: &mut BitWriter) {
    out.put_long(1, zeros as u32 + 1);
}
