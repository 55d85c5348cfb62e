//! States in columns, with a channel kept free for each arc that passes a column by.
//!
//! Such an arc gets a place of its own in each column on its way, as if it were a small state. All
//! arcs then join neighbouring columns, where crossings are easy to count and to reduce.

use super::geometry::Point;

/// With more places than this, ordering them is slow and the channels are too many to follow.
const MAX_PLACES: usize = 400;
/// The height that an arc needs, where a state needs 1.
const CHANNEL: f64 = 0.3;
const SWEEPS: usize = 12;

/// The states come first among the places.
struct Layers {
    columns: Vec<Vec<usize>>,
    /// For each place, its neighbours in the column before, and in the one after.
    neighbours: Vec<[Vec<usize>; 2]>,
    /// For each place, how far down its column it is.
    ranks: Vec<usize>,
}

/// An arrangement for states in these columns. Each `turn` begins from another order.
pub fn arranged(links: &[[usize; 2]], column_of: &[usize], turn: usize) -> Option<Vec<Point>> {
    let mut layers = Layers::new(links, column_of)?;
    for column in layers.columns.iter_mut().filter(|column| !column.is_empty()) {
        column.sort_by_key(|&place| (place + 1) * (1 + 30 * turn) % 401);
    }
    layers.order();
    let heights = layers.heights(column_of.len());
    // Quarter steps keep level things level.
    let snapped = |y: f64| (4.0 * (y - heights[0]) + 1e-3).round() / 4.0;
    let across = distances(links, column_of, &heights);
    Some(column_of.iter().zip(&heights).map(|(&x, &y)| Point::new(across[x], snapped(y))).collect())
}

/// Where each column stands. Where arcs fan out widely, the next is further away, or they would
/// graze its states.
pub fn distances(links: &[[usize; 2]], column_of: &[usize], heights: &[f64]) -> Vec<f64> {
    let mut across = vec![0.0; column_of.iter().max().map_or(0, |last| last + 1)];
    for column in 1..across.len() {
        let ends_here = |link: &&[usize; 2]| {
            let [a, b] = link.map(|state| column_of[state]);
            (a.min(b) + 1, a.max(b)) == (column, column)
        };
        let rises = links.iter().filter(ends_here).map(|&[a, b]| (heights[a] - heights[b]).abs());
        across[column] = across[column - 1] + (0.45 * rises.fold(0.0, f64::max)).round().max(1.0);
    }
    across
}

/// The heights closest to `wishes` at which each is clear of the next. Each wish has its size.
pub fn spread(wishes: &[(f64, f64)]) -> Vec<f64> {
    let middle = |top: &mut f64, &(_, size): &(f64, f64)| {
        *top += size;
        Some(*top - size / 2.0)
    };
    let offsets: Vec<f64> = wishes.iter().scan(0.0, middle).collect();
    // Each pool is a run of places that touch: the sum of their wishes for its top, and its size.
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mean = |(sum, size): (f64, usize)| sum / size as f64;
    for ((wish, _), offset) in wishes.iter().zip(&offsets) {
        let mut pool = (wish - offset, 1);
        while let Some(above) = pools.pop_if(|above| mean(*above) > mean(pool)) {
            pool = (above.0 + pool.0, above.1 + pool.1);
        }
        pools.push(pool);
    }
    let tops = pools.into_iter().flat_map(|pool| std::iter::repeat_n(mean(pool), pool.1));
    tops.zip(offsets).map(|(top, offset)| top + offset).collect()
}

impl Layers {
    fn new(links: &[[usize; 2]], column_of: &[usize]) -> Option<Layers> {
        let mut columns: Vec<Vec<usize>> = vec![Vec::new(); column_of.iter().max()? + 1];
        column_of.iter().enumerate().for_each(|(state, &column)| columns[column].push(state));
        let mut neighbours: Vec<[Vec<usize>; 2]> = vec![Default::default(); column_of.len()];
        for &[a, b] in links.iter().filter(|&&[a, b]| column_of[a] != column_of[b]) {
            let (left, right) = if column_of[a] < column_of[b] { (a, b) } else { (b, a) };
            let mut way = vec![left];
            for column in &mut columns[column_of[left] + 1..column_of[right]] {
                column.push(neighbours.len());
                way.push(neighbours.len());
                neighbours.push(Default::default());
            }
            way.push(right);
            for pair in way.windows(2) {
                neighbours[pair[0]][1].push(pair[1]);
                neighbours[pair[1]][0].push(pair[0]);
            }
            if neighbours.len() > MAX_PLACES {
                return None;
            }
        }
        Some(Layers { columns, ranks: vec![0; neighbours.len()], neighbours })
    }

    /// Sweeps to and fro. Each place moves to the mean of its neighbours, and then changes with the
    /// next while that saves a crossing. The order with the fewest crossings is kept.
    fn order(&mut self) {
        let count = self.columns.len();
        (0..count).for_each(|column| self.rank(column));
        let mut best = (usize::MAX, Vec::new());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for column in (0..count).map(|at| if side == 0 { at } else { count - 1 - at }) {
                let mean = |place: usize| match &self.neighbours[place][side][..] {
                    [] => self.ranks[place] as f64,
                    all => {
                        all.iter().map(|&n| self.ranks[n] as f64).sum::<f64>() / all.len() as f64
                    }
                };
                self.columns[column].sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
                self.rank(column);
            }
            while (0..count).filter(|&column| self.change_places(column)).count() > 0 {}
            let pairs = self.columns.iter().flat_map(|column| {
                (0..column.len()).flat_map(move |b| (0..b).map(move |a| (column[a], column[b])))
            });
            let crossings = pairs.map(|(above, below)| self.crossings(above, below)).sum();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
    }

    fn change_places(&mut self, column: usize) -> bool {
        let mut is_changed = false;
        for at in 1..self.columns[column].len() {
            let (above, below) = (self.columns[column][at - 1], self.columns[column][at]);
            if self.crossings(below, above) < self.crossings(above, below) {
                self.columns[column].swap(at - 1, at);
                self.ranks.swap(above, below);
                is_changed = true;
            }
        }
        is_changed
    }

    /// How often the arcs of two places of one column cross.
    fn crossings(&self, above: usize, below: usize) -> usize {
        let on = |side: usize| -> usize {
            let lower = &self.neighbours[below][side];
            let crossed =
                |&a: &usize| lower.iter().filter(|&&b| self.ranks[a] > self.ranks[b]).count();
            self.neighbours[above][side].iter().map(crossed).sum()
        };
        on(0) + on(1)
    }

    fn rank(&mut self, column: usize) {
        self.columns[column].iter().enumerate().for_each(|(rank, &place)| self.ranks[place] = rank);
    }

    /// Each place as nearly level with its neighbours as the others allow.
    fn heights(&self, states: usize) -> Vec<f64> {
        let mut heights = vec![0.0; self.neighbours.len()];
        let to_and_fro = self.columns.iter().chain(self.columns.iter().rev());
        for column in to_and_fro.cycle().take(2 * SWEEPS * self.columns.len()) {
            let wish = |&place: &usize| {
                let all = self.neighbours[place].concat();
                let mean = all.iter().map(|&n| heights[n]).sum::<f64>() / all.len().max(1) as f64;
                (mean, if place < states { 1.0 } else { CHANNEL })
            };
            let spread = spread(&Vec::from_iter(column.iter().map(wish)));
            column.iter().zip(spread).for_each(|(&place, height)| heights[place] = height);
        }
        heights
    }
}
