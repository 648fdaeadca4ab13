//! What a report needs to know of a cell library, and the copy of it that the tools are given.

mod function;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use syntax::Group;

/// sky130's cells for power domains, probing and added delay. Yosys 0.23 would use them as logic.
const SKY130_SPECIALS: [&str; 4] = ["__lpflow_", "__probe", "__dly", "__clkdly"];

pub(super) struct CellType {
    pub area: f64,
    pub is_flip_flop: bool,
}

pub(super) struct Library {
    pub name: String,
    pub cells: HashMap<String, CellType>,
    /// The area and input capacitance of the smallest two-input NAND.
    pub nand_area: f64,
    pub nand_input_ff: f64,
    pub smallest_buffer: String,
    /// The file, mended for Yosys and OpenSTA.
    pub text: String,
}

impl Library {
    pub fn parse(text: &str) -> Result<Self, String> {
        let library = syntax::library(text).ok_or("it holds no complete library group")?;
        let smallest = |inputs: usize, table: u8| {
            let usable = library.groups("cell").filter(|cell| {
                area(cell) > 0.0 && !is_special(cell) && cell.value("dont_use") != Some("true")
            });
            let gates = usable.filter(|cell| is_gate(cell, inputs, table));
            gates.min_by(|a, b| area(a).total_cmp(&area(b)))
        };
        let nand = smallest(2, function::NAND)
            .ok_or("it has no two-input NAND with an area, to count gate equivalents by")?;
        let buffer = smallest(1, function::INPUTS[0]).ok_or("it has no buffer")?;
        if !library.groups("cell").any(is_flip_flop) {
            return Err("it has no flip-flop".to_owned());
        }
        let femtofarads = match library.values("capacitive_load_unit") {
            [scale, unit] if unit.eq_ignore_ascii_case("ff") => scale.parse().unwrap_or(1.0),
            [scale, _] => scale.parse().unwrap_or(1.0) * 1000.0,
            _ => 1000.0,
        };
        let nand_input = pins(nand, "input").find_map(|pin| pin.number("capacitance"));
        let cells = library.groups("cell").map(|cell| {
            (cell.name.to_owned(), CellType { area: area(cell), is_flip_flop: is_flip_flop(cell) })
        });
        Ok(Self {
            name: library.name.to_owned(),
            cells: cells.collect(),
            nand_area: area(nand),
            nand_input_ff: nand_input.unwrap_or(0.0) * femtofarads,
            smallest_buffer: buffer.name.to_owned(),
            text: mended(text, &library),
        })
    }
}

fn area(cell: &Group) -> f64 {
    cell.number("area").unwrap_or(0.0)
}

fn is_flip_flop(cell: &Group) -> bool {
    cell.groups("ff").next().is_some()
}

fn is_special(cell: &Group) -> bool {
    cell.name.starts_with("sky130") && SKY130_SPECIALS.iter().any(|part| cell.name.contains(part))
}

fn pins<'a, 't>(cell: &'a Group<'t>, direction: &str) -> impl Iterator<Item = &'a Group<'t>> {
    cell.groups("pin").filter(move |pin| pin.value("direction") == Some(direction))
}

fn is_gate(cell: &Group, input_count: usize, table: u8) -> bool {
    let inputs: Vec<&str> = pins(cell, "input").map(|pin| pin.name).collect();
    let [output] = pins(cell, "output").collect::<Vec<_>>()[..] else { return false };
    inputs.len() == input_count
        && output.value("function").and_then(|text| function::truth_table(text, &inputs))
            == Some(table)
}

/// Bars the special cells, and names the supply of each power table: OpenSTA 2.0 takes a table
/// without one as zero.
fn mended(text: &str, library: &Group) -> String {
    let (mut mended, mut copied) = (String::with_capacity(text.len()), 0);
    let mut add = |group: &Group, attribute: &str| {
        mended.extend([&text[copied..group.body], " ", attribute]);
        copied = group.body;
    };
    for cell in library.groups("cell") {
        if is_special(cell) && cell.value("dont_use").is_none() {
            add(cell, "dont_use : true;");
        }
        let mut supplies = cell.groups("pg_pin");
        let Some(supply) = supplies.find(|pin| pin.value("pg_type") == Some("primary_power"))
        else {
            continue;
        };
        for table in cell.groups("pin").flat_map(|pin| pin.groups("internal_power")) {
            if table.value("related_pg_pin").is_none() {
                add(table, &format!("related_pg_pin : \"{}\";", supply.name));
            }
        }
    }
    mended + &text[copied..]
}
