//! Runs HiGHS so that it can be interrupted. This is the project's only unsafe code.
#![allow(unsafe_code)]

use crate::SolveError;
use crate::halt::{Halt, Watch};
use crate::program::Program;
use crate::simplex::Simplex;
use highs::{ColProblem, HighsModelStatus, Model, Sense, SolvedModel};
use highs_sys::{
    Highs_setCallback, Highs_startCallback, Highs_stopCallback, HighsCallbackDataIn, HighsCallbackDataOut,
};
use std::ffi::{c_char, c_int, c_void};

/// Those of the simplex and of the MIP search.
const INTERRUPT_CALLBACKS: [c_int; 2] = [1, 6];

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _state: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: `solve` passes a `Watch` that outlives the run, and `answer` is null or HiGHS's own.
    if let (Some(answer), Some(watch)) = unsafe { (answer.as_mut(), watch.cast::<Watch>().as_ref()) } {
        answer.user_interrupt = watch.check().is_err().into();
    }
}

pub(crate) fn failure(cause: impl std::fmt::Debug) -> Halt {
    SolveError::Numerical(format!("HiGHS reported {cause:?}")).into()
}

/// Solves on this thread alone, until the watch says stop. The status is the caller's to check.
pub(crate) fn solve(mut model: Model, watch: &Watch) -> Result<SolvedModel, Halt> {
    watch.check()?;
    model.try_set_option("threads", 1).map_err(failure)?;
    model.try_set_option("time_limit", watch.seconds_left().max(1e-3)).map_err(failure)?;
    let handle = model.as_mut_ptr();
    // SAFETY: the handle is the live model's, and the callbacks are stopped before `watch` can go out of scope.
    unsafe {
        Highs_setCallback(handle, Some(interrupt), std::ptr::from_ref(watch).cast_mut().cast());
        INTERRUPT_CALLBACKS.iter().for_each(|&kind| _ = Highs_startCallback(handle, kind));
    }
    let mut solved = model.try_solve().map_err(failure)?;
    // SAFETY: as above.
    INTERRUPT_CALLBACKS.iter().for_each(|&kind| _ = unsafe { Highs_stopCallback(solved.as_mut_ptr(), kind) });
    Ok(solved)
}

/// The values of the live columns and the duals, for when our own simplex has failed.
pub(crate) fn solve_operator(
    program: &Program,
    simplex: &Simplex,
    watch: &Watch,
) -> Result<(Vec<f64>, Vec<f64>), Halt> {
    let mut problem = ColProblem::new();
    let rows: Vec<_> = program.lp.rhs.iter().map(|&rhs| problem.add_row(rhs..=rhs)).collect();
    for column in simplex.live().iter().map(|&column| column as usize) {
        let entries: Vec<_> =
            program.lp.columns.line(column).iter().map(|&(row, entry)| (rows[row as usize], entry)).collect();
        problem.add_column(program.costs[column], 0.0..=simplex.upper[column], entries);
    }
    let mut model = problem.try_optimise(Sense::Minimise).map_err(failure)?;
    for tolerance in ["primal_feasibility_tolerance", "dual_feasibility_tolerance"] {
        model.try_set_option(tolerance, 1e-10).map_err(failure)?;
    }
    let solved = solve(model, watch)?;
    watch.check()?;
    if solved.status() != HighsModelStatus::Optimal {
        return Err(failure(solved.status()));
    }
    let solution = solved.get_solution();
    Ok((solution.columns().to_vec(), solution.dual_rows().to_vec()))
}
