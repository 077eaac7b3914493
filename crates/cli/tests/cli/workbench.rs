//! The guards of the workbench and the keeping of its work, on a server that each test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::{Desk, list, root};

const TABLE: &str = "opening (%),kv\n10,1\n50,5\n100,10\n";

pub struct Workbench {
    process: Child,
    client: Client,
}

#[derive(Clone)]
pub struct Client {
    host: String,
    token: String,
}

impl std::ops::Deref for Workbench {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Workbench {
    pub fn start(desk: &Desk, line: &str) -> Self {
        let mut process =
            desk.command(&format!("{line} --no-open")).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let parts: Vec<&str> = url.split('/').collect();
        Self { process, client: Client { host: parts[2].to_owned(), token: parts[3].to_owned() } }
    }
}

impl Client {
    /// `None` if the server has gone.
    fn try_exchange(&self, first_line: &str, headers: &str, body: &[u8]) -> Option<(u16, String)> {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).ok()?, Vec::new());
        write!(stream, "{first_line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n").ok()?;
        stream.write_all(body).and_then(|()| stream.read_to_end(&mut answer)).ok()?;
        let answer = String::from_utf8_lossy(&answer).into_owned();
        Some((answer.get(9..12)?.parse().ok()?, answer))
    }

    /// The status and the whole answer.
    fn exchange(&self, first_line: &str, headers: &str) -> (u16, String) {
        self.try_exchange(first_line, headers, b"").unwrap()
    }

    fn try_send(&self, method: &str, path: &str, body: &[u8]) -> Option<(u16, String)> {
        let headers =
            format!("Host: {}\r\nContent-Type: application/json\r\nContent-Length: {}", self.host, body.len());
        self.try_exchange(&format!("{method} /{}/{path}", self.token), &headers, body)
    }

    pub fn get(&self, path: &str) -> (u16, String) {
        self.try_send("GET", path, b"").unwrap()
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_str(self.get(path).1.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    /// Sends a request about the project as it now is.
    fn ask(&self, path: &str, mut request: Value) -> (u16, String) {
        request["revision"] = self.json("state")["revision"].take();
        self.try_send("POST", path, request.to_string().as_bytes()).unwrap()
    }

    /// `replaces` answers the question that a name which is taken brings.
    fn upload(&self, name: &str, content: &str, replaces: Option<&str>) -> Option<(u16, String)> {
        let heading = json!({ "files": [{ "name": name, "size": content.len(), "replaces": replaces }] });
        self.try_send("POST", "files", format!("{heading}\n{content}").as_bytes())
    }

    fn open_zip(&self, files: &[(&str, &str)]) -> (u16, String) {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (name, content) in files {
            zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(content.as_bytes()).unwrap();
        }
        self.try_send("POST", "project?name=p.zip", zip.finish().unwrap().get_ref()).unwrap()
    }
}

/// The paths of all files on a desk.
fn all_files(desk: &Desk) -> Vec<String> {
    let entries = walkdir::WalkDir::new(desk.0.path()).sort_by_file_name().into_iter().map(Result::unwrap);
    let inside =
        |path: &std::path::Path| path.strip_prefix(desk.0.path()).unwrap().to_string_lossy().replace('\\', "/");
    entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| inside(entry.path())).collect()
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
        assert_eq!(own.exchange(&format!("GET {path}"), &host).0, 403, "{path}");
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
        let answer = own.exchange(&format!("GET /{}/valves", own.token), &headers);
        assert_eq!((answer.0, answer.1.contains("DN25")), (status, status == 200), "{headers}");
        assert!(answer.1.contains("content-security-policy: default-src 'none'"));
    }
}

#[test]
fn an_upload_has_a_limit_and_a_bad_one_loses_nothing() {
    let bench = Workbench::start(&Desk::new(), "serve");
    assert_eq!(bench.upload("a.csv", TABLE, None).unwrap().0, 200);
    for (path, most) in [("files", 64), ("project?name=p.zip", 512)] {
        let headers = format!("Host: {}\r\nContent-Length: {}", bench.host, (most << 20) + 1);
        let (status, answer) = bench.exchange(&format!("POST /{}/{path}", bench.token), &headers);
        assert!(status == 413 && answer.contains(&format!("{most} MiB")));
    }
    assert_eq!(bench.upload("c.pdf", "%PDF-1.7", None).unwrap().0, 200);
    let refused = [
        bench.ask("change", json!({ "kind": "reading", "file": "a.csv", "form": [["layout", "sideways"]] })),
        bench.ask("change", json!({ "kind": "fitting", "form": [["tolerance", "200%"]] })),
        bench.try_send("POST", "change", br#"{"kind": "remove", "file": "a.csv", "revision": "old"}"#).unwrap(),
        bench.try_send("POST", "files", b"{\"files\": [{\"name\": \"b.csv\", \"size\": 99}]}\nshort").unwrap(),
        bench.try_send("POST", "project?name=p.zip", b"PK").unwrap(),
    ];
    assert_eq!(refused.map(|(status, _)| status), [422; 5]);
    assert!(bench.json("state")["valves"] == 1 && bench.get("files").1.contains("PDF"));
}

#[test]
fn no_request_names_a_file_outside_the_project() {
    let desk = Desk::new();
    let (before, bench) = (all_files(&desk), Workbench::start(&desk, "serve data/stad.csv"));
    let jobs = list(&bench.json("forms")["jobs"]).to_vec();
    for (job, option) in jobs
        .iter()
        .flat_map(|job| ["output", "schedule", "inputs", "old", "declared", "measurements"].map(|option| (job, option)))
    {
        let (series, form) = (&bench.json("state")["series"][0]["key"], json!([[option, "data/schedule.csv"]]));
        let request =
            json!({ "job": job["name"], "series": series, "form": form, "file": job["downloads"][0]["file"] });
        let (status, answer) = bench.ask("download", request);
        let is_refused =
            ["cannot be set here", "is not in the project", "is needed"].iter().any(|cause| answer.contains(cause));
        assert!(status == 422 && is_refused, "{} {option}: {answer}", job["name"]);
    }
    for request in [
        json!({ "kind": "reading", "file": "stad.csv", "form": [["path", "data/spf.csv"]] }),
        json!({ "kind": "reading", "file": "data/spf.csv", "form": [["maker", "North"]] }),
        json!({ "kind": "chart", "file": "data/chart.pdf", "form": [] }),
        json!({ "kind": "list", "files": ["data/spf.csv"] }),
        json!({ "kind": "remove", "file": "data/spf.csv" }),
    ] {
        assert_eq!(bench.ask("change", request).0, 422);
    }
    let outside = ["data/spf.csv", "../data/spf.csv", "page?file=data/chart.pdf&page=1", "check?file=data/spf.csv"];
    assert_eq!(outside.map(|path| bench.get(path).0), [404, 404, 422, 422]);
    assert_eq!(bench.upload("stad.csv", TABLE, Some("stad.csv")).unwrap().0, 200);
    assert_eq!(bench.ask("download", json!({ "job": "download", "file": "summary.csv" })).0, 200);
    assert!(all_files(&desk) == before && desk.read("data/stad.csv") != TABLE.as_bytes());
}

#[test]
fn an_uploads_name_cannot_place_it_outside_the_folder() {
    let desk = Desk::new();
    let (mut expected, bench) = (all_files(&desk), Workbench::start(&desk, "serve --project work"));
    let absolute = desk.0.path().join("d.csv").display().to_string();
    for name in ["../a.csv", "..\\b.csv", "x/../../c.csv", &absolute, "..", ".hidden.csv"] {
        assert_eq!(bench.upload(name, TABLE, Some("../data/stad.csv")).unwrap().0, 200, "{name}");
    }
    assert_eq!(
        [bench.upload("valvefit.toml", "", None).unwrap().0, bench.open_zip(&[("valvefit.toml", "")]).0],
        [422; 2]
    );
    expected.extend(
        ["a.csv", "b.csv", "c.csv", "d.csv", "hidden.csv", "table", "valvefit.toml"].map(|name| format!("work/{name}")),
    );
    assert_eq!(all_files(&desk), expected);
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link_or_a_path_that_leaves_the_folder() {
    let desk = Desk::new();
    desk.write("work/valvefit.toml", "[[input]]\npath = \"../data/spf.csv\"\n[[input]]\npath = \"linked/stad.csv\"\n");
    for (target, link) in [("data", "work/linked"), ("data/schedule.csv", "work/a.csv")] {
        std::os::unix::fs::symlink(desk.0.path().join(target), desk.0.path().join(link)).unwrap();
    }
    let (before, bench) = (all_files(&desk), Workbench::start(&desk, "serve --project work"));
    for (name, old) in [("spf.csv", "../data/spf.csv"), ("stad.csv", "linked/stad.csv"), ("a.csv", "a.csv")] {
        let (status, answer) = bench.upload(name, TABLE, Some(old)).unwrap();
        assert!(status == 422 && answer.contains("is not written"), "{answer}");
        assert_ne!(desk.read(&format!("work/{old}")), TABLE.as_bytes());
    }
    assert!(all_files(&desk) == before && bench.json("state")["valves"] == 13);
}

#[test]
fn a_project_that_is_uploaded_reads_only_its_own_files() {
    let desk = Desk::new();
    let bench = Workbench::start(&desk, "serve");
    let paths =
        ["a.csv", "data/stad.csv", "../data/stad.csv", &desk.0.path().join("data/*.csv").display().to_string(), "/"];
    let project: String = paths.iter().map(|path| format!("[[input]]\npath = '{path}'\n")).collect();
    assert_eq!(bench.open_zip(&[("folder/valvefit.toml", &project), ("folder/a.csv", TABLE)]).0, 200);
    let state = bench.json("state");
    assert_eq!((&state["files"], &state["valves"], &state["failures"]), (&json!(["a.csv"]), &json!(1), &json!(4)));
    let (status, answer) = bench.open_zip(&[("valvefit.toml", ""), ("../a.csv", TABLE)]);
    assert!(status == 422 && answer.contains("outside") && bench.json("state")["valves"] == 1);
}

#[test]
fn a_project_is_whole_after_the_server_is_killed_during_a_change() {
    const ROUNDS: usize = 12;
    // Each edition of the table is so long that a kill is likely to find it being written.
    let edition = |kvs: usize| format!("opening (%),kv\n10,1\n50,5\n100,{kvs}\n{}", "\n".repeat(1 << 20));
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(27));
    let mut files_before = 0;
    for round in 0..ROUNDS {
        let bench = Workbench::start(&desk, "serve --project work");
        bench.upload("range.csv", &edition(10), Some("range.csv")).unwrap();
        let client = bench.client.clone();
        let delay = std::time::Duration::from_micros(random.u64(0..60_000));
        let confirmed = std::thread::scope(|scope| {
            let uploads = scope.spawn(|| {
                let both = |step: &usize| {
                    let replaced = client.upload("range.csv", &edition(10 + step % 2 * 2), Some("range.csv"));
                    replaced.and_then(|_| client.upload(&format!("{round}-{step}.csv"), TABLE, None)).is_some()
                };
                (1..).take_while(both).count()
            });
            std::thread::sleep(delay);
            drop(bench);
            uploads.join().unwrap()
        });
        let state = Workbench::start(&desk, "serve --project work").json("state");
        let files = list(&state["files"]).len();
        assert!(
            state["failures"] == 0
                && (files_before.max(1) + confirmed..=files_before.max(1) + confirmed + 1).contains(&files)
        );
        assert!([edition(10), edition(12)].iter().any(|whole| desk.read("work/range.csv") == whole.as_bytes()));
        assert_eq!(list(&desk.json("fit work/valvefit.toml", 0)["valves"]).len(), files);
        files_before = files;
    }
}

#[test]
fn its_examples_are_those_of_the_data_folder() {
    let own = Workbench::start(&Desk::new(), "serve");
    for name in ["stad.csv", "spf.csv"] {
        assert!(own.get(name).1.ends_with(&std::fs::read_to_string(root().join("data").join(name)).unwrap()));
    }
}
