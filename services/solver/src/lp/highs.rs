//! Runs HiGHS so that it can be interrupted. This is the project's only unsafe code.
#![allow(unsafe_code)]

use super::simplex::{Basis, Simplex};
use crate::base::context::Context;
use crate::base::error::{Halt, SolveError};
use crate::base::parameters::{HIGHS_SET_UP_PER_COLUMN, HIGHS_WORK_PER_COLUMN, INTERIOR_POINT_WORK_PER_COLUMN};
use crate::base::tolerances::HIGHS_FEASIBILITY;
use highs::{ColProblem, HighsModelStatus, Model, Sense, SolvedModel};
use highs_sys::{
    Highs_getBasis, Highs_setCallback, Highs_startCallback, Highs_stopCallback, HighsCallbackDataIn,
    HighsCallbackDataOut,
};
use std::ffi::{c_char, c_int, c_void};

/// Those of the simplex, the interior point method and the MIP search.
const INTERRUPT_CALLBACKS: [c_int; 3] = [1, 2, 6];
/// The status of a basic column or row.
const BASIC: c_int = 1;

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _state: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    context: *mut c_void,
) {
    // SAFETY: `solve` passes a `Context` that outlives the run, and `answer` is null or HiGHS's own.
    if let (Some(answer), Some(context)) = unsafe { (answer.as_mut(), context.cast::<Context>().as_ref()) } {
        answer.user_interrupt = context.check().is_err().into();
    }
}

pub(crate) fn failure(cause: impl std::fmt::Debug) -> Halt {
    SolveError::Numerical(format!("HiGHS reported {cause:?}")).into()
}

/// Solves on this thread alone, until the deadline. The status is the caller's to check.
pub(crate) fn solve(mut model: Model, context: &Context) -> Result<SolvedModel, Halt> {
    context.check()?;
    model.try_set_option("threads", 1).map_err(failure)?;
    model.try_set_option("time_limit", context.seconds_left().max(1e-3)).map_err(failure)?;
    let handle = model.as_mut_ptr();
    // SAFETY: the handle is the live model's, and the callbacks are stopped before `context` can go out of scope.
    unsafe {
        Highs_setCallback(handle, Some(interrupt), std::ptr::from_ref(context).cast_mut().cast());
        INTERRUPT_CALLBACKS.iter().for_each(|&kind| _ = Highs_startCallback(handle, kind));
    }
    let mut solved = model.try_solve().map_err(failure)?;
    // SAFETY: as above.
    INTERRUPT_CALLBACKS.iter().for_each(|&kind| _ = unsafe { Highs_stopCallback(solved.as_mut_ptr(), kind) });
    Ok(solved)
}

/// About what `take_over` needs.
pub(crate) fn work_per_column(has_periods: bool) -> u64 {
    if has_periods { INTERIOR_POINT_WORK_PER_COLUMN } else { HIGHS_WORK_PER_COLUMN }
}

/// Solves the simplex's LP afresh, and leaves it the basis. False if HiGHS failed.
///
/// HiGHS gets the LP unscaled, unperturbed and without the bounds that `is_redundant` names. On a large road network,
/// each of those makes it several times as slow.
pub(crate) fn take_over(
    simplex: &mut Simplex,
    is_redundant: impl Fn(usize, f64) -> bool,
    has_periods: bool,
    context: &Context,
) -> Result<bool, Halt> {
    let lp = simplex.lp.clone();
    let live: Vec<usize> = simplex.live().iter().map(|&column| column as usize).collect();
    let mut problem = ColProblem::new();
    let rows: Vec<_> =
        lp.rhs.iter().zip(&lp.row_units).map(|(rhs, unit)| problem.add_row(rhs * unit..=rhs * unit)).collect();
    for &column in &live {
        let (unit, upper) = (lp.column_units[column], simplex.upper[column]);
        let entry = |&(row, entry): &(u32, f64)| (rows[row as usize], entry * lp.row_units[row as usize] / unit);
        let upper = if is_redundant(column, upper) { f64::INFINITY } else { upper * unit };
        problem.add_column(
            lp.costs[column] * lp.cost_unit / unit,
            0.0..=upper,
            lp.columns.line(column).iter().map(entry),
        );
    }
    let solved = problem.try_optimise(Sense::Minimise).map_err(failure).and_then(|mut model| {
        for tolerance in ["primal_feasibility_tolerance", "dual_feasibility_tolerance"] {
            model.try_set_option(tolerance, HIGHS_FEASIBILITY).map_err(failure)?;
        }
        // Stock chains the periods together, which makes pivots many and dense. Crossover still gives a basis.
        model.try_set_option("solver", if has_periods { "ipx" } else { "simplex" }).map_err(failure)?;
        solve(model, context)
    });
    context.check()?;
    let Some(solved) = solved.ok().filter(|solved| solved.status() == HighsModelStatus::Optimal) else {
        return Ok(false);
    };
    let pivots = solved.int_info_value(c"simplex_iteration_count").map_or(0, |count| count.max(0) as usize);
    let per_column = if has_periods { INTERIOR_POINT_WORK_PER_COLUMN } else { HIGHS_SET_UP_PER_COLUMN };
    context.add_work(per_column as usize * live.len() + pivots * (5000 + rows.len()));
    let (mut of_columns, mut of_rows) = (vec![0; live.len()], vec![0; rows.len()]);
    // SAFETY: the handle is the live model's, and each list has an element for each of its columns or rows.
    unsafe { Highs_getBasis(solved.as_ptr(), of_columns.as_mut_ptr(), of_rows.as_mut_ptr()) };
    let statuses = live.iter().copied().zip(of_columns).chain(of_rows.into_iter().enumerate());
    let mut basic: Vec<u32> =
        statuses.filter(|&(_, status)| status == BASIC).map(|(column, _)| column as u32).collect();
    basic.sort_unstable();
    basic.dedup();
    if basic.len() != rows.len() {
        return Ok(false);
    }
    let solution = solved.get_solution();
    let values: Vec<f64> =
        solution.columns().iter().zip(&live).map(|(value, &it)| value / lp.column_units[it]).collect();
    let duals = solution.dual_rows().iter().zip(&lp.row_units).map(|(dual, unit)| dual * unit / lp.cost_unit).collect();
    simplex.adopt_optimum(&values, &Basis::new(basic, duals));
    Ok(true)
}
