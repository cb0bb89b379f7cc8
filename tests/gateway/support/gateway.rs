//! A running gateway.

use std::{
    fs::File,
    io::{ErrorKind, Read, Write},
    net::TcpStream,
    process::{Child, Command},
    sync::atomic::{AtomicUsize, Ordering},
};

use tempfile::NamedTempFile;
use ureq::http::{HeaderMap, Request};

use super::{PATIENCE, Value, json, t3gate, wait_until};

pub const TOKEN: &str = "a-token-for-the-tests";

pub struct Gateway {
    pub process: Child,
    pub address: String,
    pub token: String,
    log: NamedTempFile,
    kept: Option<Box<dyn Send + Sync>>,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }

    /// Empty if it is missing.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// All that arrives until the gateway ends the connection.
pub fn rest_of(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    if let Err(cause) = stream.read_to_end(&mut bytes) {
        assert_eq!(cause.kind(), ErrorKind::ConnectionReset);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The uids in a document, as in `2(5 6) 3`.
pub fn outline(xml: &str) -> String {
    fn below(node: roxmltree::Node) -> String {
        let item = |child: roxmltree::Node| {
            let (uid, inner) = (child.attribute("uid").unwrap(), below(child));
            if inner.is_empty() { uid.to_owned() } else { format!("{uid}({inner})") }
        };
        node.children().filter(roxmltree::Node::is_element).map(item).collect::<Vec<_>>().join(" ")
    }
    below(roxmltree::Document::parse(xml).unwrap().root_element())
}

impl Gateway {
    pub fn start(mut command: Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let file = || File::options().append(true).open(log.path()).unwrap();
        let process =
            command.env("T3GATE_LISTEN", "127.0.0.1:0").stdout(file()).stderr(file()).spawn().unwrap();
        let mut gateway = Self { process, address: String::new(), token: TOKEN.into(), log, kept: None };
        wait_until("the gateway listens", || {
            assert!(gateway.process.try_wait().unwrap().is_none(), "the gateway exited:\n{}", gateway.log());
            gateway.word_after("listening on http://").map(|address| gateway.address = address).is_some()
        });
        gateway
    }

    /// Keeps its files and its database server for as long as it runs.
    pub fn keeping(mut self, resources: impl Send + Sync + 'static) -> Self {
        self.kept = Some(Box::new(resources));
        self
    }

    pub fn demo() -> Self {
        let mut command = t3gate();
        command.arg("demo");
        let mut demo = Self::start(command);
        demo.token = demo.word_after("Admin token").unwrap();
        demo
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub fn word_after(&self, label: &str) -> Option<String> {
        Some(self.log().split_once(label)?.1.trim_start().split_once(['\n', '"'])?.0.to_owned())
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub fn fetch(
        method: &str,
        url: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).max_redirects(0);
        let agent = config.build().new_agent();
        let request =
            headers.iter().fold(Request::builder().method(method).uri(url), |request, (name, value)| {
                request.header(*name, *value)
            });
        let response = if method == "POST" {
            agent.run(request.body(body).unwrap())
        } else {
            agent.run(request.body(()).unwrap())
        };
        let (parts, mut body) = response?.into_parts();
        Ok(Reply {
            status: parts.status.as_u16(),
            headers: parts.headers,
            bytes: body.with_config().limit(u64::MAX).read_to_vec()?,
        })
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        Self::fetch(method, &self.url(path), headers, body).unwrap()
    }

    /// A connection on which these bytes have been sent.
    pub fn begin(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    /// A connection on which a `GET` has been sent. `more` is further header lines.
    pub fn begin_get(&self, path: &str, more: &str) -> TcpStream {
        self.begin(&format!(
            "GET {path} HTTP/1.1\r\nhost: {}\r\nconnection: close\r\n{more}\r\n",
            self.address
        ))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.get_with(path, &[])
    }

    pub fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Reply {
        self.send("GET", path, headers, b"")
    }

    #[track_caller]
    pub fn xml(&self, path: &str) -> String {
        let reply = self.get(path);
        assert_eq!(reply.status, 200, "{path}: {}", reply.text());
        reply.text()
    }

    #[track_caller]
    pub fn outline(&self, path: &str) -> String {
        outline(&self.xml(path))
    }

    /// One attribute of all elements that have it, in document order.
    #[track_caller]
    pub fn attributes(&self, path: &str, name: &str) -> Vec<String> {
        let xml = self.xml(path);
        roxmltree::Document::parse(&xml)
            .unwrap()
            .descendants()
            .filter_map(|node| node.attribute(name))
            .map(Into::into)
            .collect()
    }

    pub fn post(&self, body: &Value, token: Option<&str>) -> Reply {
        let bearer = token.map(|token| format!("Bearer {token}"));
        let headers: Vec<_> = [("content-type", "application/json")]
            .into_iter()
            .chain(bearer.as_deref().map(|value| ("authorization", value)))
            .collect();
        self.send("POST", "/graphql", &headers, body.to_string().as_bytes())
    }

    /// The whole answer to a visitor.
    pub fn ask(&self, query: &str) -> Value {
        self.post(&json!({ "query": query }), None).json()
    }

    /// The first root field of a visitor's query, which must succeed.
    #[track_caller]
    pub fn public(&self, query: &str) -> Value {
        first_field(self.ask(query))
    }

    #[track_caller]
    pub fn admin(&self, query: &str) -> Value {
        self.admin_with(query, json!({}))
    }

    #[track_caller]
    pub fn admin_with(&self, query: &str, variables: Value) -> Value {
        first_field(self.post(&json!({ "query": query, "variables": variables }), Some(&self.token)).json())
    }

    /// Runs a mutation, and gives `CODE field` for each user error.
    #[track_caller]
    pub fn mutate(&self, call: &str) -> String {
        let payload = self.admin(&format!("mutation {{ {call} {{ userErrors {{ code field }} }} }}"));
        let errors = payload["userErrors"].as_array().unwrap().iter();
        errors
            .map(|error| format!("{} {}", error["code"].as_str().unwrap(), error["field"].as_str().unwrap()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    #[track_caller]
    pub fn create(&self, name: &str, typoscript: &str) {
        let mutation =
            "mutation($i: CreateProfileInput!) { createProfile(input: $i) { userErrors { message line } } }";
        assert_eq!(
            self.admin_with(mutation, json!({ "i": { "name": name, "typoscript": typoscript } }))["userErrors"],
            json!([])
        );
    }

    /// Stores a profile under a new name, and returns its path.
    #[track_caller]
    pub fn route_of(&self, typoscript: &str) -> String {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("p{}", COUNT.fetch_add(1, Ordering::Relaxed));
        self.create(&name, typoscript);
        format!("/xml/{name}")
    }

    pub fn metric(&self, name: &str) -> u64 {
        let metrics = self.get("/metrics").text();
        metrics
            .lines()
            .find_map(|line| line.strip_prefix(&format!("t3gate_{name} ")))
            .unwrap()
            .parse()
            .unwrap()
    }
}

#[track_caller]
fn first_field(answer: Value) -> Value {
    assert_eq!(answer["errors"], Value::Null);
    answer["data"].as_object().unwrap().values().next().unwrap().clone()
}

impl Drop for Gateway {
    /// Asks first, so that the demo removes its folder.
    fn drop(&mut self) {
        if self.token != TOKEN && self.process.try_wait().unwrap().is_none() {
            super::signal("TERM", self.process.id());
        } else {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
