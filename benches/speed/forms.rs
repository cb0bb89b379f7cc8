//! The designer on a form of 200 fields, and the reports on 100,000 submissions.

use std::{process::Command, time::Instant};

use crate::support::*;

const ROUNDS: usize = 5;
const FORM: &str = "title: Orders
pages:
  - id: order
    groups:
      - columns:
          - - { field: name, label: Name }
            - { field: email, type: email, label: E-mail }
            - { field: street, label: Street }
            - { field: town, label: Town }
            - { field: day, type: date, label: Day }
            - { field: people, type: number, label: People }
            - { field: kind, type: radio, label: Kind, options: { k0: Club, k1: School, k2: Family } }
            - { field: tours, type: checkbox, label: Tours, options: { a: Garden, b: Glasshouse } }
            - { field: news, type: checkbox, label: Newsletter }
            - { field: wishes, type: textarea, label: Wishes }
            - { button: next }
    outputs: [{ store: true }]
";
const ROWS: &str = "totalCount nodes { id createdAt answers { field label displayValue } }";

/// One `INSERT` for each 1,000, in the stored format.
fn submissions() -> String {
    let row = |n: u64| {
        let entry = |field: &str, answer: Value, labels: &[&str]| {
            let mut entry =
                json!({ "field": field, "label": field, "is_number": field == "people", "answer": answer });
            entry
                .as_object_mut()
                .unwrap()
                .extend(labels.first().map(|_| ("option_labels".into(), json!(labels))));
            entry
        };
        let mixed = n * 7919 % 100_003;
        let entries = json!([
            entry("name", json!(format!("Jörg Example {mixed}")), &[]),
            entry("email", json!(format!("visitor{n}@example.org")), &[]),
            entry("street", json!(format!("{} Garden Lane", n % 200)), &[]),
            entry("town", json!(format!("Town {}", mixed % 500)), &[]),
            entry("day", json!(format!("2030-05-{:02}", 1 + n % 28)), &[]),
            entry("people", json!((mixed % 60).to_string()), &[]),
            entry("kind", json!(format!("k{}", n % 3)), &[["Club", "School", "Family"][n as usize % 3]]),
            entry("tours", json!(["a", "b"]), &["Garden", "Glasshouse"]),
            entry("news", json!(""), &["No"]),
            entry(
                "wishes",
                json!("We would like to have lunch at about one, and one of us has a wheelchair."),
                &[]
            ),
        ]);
        format!("('{n:032}', 'f', 1, {time}, {time}, '{entries}')", time = 1_700_000_000 + n * 300)
    };
    let insert = |part: u64| {
        let rows: Vec<_> = (part * 1000..(part + 1) * 1000).map(row).collect();
        let columns = "visit, form, revision, created_at, updated_at, entries";
        format!("INSERT INTO t3gate_submissions ({columns}) VALUES {};\n", rows.join(","))
    };
    (0..100).map(insert).collect()
}

fn median_ms(gateway: &Gateway, selection: &str) -> u128 {
    let time = |_| {
        let started = Instant::now();
        let body = json!({ "query": format!("{{ form(name: \"f\") {{ {selection} }} }}") });
        let reply = gateway.post(&body, Some(&gateway.token));
        let elapsed = started.elapsed().as_millis();
        assert_eq!(reply.json()["errors"], Value::Null);
        elapsed
    };
    let mut all: Vec<_> = (0..ROUNDS).map(time).collect();
    all.sort_unstable();
    all[ROUNDS / 2]
}

pub fn run() {
    let site = Site::new(&even_tree(&[1]));
    let gateways = ["sqlite://t3gate.db", &site.url("writer")].map(|url| site.serve(&["--store-url", url]));
    for gateway in &gateways {
        assert_eq!(
            gateway.mutate(&format!("createForm(input: {{ name: \"f\", definition: {} }})", json!(FORM))),
            ""
        );
    }
    let mut node = Command::new(program("node"));
    node.arg("tests/designer-speed.js").current_dir(project("web"));
    println!("{}", succeed(node.env("GATEWAY", gateways[0].url("")).env("TOKEN", TOKEN)));

    let script = submissions();
    site.store().execute_batch(&script).unwrap();
    site.sql(&script);
    let list = |arguments: &str| format!("submissions(first: 50, {arguments}) {{ {ROWS} }}");
    println!("| Request | SQLite | Database server |\n| --- | ---: | ---: |");
    for (name, selection) in [
        ("The newest 50", list("")),
        ("A date range", list(r#"filter: { from: "2024-03-01T00:00:00Z", until: "2024-04-01T00:00:00Z" }"#)),
        ("A search", list(r#"filter: { search: "jörg 4711" }"#)),
        ("A filter on a field", list(r#"filter: { answers: [{ field: "kind", equals: "k1" }] }"#)),
        ("Sorted by a text", list(r#"orderBy: { field: "name" }"#)),
        ("All charts", "statistics { days { count } fields { choices { count } numbers { mean } } }".into()),
        ("CSV of all, with labels", "spreadsheet(format: CSV, labels: true) { base64 }".into()),
    ] {
        let [sqlite, server] = gateways.each_ref().map(|gateway| median_ms(gateway, &selection));
        println!("| {name} | {sqlite} ms | {server} ms |");
    }
}
