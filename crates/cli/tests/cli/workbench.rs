//! The guards of the workbench, on a server that each test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::{Desk, root};

pub struct Workbench {
    process: Child,
    host: String,
    token: String,
}

impl Workbench {
    pub fn start(desk: &Desk, line: &str) -> Self {
        let mut process =
            desk.command(&format!("{line} --no-open")).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let parts: Vec<&str> = url.split('/').collect();
        Self { process, host: parts[2].to_owned(), token: parts[3].to_owned() }
    }

    /// The status and the whole answer.
    fn exchange(&self, first_line: &str, headers: &str, body: &str) -> (u16, String) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        write!(stream, "{first_line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n{body}").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer)
    }

    fn send(&self, method: &str, path: &str, body: &str) -> (u16, String) {
        let headers =
            format!("Host: {}\r\nContent-Type: application/json\r\nContent-Length: {}", self.host, body.len());
        self.exchange(&format!("{method} /{}/{path}", self.token), &headers, body)
    }

    pub fn get(&self, path: &str) -> (u16, String) {
        self.send("GET", path, "")
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

#[test]
fn it_needs_its_token_its_host_and_its_origin() {
    let desk = Desk::new();
    let (own, other) = (Workbench::start(&desk, "serve --jobs 1 data/stad.csv"), Workbench::start(&desk, "serve"));
    assert!(own.host.starts_with("127.0.0.1:") && own.token.len() == 32 && own.token != other.token);
    let (host, port) = (format!("Host: {}", own.host), own.host.split(':').nth(1).unwrap());
    for path in
        ["/".to_owned(), "/state".to_owned(), format!("/{}/state", other.token), format!("/{}/state", &own.token[1..])]
    {
        assert_eq!(own.exchange(&format!("GET {path}"), &host, "").0, 403, "{path}");
    }
    for (headers, status) in [
        (format!("Host: localhost:{port}"), 200),
        (format!("{host}\r\nOrigin: http://{}", own.host), 200),
        (format!("Host: site.example:{port}"), 403),
        (format!("Host: {}", other.host), 403),
        (format!("{host}\r\nOrigin: http://site.example"), 403),
        (format!("{host}\r\nOrigin: http://{}", other.host), 403),
        (format!("{host}\r\nOrigin: null"), 403),
    ] {
        let answer = own.exchange(&format!("GET /{}/valves", own.token), &headers, "");
        assert_eq!((answer.0, answer.1.contains("DN25")), (status, status == 200), "{headers}");
        assert!(answer.1.contains("content-security-policy: default-src 'none'"));
    }
}

#[test]
fn an_upload_has_a_limit_and_a_bad_one_loses_nothing() {
    let own = Workbench::start(&Desk::new(), "serve");
    assert_eq!(own.send("POST", "files?name=a.csv", "opening (%),kv\n10,1\n50,5\n100,10\n").0, 200);
    let headers = format!("Host: {}\r\nContent-Length: {}", own.host, (64 << 20) + 1);
    let (status, answer) = own.exchange(&format!("POST /{}/files?name=b.csv", own.token), &headers, "");
    assert!(status == 413 && answer.contains("64 MiB"));
    assert_eq!(own.send("POST", "files?name=c.pdf", "%PDF-1.7").0, 200);
    assert_eq!(own.send("PUT", "files/1", r#"[["layout", "sideways"]]"#).0, 422);
    assert_eq!(own.send("PUT", "fitting", r#"[["tolerance", "200%"]]"#).0, 422);
    let state = own.get("state").1;
    assert!(state.contains("\"valves\":1,\"to_look_at\"") && state.contains("PDF"), "{state}");
}

#[test]
fn no_request_names_a_file() {
    let desk = Desk::new();
    let own = Workbench::start(&desk, "serve data/stad.csv");
    for flag in ["output", "schedule", "inputs", "input"] {
        let form = format!(r#"[["flow", "1m3/h"], ["dp", "10kPa"], ["{flag}", "data/schedule.csv"]]"#);
        let alone = format!(r#"[["{flag}", "data/spf.csv"]]"#);
        for (method, path, body) in [
            ("POST", "select", &form),
            ("POST", "downloads/summary.csv", &form),
            ("PUT", "fitting", &alone),
            ("PUT", "files/1", &alone),
        ] {
            let (status, answer) = own.send(method, path, body);
            assert!(status == 422 && answer.contains("cannot be set here"), "{path}: {answer}");
        }
    }
    assert_eq!(
        [own.get("data/spf.csv").0, own.get("../data/spf.csv").0, own.get("files/1/content").0],
        [404, 404, 422]
    );
    own.send("POST", "files?name=data/spf.csv", "");
    assert!(own.get("state").1.contains("the file is empty"));
}

#[test]
fn its_examples_are_those_of_the_data_folder() {
    let own = Workbench::start(&Desk::new(), "serve");
    for name in ["stad.csv", "spf.csv"] {
        assert!(own.get(name).1.ends_with(&std::fs::read_to_string(root().join("data").join(name)).unwrap()));
    }
}
