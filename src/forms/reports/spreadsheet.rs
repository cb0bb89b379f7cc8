//! Writes CSV and XLSX, so that an answer never becomes a formula.

use rust_xlsxwriter::{Format, Workbook, XlsxError};

const MAX_CELL_CHARS: usize = 32_767;

pub enum Cell {
    Text(String),
    Number(f64),
}

pub fn write_csv(
    rows: impl Iterator<Item = Vec<Cell>>,
) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
    // Without the byte order mark, Excel does not read UTF-8. Without the quotes, an Excel that splits at
    // semicolons could find a formula in the middle of an answer.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer("\u{FEFF}".as_bytes().to_vec());
    for row in rows {
        writer.write_record(row.into_iter().map(|cell| match cell {
            Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
            Cell::Text(text) => text,
            Cell::Number(number) => number.to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}

pub fn write_xlsx(rows: impl Iterator<Item = Vec<Cell>>) -> std::result::Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.set_row_format(0, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..=u16::MAX).zip(cells) {
            match cell {
                // Only a computed value can be too long for a cell. The truncation is marked.
                Cell::Text(text) if text.chars().count() > MAX_CELL_CHARS => sheet.write_string(
                    row,
                    column,
                    text.chars().take(MAX_CELL_CHARS - 1).chain(['…']).collect::<String>(),
                )?,
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Number(number) => sheet.write_number(row, column, number)?,
            };
        }
    }
    sheet.autofit();
    workbook.save_to_buffer()
}
