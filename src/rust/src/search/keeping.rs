//! For each limit on the parents, a graph that keeps much of the dependence.
//!
//! Every arc keeps something, so such a graph is full, and a search among full graphs is slow. The
//! quick way searches under the BIC, and then fills the room that is left.

use super::best::best_network;
use super::criterion::Penalty;
use super::graph::{Graph, parents_first};
use super::restarts::Effort;
use super::rules::Rules;
use super::score::{Score, toggled};
use super::scores::{BlockScore, GaussianScore};
use crate::error::Result;
use crate::moments::Covariance;
use crate::work::background::Watch;

fn score_of(covariance: &Covariance, penalty: Penalty) -> Result<Box<dyn Score>> {
    Ok(match covariance.coding.blocks.iter().all(|block| block.span.len() == 1) {
        true => Box::new(GaussianScore::in_standard_units(covariance.moments.clone(), penalty)),
        false => Box::new(BlockScore::new(covariance, penalty)?),
    })
}

/// The graph of these `parents`, once each node has taken the best of the nodes before it, up to
/// the `limit`.
fn filled(score: &dyn Score, parents: &[Vec<usize>], limit: usize, watch: &Watch) -> Result<Graph> {
    let nodes = Vec::from_iter(0..parents.len());
    let order = parents_first(&nodes, parents).expect("a graph has no cycle");
    let (mut parents, mut is_earlier) = (parents.to_vec(), vec![false; nodes.len()]);
    for node in order {
        let own = &mut parents[node];
        while own.len() < limit {
            let paying = score.additions(node, own, score.family(node, own), watch)?.into_iter();
            let open = paying.filter(|&(other, _)| is_earlier[other]);
            let Some((best, _)) = open.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            *own = toggled(own, best);
        }
        is_earlier[node] = true;
    }
    Ok(Graph::new(score, parents, false))
}

/// A graph for each limit up to the `most`, by what it keeps of the `covariance` less its bias. The
/// limits up to the `thorough` one, and a tree, are searched for that itself.
pub fn keeping_graphs(
    covariance: &Covariance,
    (thorough, most): (usize, usize),
    effort: Effort,
    watch: &Watch,
) -> Result<Vec<Graph>> {
    let of_bias = Penalty { parameter: 0.5 / covariance.moments.n.ln(), arc: 0.0 };
    let (kept, bic) = (score_of(covariance, of_bias)?, score_of(covariance, Penalty::BIC)?);
    let (mut graphs, mut sparse): (Vec<Graph>, Option<Graph>) = (Vec::new(), None);
    for limit in 1..=most {
        let rules = Rules::new(kept.nodes(), limit, &[], &[]);
        let Some(last) = graphs.last().filter(|_| limit > thorough) else {
            let starts = Vec::from_iter(graphs.last());
            graphs.push(best_network(&*kept, &rules, &starts, effort, watch)?);
            continue;
        };
        let mut best = filled(&*kept, &last.parents, limit, watch)?;
        if sparse.as_ref().is_none_or(|graph| graph.in_degree() + 1 == limit) {
            let start = sparse.as_ref().unwrap_or(last);
            let found = best_network(&*bic, &rules, &[start], effort, watch)?;
            let anew = filled(&*kept, &found.parents, limit, watch)?;
            if anew.beats(&best) {
                best = anew;
            }
            sparse = Some(found);
        }
        graphs.push(best);
    }
    Ok(graphs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{columns_of, network_data, sample_of, unexplained};
    use crate::work::parallel::Threads;

    #[test]
    fn quick_graphs_keep_their_limits_and_nearly_as_much_as_the_best() {
        let watch = Watch::new(Threads::ONE);
        let effort = Effort {
            restarts: 1,
            exhaustive_work: 1e9,
            allowance: f64::INFINITY,
            patience: f64::INFINITY,
            seed: 1,
            threads: Threads::ONE,
            share: 0.0,
        };
        for seed in 0..10 {
            let data = network_data(500, 8, 2, seed);
            let (sample, columns) = (sample_of(data.clone()), columns_of(data, 0));
            let covariance =
                Covariance::with_means_in_gaps(&columns, &columns.all_rows(), &watch).unwrap();
            let kept = |graph: &Graph| -> f64 {
                let families = graph.parents.iter().enumerate();
                families.map(|(node, own)| -unexplained(&sample, node, own).ln()).sum()
            };
            let [quick, best] = [1, 3].map(|thorough| {
                keeping_graphs(&covariance, (thorough, 3), effort, &watch).unwrap()
            });
            for (i, (quick, best)) in quick.iter().zip(&best).enumerate() {
                assert!(quick.in_degree() <= i + 1);
                assert!(parents_first(&Vec::from_iter(0..8), &quick.parents).is_some());
                assert!((0.98..1.001).contains(&(kept(quick) / kept(best))), "seed {seed}");
            }
        }
    }
}
