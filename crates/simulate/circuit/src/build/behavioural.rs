//! Connects a formula to the circuit, with the extra unknowns that `time`, `ddt` and `sdt` need.

use std::sync::Arc;

use super::{Die, Line};
use crate::models::Model;
use crate::models::behavioural::{Behavioural, MAX_INPUTS, Output};
use crate::models::formula::{Formula, Tape};
use crate::models::stamp::Pair;
use crate::netlist::dialect::Basis;
use crate::netlist::resolve::Probe;
use crate::waveform::{LONGEST_SECONDS, NEVER, Polyline, Waveform, ticks};

const MAX_TERMS: usize = 100_000;

impl Die<'_> {
    /// Adds an element whose `output` along `path` is `formula`.
    pub(super) fn behavioural(
        &mut self,
        line: Line,
        path: Pair,
        output: Output,
        formula: Formula,
        probes: &[Probe],
    ) -> Result<(), String> {
        let mut inputs = Vec::new();
        for probe in probes {
            let input = self.probe(line, probe, &inputs)?;
            inputs.push(input);
        }
        self.formula_element(line, path, output, &formula, &inputs)
    }

    /// The pair of unknowns whose difference a probe reads. `earlier` are those of the probes before it.
    fn probe(&mut self, line: Line, probe: &Probe, earlier: &[Pair]) -> Result<Pair, String> {
        let mut node = |name| self.mention_node(line.instance, line.place, name);
        let unknown = match probe {
            Probe::Voltage(plus, minus) => return Ok((node(plus)?, node(minus)?)),
            Probe::Current(element) => self.mention_branch(line, element),
            Probe::Time => {
                let seconds = self.meter();
                let corners = vec![(0, 0.0), (ticks(LONGEST_SECONDS), LONGEST_SECONDS)];
                let ramp = Waveform::Polyline(Polyline { corners, delay: 0, period: NEVER, end: NEVER });
                self.push(Model::Source(Arc::new(ramp)), [0, seconds]);
                seconds
            }
            Probe::Derivative(formula) => {
                let amps = self.meter();
                self.formula_element(line, (0, amps), Output::Charge, formula, earlier)?;
                amps
            }
            Probe::Integral(formula, start) => {
                let node = self.circuit.unknown(false);
                self.push(Model::Capacitor(1.0), [node, 0]);
                self.circuit.initial.push(((node, 0), *start));
                self.formula_element(line, (0, node), Output::Current, formula, earlier)?;
                node
            }
        };
        Ok((unknown, 0))
    }

    /// A new unknown that equals whatever current is fed into it. It counts as a current, since no time step
    /// need follow it closely and no bound on voltages applies to it.
    fn meter(&mut self) -> usize {
        let unknown = self.circuit.unknown(true);
        self.push(Model::Conductor(1.0), [unknown, 0]);
        unknown
    }

    fn formula_element(
        &mut self,
        line: Line,
        path: Pair,
        output: Output,
        formula: &Formula,
        inputs: &[Pair],
    ) -> Result<(), String> {
        let tape = Tape::new(formula);
        if tape.inputs.len() > MAX_INPUTS || tape.len() > MAX_TERMS {
            return Err(format!(
                "a formula may have {MAX_TERMS} terms, and read {MAX_INPUTS} voltages and currents"
            ));
        }
        line.instance.scope.spend(tape.len())?;
        let read = tape.inputs.iter().map(|&input| inputs[input]);
        let pins: Vec<_> = [path].into_iter().chain(read).flat_map(|(plus, minus)| [plus, minus]).collect();
        let reading = line.instance.scope.reading();
        let guessed = (reading.basis == Basis::Guess && tape.is_ambiguous())
            .then(|| format!("{}: {}", line.place, line.name()));
        self.push(Model::Behavioural(Arc::new(Behavioural { tape, output, reading, guessed })), pins);
        Ok(())
    }
}
