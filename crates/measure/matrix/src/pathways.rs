//! Gives each net a matrix row.

use lpt_instrument::{Attachment, Code, Inventory, MatrixLayout, Result, Terminal};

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
        net.assigned =
            Some(free.ok_or_else(|| Code::OutOfPathways.with("The matrix has no free pathway left."))?);
        taken.extend(net.assigned);
    }
    Ok(())
}
