//! The addresses of the workbench.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::{Journal, Progress};

use crate::fitted::Fitted;
use crate::forms::{CHART, FITTING, READING};
use crate::guard::{Gate, MOST_BYTES, MOST_BYTES_IN_ALL, guard};
use crate::jobs::{Asked, JOBS};
use crate::refusal::{Outcome, Refusal};
use crate::workspace::{Snapshot, Workspace};
use crate::{changes, jobs, views};

macro_rules! assets {
    ($($kind:literal: $($name:literal)+;)+) => {
        &[$($(($name, $kind, include_str!(concat!("../assets/", $name))),)+)+]
    };
}

/// Each file's name, its type and its text.
const ASSETS: &[(&str, &str, &str)] = assets! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "style.css";
    "image/svg+xml": "icon.svg";
    "text/csv; charset=utf-8": "stad.csv" "spf.csv";
    "text/javascript; charset=utf-8": "main.js" "state.js" "dom.js" "requests.js" "blocks.js" "pointer.js" "forms.js" "upload.js"
        "files.js" "check.js" "sheet.js" "correct.js" "page-view.js" "axes.js" "calibration.js" "curves.js" "chart.js" "valves.js" "job.js" "duties.js" "downloads.js" "curve-list.js";
};

#[derive(Clone)]
struct Shared {
    workspace: Arc<Mutex<Workspace>>,
    /// It has its own lock, so that it can be asked for during the work.
    progress: Arc<Mutex<Value>>,
}

type Answer<T = Json<Value>> = Outcome<T>;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    fn journal(&self) -> Journal {
        let progress = self.progress.clone();
        Journal::new()
            .with_progress(move |Progress { stage, done, total, .. }| *locked(&progress) = json!([stage, done, total]))
    }

    /// Does some work off the server's thread.
    async fn work<T: Send + 'static>(self, work: impl FnOnce(&Self) -> Outcome<T> + Send + 'static) -> Outcome<T> {
        let outcome = tokio::task::spawn_blocking(move || {
            let outcome = work(&self);
            *locked(&self.progress) = Value::Null;
            outcome
        });
        outcome.await.unwrap_or_else(|_| Err(Refusal::new("the work ended in a fault")))
    }

    /// The same for work that only looks at the project, and so keeps no other request waiting.
    async fn view<T: Send + 'static>(
        self,
        revision: Option<String>,
        view: impl FnOnce(&Snapshot, &Fitted, Journal) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        self.work(move |shared| {
            let snapshot = match &revision {
                Some(revision) => locked(&shared.workspace).snapshot_at(revision)?,
                None => locked(&shared.workspace).snapshot()?,
            };
            view(&snapshot, snapshot.fitted(|| shared.journal()), shared.journal())
        })
        .await
    }

    /// The same for a view that needs the history or the folder.
    async fn whole_view(self, view: fn(&Workspace, &Snapshot, &Fitted) -> Outcome<Value>) -> Answer {
        self.work(move |shared| {
            let mut workspace = locked(&shared.workspace);
            let snapshot = workspace.snapshot()?;
            view(&workspace, &snapshot, snapshot.fitted(|| shared.journal())).map(Json)
        })
        .await
    }
}

/// One line of JSON about a file, and then its bytes. A browser is never to show them as a page.
fn attachment((about, bytes): (Value, Vec<u8>)) -> Response {
    let body = [format!("{about}\n").into_bytes(), bytes].concat();
    ([(CONTENT_TYPE, "application/octet-stream"), (CONTENT_DISPOSITION, "attachment")], body).into_response()
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

async fn forms() -> Json<Value> {
    Json(json!({ "reading": *READING, "chart": *CHART, "fitting": *FITTING, "jobs": *JOBS, "most_bytes": MOST_BYTES }))
}

async fn progress(State(shared): State<Shared>) -> Json<Value> {
    Json(locked(&shared.progress).clone())
}

/// A page asks for this every few seconds, to see whether another has changed the project, or a program its files.
async fn mark(State(shared): State<Shared>) -> Answer {
    let mark_and_steps = |shared: &Shared| {
        let mut workspace = locked(&shared.workspace);
        let (mark, [undo, redo]) = (workspace.current_mark(), workspace.steps());
        Ok(Json(json!({ "mark": mark, "undo": undo, "redo": redo })))
    };
    shared.work(mark_and_steps).await
}

async fn step(State(shared): State<Shared>, Json(wanted): Json<changes::Move>) -> Answer<Json<()>> {
    shared.work(move |shared| changes::undo_or_redo(&mut locked(&shared.workspace), &wanted).map(Json)).await
}

async fn state(State(shared): State<Shared>) -> Answer {
    shared.whole_view(views::state).await
}

async fn files(State(shared): State<Shared>) -> Answer {
    shared.whole_view(|workspace, snapshot, fitted| Ok(views::files(workspace, snapshot, fitted))).await
}

async fn upload(State(shared): State<Shared>, body: Bytes) -> Answer {
    shared.work(move |shared| Ok(Json(json!(changes::upload(&mut locked(&shared.workspace), &body)?)))).await
}

async fn open_project(State(shared): State<Shared>, Query(file): Query<Named>, body: Bytes) -> Answer<Json<()>> {
    shared.work(move |shared| changes::open_project(&mut locked(&shared.workspace), &file.name, &body).map(Json)).await
}

async fn change(State(shared): State<Shared>, Json(request): Json<changes::Request>) -> Answer<Json<()>> {
    shared
        .work(move |shared| changes::make(&mut locked(&shared.workspace), request, || shared.journal()).map(Json))
        .await
}

async fn check(State(shared): State<Shared>, Query(query): Query<views::CheckQuery>) -> Answer {
    shared.view(None, move |snapshot, fitted, _| views::check(snapshot, fitted, &query).map(Json)).await
}

async fn chart(State(shared): State<Shared>, Query(query): Query<views::ChartQuery>) -> Answer {
    shared.view(None, move |snapshot, fitted, _| views::chart(snapshot, fitted, &query).map(Json)).await
}

async fn page(State(shared): State<Shared>, Query(query): Query<views::PageQuery>) -> Answer<Response> {
    shared.view(None, move |snapshot, _, _| views::page(snapshot, &query).map(attachment)).await
}

async fn valves(State(shared): State<Shared>, Query(filter): Query<views::Filter>) -> Answer {
    shared.view(None, move |_, fitted, _| Ok(Json(views::valves(fitted, &filter)))).await
}

async fn valve(State(shared): State<Shared>, Query(key): Query<Named>) -> Answer {
    shared.view(None, move |snapshot, fitted, _| views::valve(snapshot, fitted, &key.name).map(Json)).await
}

async fn job(State(shared): State<Shared>, Json(asked): Json<Asked>) -> Answer {
    let revision = Some(asked.revision.clone());
    shared
        .view(revision, move |snapshot, fitted, journal| jobs::show(snapshot, fitted, &asked, journal).map(Json))
        .await
}

async fn download(State(shared): State<Shared>, Json(asked): Json<Asked>) -> Answer<Response> {
    let revision = Some(asked.revision.clone());
    shared
        .view(revision, move |snapshot, fitted, journal| {
            jobs::download(snapshot, fitted, &asked, journal).map(attachment)
        })
        .await
}

pub(crate) fn router(gate: Gate, workspace: Workspace) -> Router {
    let root = format!("/{}/", gate.token);
    let routes = [
        ("forms", get(forms)),
        ("progress", get(progress)),
        ("mark", get(mark)),
        ("state", get(state)),
        ("files", get(files).post(upload)),
        ("project", post(open_project).layer(DefaultBodyLimit::max(MOST_BYTES_IN_ALL))),
        ("change", post(change)),
        ("step", post(step)),
        ("check", get(check)),
        ("chart", get(chart)),
        ("page", get(page)),
        ("valves", get(valves)),
        ("valve", get(valve)),
        ("job", post(job)),
        ("download", post(download)),
    ];
    let assets = ASSETS
        .iter()
        .map(|&(name, kind, text)| (name.trim_start_matches("index.html"), get(([(CONTENT_TYPE, kind)], text))));
    let without_slash = Router::new().route(root.trim_end_matches('/'), get(Redirect::temporary(&root)));
    let router = routes
        .into_iter()
        .chain(assets)
        .fold(without_slash, |router, (path, route)| router.route(&format!("{root}{path}"), route));
    router
        .layer(DefaultBodyLimit::max(MOST_BYTES))
        .layer(middleware::from_fn_with_state(gate, guard))
        .with_state(Shared { workspace: Arc::new(Mutex::new(workspace)), progress: Arc::default() })
}
