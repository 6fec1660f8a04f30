//! The requests that grade an attempt, and those of the history.

use std::sync::Arc;

use anyhow::{Context, ensure};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::response::{Html, Response};
use axum::routing::{delete, get, post};
use axum::{Json, Router};
use bp_core::estimators::Builtin;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, aside, download};
use crate::flags::Patient;
use crate::history::{Attempt, Entered, History, Label, Name, Settings, progress_plots};
use crate::live::Desk;

/// The largest export that the page can import, in bytes: some hundreds of attempts with sound.
const LARGEST_IMPORT: usize = 512 << 20;

/// How attempts are graded, and where they are kept.
#[derive(Debug)]
pub struct Trainer {
    pub history: History,
    pub estimator: Builtin,
    pub patient: Patient,
}

type Shared = (Desk, Arc<Trainer>);

/// What a trainee has entered for the take with this number.
#[derive(Deserialize)]
struct Form {
    take: u64,
    trainee: Name,
    subject: Option<Name>,
    systolic: f64,
    diastolic: f64,
}

#[derive(Deserialize)]
struct Whose {
    trainee: Option<Name>,
}

pub fn routes() -> Router<Shared> {
    Router::new()
        .route("/grade", post(grade))
        .route("/history", get(list))
        .route("/history/export", get(export))
        .route(
            "/history/import",
            post(import).layer(DefaultBodyLimit::max(LARGEST_IMPORT)),
        )
        .route("/history/{id}", delete(forget))
        .route("/history/{id}/report", get(report))
}

async fn grade(
    State((desk, trainer)): State<Shared>,
    Json(form): Json<Form>,
) -> Answer<Json<Value>> {
    aside(move || {
        let entered = Entered::new(form.systolic, form.diastolic)?;
        let (recording, source, cycles) = {
            let take = &mut desk.lock().take;
            ensure!(
                take.number == form.take && take.gradable,
                "there is no measurement left to grade"
            );
            // At once, so that a second click cannot keep it twice.
            take.gradable = false;
            (
                take.recording.clone().context("it has no samples")?,
                take.source.clone(),
                take.cycles,
            )
        };
        let settings = Settings::new(
            trainer.estimator,
            trainer.patient,
            (cycles > 1).then_some(cycles),
        );
        let attempt = Attempt {
            entered,
            settings,
            recording: Arc::unwrap_or_clone(recording),
        };
        let label = Label {
            trainee: form.trainee,
            subject: form.subject,
            source,
        };
        let (entry, _) = trainer.history.add(label, &attempt).inspect_err(|_| {
            // It was not kept, so the trainee may try again.
            let take = &mut desk.lock().take;
            take.gradable |= take.number == form.take;
        })?;
        Ok(Json(json!(entry)))
    })
    .await
}

async fn list(
    State((_, trainer)): State<Shared>,
    Query(whose): Query<Whose>,
) -> Answer<Json<Value>> {
    aside(move || {
        let mut entries = trainer.history.list(None)?;
        let mut trainees: Vec<Name> = entries
            .iter()
            .map(|one| one.label.trainee.clone())
            .collect();
        trainees.sort();
        trainees.dedup();
        entries.retain(|one| {
            whose
                .trainee
                .as_ref()
                .is_none_or(|name| one.label.trainee == *name)
        });
        let (plots, file) = (
            progress_plots(&entries),
            trainer.history.path().display().to_string(),
        );
        Ok(Json(
            json!({"entries": entries, "trainees": trainees, "plots": plots, "file": file}),
        ))
    })
    .await
}

async fn report(State((_, trainer)): State<Shared>, Path(id): Path<i64>) -> Answer<Html<String>> {
    aside(move || {
        let (entry, attempt) = trainer.history.get(id)?;
        entry
            .replay(&attempt)?
            .page(&entry.title())
            .html()
            .map(Html)
    })
    .await
}

async fn forget(State((_, trainer)): State<Shared>, Path(id): Path<i64>) -> Answer<()> {
    aside(move || trainer.history.delete(&[id])).await
}

async fn export(
    State((_, trainer)): State<Shared>,
    Query(whose): Query<Whose>,
) -> Answer<Response> {
    aside(move || {
        let mut text = Vec::new();
        trainer.history.export(whose.trainee.as_ref(), &mut text)?;
        Ok(download("history.json", text))
    })
    .await
}

async fn import(State((_, trainer)): State<Shared>, text: Bytes) -> Answer<Json<Value>> {
    aside(move || Ok(Json(json!(trainer.history.import(&text[..])?)))).await
}
