//! Places two different cores in a rust-hdl design, simulates it there, and lints the Verilog
//! that rust-hdl emits: an IMU's encoder feeds its decoder, as across a narrow link.
//!
//! `cargo run -p ricemill-hdl --features rust-hdl --example rust_hdl_design`

use ricemill_golden::Spec;
use ricemill_hdl::block::CoreBlock;
use ricemill_hdl::tool::Workshop;
use ricemill_hdl::{Core, GeneratedFile};
use rust_hdl::prelude::*;

type Outcome<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(LogicBlock)]
struct Link {
    clock: Signal<In, Clock>,
    reset_n: Signal<In, Bit>,
    sample: Signal<In, Bits<16>>,
    valid: Signal<In, Bit>,
    last: Signal<In, Bit>,
    ready: Signal<Out, Bit>,
    restored: Signal<Out, Bits<16>>,
    restored_valid: Signal<Out, Bit>,
    both_bytes: Constant<Bits<2>>,
    encoder: CoreBlock<16, 2, 8, 1>,
    decoder: CoreBlock<8, 1, 16, 2>,
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        self.encoder.aclk.next = self.clock.val();
        self.encoder.aresetn.next = self.reset_n.val();
        self.encoder.s_axis_tdata.next = self.sample.val();
        self.encoder.s_axis_tkeep.next = self.both_bytes.val();
        self.encoder.s_axis_tvalid.next = self.valid.val();
        self.encoder.s_axis_tlast.next = self.last.val();
        self.encoder.m_axis_tready.next = self.decoder.s_axis_tready.val();
        self.ready.next = self.encoder.s_axis_tready.val();

        self.decoder.aclk.next = self.clock.val();
        self.decoder.aresetn.next = self.reset_n.val();
        self.decoder.s_axis_tdata.next = self.encoder.m_axis_tdata.val();
        self.decoder.s_axis_tkeep.next = self.encoder.m_axis_tkeep.val();
        self.decoder.s_axis_tvalid.next = self.encoder.m_axis_tvalid.val();
        self.decoder.s_axis_tlast.next = self.encoder.m_axis_tlast.val();
        self.decoder.m_axis_tready.next = true;
        self.restored.next = self.decoder.m_axis_tdata.val();
        self.restored_valid.next = self.decoder.m_axis_tvalid.val();
    }
}

fn link() -> Outcome<Link> {
    let spec = Spec::from_toml("preset = 'imu'\nname = 'imu'\nout-width = 8")?;
    let decoder = Core::decoder(&spec)?.ok_or("rice has a decoder core")?;
    let mut link = Link {
        clock: Signal::default(),
        reset_n: Signal::default(),
        sample: Signal::default(),
        valid: Signal::default(),
        last: Signal::default(),
        ready: Signal::default(),
        restored: Signal::default(),
        restored_valid: Signal::default(),
        both_bytes: Constant::new(Bits::mask()),
        encoder: CoreBlock::new(&Core::encoder(&spec)?)?,
        decoder: CoreBlock::new(&decoder)?,
    };
    link.connect_all();
    Ok(link)
}

fn tick(link: &mut Link) {
    for high in [false, true] {
        link.clock.next = Clock { clk: high };
        assert!(simulate(link, 100), "the design settles");
    }
}

fn main() -> Outcome<()> {
    let mut link = link()?;
    let samples: Vec<u16> = (0..120).map(|at| at * at).collect();
    tick(&mut link);
    link.reset_n.next = true;
    let (mut sent, mut restored) = (0, Vec::new());
    for _ in 0..10 * samples.len() {
        link.valid.next = sent < samples.len();
        link.sample.next = samples.get(sent).unwrap_or(&0).to_bits();
        link.last.next = sent + 1 == samples.len();
        sent += usize::from(link.valid.next && link.ready.val());
        restored.extend(link.restored_valid.val().then(|| link.restored.val().to_u16()));
        tick(&mut link);
    }
    assert_eq!(restored, samples);
    println!("{} samples came back through both cores", restored.len());

    // rust-hdl puts all modules in one file, and declares a wire for each port, read or not.
    let verilog = GeneratedFile::new("top.v", generate_verilog(&link));
    let flags = ["--lint-only", "-Wall", "-Wno-DECLFILENAME", "-Wno-UNUSEDSIGNAL", "top.v"];
    Workshop::new([&verilog])?.run("verilator", flags)?;
    println!("Verilator's lint passes {} lines of Verilog", verilog.text.lines().count());
    Ok(())
}

#[cfg(test)]
#[path = "../../testing/corpus.rs"]
mod corpus;

#[test]
fn the_design_simulates_and_lints() {
    if corpus::has_tool("verilator") {
        main().unwrap();
    }
}

#[test]
fn one_core_may_be_placed_twice_but_two_may_not_share_a_name() {
    #[derive(LogicBlock)]
    struct Pair {
        cores: [CoreBlock<16, 2, 32, 4>; 2],
    }
    impl Logic for Pair {
        fn update(&mut self) {}
    }
    let compiles = |configs: [&str; 2]| {
        let block =
            |config| CoreBlock::new(&Core::encoder(&Spec::from_toml(config).unwrap()).unwrap());
        let pair = Pair { cores: configs.map(|config| block(config).unwrap()) };
        let verilog = GeneratedFile::new("top.v", generate_verilog_unchecked(&pair));
        Workshop::new([&verilog]).unwrap().run("iverilog", ["-g2005", "top.v"]).is_ok()
    };
    assert!(!corpus::has_tool("iverilog") || (compiles(["", ""]) && !compiles(["", "k = 3"])));
}
