//! Pipelines in which a value is delayed to whichever stage asks for it.

use super::builder::{Circuit, Place};
use super::netlist::Role;
use super::signal::{Signal, any};
use std::cell::RefCell;
use std::rc::Rc;

/// A value that travels with one beat. It is known from some stage on.
#[derive(Clone)]
pub(crate) struct Field {
    name: String,
    known_from: u32,
    is_control: bool,
    maker: Place,
    /// Its signal in that stage and in each later one that has asked for it.
    copies: Rc<RefCell<Vec<Signal>>>,
}

impl Field {
    pub fn width(&self) -> u32 {
        self.copies.borrow()[0].width()
    }

    /// Whether it has a one in any stage that has asked for it.
    pub fn is_set_anywhere(&self) -> Signal {
        any(self.copies.borrow().iter().map(Signal::any))
    }
}

/// One enable for all stages. See [`Pipe::shallow_or_deep`].
#[derive(Clone)]
struct SharedEnable {
    moves: Signal,
    has_beats: Signal,
    /// The `valid` of each pipeline that this one continues.
    earlier_valids: Vec<Field>,
}

/// One stage of a pipeline whose stages all move when `advance` is high. A data register loads
/// only when a beat enters it, so its clock can be gated. In an empty stage it may hold anything.
/// A clone walks the same pipeline on its own, which makes a parallel branch.
#[derive(Clone)]
pub(crate) struct Pipe<'c> {
    pub circuit: &'c Circuit,
    pub advance: Signal,
    /// While set, stages are joined by wires and not by registers.
    pub merge_stages: bool,
    valid: Field,
    shared: Option<SharedEnable>,
    stage: u32,
    /// For each stage before this one, the module that holds the registers at its end.
    owners: Vec<Place>,
}

impl<'c> Pipe<'c> {
    /// The first stage, which holds a beat while `valid` is high.
    pub fn new(circuit: &'c Circuit, advance: &Signal, valid: Signal) -> Self {
        let copies = Rc::new(RefCell::new(vec![valid]));
        let (name, maker) = ("valid".to_owned(), circuit.place());
        circuit.explain(&[("valid", "the stage holds a beat")]);
        let valid = Field { name, known_from: 1, is_control: true, maker, copies };
        let advance = advance.clone();
        Self {
            circuit,
            advance,
            merge_stages: false,
            valid,
            shared: None,
            stage: 1,
            owners: Vec::new(),
        }
    }

    /// From the first stage. A shallow pipeline has no more cuts. In a deep one, all later stages
    /// load together, while any of them holds a beat. Their enable is then one flip-flop, which is
    /// faster than a gate for each stage, and an empty pipeline needs no clock for its flags either.
    /// [`Pipe::end`] must follow.
    pub fn shallow_or_deep(&mut self, is_shallow: bool) {
        self.merge_stages = is_shallow;
        if is_shallow {
            return;
        }
        let c = self.circuit;
        c.explain(&[("moves", "the pipeline moves on this clock, and may hold a beat")]);
        let has_beats = c.control("has_beats", 1, 0);
        let moves = c.precomputed("moves", &self.advance & (self.valid() | &has_beats));
        c.probe(&c.module_name(), &[("moves", &moves)]);
        self.shared = Some(SharedEnable { moves, has_beats, earlier_valids: Vec::new() });
    }

    /// From the last stage. `is_busy` keeps a shared enable on, as a beat does.
    pub fn end(&self, is_busy: Signal) {
        let Some(SharedEnable { has_beats, earlier_valids, .. }) = &self.shared else { return };
        self.valid();
        let valids = earlier_valids.iter().chain([&self.valid]);
        let flags = valids.clone().flat_map(|valid| valid.copies.borrow().clone());
        let c = self.circuit;
        c.at(valids.clone().next().expect("the chain has one").maker, || {
            c.note("Some stage held a beat on the clock before.");
            let is_busy = any(flags.chain([is_busy]));
            c.probe(&c.module_name(), &[("is_busy", &is_busy)]);
            c.load_always(has_beats, is_busy);
        });
    }

    /// The same stage, with another `valid` from here on. Earlier fields are then out of reach.
    pub fn continued(&self, name: &str, valid: Signal) -> Self {
        let valid = self.carry_control(name, self.circuit.wire(name, valid));
        let mut next = Self { valid, ..self.clone() };
        next.shared.iter_mut().for_each(|shared| shared.earlier_valids.push(self.valid.clone()));
        next
    }

    /// The enable of the data registers at the end of this stage.
    pub fn loads(&self) -> Signal {
        self.shared.as_ref().map_or_else(|| self.beat_leaves(), |shared| shared.moves.clone())
    }

    /// The enable of the flags at the end of this stage.
    pub fn moves(&self) -> Signal {
        self.shared.as_ref().map_or(&self.advance, |shared| &shared.moves).clone()
    }

    /// Makes a signal of this stage available to later ones.
    pub fn carry(&self, name: &str, value: Signal) -> Field {
        let copies = Rc::new(RefCell::new(vec![value]));
        let maker = self.circuit.place();
        Field { name: name.to_owned(), known_from: self.stage, is_control: false, maker, copies }
    }

    /// As `carry`, for a flag that must be low after reset in every stage.
    pub fn carry_control(&self, name: &str, value: Signal) -> Field {
        Field { is_control: true, ..self.carry(name, value) }
    }

    /// A result of this stage, for the next one on.
    pub fn result(&self, name: &str, value: Signal) -> Field {
        if self.merge_stages {
            return self.carry(name, self.circuit.wire(name, value));
        }
        let register = self.circuit.capture(name, &self.loads(), value);
        Field { known_from: self.stage + 1, ..self.carry(name, register) }
    }

    /// Moves on to the next stage.
    pub fn step(&mut self) {
        if !self.merge_stages {
            self.stage += 1;
            self.owners.push(self.circuit.place());
        }
    }

    /// Moves on to `branch`'s stage, if that is later.
    pub fn catch_up(&mut self, branch: &Self) {
        self.stage = self.stage.max(branch.stage);
        self.owners.extend(branch.owners.iter().skip(self.owners.len()));
    }

    /// A field's value for the beat in this stage.
    pub fn get(&self, field: &Field) -> Signal {
        let Some(age) = self.stage.checked_sub(field.known_from) else {
            return Signal::invalid(
                field.width(),
                format!("{} is read a stage too early", field.name),
            );
        };
        let mut copies = field.copies.borrow_mut();
        while copies.len() <= age as usize {
            let stage = field.known_from as usize + copies.len();
            let later = self.delay(field, stage, copies[copies.len() - 1].clone());
            copies.push(later);
        }
        copies[age as usize].clone()
    }

    /// The register that brings a field into `stage`. It lies in the module that made the field.
    /// Only the beat's own fields, which most modules read, pass from each module to the next.
    fn delay(&self, field: &Field, stage: usize, earlier: Signal) -> Signal {
        let c = self.circuit;
        let passes_on = field.maker.module == self.valid.maker.module && earlier.net().is_some();
        let place = if passes_on { self.owners[stage - 2] } else { field.maker };
        // This may add a register for `valid`, which has a place of its own.
        let loads =
            (!field.is_control).then(|| Self { stage: stage as u32 - 1, ..self.clone() }.loads());
        c.at(place, || {
            let mut name = format!("{}_s{stage}", field.name);
            while c.has_net(&format!("{name}_q")) {
                name += "b";
            }
            let later = match loads {
                Some(loads) => c.capture(&name, &loads, earlier),
                None => c.flag(&name, &self.moves(), earlier),
            };
            c.edit(&later, |net| net.role = Role::Delay(field.maker.module));
            later
        })
    }

    pub fn get_all(&self, fields: &[Field]) -> Vec<Signal> {
        fields.iter().map(|field| self.get(field)).collect()
    }

    /// Shows values of this stage to the proofs.
    pub fn probe(&self, group: &str, values: &[(&str, &Signal)]) {
        self.circuit.probe_in_stage(self.stage, group, values);
    }

    /// Shows fields to the proofs, each in the first stage that knows it. So it adds no register.
    pub fn probe_fields(&self, group: &str, fields: &[(&str, &Field)]) {
        for (name, field) in fields {
            self.probe_part(group, name, field, Signal::clone);
        }
    }

    /// As `probe_fields`, for what `part` makes of one field.
    pub fn probe_part(
        &self,
        group: &str,
        name: &str,
        field: &Field,
        part: impl Fn(&Signal) -> Signal,
    ) {
        let value = part(&field.copies.borrow()[0]);
        self.circuit.probe_in_stage(field.known_from, group, &[(name, &value)]);
    }

    /// Whether this stage holds a beat.
    pub fn valid(&self) -> Signal {
        self.get(&self.valid)
    }

    /// Whether a beat leaves this stage on this clock: the enable of all state kept here.
    pub fn beat_leaves(&self) -> Signal {
        &self.advance & self.valid()
    }
}
