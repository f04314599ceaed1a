//! A stand-in for GitHub on loopback.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

pub const TOKEN: &str = "stand-in-token";

/// What the stand-in answers, and what it was asked.
#[derive(Default)]
pub struct State {
    /// Served two to a page, whatever is asked for.
    pub reviews: Vec<Value>,
    /// By login. Anybody else is unknown.
    pub permissions: HashMap<&'static str, &'static str>,
    pub is_read_only: bool,
    /// Release assets, by the end of their path.
    pub assets: HashMap<String, Vec<u8>>,
    pub labels: Vec<Value>,
}

pub struct Api {
    pub url: String,
    pub state: Arc<Mutex<State>>,
}

impl Api {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        std::thread::spawn(move || {
            for stream in listener.incoming() {
                serve(stream.unwrap(), &mut shared.lock().unwrap());
            }
        });
        Self { url, state }
    }
}

fn serve(mut stream: TcpStream, state: &mut State) {
    let mut reader = BufReader::new(&stream);
    let head: Vec<String> =
        reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let header = |name: &str| head.iter().find_map(|line| line.strip_prefix(name));
    let mut body = vec![0; header("Content-Length: ").map_or(0, |size| size.parse().unwrap())];
    reader.read_exact(&mut body).unwrap();
    let target = head[0].split(' ').nth(1).unwrap();
    let (status, link, reply) = match target.strip_prefix("/repos/shop/cart/") {
        Some(_) if header("Authorization: Bearer ") != Some(TOKEN) => (401, "", Vec::new()),
        Some(path) => state.answer(path, &body),
        None => match state.assets.iter().find(|(name, _)| target.ends_with(*name)) {
            Some((_, bytes)) => (200, "", bytes.clone()),
            None => (404, "", Vec::new()),
        },
    };
    let head = format!("HTTP/1.1 {status} X\r\n{link}Content-Length: {}\r\n\r\n", reply.len());
    stream.write_all(&[head.into_bytes(), reply].concat()).unwrap();
}

impl State {
    fn answer(&mut self, path: &str, body: &[u8]) -> (u16, &'static str, Vec<u8>) {
        let reply = |value: Value| value.to_string().into_bytes();
        if let Some(page) = path.strip_prefix("pulls/7/reviews?per_page=100&page=") {
            let mut pages = self.reviews.chunks(2).skip(page.parse::<usize>().unwrap() - 1);
            let reviews = reply(json!(pages.next().unwrap_or_default()));
            return (200, pages.next().map_or("", |_| "Link: </next>; rel=\"next\"\r\n"), reviews);
        }
        if path == "issues/7/labels" && !self.is_read_only {
            self.labels.push(serde_json::from_slice(body).unwrap());
            return (200, "", reply(json!([])));
        }
        let login = path.strip_prefix("collaborators/").and_then(|p| p.strip_suffix("/permission"));
        match login.map(|login| self.permissions.get(login)) {
            Some(Some(permission)) => (200, "", reply(json!({"permission": permission}))),
            Some(None) => (404, "", Vec::new()),
            None => (403, "", Vec::new()),
        }
    }
}
