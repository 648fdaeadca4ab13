//! A block's ports, on either simulator.

use crate::builtin::circuit::RunningCircuit;
use crate::pins::Pins;
use crate::{SimError, verilator};
use ricemill_hdl::{Core, GeneratedFile};
use std::io::{self, Write};
use std::path::Path;

const INPUTS: [&str; 12] = [
    "aresetn",
    "sample_data",
    "sample_valid",
    "sample_first",
    "timestamp",
    "presetn",
    "psel",
    "penable",
    "pwrite",
    "paddr",
    "pwdata",
    "scan_mode",
];

/// The inputs of the sensor's side.
#[derive(Clone, Copy, Default)]
pub(crate) struct SensorPins {
    pub reset: bool,
    pub data: u32,
    pub valid: bool,
    pub first: bool,
    pub timestamp: u32,
}

/// The inputs of the bus's side.
#[derive(Clone, Copy, Default)]
pub(crate) struct BusPins {
    pub reset: bool,
    pub select: bool,
    pub enable: bool,
    pub write: bool,
    pub address: u8,
    pub data: u32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Shown {
    pub data: u32,
    pub ready: bool,
    pub error: bool,
    pub irq: bool,
}

pub(crate) trait Wires {
    /// Applies the inputs, reads the outputs, and gives an edge of `aclk`, of `pclk` or of both.
    fn step(&mut self, sensor: SensorPins, bus: BusPins, edges: [bool; 2]) -> Shown;

    fn failed_assertion(&self) -> Option<String>;

    fn flush(&mut self) -> io::Result<()>;
}

struct Driver<P: Pins> {
    pins: P,
    clocks: Vec<P::Clock>,
    inputs: [Option<P::Pin>; 12],
    outputs: [Option<P::Pin>; 4],
}

impl<P: Pins> Wires for Driver<P> {
    fn step(&mut self, sensor: SensorPins, bus: BusPins, edges: [bool; 2]) -> Shown {
        let values: [u32; 12] = [
            (!sensor.reset).into(),
            sensor.data,
            sensor.valid.into(),
            sensor.first.into(),
            sensor.timestamp,
            (!bus.reset).into(),
            bus.select.into(),
            bus.enable.into(),
            bus.write.into(),
            bus.address.into(),
            bus.data,
            0,
        ];
        self.inputs.iter().zip(values).for_each(|(pin, value)| self.pins.set_number(pin, value));
        self.pins.settle();
        let [data, ready, error, irq] = self.outputs.each_ref().map(|pin| self.pins.number(pin));
        let ticking = usize::from(!edges[0])..1 + usize::from(edges[1]);
        self.pins.tick(self.clocks.get(ticking).unwrap_or_default());
        Shown { data: data as u32, ready: ready != 0, error: error != 0, irq: irq != 0 }
    }

    fn failed_assertion(&self) -> Option<String> {
        self.pins.failed_assertion()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pins.flush()
    }
}

/// A sensor block that has been powered up.
pub struct Block(pub(crate) Box<dyn Wires>);

impl Block {
    /// On the built-in simulator, where each synchronizer's delay is random. With `vcd`, the ports
    /// are written there.
    pub fn builtin(core: &Core, seed: u64, vcd: Option<Box<dyn Write>>) -> io::Result<Self> {
        Ok(Self::of(RunningCircuit::with_random_delays(core, seed, vcd)?))
    }

    /// On the built-in simulator, where each synchronizer takes two edges, as in the Verilog.
    pub(crate) fn with_exact_delays(core: &Core) -> Self {
        Self::of(RunningCircuit::new(core, 1))
    }

    /// As [`crate::Verilated::from_sources`]. The waveform file is whole once the block is dropped.
    pub fn verilated(
        core: &Core,
        sources: &[GeneratedFile],
        seed: u64,
        vcd: Option<&Path>,
    ) -> Result<Self, SimError> {
        Ok(Self::of(verilator::load(core, sources, seed, vcd)?))
    }

    /// Finishes the built-in simulator's waveform file.
    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    fn of(pins: impl Pins + 'static) -> Self {
        let clocks = ["aclk", "pclk"].iter().filter_map(|name| pins.clock(name)).collect();
        let inputs = INPUTS.map(|name| pins.pin(name));
        let outputs = ["prdata", "pready", "pslverr", "irq"].map(|name| pins.pin(name));
        Self(Box::new(Driver { pins, clocks, inputs, outputs }))
    }
}
