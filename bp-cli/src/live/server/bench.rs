//! The requests that start, work, watch and stop a take.

use std::time::Duration;

use anyhow::{Context, anyhow};
use axum::extract::{Query, State};
use axum::response::Response;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::Value;

use super::{Answer, aside, download};
use crate::live::desk::{Activity, Desk, Gesture, Seen};

/// News is held back for this long, and the page asks again at once. That paces it without a timer,
/// which a browser would slow down in a hidden tab until the page seemed closed.
const NEWS_EVERY: Duration = Duration::from_millis(40);

/// A page names itself with a random word, since several may be open.
#[derive(Deserialize)]
struct Page {
    page: String,
}

pub fn routes() -> Router<Desk> {
    Router::new()
        .route("/news", get(news))
        .route("/start", post(start))
        .route("/gesture", post(gesture))
        .route("/stop", post(stop))
        .route("/leave", post(leave))
        .route("/recording.csv", get(recording))
}

async fn news(State(desk): State<Desk>, Query(seen): Query<Seen>) -> Json<Value> {
    tokio::time::sleep(NEWS_EVERY).await;
    Json(desk.lock().news(seen))
}

/// Gives the take's number.
async fn start(
    State(desk): State<Desk>,
    Query(Page { page }): Query<Page>,
    Json(activity): Json<Activity>,
) -> Answer<Json<u64>> {
    let mut state = desk.lock();
    if !state.begin(Some(page)) {
        return Err(anyhow!("something is running: stop it first").into());
    }
    state.wanted = Some(activity);
    Ok(Json(state.take.number))
}

async fn gesture(
    State(desk): State<Desk>,
    Query(Page { page }): Query<Page>,
    Json(gesture): Json<Gesture>,
) -> Answer<()> {
    let mut state = desk.lock();
    if !state.is_owner(&page) {
        return Err(anyhow!("only the page that started a measurement can work it").into());
    }
    state.gestures.push(gesture);
    Ok(())
}

/// Any page can stop anything.
async fn stop(State(desk): State<Desk>) {
    desk.lock().stop();
}

/// A page is closing. Its silence would stop its take too, but later.
async fn leave(State(desk): State<Desk>, Query(Page { page }): Query<Page>) {
    let mut state = desk.lock();
    if state.is_owner(&page) {
        state.stop();
    }
}

async fn recording(State(desk): State<Desk>) -> Answer<Response> {
    let recording = desk.lock().take.recording.clone();
    aside(move || {
        let mut text = Vec::new();
        recording
            .context("no measurement has ended yet")?
            .write_csv(&mut text)?;
        Ok(download("recording.csv", text))
    })
    .await
}
