//! Forms, filled in as a browser without JavaScript would.

mod availability;
mod buttons;
mod canvas;
mod changes_of_mind;
mod confirming;
mod continuing;
mod converting;
mod data;
mod definitions;
mod deliveries;
mod documents;
mod drafts;
mod fields;
mod files;
mod guards;
mod json;
mod languages;
mod limits;
mod live;
mod mail;
mod managing;
mod parts;
mod pdfs;
mod receivers;
mod released;
mod repeating;
mod reports;
mod repository;
mod roles;
mod structure;
mod tabs;
mod test_runs;
mod tls;
mod translations;
mod visitor;
mod warnings;

use visitor::Visitor;

use crate::support::*;

const NEXT: &str = "{ columns: [[{ button: next }]] }";

const PUBLIC_URL: &str = "https://forms.example/x";

fn serve(flags: &[&str]) -> (Gateway, Site) {
    let site = Site::new(&even_tree(&[2]));
    (site.serve(flags), site)
}

/// Once with a store in SQLite, and once with one on the database server.
fn on_each_store(test: impl Fn(&Gateway)) {
    let site = Site::new(&even_tree(&[2]));
    for url in ["sqlite://t3gate.db", &site.url("writer")] {
        test(&site.serve(&["--store-url", url, "--form-rate-limit", "10000"]));
    }
}

/// A form of one page with one element a row, whose answers are stored. `more` goes below its outputs.
fn one_page(elements: &[&str], more: &str) -> String {
    let rows: String = elements.iter().map(|element| format!("      - columns: [[{element}]]\n")).collect();
    format!(
        "title: Test\npages:\n  - id: one\n    groups:\n{rows}      - {NEXT}\n    outputs:\n      - store: true\n{more}"
    )
}

/// Each page is its id, its other keys and its elements, which share one column.
fn pages(all: &[(&str, &str, &str)]) -> String {
    let page = |(id, keys, elements): &(&str, &str, &str)| {
        format!("  - {{ id: {id}, groups: [{{ columns: [[{elements}]] }}], {keys} }}\n")
    };
    format!("title: Test\npages:\n{}", all.iter().map(page).collect::<String>())
}

impl Gateway {
    /// Runs `createForm` or one of its like, and gives the user errors as `CODE line: message`.
    fn save(&self, verb: &str, noun: &str, name: &str, definition: &str) -> String {
        let input = format!("{}{}{noun}Input", verb[..1].to_uppercase(), &verb[1..]);
        let query = format!(
            "mutation($i: {input}!) {{ {verb}{noun}(input: $i) {{ userErrors {{ code line message }} }} }}"
        );
        let payload = self.admin_with(&query, json!({ "i": { "name": name, "definition": definition } }));
        let line = |error: &Value| {
            format!(
                "{} {}: {}\n",
                error["code"].as_str().unwrap(),
                error["line"],
                error["message"].as_str().unwrap()
            )
        };
        payload["userErrors"].as_array().unwrap().iter().map(line).collect()
    }

    /// Creates a form, and opens it.
    #[track_caller]
    fn form(&self, name: &str, definition: &str) -> Visitor {
        assert_eq!(self.save("create", "Form", name, definition), "");
        Visitor::at(self, name)
    }

    #[track_caller]
    fn item(&self, name: &str, definition: &str) {
        assert_eq!(self.save("create", "RepositoryItem", name, definition), "");
    }

    /// Each diagnostic of an unsaved form as `line: message`.
    fn findings(&self, definition: &str) -> String {
        let query = "query($d: String!) { previewForm(definition: $d) { diagnostics { line message } } }";
        let found = self.admin_with(query, json!({ "d": definition }));
        let line = |it: &Value| format!("{}: {}\n", it["line"], it["message"].as_str().unwrap());
        found["diagnostics"].as_array().unwrap().iter().map(line).collect()
    }

    /// The link in the body of the delivery with this index, relative to `/forms/`.
    fn mailed_link(&self, index: usize) -> String {
        let mail = self.outbox().remove(index);
        let rest = mail["body"].as_str().unwrap().split_once(&format!("{PUBLIC_URL}/forms/")).unwrap().1;
        rest.split_whitespace().next().unwrap().into()
    }

    /// Each submission as `field=value` pairs, oldest first.
    fn stored(&self, name: &str) -> Vec<String> {
        let form = self.admin(&format!(
            "{{ form(name: \"{name}\") {{ submissions {{ nodes {{ answers {{ field value }} }} }} }} }}"
        ));
        let pair = |answer: &Value| {
            format!("{}={}", answer["field"].as_str().unwrap(), answer["value"].as_str().unwrap())
        };
        let line =
            |node: &Value| node["answers"].as_array().unwrap().iter().map(pair).collect::<Vec<_>>().join(" ");
        form["submissions"]["nodes"].as_array().unwrap().iter().rev().map(line).collect()
    }

    /// The delivery with this index, once an attempt has left it in this state.
    fn delivery(&self, index: usize, state: &str) -> Value {
        let mut found = Value::Null;
        wait_until(state, || {
            found = self.outbox().remove(index);
            found["state"] == state && (state != "WAITING" || found["error"].is_string())
        });
        found
    }

    fn delivery_error(&self, index: usize, state: &str) -> String {
        self.delivery(index, state)["error"].as_str().unwrap().to_owned()
    }

    /// Oldest first.
    fn outbox(&self) -> Vec<Value> {
        let outbox = self.admin(
            "{ deliveries { nodes { id kind state target subject attempts error body attachments } } }",
        );
        outbox["nodes"].as_array().unwrap().iter().rev().cloned().collect()
    }
}
