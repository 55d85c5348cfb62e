//! Where the states could stand. Each arrangement is a guess; the caller draws them and compares.
//!
//! In an arrangement neighbouring states are about one unit apart.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

use layout::adt::dag::{DAG, NodeHandle};
use layout::topo::optimizer::EdgeCrossOptimizer;

use super::geometry::Point;
use super::graph::Graph;
use super::untangle::untangled;

/// Beyond this many states a ring is mostly empty space.
const MAX_RING: usize = 48;
/// Beyond this many states or arcs, untangling is slow and gains little.
const MAX_UNTANGLED: (usize, usize) = (20, 64);

/// The arrangements worth trying, each with a handicap: people would rather read left to right.
pub fn arrangements(graph: &Graph) -> Vec<(Vec<Point>, f64)> {
    let mut targets: Vec<Vec<usize>> = vec![Vec::new(); graph.states.len()];
    graph.arcs.iter().for_each(|arc| targets[arc.from].push(arc.to));
    let (starts, others): (Vec<usize>, Vec<usize>) =
        (0..targets.len()).partition(|&state| graph.states[state].is_start);
    let roots: Vec<usize> = starts.iter().copied().chain(others).collect();
    let order = depth_first_order(&targets, &roots);

    let mut all = vec![
        (in_columns(graph, &longest_paths(&targets, &order)), 1.0),
        (in_columns(graph, &distances(&targets, &starts)), 1.1),
    ];
    if (4..=MAX_UNTANGLED.0).contains(&targets.len()) && graph.arcs.len() <= MAX_UNTANGLED.1 {
        all.extend([0, 1].map(|at| (untangled(graph, all[at].0.clone()), 1.5)));
    }
    if (3..=MAX_RING).contains(&targets.len()) {
        let in_a_row = |state: usize| roots.iter().position(|&root| root == state).unwrap_or(0);
        let row = (0..roots.len()).map(|state| Point::new(in_a_row(state) as f64, 0.0));
        all.extend([(row.collect(), 1.1), (in_a_ring(&order), 1.4), (in_a_ring(&roots), 1.41)]);
    }
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    all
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
            heights.iter().sum::<f64>() / heights.len().max(1) as f64
        };
        let heights = spread(&column.iter().map(wish).collect::<Vec<f64>>());
        column.iter().zip(heights).for_each(|(&state, y)| height[state] = y);
    }
    // Half steps keep level things level and symmetric things symmetric.
    let snapped = |y: f64| (2.0 * (y - height[columns[0][0]]) + 1e-3).round() / 2.0;
    // Where many arcs fan out, the columns stand further apart, or the arcs would graze the states.
    let mut across = vec![0.0; columns.len()];
    for column in 1..columns.len() {
        let before =
            links.iter().filter(|&&(l, r)| [column_of[l] + 1, column_of[r]] == [column; 2]);
        let rise = before.map(|&(l, r)| (height[l] - height[r]).abs()).fold(0.0, f64::max);
        across[column] = across[column - 1] + (0.45 * rise).round().max(1.0);
    }
    column_of.iter().zip(&height).map(|(&x, &y)| Point::new(across[x], snapped(y))).collect()
}

/// The heights closest to `wishes` that rise by at least 1 from each to the next.
fn spread(wishes: &[f64]) -> Vec<f64> {
    // Each pool is a run of states that touch: the sum of their wishes for its top, and its size.
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mean = |(sum, size): (f64, usize)| sum / size as f64;
    for (place, wish) in wishes.iter().enumerate() {
        let mut pool = (wish - place as f64, 1);
        while let Some(above) = pools.pop_if(|above| mean(*above) > mean(pool)) {
            pool = (above.0 + pool.0, above.1 + pool.1);
        }
        pools.push(pool);
    }
    let tops = pools.into_iter().flat_map(|pool| std::iter::repeat_n(mean(pool), pool.1));
    tops.enumerate().map(|(place, top)| top + place as f64).collect()
}
