//! A mail server and an HTTP endpoint on loopback, whose answer a test can change.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
};

#[derive(Clone)]
pub struct Receiver {
    pub port: u16,
    /// The code that it answers with.
    pub code: Arc<Mutex<u16>>,
    received: Arc<Mutex<Vec<String>>>,
}

impl Receiver {
    /// It keeps each message behind its `RCPT` lines. `code` is for addresses that start with z.
    pub fn smtp() -> Self {
        Self::start(250, |receiver, mut stream| {
            let (mut lines, mut envelope) =
                (BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok), String::new());
            let mut code = 220;
            while write!(stream, "{code} so\r\n").is_ok() {
                let Some(line) = lines.next() else { return };
                code = if line.starts_with("RCPT TO:<z") { *receiver.code.lock().unwrap() } else { 250 };
                if line.starts_with("MAIL") {
                    envelope.clear();
                } else if line.starts_with("RCPT") {
                    envelope += &format!("{line}\n");
                } else if line == "DATA" {
                    stream.write_all(b"354 go on\r\n").unwrap();
                    let message: Vec<_> = lines.by_ref().take_while(|line| line != ".").collect();
                    receiver
                        .received
                        .lock()
                        .unwrap()
                        .push(std::mem::take(&mut envelope) + &message.join("\n"));
                }
            }
        })
    }

    pub fn http() -> Self {
        Self::start(200, |receiver, mut stream| {
            let (mut reader, mut request) = (BufReader::new(stream.try_clone().unwrap()), String::new());
            while reader.read_line(&mut request).unwrap() > 2 {}
            let length = request.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
            reader.take(length.parse().unwrap()).read_to_string(&mut request).unwrap();
            let code = *receiver.code.lock().unwrap();
            receiver.received.lock().unwrap().push(request);
            write!(
                stream,
                "HTTP/1.1 {code} So\r\nlocation: /elsewhere\r\nconnection: close\r\ncontent-length: 0\r\n\r\n"
            )
            .unwrap();
        })
    }

    pub fn received(&self) -> Vec<String> {
        self.received.lock().unwrap().clone()
    }

    fn start(code: u16, converse: fn(&Self, TcpStream)) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let receiver = Self {
            port: listener.local_addr().unwrap().port(),
            code: Arc::new(code.into()),
            received: Arc::default(),
        };
        let own = receiver.clone();
        std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| converse(&own, stream)));
        receiver
    }
}
