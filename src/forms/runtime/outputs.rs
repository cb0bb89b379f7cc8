//! Turns the outputs of a page into what is to be stored and delivered. No I/O happens here.

use minijinja::Value;
use serde_json::Value as Json;

use crate::forms::{
    definition::{Email, Encoding, FieldKind, FormPage, Output, OutputAction},
    outbox::{Attachment, Mail, OutboxMessage},
    render,
    session::{Evaluation, FormSession},
    submissions::SubmittedAnswer,
    template::{Expression, OutputMode, Template, display},
    values::{Document, StoredFile, hash},
};

const MAX_SUBJECT_CHARS: usize = 250;

/// Everything that one submit of a page stores, atomically.
#[derive(Default)]
pub struct OutputRun {
    /// The same for a repeated submit.
    pub key: String,
    pub entries: Option<Vec<SubmittedAnswer>>,
    /// Each with the reason why it cannot be sent, if there is one.
    pub messages: Vec<(OutboxMessage, Option<String>)>,
    /// Each content is a [`Document`] as JSON.
    pub downloads: Vec<(StoredFile, Vec<u8>)>,
}

impl OutputRun {
    pub fn has_run(&self) -> bool {
        !self.key.is_empty()
    }

    /// Whether it neither stores nor sends.
    pub fn is_empty(&self) -> bool {
        self.entries.is_none() && self.messages.is_empty()
    }
}

/// Skips what has already been stored or sent for the same answers.
pub fn run<'f>(page: &'f FormPage, evaluation: &mut Evaluation<'f>, session: &mut FormSession) -> OutputRun {
    let given = evaluation
        .answered()
        .into_iter()
        .filter(|(_, evaluated_field)| evaluated_field.is_input || evaluated_field.field.preload.is_some());
    let given: Vec<_> =
        given.map(|(_, evaluated_field)| (&evaluated_field.field.name, &evaluated_field.answer)).collect();
    let fingerprint = hash(&serde_json::json!(given).to_string());
    let key = hash(&format!("{} {} {} {fingerprint}", session.id, page.id, session.output_runs));
    let mut run = OutputRun { key, ..OutputRun::default() };
    for output in &page.outputs {
        prepare(output, evaluation, &mut run);
    }
    session.downloads.insert(page.id.clone(), run.downloads.iter().map(|(file, _)| file.clone()).collect());
    if run.entries.is_some()
        && std::mem::replace(&mut session.stored_hash, fingerprint.clone()) == fingerprint
    {
        run.entries = None;
    }
    if session.sent_hashes.insert(page.id.clone(), fingerprint.clone()) == Some(fingerprint) {
        run.messages.clear();
    }
    session.output_runs += 1;
    run
}

fn prepare<'f>(output: &'f Output, evaluation: &mut Evaluation<'f>, run: &mut OutputRun) {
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
        label: evaluation.label(evaluated_field.field),
        is_number: evaluation.scope.values.get(&evaluated_field.field.name).is_some_and(Value::is_number),
        answer: evaluated_field.answer.clone(),
    });
    answered.collect()
}

/// `None` if every recipient is empty, as an optional field can be.
fn mail(email: &Email, evaluation: &mut Evaluation<'_>) -> Option<Mail> {
    let address = |code: &Template| {
        let text = evaluation.scope.render(code, OutputMode::Name).trim().to_owned();
        // An empty optional address with a display name renders as `Name <>`.
        (!text.is_empty() && !text.ends_with("<>")).then_some(text)
    };
    let [to, cc, bcc, reply_to] =
        email.addresses.each_ref().map(|list| list.iter().filter_map(address).collect::<Vec<_>>());
    let subject = evaluation.text(&email.subject).split_whitespace().collect::<Vec<_>>().join(" ");
    let attachment = |id: &String| {
        render::document(id, evaluation).map(Attachment::Document).or_else(|| {
            let answered = evaluation.answered();
            let (_, evaluated_field) =
                answered.iter().find(|(_, evaluated_field)| evaluated_field.field.name == *id)?;
            evaluated_field.answer.file().cloned().map(Attachment::Upload)
        })
    };
    let attachments = email.attachments.iter().filter_map(attachment).collect();
    let subject = subject.chars().take(MAX_SUBJECT_CHARS).collect();
    let body = render::document(&email.body, evaluation)?;
    (to.len() + cc.len() + bcc.len() > 0 || evaluation.scope.has_errors()).then_some(Mail {
        to,
        cc,
        bcc,
        reply_to,
        subject,
        body,
        attachments,
        reached: Vec::new(),
    })
}

fn encode(fields: &[(String, Expression)], encoding: Encoding, evaluation: &Evaluation<'_>) -> Document {
    let mut values: Vec<_> =
        fields.iter().map(|(key, code)| (key, evaluation.scope.evaluate(code))).collect();
    if fields.is_empty() {
        let names = evaluation
            .answered()
            .into_iter()
            .map(|(_, evaluated_field)| evaluated_field.field)
            .filter(|field| field.kind != FieldKind::File);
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
