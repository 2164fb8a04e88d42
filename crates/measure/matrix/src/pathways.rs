//! Gives each net a matrix row.

use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Code, Inventory, Lead, MatrixLayout, Result, Terminal};

use crate::Net;

const GROUND_BUS: u8 = 0;

fn layout(inventory: &Inventory) -> Result<MatrixLayout> {
    inventory
        .matrix
        .ok_or_else(|| Code::NoMatrix.with("This connection needs a matrix, and none is configured."))
}

/// A site's pathways, by their numbers in the whole matrix.
fn of_site(layout: MatrixLayout, site: usize) -> impl Iterator<Item = u8> {
    let offset = site as u8 * layout.pathways;
    (1..=layout.pathways)
        .step_by(if layout.remote_sense { 2 } else { 1 })
        .map(move |pathway| pathway + offset)
}

/// The pathway that `conpth` names.
pub(crate) fn chosen(inventory: &Inventory, site: usize, pathway: i32) -> Result<u8> {
    let layout = layout(inventory)?;
    let found =
        of_site(layout, 0).zip(of_site(layout, site)).find(|&(number, _)| i32::from(number) == pathway);
    found
        .map(|(_, row)| row)
        .ok_or_else(|| Code::NoPathway.with(format!("The matrix has no pathway {pathway}.")))
}

/// The volts that a terminal may bring to its net.
fn reach(inventory: &Inventory, terminal: Terminal) -> f64 {
    let source_volts = |unit: &lpt_instrument::Unit| match unit.profile {
        Profile::Dc(profile) if unit.profile.is_source() => {
            profile.voltage.full_scale(f64::MAX).min(unit.cap.volts)
        }
        _ => 0.0,
    };
    match terminal {
        // A bias tee passes on the level of whichever source feeds it.
        Terminal::Unit(unit, Lead::High | Lead::Bias)
            if inventory.units[unit].profile == Profile::BiasTee =>
        {
            inventory.units.iter().map(source_volts).fold(0.0, f64::max)
        }
        Terminal::Unit(unit, _) => source_volts(&inventory.units[unit]),
        _ => 0.0,
    }
}

/// Gives the nets with the highest voltages the first choice of pathways that differ in their ratings.
fn assign_by_rating(inventory: &Inventory, mut free: Vec<u8>, nets: &mut [Net]) -> Result<()> {
    let volts =
        |net: &Net| net.terminals.iter().map(|&terminal| reach(inventory, terminal)).fold(0.0, f64::max);
    let mut waiting: Vec<_> = nets.iter_mut().filter(|net| net.fixed.is_empty()).collect();
    waiting.sort_by(|a, b| volts(b).total_cmp(&volts(a)));
    for net in waiting {
        let usable = |index: usize| inventory.pathway_rating(free[index]).min(volts(net));
        let best = (0..free.len()).min_by(|&a, &b| usable(b).total_cmp(&usable(a)));
        net.assigned = Some(free.remove(best.ok_or_else(out_of_pathways)?));
    }
    Ok(())
}

fn out_of_pathways() -> lpt_instrument::Error {
    Code::OutOfPathways.with("The matrix has no free pathway left.")
}

/// Leaves nets where they are when it can, so that few relays move.
pub(crate) fn route(inventory: &Inventory, site: usize, nets: &mut [Net]) -> Result<()> {
    let layout = layout(inventory)?;
    let row = |terminal| match inventory.attachment(terminal) {
        Attachment::Row(row) => Some(row),
        _ => None,
    };
    let cabled_rows: Vec<u8> =
        inventory.cabled().into_iter().filter_map(|(terminal, _)| row(terminal)).collect();
    let mut taken = Vec::new();
    for net in nets.iter_mut() {
        let own_rows: Vec<u8> = net.terminals.iter().copied().filter_map(row).collect();
        if own_rows.len() == net.terminals.len() {
            return Err(
                Code::NoPathway.with("Instruments on different rows can only be joined through a pin.")
            );
        }
        net.fixed.extend(&own_rows);
        net.fixed.sort_unstable();
        net.fixed.dedup();
        for &pathway in &net.fixed {
            if taken.contains(&pathway) || (cabled_rows.contains(&pathway) && !own_rows.contains(&pathway)) {
                return Err(Code::PathwayTaken.with(format!("Pathway {pathway} is already in use.")));
            }
            taken.push(pathway);
        }
    }
    taken.extend(cabled_rows);
    if inventory.pathway_ratings.windows(2).any(|pair| pair[0] != pair[1]) {
        nets.iter_mut().for_each(|net| net.assigned = None);
        let free = of_site(layout, site).filter(|pathway| !taken.contains(pathway)).collect();
        return assign_by_rating(inventory, free, nets);
    }
    for net in nets.iter_mut() {
        let is_grounded = net.terminals.contains(&Terminal::Ground);
        net.assigned = match net.assigned {
            _ if !net.fixed.is_empty() => None,
            _ if is_grounded && layout.ground_bus => Some(GROUND_BUS),
            kept => kept.filter(|pathway| *pathway != GROUND_BUS && !taken.contains(pathway)),
        };
        taken.extend(net.assigned);
    }
    for net in nets.iter_mut().filter(|net| net.fixed.is_empty() && net.assigned.is_none()) {
        let free = of_site(layout, site).find(|pathway| !taken.contains(pathway));
        net.assigned = Some(free.ok_or_else(out_of_pathways)?);
        taken.extend(net.assigned);
    }
    Ok(())
}
