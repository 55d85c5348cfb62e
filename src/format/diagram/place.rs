//! Where the states could stand. Each arrangement is a guess; the caller draws them and compares.
//!
//! In an arrangement neighbouring states are about one unit apart.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

use layout::adt::dag::{DAG, NodeHandle};
use layout::topo::optimizer::EdgeCrossOptimizer;

use super::channels;
use super::geometry::Point;
use super::graph::Graph;
use super::untangle::{is_tangled, untangled};

/// Beyond this many states a ring is mostly empty space.
const MAX_RING: usize = 48;
/// Beyond this many states or arcs, untangling is slow and gains little.
const MAX_UNTANGLED: (usize, usize) = (20, 64);

/// How often untangling begins afresh.
const UNTANGLINGS: u64 = 6;
/// With more arcs than this, the time is better spent on moving the states further apart.
const MAX_CHANNELLED: usize = 100;
/// How often the columns with channels are ordered afresh.
const CHANNELLINGS: usize = 3;

/// The arrangements worth trying, each with a handicap: people would rather read left to right.
pub fn arrangements(graph: &Graph) -> Vec<(Vec<Point>, f64)> {
    let mut targets: Vec<Vec<usize>> = vec![Vec::new(); graph.states.len()];
    graph.arcs.iter().for_each(|arc| targets[arc.from].push(arc.to));
    let (starts, others): (Vec<usize>, Vec<usize>) =
        (0..targets.len()).partition(|&state| graph.states[state].is_start);
    let roots: Vec<usize> = starts.iter().copied().chain(others).collect();
    let order = depth_first_order(&targets, &roots);
    let backward = Vec::from_iter(targets.iter().map(|all| all.iter().rev().copied().collect()));

    let mut all = vec![
        (in_columns(graph, &longest_paths(&targets, &order)), 1.0),
        (in_columns(graph, &distances(&targets, &starts)), 1.1),
    ];
    if (4..=MAX_UNTANGLED.0).contains(&targets.len()) && graph.arcs.len() <= MAX_UNTANGLED.1 {
        // Where the columns have no crossing, there is little to gain.
        let tries =
            if all.iter().all(|(places, _)| is_tangled(graph, places)) { UNTANGLINGS } else { 2 };
        for seed in 0..tries {
            all.push((untangled(graph, all[seed as usize % 2].0.clone(), seed / 2 + 1), 1.5));
        }
    }
    let (links, orders) = (graph.links(), [&order, &depth_first_order(&backward, &roots)]);
    let orders = orders.into_iter().filter(|_| graph.arcs.len() <= MAX_CHANNELLED);
    for column_of in orders.map(|order| longest_paths(&targets, order)) {
        let tries =
            (0..CHANNELLINGS).filter_map(|turn| channels::arranged(&links, &column_of, turn));
        all.extend(tries.map(|places| (places, 1.1)));
    }
    if (3..=MAX_RING).contains(&targets.len()) {
        let in_a_row = |state: usize| roots.iter().position(|&root| root == state).unwrap_or(0);
        let row = (0..roots.len()).map(|state| Point::new(in_a_row(state) as f64, 0.0));
        all.extend([(row.collect(), 1.1), (in_a_ring(&order), 1.4), (in_a_ring(&roots), 1.41)]);
    }
    let is_new = |&at: &usize| all[..at].iter().all(|earlier| earlier.0 != all[at].0);
    (0..all.len()).filter(is_new).map(|at| all[at].clone()).collect()
}

/// Each state's distance from a start, or from the first state of its inaccessible part.
fn distances(targets: &[Vec<usize>], starts: &[usize]) -> Vec<usize> {
    let mut distance: Vec<Option<usize>> = vec![None; targets.len()];
    let mut pending: VecDeque<(usize, usize)> = starts.iter().map(|&start| (start, 0)).collect();
    let unseen = |distance: &[Option<usize>]| Some((distance.iter().position(Option::is_none)?, 0));
    while let Some((state, steps)) = pending.pop_front().or_else(|| unseen(&distance)) {
        if distance[state].is_none() {
            distance[state] = Some(steps);
            pending.extend(targets[state].iter().map(|&target| (target, steps + 1)));
        }
    }
    distance.into_iter().flatten().collect()
}

/// An order in which only the arcs that close a cycle point back.
fn depth_first_order(targets: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    fn visit(state: usize, targets: &[Vec<usize>], seen: &mut [bool], done: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[state], true) {
            targets[state].iter().for_each(|&target| visit(target, targets, seen, done));
            done.push(state);
        }
    }
    let (mut seen, mut order) = (vec![false; targets.len()], Vec::new());
    for &root in roots {
        let before = order.len();
        visit(root, targets, &mut seen, &mut order);
        order[before..].reverse();
    }
    order
}

/// The length of the longest path to each state, by arcs that go forward in `order`.
fn longest_paths(targets: &[Vec<usize>], order: &[usize]) -> Vec<usize> {
    let mut length = vec![0; targets.len()];
    for (place, &state) in order.iter().enumerate() {
        for &target in targets[state].iter().filter(|target| !order[..=place].contains(target)) {
            length[target] = length[target].max(length[state] + 1);
        }
    }
    length
}

fn in_a_ring(order: &[usize]) -> Vec<Point> {
    let step = TAU / order.len() as f64;
    let radius = 0.55 / (step / 2.0).sin();
    // An even ring lies on a side, so that four states make a square.
    let first = if order.len().is_multiple_of(2) { PI - step / 2.0 } else { PI };
    let mut places = vec![Point::default(); order.len()];
    for (place, &state) in order.iter().enumerate() {
        places[state] = Point::toward(first - step * place as f64) * radius;
    }
    places
}

/// Puts each state in its column, in the order with the fewest crossings that layout-rs finds,
/// and as nearly level with its neighbours as the others allow.
fn in_columns(graph: &Graph, column_of: &[usize]) -> Vec<Point> {
    let left_first = |[a, b]: [usize; 2]| if column_of[a] < column_of[b] { (a, b) } else { (b, a) };
    let mut links: Vec<(usize, usize)> = graph.links().into_iter().map(left_first).collect();
    links.retain(|&(left, right)| column_of[left] < column_of[right]);
    let mut dag = DAG::new();
    dag.new_nodes(column_of.len());
    for &(left, right) in links.iter().filter(|&&(l, r)| column_of[l] + 1 == column_of[r]) {
        dag.add_edge(NodeHandle::new(left), NodeHandle::new(right));
    }
    for (state, &column) in column_of.iter().enumerate() {
        dag.update_node_rank_level(NodeHandle::new(state), column, None);
    }
    EdgeCrossOptimizer::new(&mut dag).optimize();
    let columns: Vec<Vec<usize>> =
        dag.ranks().iter().map(|rank| rank.iter().map(NodeHandle::get_index).collect()).collect();

    let mut height = vec![0.0; column_of.len()];
    let forward = columns.iter();
    for column in forward.clone().chain(forward.clone().rev()).cycle().take(7 * columns.len()) {
        let wish = |&state: &usize| {
            let ends = links.iter().filter(|&&(left, right)| left == state || right == state);
            let heights: Vec<f64> = ends.map(|(a, b)| height[a + b - state]).collect();
            (heights.iter().sum::<f64>() / heights.len().max(1) as f64, 1.0)
        };
        let heights = channels::spread(&Vec::from_iter(column.iter().map(wish)));
        column.iter().zip(heights).for_each(|(&state, y)| height[state] = y);
    }
    // Half steps keep level things level and symmetric things symmetric.
    let snapped = |y: f64| (2.0 * (y - height[columns[0][0]]) + 1e-3).round() / 2.0;
    let across = channels::distances(&graph.links(), column_of, &height);
    column_of.iter().zip(&height).map(|(&x, &y)| Point::new(across[x], snapped(y))).collect()
}
