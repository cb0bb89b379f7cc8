//! `sys_history` and `sys_log`, so that the backend shows a change and can undo it.

use std::fmt::Write;

use serde_json::{Map, Value as Json, json};

use super::plan::{Action, Cell, Plan, Step};
use crate::{
    db::{self, Table, Value},
    typo3::{Session, read::stored_text},
};

/// `sys_log.type` for a change to a record.
const DATABASE_LOG: i64 = 1;

pub async fn record(session: &mut Session, plan: &Plan, now: i64) -> db::Result<()> {
    let (connection, is_garbled) = (&mut session.connection, session.settings.utf8_in_latin1);
    let history = Table::describe_if_allowed(connection, "sys_history").await?;
    let log = Table::describe_if_allowed(connection, "sys_log").await?;
    for step in &plan.steps {
        let (history_action, log_action, verb) = match step.action {
            Action::Create => (1, 1, "created"),
            Action::Edit => (2, 2, "updated"),
            Action::Move => (3, 4, "moved"),
            Action::Delete => (4, 3, "deleted"),
            Action::Restore => (5, 1, "restored"),
            Action::MakeRoom => continue,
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
            let data = as_json(step).map(|data| stored_text(&data.to_string(), is_garbled));
            vec![
                ("actiontype", history_action.into()),
                ("usertype", "BE".into()),
                ("history_data", data.into()),
            ]
        } else if step.action == Action::Edit {
            let columns: Vec<_> = step.cells.iter().map(|cell| real_name(cell.column)).collect();
            let data = stored_text(&as_php(step), is_garbled);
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

/// PHP's array keys heed case.
fn real_name(column: &'static str) -> &'static str {
    if column == "extendtosubpages" { "extendToSubpages" } else { column }
}

/// From TYPO3 9 on.
fn as_json(step: &Step) -> Option<Json> {
    let side = |pick: fn(&Cell) -> &Value| -> Map<_, _> {
        let entry = |cell| match pick(cell) {
            Value::Int(number) => json!(number),
            other => json!(other.optional_text()),
        };
        step.cells.iter().map(|cell| (real_name(cell.column).to_owned(), entry(cell))).collect()
    };
    let (old, new) = (side(|cell| &cell.old), side(|cell| &cell.new));
    match step.action {
        Action::Create => Some(new.into()),
        Action::Edit => Some(json!({ "oldRecord": old, "newRecord": new })),
        Action::Move => Some(
            json!({ "oldPageId": old.get("pid"), "newPageId": new.get("pid"), "oldData": old, "newData": new }),
        ),
        _ => None,
    }
}

/// Up to TYPO3 8: an edit, in the format of PHP's `serialize`.
fn as_php(step: &Step) -> String {
    let string = |text: &str| format!("s:{}:\"{text}\";", text.len());
    let side = |name: &str, pick: fn(&Cell) -> &Value| {
        let mut array = format!("{}a:{}:{{", string(name), step.cells.len());
        for cell in &step.cells {
            let _ = write!(array, "{}{}", string(real_name(cell.column)), string(&pick(cell).text()));
        }
        array + "}"
    };
    format!("a:2:{{{}{}}}", side("oldRecord", |cell| &cell.old), side("newRecord", |cell| &cell.new))
}
