//! `sys_history` and `sys_log`, so that the backend shows a change and can undo it.

use std::fmt::Write;

use serde_json::{Map, Value as Json, json};

use super::plan::{ColumnChange, RowChange, WriteAction, WritePlan};
use crate::{
    db::{self, Table, Value},
    typo3::{data::stored_text, read::ReadSession},
};

/// `sys_log.type` for a change to a record.
const DATABASE_LOG: i64 = 1;

pub async fn record(session: &mut ReadSession, plan: &WritePlan, now: i64) -> db::Result<()> {
    let connection = &mut session.connection;
    let utf8_in_latin1 = session.context.settings.utf8_in_latin1;
    let history = Table::describe_if_allowed(connection, "sys_history").await?;
    let log = Table::describe_if_allowed(connection, "sys_log").await?;
    for step in &plan.changes {
        let (history_action, log_action, verb) = match step.action {
            WriteAction::Create => (1, 1, "created"),
            WriteAction::Edit => (2, 2, "updated"),
            WriteAction::Move => (3, 4, "moved"),
            WriteAction::Delete => (4, 3, "deleted"),
            WriteAction::Restore => (5, 1, "restored"),
            WriteAction::ShiftSorting => continue,
        };
        let subject = [("tstamp", now.into()), ("tablename", "pages".into()), ("recuid", step.uid.into())];
        let mut log_uid = 0;
        if let Some(log) = &log {
            let cells = [
                ("type", DATABASE_LOG.into()),
                ("channel", "content".into()),
                ("action", log_action.into()),
                ("event_pid", plan.page.into()),
                ("details", format!("Record pages:{} was {verb} through t3gate", step.uid).into()),
            ];
            log_uid = connection
                .execute_on_any_engine(&log.insert(subject.iter().cloned().chain(cells)))
                .await?
                .last_id;
        }
        let Some(history) = &history else { continue };
        let cells: Vec<(_, Value)> = if history.has("actiontype") {
            let data = as_json(step).map(|data| stored_text(&data.to_string(), utf8_in_latin1));
            vec![
                ("actiontype", history_action.into()),
                ("usertype", "BE".into()),
                ("history_data", data.into()),
            ]
        } else if step.action == WriteAction::Edit {
            let columns: Vec<_> = step.cells.iter().map(|cell| real_name(cell.column)).collect();
            let data = stored_text(&as_php(step), utf8_in_latin1);
            vec![
                ("sys_log_uid", log_uid.into()),
                ("fieldlist", columns.join(",").into()),
                ("history_data", data.into()),
            ]
        } else {
            continue;
        };
        connection.execute_on_any_engine(&history.insert(subject.into_iter().chain(cells))).await?;
    }
    Ok(())
}

/// PHP's array keys are case-sensitive.
fn real_name(column: &'static str) -> &'static str {
    if column == "extendtosubpages" { "extendToSubpages" } else { column }
}

/// From TYPO3 9 on.
fn as_json(step: &RowChange) -> Option<Json> {
    let side = |pick: fn(&ColumnChange) -> &Value| -> Map<_, _> {
        let entry = |cell| match pick(cell) {
            Value::Int(number) => json!(number),
            other => json!(other.optional_text()),
        };
        step.cells.iter().map(|cell| (real_name(cell.column).to_owned(), entry(cell))).collect()
    };
    let old = side(|cell| &cell.old);
    let new = side(|cell| &cell.new);
    match step.action {
        WriteAction::Create => Some(new.into()),
        WriteAction::Edit => Some(json!({ "oldRecord": old, "newRecord": new })),
        WriteAction::Move => Some(
            json!({ "oldPageId": old.get("pid"), "newPageId": new.get("pid"), "oldData": old, "newData": new }),
        ),
        _ => None,
    }
}

/// Up to TYPO3 8: an edit, in the format of PHP's `serialize`.
fn as_php(step: &RowChange) -> String {
    let string = |text: &str| format!("s:{}:\"{text}\";", text.len());
    let side = |name: &str, pick: fn(&ColumnChange) -> &Value| {
        let mut array = format!("{}a:{}:{{", string(name), step.cells.len());
        for cell in &step.cells {
            let _ = write!(array, "{}{}", string(real_name(cell.column)), string(&pick(cell).text()));
        }
        array + "}"
    };
    format!("a:2:{{{}{}}}", side("oldRecord", |cell| &cell.old), side("newRecord", |cell| &cell.new))
}
