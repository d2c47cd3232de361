//! Finds a design by taking the LP's most open choices one by one.

use super::Master;
use super::choices::Region;
use crate::halt::Halt;

impl Master {
    /// The design may be worse than the best so far, since swaps can still mend it.
    pub(super) fn dive(&mut self, region: Region) -> Result<Option<Vec<bool>>, Halt> {
        let limits = [&mut self.horizon, &mut self.cutoff].map(|limit| std::mem::replace(limit, f64::INFINITY));
        let landed = self.descend(region);
        [self.horizon, self.cutoff] = limits;
        landed
    }

    fn descend(&mut self, mut region: Region) -> Result<Option<Vec<bool>>, Halt> {
        let mut cuts = self.cuts_of(&region);
        while let Some(scope) = self.narrow(&mut region) {
            let mut lp = self.relaxation(&region, &scope, &cuts);
            if self.solve_with_hulls(&mut region, &scope, &mut lp).is_infinite() {
                break;
            }
            self.scout.separate(&scope, &lp.point, lp.operating_costs()[2], region.bound * 1.002)?;
            self.solve_with_hulls(&mut region, &scope, &mut lp);
            let fractional = lp.free.iter().copied().filter(|&choice| lp.point[choice] > 0.0 && lp.point[choice] < 1.0);
            let weight = |&choice: &usize| lp.point[choice] * (1e-9 + self.scout.objective.fixed_costs[choice]).sqrt();
            let Some(choice) = fractional.max_by(|a, b| weight(a).total_cmp(&weight(b))) else {
                return Ok(Some(lp.point.iter().map(|&share| share == 1.0).collect()));
            };
            region.settled = scope.settled;
            region.settled[choice] = Some(true);
            for &sure in lp.free.iter().filter(|&&it| lp.point[it] >= 1.0 && self.choices.list[it].price == 0.0) {
                region.settled[sure] = Some(true);
            }
            cuts = lp.binding_cuts();
        }
        Ok(None)
    }
}
