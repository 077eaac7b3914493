//! The addresses under the token, and the work that each does.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};
use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::{Error, Journal, Progress};

use crate::form::{DUTY, FITTING, Form, READING};
use crate::guard::{Gate, MOST_BYTES, guard};
use crate::workspace::{Workspace, gone};
use crate::{downloads, labels, views};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const CSV: &str = "text/csv; charset=utf-8";
const ASSETS: [(&str, &str, &str); 10] = [
    ("", "text/html; charset=utf-8", include_str!("../assets/index.html")),
    ("style.css", "text/css; charset=utf-8", include_str!("../assets/style.css")),
    ("icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
    ("main.js", SCRIPT, include_str!("../assets/main.js")),
    ("page.js", SCRIPT, include_str!("../assets/page.js")),
    ("reading.js", SCRIPT, include_str!("../assets/reading.js")),
    ("valves.js", SCRIPT, include_str!("../assets/valves.js")),
    ("duty.js", SCRIPT, include_str!("../assets/duty.js")),
    ("stad.csv", CSV, include_str!("../assets/stad.csv")),
    ("spf.csv", CSV, include_str!("../assets/spf.csv")),
];

#[derive(Clone)]
struct Shared {
    workspace: Arc<Mutex<Workspace>>,
    /// It has its own lock, so that it can be asked for during the work.
    progress: Arc<Mutex<Value>>,
}

type Outcome<T = Json<Value>> = Result<T, (StatusCode, String)>;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    /// Runs a job off the server's thread. It gets a maker of journals that report their progress.
    async fn work<T: Send + 'static>(
        self,
        job: impl FnOnce(&mut Workspace, &dyn Fn() -> Journal) -> Result<T, Error> + Send + 'static,
    ) -> Outcome<T> {
        let outcome = tokio::task::spawn_blocking(move || {
            let journal = || {
                let progress = self.progress.clone();
                let report =
                    move |Progress { stage, done, total, .. }| *locked(&progress) = json!([stage, done, total]);
                Journal::new().with_voice(labels::voice()).with_progress(report)
            };
            let outcome = job(&mut locked(&self.workspace), &journal);
            *locked(&self.progress) = Value::Null;
            outcome
        });
        let outcome =
            outcome.await.map_err(|_| (StatusCode::INTERNAL_SERVER_ERROR, "the work ended in a fault".to_owned()))?;
        outcome.map_err(|error| (StatusCode::UNPROCESSABLE_ENTITY, labels::voice().line(&error.diagnostic())))
    }
}

#[derive(Deserialize)]
struct Upload {
    name: String,
}

#[derive(Deserialize)]
struct Page {
    #[serde(default)]
    search: String,
    #[serde(default)]
    from: usize,
}

async fn state(State(shared): State<Shared>) -> Outcome {
    shared.work(|workspace, _| Ok(Json(views::state(workspace)))).await
}

async fn progress(State(shared): State<Shared>) -> Json<Value> {
    Json(locked(&shared.progress).clone())
}

async fn upload(State(shared): State<Shared>, Query(upload): Query<Upload>, bytes: Bytes) -> Outcome {
    shared.work(move |workspace, journal| Ok(Json(workspace.upload(&upload.name, &bytes, journal())?.into()))).await
}

async fn reading(State(shared): State<Shared>, Path(id): Path<usize>) -> Outcome {
    shared.work(move |workspace, journal| views::reading(workspace.file(id)?, journal()).map(Json)).await
}

async fn read_again(State(shared): State<Shared>, Path(id): Path<usize>, Json(form): Json<Form>) -> Outcome<Json<()>> {
    shared.work(move |workspace, journal| workspace.read_again(id, form.only(READING)?, journal()).map(Json)).await
}

async fn remove(State(shared): State<Shared>, Path(id): Path<usize>) -> Outcome<Json<()>> {
    let job = move |workspace: &mut Workspace, _: &dyn Fn() -> Journal| {
        workspace.remove(id);
        Ok(Json(()))
    };
    shared.work(job).await
}

/// A browser is to save these bytes, and never to show them.
fn attachment(bytes: Vec<u8>) -> Response {
    ([(CONTENT_TYPE, "application/octet-stream"), (CONTENT_DISPOSITION, "attachment")], bytes).into_response()
}

async fn content(State(shared): State<Shared>, Path(id): Path<usize>) -> Outcome<Response> {
    shared
        .work(move |workspace, _| {
            Ok(attachment(workspace.file(id)?.content.as_deref().ok_or_else(|| gone("upload"))?.to_vec()))
        })
        .await
}

async fn fit_again(State(shared): State<Shared>, Json(form): Json<Form>) -> Outcome<Json<()>> {
    shared.work(move |workspace, journal| workspace.fit_again(form.only(FITTING)?, journal).map(Json)).await
}

async fn valves(State(shared): State<Shared>, Query(page): Query<Page>) -> Outcome {
    shared.work(move |workspace, _| Ok(Json(views::valves(&workspace.catalogue(), &page.search, page.from)))).await
}

async fn valve(State(shared): State<Shared>, Path(index): Path<usize>) -> Outcome {
    shared.work(move |workspace, _| views::valve(&workspace.catalogue(), index).map(Json)).await
}

async fn select(State(shared): State<Shared>, Json(duty): Json<Form>) -> Outcome {
    shared.work(move |workspace, journal| views::ranking(workspace, &duty.only(DUTY)?, journal()).map(Json)).await
}

/// The answer is one line of JSON about the file, and then its bytes.
async fn download(State(shared): State<Shared>, Path(name): Path<String>, Json(duty): Json<Form>) -> Outcome<Response> {
    let made =
        shared.work(move |workspace, journal| downloads::make(workspace, &name, &duty.only(DUTY)?, journal())).await?;
    Ok(attachment([format!("{}\n", made.about).into_bytes(), made.bytes].concat()))
}

pub(crate) fn router(gate: Gate, workspace: Workspace) -> Router {
    let root = format!("/{}/", gate.token);
    let jobs = [
        ("state", get(state)),
        ("progress", get(progress)),
        ("files", post(upload)),
        ("files/{id}", get(reading).put(read_again).delete(remove)),
        ("files/{id}/content", get(content)),
        ("fitting", put(fit_again)),
        ("valves", get(valves)),
        ("valves/{index}", get(valve)),
        ("select", post(select)),
        ("downloads/{name}", post(download)),
    ];
    let assets = ASSETS.map(|(name, kind, text)| (name, get(([(CONTENT_TYPE, kind)], text))));
    let without_slash = Router::new().route(root.trim_end_matches('/'), get(Redirect::temporary(&root)));
    let router = jobs
        .into_iter()
        .chain(assets)
        .fold(without_slash, |router, (path, route)| router.route(&format!("{root}{path}"), route));
    router
        .layer(DefaultBodyLimit::max(MOST_BYTES))
        .layer(middleware::from_fn_with_state(gate, guard))
        .with_state(Shared { workspace: Arc::new(Mutex::new(workspace)), progress: Arc::default() })
}
