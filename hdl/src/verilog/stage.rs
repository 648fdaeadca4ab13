//! One stage's module, laid out for its template.

use super::expression::{Scope, literal, range};
use super::wrap;
use crate::circuit::netlist::{Driver, ModuleId, NetId, Netlist, reads};
use std::collections::{BTreeMap, BTreeSet};

const DELAYS: &str = "What travels on with each beat. A name in _sN is its value in stage N.";

pub(super) struct PortLine {
    pub kind: &'static str,
    pub range: String,
    pub name: String,
}

pub(super) enum Statement {
    Assign(String),
    Case { target: String, index: String, arms: Vec<(String, String)> },
    Clocked { enable: Option<String>, resets: Vec<String>, loads: Vec<String> },
}

pub(super) struct Paragraph {
    pub comment: Vec<String>,
    pub statement: Statement,
    /// Whether a blank line comes before it.
    pub stands_apart: bool,
}

pub(super) struct Stage {
    pub clocked: bool,
    pub has_reset: bool,
    pub inputs: Vec<NetId>,
    pub outputs: Vec<NetId>,
    pub ports: Vec<PortLine>,
    pub declarations: Vec<String>,
    pub body: Vec<Paragraph>,
    /// The line that gathers the bits that nothing reads, if there are any.
    pub unused: Option<String>,
}

/// The runs of `used` that are false, as Verilog part selects.
pub(super) fn unused_bits(scope: &Scope, used: &BTreeMap<NetId, Vec<bool>>) -> Option<String> {
    let mut parts = Vec::new();
    for (net, bits) in used {
        let mut from = 0;
        for run in bits.chunk_by(|a, b| a == b) {
            parts.extend((!run[0]).then(|| scope.bits(*net, from, run.len() as u32)));
            from += run.len() as u32;
        }
    }
    (!parts.is_empty())
        .then(|| wrap(&format!("wire unused_bits = &{{1'b0, {}}};", parts.join(", ")), 4))
}

impl Stage {
    /// `exported` holds every net that is read outside its own module.
    pub fn new(netlist: &Netlist, module: ModuleId, exported: &BTreeSet<NetId>) -> Self {
        let scope = Scope { netlist, module: Some(module) };
        let own = netlist.written_order.iter().copied();
        let mut own: Vec<NetId> =
            own.filter(|net| netlist.nets[*net].module == Some(module)).collect();
        own.sort_by_key(|net| {
            netlist.nets[*net].is_delay.then(|| netlist.nets[*net].reset_value.is_none())
        });
        let first_delay = own.iter().copied().find(|net| netlist.nets[*net].is_delay);
        let outputs: Vec<NetId> =
            own.iter().copied().filter(|net| exported.contains(net)).collect();

        let mut used: BTreeMap<NetId, Vec<bool>> = BTreeMap::new();
        let (mut declarations, mut body) = (Vec::new(), Vec::new());
        for &id in &own {
            let net = &netlist.nets[id];
            let read_already = used.contains_key(&id);
            for (source, from, width) in reads(net.driver.expressions()) {
                let bits = used
                    .entry(source)
                    .or_insert_with(|| vec![false; netlist.nets[source].width as usize]);
                bits[from as usize..(from + width) as usize].fill(true);
            }
            let is_port = exported.contains(&id);
            used.entry(id)
                .or_insert_with(|| vec![false; net.width as usize])
                .iter_mut()
                .for_each(|bit| *bit |= is_port);
            let declared_here = matches!(net.driver, Driver::Wire(_)) && !is_port && !read_already;
            if !is_port && !declared_here {
                declarations.push(format!(
                    "{} {}{};",
                    storage(&net.driver),
                    range(net.width),
                    net.name
                ));
            }
            let comment =
                if first_delay == Some(id) { Some(DELAYS) } else { net.comment.as_deref() };
            add_statement(&mut body, &scope, id, comment, declared_here);
        }

        let inputs: Vec<NetId> =
            used.keys().copied().filter(|net| netlist.nets[*net].module != Some(module)).collect();
        let port = |net: &NetId, kind| PortLine {
            kind,
            range: range(netlist.nets[*net].width),
            name: scope.name(*net),
        };
        let output_kind = |net: &NetId| {
            if storage(&netlist.nets[*net].driver) == "wire" {
                "output wire"
            } else {
                "output reg "
            }
        };
        let ports = inputs
            .iter()
            .map(|net| port(net, "input  wire"))
            .chain(outputs.iter().map(|net| port(net, output_kind(net))));
        Self {
            clocked: own.iter().any(|net| !netlist.nets[*net].driver.is_combinational()),
            has_reset: own.iter().any(|net| netlist.nets[*net].reset_value.is_some()),
            ports: ports.collect(),
            unused: unused_bits(&scope, &used),
            inputs,
            outputs,
            declarations,
            body,
        }
    }
}

fn storage(driver: &Driver) -> &'static str {
    if matches!(driver, Driver::Wire(_)) { "wire" } else { "reg" }
}

fn add_statement(
    body: &mut Vec<Paragraph>,
    scope: &Scope,
    id: NetId,
    comment: Option<&str>,
    declare: bool,
) {
    let net = &scope.netlist.nets[id];
    let statement = match &net.driver {
        Driver::Wire(value) => {
            let start = match (declare, value.as_constant()) {
                (true, Some(_)) => format!("localparam {}", range(net.width)),
                (true, None) => format!("wire {}", range(net.width)),
                (false, _) => "assign ".to_owned(),
            };
            Statement::Assign(wrap(&format!("{start}{} = {};", net.name, scope.print(value)), 4))
        }
        Driver::Case { index, choices } => {
            let label = |at: usize| {
                if at + 1 == choices.len() {
                    "default".to_owned()
                } else {
                    literal(at as u64, index.width())
                }
            };
            let arms =
                choices.iter().enumerate().map(|(at, choice)| (label(at), scope.print(choice)));
            Statement::Case {
                target: net.name.clone(),
                index: scope.print(index),
                arms: arms.collect(),
            }
        }
        Driver::Register { enable, next } => {
            let enable = (enable.as_constant() != Some(1)).then(|| scope.print(enable));
            let reset = net
                .reset_value
                .map(|value| format!("{} <= {};", net.name, literal(value, net.width)));
            let load = wrap(&format!("{} <= {};", net.name, scope.print(next)), 12);
            // Neighbours with the same enable and the same need of reset share a block.
            if let Some(Paragraph {
                statement: Statement::Clocked { enable: shared, resets, loads },
                ..
            }) = body.last_mut()
                && (&*shared, resets.is_empty(), comment) == (&enable, reset.is_none(), None)
            {
                resets.extend(reset);
                return loads.push(load);
            }
            Statement::Clocked { enable, resets: reset.into_iter().collect(), loads: vec![load] }
        }
        Driver::Missing | Driver::Input | Driver::Ram(_) => return,
    };
    let is_one_line = |statement: &Statement| matches!(statement, Statement::Assign(_));
    let follows_a_line = body.last().is_some_and(|last| is_one_line(&last.statement));
    let stands_apart = comment.is_some() || !follows_a_line || !is_one_line(&statement);
    body.push(Paragraph {
        comment: comment.map_or_else(Vec::new, super::comment_lines),
        statement,
        stands_apart,
    });
}
