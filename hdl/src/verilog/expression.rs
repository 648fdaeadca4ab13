//! One expression as Verilog. Operands always match in width, so Verilog never widens one.

use crate::circuit::Signal;
use crate::circuit::netlist::{ModuleId, NetId, Netlist};
use crate::circuit::signal::{Node, Operator};

/// Prints expressions as they read inside one module, or in the top if `module` is `None`.
pub(super) struct Scope<'a> {
    pub netlist: &'a Netlist,
    pub module: Option<ModuleId>,
}

pub(super) fn range(width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

pub(super) fn literal(value: u64, width: u32) -> String {
    match width {
        1 => format!("1'b{value}"),
        _ if value > 255 => format!("{width}'h{value:x}"),
        _ => format!("{width}'d{value}"),
    }
}

fn symbol(op: Operator) -> &'static str {
    match op {
        Operator::And => "&",
        Operator::Or => "|",
        Operator::Xor => "^",
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Equal => "==",
        Operator::Less => "<",
        Operator::ShiftLeft => "<<",
        Operator::ShiftRight => ">>",
    }
}

impl Scope<'_> {
    pub fn name(&self, net: NetId) -> String {
        let own = &self.netlist.nets[net];
        if own.module == self.module { own.name.clone() } else { self.netlist.full_name(net) }
    }

    pub fn bits(&self, net: NetId, from: u32, width: u32) -> String {
        match width {
            _ if width == self.netlist.nets[net].width => self.name(net),
            1 => format!("{}[{from}]", self.name(net)),
            _ => format!("{}[{}:{from}]", self.name(net), from + width - 1),
        }
    }

    pub fn print(&self, signal: &Signal) -> String {
        match signal.node() {
            Node::Constant(value) => literal(*value, signal.width()),
            Node::Net(net, from) => self.bits(*net, *from, signal.width()),
            Node::Concat(parts) => {
                format!(
                    "{{{}}}",
                    parts.iter().map(|part| self.print(part)).collect::<Vec<_>>().join(", ")
                )
            }
            Node::Repeat(inner) => {
                format!("{{{}{{{}}}}}", signal.width() / inner.width(), self.print(inner))
            }
            Node::Not(inner) => match inner.node() {
                Node::Binary(Operator::Equal, left, right) => self.infix(left, "!=", right),
                Node::Binary(Operator::Less, left, right) => self.infix(left, ">=", right),
                _ => format!("~{}", self.primary(inner)),
            },
            Node::Reduce(op, inner) => format!("{}{}", symbol(*op), self.primary(inner)),
            // The bits are the same either way, but synthesis then sees through sign extension.
            Node::Binary(Operator::Multiply, left, right) => {
                format!("$signed({}) * $signed({})", self.print(left), self.print(right))
            }
            Node::Binary(op, left, right) => {
                use Operator::{Add, And, Or, Subtract, Xor};
                match (op, left.node()) {
                    // A chain of one operator, or of sums, needs no brackets on its left.
                    (And, Node::Binary(And, ..))
                    | (Or, Node::Binary(Or, ..))
                    | (Xor, Node::Binary(Xor, ..))
                    | (Add | Subtract, Node::Binary(Add | Subtract, ..)) => {
                        format!("{} {} {}", self.print(left), symbol(*op), self.operand(right))
                    }
                    _ => self.infix(left, symbol(*op), right),
                }
            }
            Node::Mux(pick, yes, no) => {
                let (pick, yes, no) = match pick.node() {
                    Node::Not(inverse) => (inverse, no, yes),
                    _ => (pick, yes, no),
                };
                let rest = if matches!(no.node(), Node::Mux(..)) {
                    self.print(no)
                } else {
                    self.operand(no)
                };
                format!("{} ? {} : {rest}", self.operand(pick), self.operand(yes))
            }
            Node::Invalid(_) => unreachable!("a finished circuit has no invalid expression"),
        }
    }

    fn infix(&self, left: &Signal, symbol: &str, right: &Signal) -> String {
        format!("{} {symbol} {}", self.operand(left), self.operand(right))
    }

    /// As the operand of a binary operator.
    fn operand(&self, signal: &Signal) -> String {
        match signal.node() {
            Node::Not(inner)
                if !matches!(inner.node(), Node::Binary(Operator::Equal | Operator::Less, ..)) =>
            {
                self.print(signal)
            }
            _ => self.primary(signal),
        }
    }

    /// As the operand of a unary operator.
    fn primary(&self, signal: &Signal) -> String {
        match signal.node() {
            Node::Constant(_) | Node::Net(..) | Node::Concat(_) | Node::Repeat(_) => {
                self.print(signal)
            }
            _ => format!("({})", self.print(signal)),
        }
    }
}
