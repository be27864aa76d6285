//! How often each arc is found in random halves of the rows.
//!
//! Halves are drawn without replacement, since a search takes a repeated row for evidence.
//! For the same reason they take whole blocks of related rows.

use super::equivalence::{Arrow, Class, arcs_of};
use super::graph::Graph;
use super::model::{Data, Model};
use super::restarts::Effort;
use super::rules::Rules;
use crate::data::Columns;
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, map_replicates, shuffle_into};
use rand::Rng;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The rows of a random half of the blocks, in their order.
fn draw_half(columns: &Columns, generator: &mut Generator) -> Vec<usize> {
    let mut blocks = vec![0; columns.count_blocks()];
    shuffle_into(&mut blocks, |block| block, generator);
    let mut is_drawn = vec![false; blocks.len()];
    blocks[..blocks.len() / 2].iter().for_each(|&block| is_drawn[block] = true);
    (0..columns.rows).filter(|&row| is_drawn[columns.block(row)]).collect()
}

/// In how many of so many halves each arc is found. An edge that a half cannot direct counts a half
/// each way. `effort` is that of one search, which is to `learn` a graph from the model of some rows.
/// Also gives the halves whose moments did not settle.
pub fn count_arcs(
    data: &Data,
    rules: &Rules,
    replicates: usize,
    effort: Effort,
    watch: &Watch,
    learn: impl Fn(&Model, &[usize], Effort) -> Result<Graph> + Sync,
) -> Result<(BTreeMap<Arrow, f64>, usize)> {
    let share = effort.share / replicates as f64;
    let unsettled = AtomicUsize::new(0);
    // Each arc, and whether every equivalent graph has it.
    let search_half = |generator: &mut Generator| -> Result<Vec<(Arrow, bool)>> {
        watch.check()?;
        let rows = draw_half(&data.columns, generator);
        let model = data.part(&rows, Threads::ONE, watch)?;
        unsettled.fetch_add(usize::from(!model.is_settled()), Relaxed);
        let effort = Effort { seed: generator.next_u64(), threads: Threads::ONE, share, ..effort };
        let graph = learn(&model, &rows, effort)?;
        let class = Class::new(&graph.parents, |arc| rules.fixes(arc));
        Ok(arcs_of(&graph.parents).map(|arc| (arc, class.is_directed(arc))).collect())
    };
    let mut counts = BTreeMap::new();
    for arcs in map_replicates(effort.seed, replicates, effort.threads, search_half) {
        for ((from, to), is_directed) in arcs? {
            let forward = if is_directed { 1.0 } else { 0.5 };
            *counts.entry((from, to)).or_default() += forward;
            *counts.entry((to, from)).or_default() += 1.0 - forward;
        }
    }
    Ok((counts, unsettled.into_inner()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_has_all_the_rows_of_half_of_the_blocks() {
        let blocks = Vec::from_iter((0..50).map(|row| row % 7));
        let columns = Columns { rows: 50, blocks, ..Columns::default() };
        for rows in map_replicates(1, 20, Threads::ONE, |generator| draw_half(&columns, generator))
        {
            let drawn = Vec::from_iter((0..7).filter(|block| rows.contains(block)));
            assert_eq!(drawn.len(), 3);
            assert_eq!(rows, Vec::from_iter((0..50).filter(|row| drawn.contains(&(row % 7)))));
        }
    }
}
