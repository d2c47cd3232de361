//! Orders the nodes of a diagram in columns so that few of its edges cross.

const SWEEPS: usize = 6;

/// Moves each node towards the weighted mean of its neighbours, sweeping right and then left.
/// Nodes are numbered from 0, and each edge is (one end, the other, weight).
pub(super) fn untangle(columns: &mut [Vec<usize>], edges: &[(usize, usize, f64)]) {
    let ends = edges.iter().flat_map(|&(one, other, _)| [one, other]);
    let nodes = columns.iter().flatten().copied().chain(ends).max().map_or(0, |last| last + 1);
    let mut neighbours = vec![Vec::new(); nodes];
    for &(one, other, weight) in edges {
        neighbours[one].push((other, weight));
        neighbours[other].push((one, weight));
    }
    let (mut column_of, mut height) = (vec![None; nodes], vec![0.0; nodes]);
    for (index, column) in columns.iter().enumerate() {
        column.iter().for_each(|&node| column_of[node] = Some(index));
        spread(column, &mut height);
    }
    let rightward = (0..columns.len()).map(|index| (index, true));
    let round = rightward.clone().rev().map(|(index, _)| (index, false)).chain(rightward);
    for (index, goes_right) in (0..SWEEPS / 2).flat_map(|_| round.clone()) {
        let is_behind = |node: usize| column_of[node].is_some_and(|at| at != index && (at < index) == goes_right);
        for &node in &columns[index] {
            let pulls = neighbours[node].iter().filter(|&&(other, _)| is_behind(other));
            let (sum, total) =
                pulls.fold((0.0, 0.0), |(sum, total), &(other, weight)| (sum + weight * height[other], total + weight));
            if total > 0.0 {
                height[node] = sum / total;
            }
        }
        columns[index].sort_by(|&one, &other| f64::total_cmp(&height[one], &height[other]));
        spread(&columns[index], &mut height);
    }
}

fn spread(column: &[usize], height: &mut [f64]) {
    for (position, &node) in column.iter().enumerate() {
        height[node] = (position as f64 + 0.5) / column.len() as f64;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn crossed_edges_come_apart() {
        let mut columns = [vec![0, 1, 2], vec![3, 4, 5]];
        super::untangle(&mut columns, &[(0, 5, 1.0), (1, 3, 1.0), (2, 4, 1.0)]);
        let partners: Vec<usize> = columns[0].iter().map(|&node| [5, 3, 4][node]).collect();
        assert_eq!(partners, columns[1]);
    }
}
