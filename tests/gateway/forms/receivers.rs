//! A mail server and an HTTP endpoint on loopback, whose answers a test can change.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::{Arc, Mutex},
};

use rustls::{ServerConfig, ServerConnection, StreamOwned};

trait Duplex: Read + Write {}
impl<T: Read + Write> Duplex for T {}
type Stream = BufReader<Box<dyn Duplex>>;

#[derive(Clone, Default)]
pub enum Tls {
    #[default]
    None,
    Wrapper(Arc<ServerConfig>),
    Upgrade(Arc<ServerConfig>),
}

#[derive(Clone, Default)]
pub struct Receiver {
    pub port: u16,
    /// The code that it answers with.
    pub code: Arc<Mutex<u16>>,
    /// More header lines for HTTP, or more extensions for SMTP.
    pub extra: Arc<Mutex<String>>,
    tls: Tls,
    received: Arc<Mutex<Vec<String>>>,
}

fn encrypt(stream: Stream, config: &Arc<ServerConfig>) -> Stream {
    let connection = ServerConnection::new(config.clone()).unwrap();
    BufReader::new(Box::new(StreamOwned::new(connection, stream.into_inner())))
}

fn say(stream: &mut Stream, text: &str) -> io::Result<()> {
    stream.get_mut().write_all(text.as_bytes())?;
    stream.get_mut().flush()
}

fn hear(stream: &mut Stream) -> io::Result<String> {
    stream.lines().next().unwrap_or(Err(io::ErrorKind::UnexpectedEof.into()))
}

impl Receiver {
    pub fn smtp() -> Self {
        Self::smtp_with(Tls::None)
    }

    /// It keeps each message behind its `AUTH` and `RCPT` lines, and never answers `QUIT`. `code` is for
    /// addresses that start with z. At `hangup@` it hangs up, and for `spam@` it refuses the message.
    pub fn smtp_with(tls: Tls) -> Self {
        Self::start(250, tls, |receiver, mut stream| {
            let mut envelope = String::new();
            say(&mut stream, "220 so\r\n")?;
            loop {
                let line = hear(&mut stream)?;
                let code = match (line.split(' ').next().unwrap(), &receiver.tls) {
                    ("EHLO", tls) => {
                        let starttls = if let Tls::Upgrade(_) = tls { "250-STARTTLS\r\n" } else { "" };
                        let extra = receiver.extra.lock().unwrap().clone();
                        say(&mut stream, &format!("250-so\r\n{starttls}{extra}250 AUTH PLAIN\r\n"))?;
                        continue;
                    }
                    ("STARTTLS", Tls::Upgrade(config)) => {
                        say(&mut stream, "220 so\r\n")?;
                        stream = encrypt(stream, config);
                        continue;
                    }
                    ("QUIT", _) => continue,
                    ("AUTH", _) => 235,
                    _ if line.starts_with("RCPT TO:<hangup@") => return Ok(()),
                    _ if line.starts_with("RCPT TO:<z") => *receiver.code.lock().unwrap(),
                    ("DATA", _) => receiver.take_message(&mut stream, &envelope)?,
                    _ => 250,
                };
                if code < 300 && (line.starts_with("RCPT") || line.starts_with("AUTH")) {
                    envelope += &format!("{line}\n");
                }
                say(&mut stream, &format!("{code} so\r\n"))?;
            }
        })
    }

    pub fn http() -> Self {
        Self::http_with(Tls::None)
    }

    pub fn http_with(tls: Tls) -> Self {
        Self::start(200, tls, |receiver, mut stream| {
            let mut request = String::new();
            while stream.read_line(&mut request)? > 2 {}
            let length = request.lines().find_map(|line| line.strip_prefix("content-length: "));
            let length = length.ok_or(io::ErrorKind::UnexpectedEof)?.parse().unwrap();
            (&mut stream).take(length).read_to_string(&mut request)?;
            let (code, extra) = (*receiver.code.lock().unwrap(), receiver.extra.lock().unwrap().clone());
            receiver.received.lock().unwrap().push(request);
            let headers = "location: /elsewhere\r\nconnection: close\r\ncontent-length: 0";
            say(&mut stream, &format!("HTTP/1.1 {code} So\r\n{extra}{headers}\r\n\r\n"))
        })
    }

    pub fn received(&self) -> Vec<String> {
        self.received.lock().unwrap().clone()
    }

    /// The recipients of each message.
    pub fn envelopes(&self) -> Vec<String> {
        let recipients = |message: &String| {
            let lines = message.lines().filter_map(|line| line.strip_prefix("RCPT TO:<")?.strip_suffix('>'));
            lines.collect::<Vec<_>>().join(" ")
        };
        self.received().iter().map(recipients).collect()
    }

    fn take_message(&self, stream: &mut Stream, envelope: &str) -> io::Result<u16> {
        say(stream, "354 go on\r\n")?;
        let lines: Vec<_> = stream.lines().map_while(Result::ok).take_while(|line| line != ".").collect();
        if envelope.contains("<spam@") {
            return Ok(554);
        }
        self.received.lock().unwrap().push(format!("{envelope}{}", lines.join("\n")));
        Ok(250)
    }

    fn start(code: u16, tls: Tls, converse: fn(&Self, Stream) -> io::Result<()>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let receiver = Self { port, code: Arc::new(code.into()), tls, ..Self::default() };
        let own = receiver.clone();
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let own = own.clone();
                std::thread::spawn(move || {
                    let stream: Stream = BufReader::new(Box::new(socket));
                    converse(
                        &own,
                        if let Tls::Wrapper(config) = &own.tls { encrypt(stream, config) } else { stream },
                    )
                });
            }
        });
        receiver
    }
}
