//! Test runs and test mails of forms that are not saved.

use super::{receivers::Receiver, *};

const MAIL: &str = "      - condition: a == 'mail'
        email: { to: office@example.org, bcc: boss@example.org, subject: 'From {{ a }}', text: Hello }
closesAt: 2001-01-01";

#[test]
fn a_test_run_validates_and_shows_its_outputs_but_stores_nothing() {
    let (gateway, _site) = serve(&[]);
    let definition = one_page(&["{ field: a, label: A, required: true }"], MAIL);
    let query = "query($i: TestFormInput!) { testForm(input: $i) { html state outputs { kind subject } } }";
    let mut step = gateway.admin_with(query, json!({ "i": { "definition": definition } }));
    let outputs = json!([{ "kind": "STORE", "subject": null }, { "kind": "EMAIL", "subject": "From mail" }]);
    for (answer, shown, outputs) in [("", "Please answer this.", json!([])), ("mail", "Thank you", outputs)] {
        let page = Visitor { html: step["html"].as_str().unwrap().into(), ..Visitor::default() };
        let post = format!("_page=one&_token={}&a={answer}", page.value("_token"));
        step = gateway.admin_with(
            query,
            json!({ "i": { "definition": definition, "state": step["state"], "post": post } }),
        );
        assert_has(step["html"].as_str().unwrap(), shown);
        assert_eq!(step["outputs"], outputs);
    }
    assert_eq!(gateway.outbox().len(), 0);
    let mut looping: Value = serde_json::from_str(step["state"].as_str().unwrap()).unwrap();
    looping["trail"] = json!(["one", "one"]);
    for state in ["", "{}", "[1]", &looping.to_string()] {
        let body =
            json!({ "query": query, "variables": { "i": { "definition": definition, "state": state } } });
        assert_eq!(gateway.post(&body, Some(TOKEN)).json()["errors"][0]["extensions"]["code"], "BAD_REQUEST");
    }
}

#[test]
fn a_test_mail_goes_to_one_address_and_not_to_the_recipients() {
    let smtp = Receiver::smtp();
    let url = format!("smtp://127.0.0.1:{}", smtp.port);
    let (gateway, _site) = serve(&["--smtp-url", &url, "--mail-from", "forms@example.org"]);
    let definition = json!(one_page(&["{ field: a, label: Name }"], MAIL));
    let send = |index, to: &str| {
        let output = format!("{{ definition: {definition}, page: \"one\", index: {index} }}");
        gateway.mutate(&format!("sendTestMail(name: \"f\", output: {output}, to: \"{to}\")"))
    };
    assert_eq!(send(0, "me@example.org"), "INVALID index");
    assert_eq!(send(1, "me@example.org, you@example.org"), "INVALID to");
    assert_eq!(send(1, "me@example.org"), "");
    gateway.delivery(0, "DELIVERED");
    let message = smtp.received().concat();
    assert!(message.starts_with("RCPT TO:<me@example.org>\nFrom:"), "{message}");
    assert_has(&message, "Subject: [Test] From [Name]");
}
