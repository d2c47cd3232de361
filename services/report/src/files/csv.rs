//! A table as UTF-8 CSV, with numbers in full.

use crate::tables::{Table, Value};

pub(super) fn encode(table: &Table) -> csv::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    writer.write_record(&table.columns)?;
    for row in &table.rows {
        writer.write_record(row.iter().map(field))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}

fn field(value: &Value) -> String {
    match value {
        Value::Empty => String::new(),
        // A spreadsheet would run it as a formula.
        Value::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::Text(text) => text.clone(),
        Value::Number(number) | Value::Percent(number) => number.to_string(),
        Value::Flag(flag) => flag.to_string(),
    }
}
