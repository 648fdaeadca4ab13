//! The checks that every circuit passes before it is printed or run.

use super::netlist::{Driver, NetId, Netlist, reads};
use super::signal::Node;
use std::collections::HashSet;

/// A circuit that is not well formed. This is a fault in ricemill, never in a specification.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("signal {signal} is wrong: {problem}")]
pub struct CircuitError {
    signal: String,
    problem: String,
}

impl CircuitError {
    #[doc(hidden)]
    pub fn new(signal: &str, problem: &str) -> Self {
        Self { signal: signal.to_owned(), problem: problem.to_owned() }
    }
}

pub(super) fn check(mut netlist: Netlist) -> Result<Netlist, CircuitError> {
    let sources = |net: &super::netlist::Net| {
        reads(net.driver.expressions()).iter().map(|read| read.0).collect()
    };
    let sources: Vec<Vec<NetId>> = netlist.nets.iter().map(sources).collect();
    let outputs = netlist.ports.iter().filter(|(port, _)| !port.is_input);
    let outputs: Vec<NetId> =
        reads(outputs.map(|(_, value)| value)).iter().map(|read| read.0).collect();
    let fail = |net: NetId, problem: &str| Err(CircuitError::new(&netlist.full_name(net), problem));

    let mut names = HashSet::new();
    for (id, net) in netlist.nets.iter().enumerate() {
        let mut invalid = None;
        for expression in net.driver.expressions() {
            expression.walk(&mut |part| {
                if let Node::Invalid(why) = part.node() {
                    invalid = Some(why.clone());
                }
            });
        }
        match (&net.driver, invalid) {
            (_, Some(why)) => return fail(id, &why),
            (Driver::Missing, _) => return fail(id, "nothing drives it"),
            (Driver::Register { enable, .. }, _) if enable.width() != 1 => {
                return fail(id, "its enable is not one bit");
            }
            _ if net.width == 0 => return fail(id, "it has no bits"),
            _ if !names.insert(netlist.full_name(id)) => return fail(id, "its name is taken"),
            _ => {}
        }
    }

    let live = reachable(&outputs, &sources, |_| true);
    let settled = reachable(&outputs, &sources, |net| netlist.nets[net].driver.is_combinational());
    let is_input = |net: &NetId| matches!(netlist.nets[*net].driver, Driver::Input);
    if let Some(input) = (0..settled.len()).filter(is_input).find(|net| settled[*net]) {
        return fail(input, "it reaches an output with no register between");
    }
    let mut sorter = Sorter {
        netlist: &netlist,
        sources: &sources,
        marks: vec![Mark::New; live.len()],
        order: Vec::new(),
    };
    if let Some(net) =
        (0..live.len()).filter(|net| live[*net]).find_map(|net| sorter.visit(net).err())
    {
        return fail(net, "it lies on a combinational loop");
    }
    netlist.settling_order = sorter.order;
    netlist.written_order.retain(|net| live[*net]);
    Ok(netlist)
}

fn reachable(
    roots: &[NetId],
    sources: &[Vec<NetId>],
    through: impl Fn(NetId) -> bool,
) -> Vec<bool> {
    let (mut seen, mut pending) = (vec![false; sources.len()], roots.to_vec());
    while let Some(net) = pending.pop() {
        if !std::mem::replace(&mut seen[net], true) && through(net) {
            pending.extend(&sources[net]);
        }
    }
    seen
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open,
    Done,
}

struct Sorter<'a> {
    netlist: &'a Netlist,
    sources: &'a [Vec<NetId>],
    marks: Vec<Mark>,
    order: Vec<NetId>,
}

impl Sorter<'_> {
    /// The error is a net on a loop.
    fn visit(&mut self, net: NetId) -> Result<(), NetId> {
        match self.marks[net] {
            Mark::Done => return Ok(()),
            Mark::Open => return Err(net),
            Mark::New => self.marks[net] = Mark::Open,
        }
        if self.netlist.nets[net].driver.is_combinational() {
            self.sources[net].iter().try_for_each(|source| self.visit(*source))?;
        }
        self.marks[net] = Mark::Done;
        self.order.push(net);
        Ok(())
    }
}
