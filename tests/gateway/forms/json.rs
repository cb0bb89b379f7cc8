//! A form as JSON, for apps.

use super::{visitor::MULTIPART, *};

struct App<'a> {
    gateway: &'a Gateway,
    status: u16,
    state: Value,
}

impl<'a> App<'a> {
    fn open(gateway: &'a Gateway, link: &str) -> Self {
        let reply = gateway.get_with(&format!("/forms/{link}"), &[("accept", "application/json")]);
        assert_eq!(reply.header("set-cookie"), "");
        Self { gateway, status: reply.status, state: reply.json() }
    }

    fn post(&mut self, media_type: &str, body: &[u8]) -> &Value {
        let text = |key: &str| self.state[key].as_str().unwrap();
        let headers = [
            ("accept", "application/json"),
            ("content-type", media_type),
            ("form-session", text("session")),
            ("sec-fetch-site", "cross-site"),
        ];
        let reply = self.gateway.send("POST", &format!("/forms/{}", text("action")), &headers, body);
        (self.status, self.state) = (reply.status, reply.json());
        &self.state
    }

    fn send(&mut self, answers: Value) -> &Value {
        let mut body = self.state["hidden"].as_object().unwrap().clone();
        body.extend(answers.as_object().unwrap().clone());
        self.post("application/json", json!(body).to_string().as_bytes())
    }

    fn element(&self, group: usize) -> &Value {
        &self.state["page"]["groups"][group]["columns"][0]["elements"][0]
    }
}

/// Panics at the first key or type that the OpenAPI document does not describe.
fn assert_described(value: &Value, schema: &Value, document: &Value) {
    if let Some(pointer) = schema["$ref"].as_str() {
        return assert_described(value, document.pointer(&pointer[1..]).unwrap(), document);
    }
    let kind_of = |it: &Value| {
        document.pointer(&it["$ref"].as_str().unwrap()[1..]).unwrap()["properties"]["kind"]["const"].clone()
    };
    if let Some(kinds) = schema["oneOf"].as_array() {
        return assert_described(
            value,
            kinds.iter().find(|it| kind_of(it) == value["kind"]).unwrap(),
            document,
        );
    }
    let kind = match value {
        Value::Object(keys) => {
            assert!(
                schema["required"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .all(|key| keys.contains_key(key.as_str().unwrap())),
                "{value}"
            );
            for (key, inner) in keys {
                let own = schema["properties"].get(key).or(schema.get("additionalProperties"));
                assert_described(inner, own.unwrap_or_else(|| panic!("`{key}` is not described")), document);
            }
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|item| assert_described(item, &schema["items"], document));
            "array"
        }
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::Bool(_) => "boolean",
        Value::String(_) => "string",
        Value::Null => "null",
    };
    assert!(schema["const"] == *value || schema["type"].to_string().contains(kind), "{value} is no {schema}");
}

#[test]
fn an_app_fills_in_the_demos_form_as_openapi_describes_it() {
    let demo = Gateway::demo();
    let document = demo.get("/openapi.json").json();
    let mut app = App::open(&demo, "workshop?lang=de");
    let people = json!([{ "name": "Ada", "age": 36, "lunch": "soup" }, { "name": "Byron", "age": "9", "consent": true }]);
    for (answers, status, page) in [
        (json!({ "name": "Ada" }), 422, "contact"),
        (json!({ "email": "ada@example.org" }), 200, "people"),
        (json!({ "participants": people }), 200, "check"),
        (json!({}), 200, "check"),
    ] {
        assert_described(app.send(answers), &document["components"]["schemas"]["FormState"], &document);
        assert_eq!((app.status, app.state["page"]["id"].as_str().unwrap()), (status, page), "{}", app.state);
    }
    assert_eq!(app.state["notice"]["code"], "wait");
    let last = app.element(0)["sections"][1]["answers"].as_array().unwrap().last().unwrap();
    assert_eq!(*last, json!({ "field": "total", "label": "Summe", "value": "57,50\u{A0}€" }));

    let challenge = app.state["proof"]["challenge"].as_str().unwrap();
    let solves = |number: &u64| {
        let hash = ring::digest::digest(&ring::digest::SHA256, format!("{challenge}{number}").as_bytes());
        u32::from_be_bytes(*hash.as_ref().first_chunk().unwrap()).leading_zeros() as u64
            >= app.state["proof"]["bits"].as_u64().unwrap()
    };
    let proof = (0..).find(solves);
    let end = app.send(json!({ "_proof": proof }));
    assert_eq!([&end["page"]["isEnd"], &end["notice"]["code"]], [&json!(true), &json!("confirmSent")]);
    wait_until("the demo prints the mail", || demo.log().contains(&demo.url("/forms/workshop?_confirm=")));
}

#[test]
fn a_number_is_exact_and_a_text_is_read_in_the_language() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: a, type: number }",
        "{ field: b, type: number }",
        "{ field: c, condition: a }",
        "{ field: key, type: hidden, default: s3cret }",
    ];
    gateway.form("f", &one_page(&fields, "language: de"));
    let mut app = App::open(&gateway, "f");
    assert!(!app.state.to_string().contains("s3cret"));
    assert_eq!(app.send(json!({ "a": 1.234, "b": "1.234" }))["errors"][0]["field"], "b");
    assert_eq!(app.element(0)["value"], "1,234");
    app.send(json!({ "b": "1.234,5" }));
    assert_eq!(gateway.stored("f"), ["a=1.234 b=1234.5 c= key=s3cret"]);
    assert_eq!(App::open(&gateway, "f").send(json!({ "a": 1 }))["notice"]["code"], "pageChanged");
}

#[test]
fn files_come_as_multipart_and_the_guards_hold() {
    let (gateway, _site) = serve(&[]);
    let visitor = gateway.form("f", &one_page(&["{ field: u, type: file }"], ""));
    for (answers, code) in [(json!({ "_token": "x" }), "outdated"), (json!({ "_remark": "x" }), "refused")] {
        assert_eq!(App::open(&gateway, "f").send(answers)["notice"]["code"], code);
    }
    // A browser's cookie is no session here, so another site cannot use it.
    let headers =
        [("accept", "application/json"), ("content-type", MULTIPART), ("cookie", &visitor.cookie())];
    let reply = gateway.send("POST", "/forms/f", &headers, &visitor.multipart("Next", &[], &[]));
    assert_eq!(reply.json()["notice"]["code"], "expired");
    assert_has(&App::open(&gateway, "f").send(json!({ "u": { "a": 1 } })).to_string(), "`u` must be a text");
    assert_has(&App::open(&gateway, "f").send(json!({ "u": vec![0; 10_001] })).to_string(), "`parts`");
    assert_eq!((App::open(&gateway, "none").status, gateway.stored("f").len()), (404, 0));

    let mut app = App::open(&gateway, "f");
    let hidden = app.state["hidden"].clone();
    let pairs: Vec<_> = hidden
        .as_object()
        .unwrap()
        .iter()
        .map(|(key, value)| (key.as_str(), value.as_str().unwrap()))
        .collect();
    app.post(MULTIPART, &visitor.multipart("Next", &pairs, &[("u", "a.txt", b"A")]));
    assert_eq!(gateway.stored("f"), ["u=a.txt"]);
}

#[test]
fn what_no_field_can_take_is_refused() {
    let (gateway, _site) = serve(&[]);
    gateway.form("f", &one_page(&["{ field: t }", "{ field: u, type: file }"], ""));
    for (answers, error) in [
        (json!({ "x": 1 }), "`x` is not a field of the page `one`"),
        (json!({ "t": ["a", "b"] }), "`t` takes only one value"),
        (json!({ "t": [{ "a": 1 }] }), "`t.1.a` is not a field"),
        (json!({ "t": 1e22 }), "`t` has too many digits"),
        (json!({ "u": "a.txt" }), "`u` takes a file"),
    ] {
        assert_has(&App::open(&gateway, "f").send(answers).to_string(), error);
    }
    App::open(&gateway, "f").send(json!({ "t": 1e-7 }));
    assert_eq!(gateway.stored("f"), ["t=0.0000001 u="]);
}

#[test]
fn an_answer_needs_its_row() {
    let (gateway, _site) = serve(&[]);
    gateway.form(
        "f",
        &one_page(&["{ field: a }"], "").replacen("- columns", "- repeat: { name: g }\n        columns", 1),
    );
    for answers in [
        json!({ "g.2.a": "B" }),
        json!({ "g": [{ "a": "A" }], "g.2.a": "B" }),
        json!({ "g": 2, "g.02.a": "B" }),
    ] {
        assert_has(
            &App::open(&gateway, "f").send(answers).to_string(),
            "is in a row that the group does not have",
        );
    }
    for answers in [json!({ "g.1.a": "A" }), json!({ "g": "2", "g.2.a": "B" })] {
        App::open(&gateway, "f").send(answers);
    }
    assert_eq!(gateway.stored("f"), ["g=1 g.1.a=A", "g=2 g.1.a= g.2.a=B"]);
}
