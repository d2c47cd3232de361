//! Reads the sheets of an .xlsx workbook, cell by cell, so that a stray cell far from the table costs nothing.

use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::grid::{Grid, MOST_COLUMNS};
use super::intake::{Cell, Halt, Intake, Origin};
use crate::write::HELP_SHEET;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], file: Option<String>, intake: &mut Intake) -> Result<(), Halt> {
    let origin = Origin { file, ..Origin::default() };
    // The parser is not ours, and a damaged file must end in a message whatever it does.
    let outcome = catch_unwind(AssertUnwindSafe(|| read_sheets(bytes, &origin, intake)));
    outcome.unwrap_or_else(|_| Err(damaged(&origin, "its contents make no sense")))
}

fn damaged(origin: &Origin, reason: impl std::fmt::Display) -> Halt {
    origin.problem(format!("this is not a readable .xlsx workbook: {reason}")).into()
}

fn read_sheets(bytes: &[u8], origin: &Origin, intake: &mut Intake) -> Result<(), Halt> {
    let limit = intake.limits.unpacked_bytes;
    if !unpacks_within(bytes, limit).map_err(|error| damaged(origin, error))? {
        return Err(origin.problem(format!("unpacked, the workbook passes the limit of {limit} bytes")).into());
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(origin, error))?;
    for name in workbook.sheet_names().into_iter().filter(|name| name != HELP_SHEET) {
        let origin = Origin { sheet: Some(name.clone()), name: name.clone(), ..origin.clone() };
        if let Some(table) = intake.begin_table(origin.clone())? {
            read_sheet(&mut workbook, &origin, Grid::new(intake, table))?;
        }
    }
    Ok(())
}

/// The sizes that a zip file states may be false, so each part is also unpacked and counted.
fn unpacks_within(bytes: &[u8], limit: u64) -> std::io::Result<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(limit)) {
        return Ok(false);
    }
    let mut total = 0;
    for index in 0..archive.len() {
        total +=
            std::io::copy(&mut archive.by_index(index)?.take((limit - total).saturating_add(1)), &mut std::io::sink())?;
        if total > limit {
            return Ok(false);
        }
    }
    Ok(true)
}

fn read_sheet(workbook: &mut Workbook, origin: &Origin, mut grid: Grid) -> Result<(), Halt> {
    let unreadable = |error: XlsxError| damaged(origin, error);
    let merged = workbook.merge_cells_by_sheet_name(&origin.name).map_err(unreadable)?;
    let mut reader = workbook.worksheet_cells_reader(&origin.name).map_err(unreadable)?;
    let (mut row, mut last) = (Vec::new(), None);
    while let Some(record) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let (number, position) = (record.pos.0 as usize + 1, record.pos.1 as usize);
        if last.is_some_and(|last| last >= (number, position)) || position >= MOST_COLUMNS {
            return Err(damaged(origin, format!("the cells of row {number} are out of order")));
        }
        if let Some((finished, _)) = last.filter(|&(before, _)| before != number) {
            grid.add_row(finished, &mut row, None)?;
            row.clear();
        }
        last = Some((number, position));
        row.push((position, cell_of(record.value, record.formula.is_some())));
    }
    grid.add_row(last.map_or(0, |(number, _)| number), &mut row, None)?;
    for region in merged.iter().take(1000) {
        let rows = (region.start.0 as usize + 1, region.end.0 as usize + 1);
        grid.refuse_merged(rows, (region.start.1 as usize, region.end.1 as usize));
    }
    grid.finish();
    Ok(())
}

fn cell_of(value: DataRef<'_>, has_formula: bool) -> Cell<'_> {
    match value {
        DataRef::Int(number) => Cell::Number(number as f64),
        DataRef::Float(number) => Cell::Number(number),
        DataRef::String(text) => Cell::Text(text.into()),
        DataRef::SharedString(text) => Cell::Text(text.into()),
        DataRef::Bool(value) => Cell::Text(if value { "TRUE" } else { "FALSE" }.into()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            Cell::Unusable("a date or a time; format it as a number or as text, and enter it again".into())
        }
        DataRef::Error(error) => Cell::Unusable(format!("the spreadsheet error {error}").into()),
        DataRef::Empty if has_formula => Cell::Unusable(
            "a formula with no saved value; open the workbook in a spreadsheet program and save it".into(),
        ),
        DataRef::Empty => Cell::Empty,
    }
}
