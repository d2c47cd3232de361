//! The tables as the sheets of one workbook.

use crate::tables::{Table, Value};
use crate::words::clip;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

/// What a sheet holds below its header. A longer table goes on in `flows 2`, and so on.
const MOST_ROWS: usize = 1_048_575;
/// Half of Excel's limit, which counts some characters twice.
const MOST_CHARACTERS: usize = 16_383;

pub(super) fn encode(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for table in tables {
        let mut parts = table.rows.chunks(MOST_ROWS);
        fill(workbook.add_worksheet().set_name(table.name)?, table, parts.next().unwrap_or_default())?;
        for (rows, part) in parts.zip(2..) {
            fill(workbook.add_worksheet().set_name(format!("{} {part}", table.name))?, table, rows)?;
        }
    }
    workbook.save_to_buffer()
}

fn fill(sheet: &mut Worksheet, table: &Table, rows: &[Vec<Value>]) -> Result<(), XlsxError> {
    let (bold, grouped) = (Format::new().set_bold(), Format::new().set_num_format("#,##0"));
    for (name, column) in table.columns.iter().zip(0..) {
        sheet.write_string_with_format(0, column, name, &bold)?;
        let widest = rows.iter().take(100).map(|row| row[usize::from(column)].shown().chars().count()).max();
        sheet.set_column_width(column, widest.unwrap_or(0).max(name.len() + 2).clamp(8, 60) as f64 + 2.0)?;
    }
    for (values, row) in rows.iter().zip(1..) {
        for (value, column) in values.iter().zip(0..) {
            match value {
                Value::Empty => continue,
                Value::Text(text) => sheet.write_string(row, column, clip(text, MOST_CHARACTERS)),
                Value::Number(number) if number.abs() >= 1e3 => {
                    sheet.write_number_with_format(row, column, *number, &grouped)
                }
                Value::Number(number) | Value::Percent(number) => sheet.write_number(row, column, *number),
                Value::Flag(flag) => sheet.write_boolean(row, column, *flag),
            }?;
        }
    }
    sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, rows.len() as u32, table.columns.len() as u16 - 1)?;
    Ok(())
}
