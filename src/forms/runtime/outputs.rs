//! Turns the outputs of a page into what is to be stored and delivered. No I/O happens here.

use minijinja::Value;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{links::Links, mails::mail};
use crate::{
    clock,
    forms::{
        definition::{Confirm, Encoding, Field, FieldKind, FormPage, LINK, Output, OutputAction},
        locale::Message,
        outbox::OutboxMessage,
        render,
        session::{Evaluation, FormSession},
        submissions::SubmittedAnswer,
        template::{Expression, display},
        values::{Document, StoredFile, address, hash},
    },
};

/// Everything that one submit of a page stores, atomically.
#[derive(Default)]
pub struct OutputRun {
    /// The same for a repeated submit.
    pub key: String,
    pub results: OutputResults,
    /// What the outputs after a `confirm` have made.
    pub held: Option<HeldResults>,
    /// The page whose earlier, unconfirmed answers this run replaces.
    pub replaces_held_of: Option<String>,
}

/// It is stored as JSON while it waits for a confirmation, so fields may only be added.
#[derive(Default, Serialize, Deserialize)]
pub struct OutputResults {
    pub entries: Option<Vec<SubmittedAnswer>>,
    /// Each with the reason why it cannot be sent, if there is one.
    pub messages: Vec<(OutboxMessage, Option<String>)>,
    /// Each content is a [`Document`] as JSON.
    #[serde(skip)]
    pub downloads: Vec<(StoredFile, Vec<u8>)>,
    #[serde(skip)]
    pub redirect: Option<u32>,
}

pub struct HeldResults {
    pub results: OutputResults,
    /// The id of the page with the outputs.
    pub page: String,
    pub address: String,
    pub thanks: Option<String>,
    pub expires_at: i64,
}

impl OutputResults {
    pub fn uploads(&self) -> impl Iterator<Item = &StoredFile> {
        let attachments = self.messages.iter().flat_map(|(message, _)| message.attachments());
        let stored = self.entries.iter().flatten().flat_map(|entry| entry.answer.files());
        stored.chain(attachments.filter_map(|attachment| attachment.upload()))
    }
}

impl OutputRun {
    pub fn has_run(&self) -> bool {
        !self.key.is_empty()
    }

    /// Whether it neither stores nor sends.
    pub fn is_empty(&self) -> bool {
        self.results.entries.is_none() && self.results.messages.is_empty()
    }
}

/// Skips what has already been stored or sent for the same answers. An error is the notice for the visitor.
pub fn run<'f>(
    page: &'f FormPage,
    evaluation: &mut Evaluation<'f>,
    session: &mut FormSession,
    links: &Links<'_>,
) -> Result<OutputRun, Message> {
    let given = evaluation
        .answered()
        .into_iter()
        .filter(|(_, evaluated_field)| evaluated_field.is_input || evaluated_field.field.preload.is_some());
    let given: Vec<_> =
        given.map(|(_, evaluated_field)| (&evaluated_field.field.name, &evaluated_field.answer)).collect();
    let fingerprint = hash(&serde_json::json!(given).to_string());
    let key = hash(&format!("{} {} {} {fingerprint}", session.id, page.id, session.output_runs));
    let mut run = OutputRun { key, ..OutputRun::default() };
    let mut original = evaluation.form.original.as_deref().map(|form| Evaluation::of(form, session));
    for (index, output) in page.outputs.iter().enumerate() {
        let results = run.held.as_mut().map_or(&mut run.results, |held| &mut held.results);
        match (&output.action, &mut original) {
            (OutputAction::Confirm(confirm), _) => {
                run.held = hold(output, confirm, evaluation, &links.to_confirm(&run.key), &mut run.results)?;
            }
            (OutputAction::Email(email), Some(original)) if !email.is_translated => {
                let same_page = original.form.pages.iter().filter(|it| it.id == page.id);
                same_page
                    .flat_map(|it| it.outputs.get(index))
                    .for_each(|same| prepare(same, original, results));
            }
            _ => prepare(output, evaluation, results),
        }
    }
    record(&page.id, fingerprint, &mut run, session);
    Ok(run)
}

/// Notes the run in the session, and drops what an earlier run on the same answers has done.
fn record(page: &str, fingerprint: String, run: &mut OutputRun, session: &mut FormSession) {
    let results = &mut run.results;
    session.downloads.insert(page.into(), results.downloads.iter().map(|(file, _)| file.clone()).collect());
    if results.entries.is_some()
        && std::mem::replace(&mut session.stored_hash, fingerprint.clone()) == fingerprint
    {
        results.entries = None;
    }
    if session.sent_hashes.insert(page.into(), fingerprint.clone()) == Some(fingerprint) {
        results.messages.clear();
        run.held = None;
    } else {
        run.replaces_held_of = session.confirm_addresses.remove_entry(page).map(|(page, _)| page);
        session.confirm_addresses.extend(run.held.as_ref().map(|held| (page.into(), held.address.clone())));
    }
    session.output_runs = session.output_runs.saturating_add(1);
}

/// Prepares the mail with the link. `None` if its condition is false, so that nothing waits.
fn hold<'f>(
    output: &'f Output,
    confirm: &Confirm,
    evaluation: &mut Evaluation<'f>,
    link: &str,
    results: &mut OutputResults,
) -> Result<Option<HeldResults>, Message> {
    let earlier_errors = evaluation.scope.take_errors();
    let is_wanted = evaluation.scope.is_satisfied(output.condition.as_ref()) || evaluation.scope.has_errors();
    earlier_errors.into_iter().for_each(|error| evaluation.scope.report(error));
    if !is_wanted {
        return Ok(None);
    }
    let count = results.messages.len();
    let values = evaluation.scope.values.clone();
    evaluation.scope.set(LINK, link.into());
    prepare(output, evaluation, results);
    evaluation.scope.values = values;
    // Without an address, the answers could never be confirmed.
    let Some((OutboxMessage::Mail(mail), error)) = results.messages.get_mut(count) else {
        return Err(Message::Email);
    };
    let mailbox = mail.to.first().and_then(|to| address::mailbox(to)).ok_or(Message::Email)?;
    if !link.contains("://") {
        *error = Some("the link has no host, since there is no --public-url".into());
    }
    Ok(Some(HeldResults {
        results: OutputResults::default(),
        page: evaluation.pages.last().map(|it| it.page.id.clone()).unwrap_or_default(),
        address: mailbox.email.to_string(),
        thanks: confirm.thanks.as_ref().map(|text| evaluation.text(text)),
        expires_at: clock::now() + confirm.seconds,
    }))
}

/// Adds what one output makes to `run`, if its condition is true.
pub fn prepare<'f>(output: &'f Output, evaluation: &mut Evaluation<'f>, run: &mut OutputResults) {
    let earlier_errors = evaluation.scope.take_errors();
    // A condition that fails must not lose a submission.
    let is_wanted = evaluation.scope.is_satisfied(output.condition.as_ref()) || evaluation.scope.has_errors();
    let message = match &output.action {
        _ if !is_wanted => None,
        OutputAction::Store => {
            run.entries = Some(entries(evaluation));
            None
        }
        OutputAction::Download(id) => {
            let stored = |document: Document| {
                let content = serde_json::json!(document).to_string().into_bytes();
                (StoredFile::new(document.name, &content), content)
            };
            run.downloads.extend(render::document(id, evaluation).map(stored));
            None
        }
        OutputAction::Email(email) => mail(email, evaluation).map(OutboxMessage::Mail),
        OutputAction::Confirm(confirm) => mail(&confirm.email, evaluation).map(OutboxMessage::Mail),
        OutputAction::Redirect(uid) => {
            run.redirect.get_or_insert(*uid);
            None
        }
        OutputAction::Row { connection, table, columns } => {
            let cells =
                columns.iter().map(|(name, code)| (name.clone(), json_of(&evaluation.scope.evaluate(code))));
            Some(OutboxMessage::Row {
                connection: connection.clone(),
                table: table.clone(),
                cells: cells.collect(),
            })
        }
        OutputAction::Post { connection, fields, encoding, body } => {
            let body = body.as_ref().and_then(|id| render::document_for_program(id, evaluation));
            let body = body.unwrap_or_else(|| encode(fields, *encoding, evaluation));
            Some(OutboxMessage::Post { connection: connection.clone(), body })
        }
    };
    // A message that a failed template left incomplete is kept for the operator, but not sent.
    let errors = evaluation.scope.take_errors();
    run.messages.extend(message.map(|message| (message, errors.first_error().map(ToString::to_string))));
    for error in earlier_errors.into_iter().chain(errors) {
        evaluation.scope.report(error);
    }
}

fn entries(evaluation: &Evaluation<'_>) -> Vec<SubmittedAnswer> {
    let answered = evaluation.answered().into_iter().map(|(_, evaluated_field)| SubmittedAnswer {
        field: evaluated_field.field.name.clone(),
        label: evaluation.full_label(evaluated_field.field),
        is_number: evaluated_field.field.counts_rows
            || evaluation.scope.values.get(&evaluated_field.field.name).is_some_and(Value::is_number),
        answer: evaluated_field.answer.clone(),
        option_labels: evaluated_field
            .field
            .option_labels(&evaluated_field.answer, &evaluation.form.messages),
    });
    answered.collect()
}

fn encode(fields: &[(String, Expression)], encoding: Encoding, evaluation: &Evaluation<'_>) -> Document {
    let mut values: Vec<_> =
        fields.iter().map(|(key, code)| (key, evaluation.scope.evaluate(code))).collect();
    if fields.is_empty() {
        // JSON has a repeating group as a list, and form data has each of its fields.
        let is_left_out = |field: &Field| match encoding {
            Encoding::Json => field.row_label.is_some(),
            Encoding::Form => field.counts_rows,
        };
        let names = evaluation
            .answered()
            .into_iter()
            .map(|(_, evaluated_field)| evaluated_field.field)
            .filter(|field| field.kind != FieldKind::File && !is_left_out(field));
        values.extend(
            names.filter_map(|field| Some((&field.name, evaluation.scope.values.get(&field.name)?.clone()))),
        );
    }
    match encoding {
        Encoding::Json => {
            let object: Json = values.iter().map(|(key, value)| (key.as_str(), json_of(value))).collect();
            Document::text("answers.json".into(), "application/json", &object.to_string())
        }
        Encoding::Form => {
            let pairs = values.iter().map(|(key, value)| (key, display(value)));
            let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
            Document::text("answers.txt".into(), "application/x-www-form-urlencoded", &body)
        }
    }
}

fn json_of(value: &Value) -> Json {
    let rounded = value.is_number().then(|| serde_json::from_str(&display(value)).ok()).flatten();
    rounded.or_else(|| serde_json::to_value(value).ok()).unwrap_or_default()
}
