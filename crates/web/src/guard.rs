//! Who may ask, and what a browser may do with the answer.

use axum::extract::{Request, State};
use axum::http::header::{CONTENT_LENGTH, HOST, ORIGIN};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// The largest file, and all files together that are held in memory, in bytes.
pub(crate) const MOST_BYTES: usize = 64 << 20;
pub(crate) const MOST_BYTES_IN_ALL: usize = 512 << 20;

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

#[derive(Clone)]
pub(crate) struct Gate {
    port: u16,
    pub token: String,
}

/// It takes as long wherever the two differ.
fn is_same_secret(given: &str, own: &str) -> bool {
    given.len() == own.len() && given.bytes().zip(own.bytes()).fold(0, |differs, (a, b)| differs | (a ^ b)) == 0
}

impl Gate {
    pub fn new(port: u16) -> std::io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| std::io::Error::other(cause.to_string()))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// A foreign name that resolves to loopback would let another site's script in.
    fn is_own(&self, authority: &str) -> bool {
        let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
        ["127.0.0.1", "localhost"].contains(&host) && port == self.port.to_string()
    }

    fn refusal(&self, request: &Request) -> Option<(StatusCode, String)> {
        let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        let is_own_origin = |origin: &str| origin.strip_prefix("http://").is_some_and(|own| self.is_own(own));
        let token = request.uri().path().split('/').nth(1).unwrap_or_default();
        let most_bytes = if request.uri().path().ends_with("/project") { MOST_BYTES_IN_ALL } else { MOST_BYTES };
        let forbidden = |reason: &str| Some((StatusCode::FORBIDDEN, reason.to_owned()));
        match () {
            _ if !header(HOST).is_some_and(|host| self.is_own(host)) => forbidden("this is not the workbench's host"),
            _ if !header(ORIGIN).is_none_or(is_own_origin) => forbidden("another site may not use the workbench"),
            _ if !is_same_secret(token, &self.token) => forbidden("open the whole address that valvefit serve printed"),
            _ if header(CONTENT_LENGTH).and_then(|length| length.parse().ok()) > Some(most_bytes as u64) => {
                let reason =
                    format!("a file is at most {} MiB here; the command line takes larger ones", most_bytes >> 20);
                Some((StatusCode::PAYLOAD_TOO_LARGE, reason))
            }
            _ => None,
        }
    }
}

pub(crate) async fn guard(State(gate): State<Gate>, request: Request, next: Next) -> Response {
    let mut response = match gate.refusal(&request) {
        Some(refusal) => refusal.into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
