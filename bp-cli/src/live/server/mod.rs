//! The page's server, on the loopback address only.

mod access;
mod bench;
mod trainer;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use axum::{Router, middleware};
use minijinja::{Environment, context};

use super::desk::Desk;
use crate::output::report::{CHART_SCRIPT, STYLE};
use access::Access;
pub use trainer::Trainer;

pub struct Server {
    listener: TcpListener,
    access: Access,
}

impl Server {
    /// Listens on that TCP `port`, or on any free one for 0.
    pub fn bind(port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}"))?;
        listener.set_nonblocking(true)?;
        let access = Access::new(listener.local_addr()?.port())?;
        Ok(Self { listener, access })
    }

    /// The address to open, with its token.
    pub fn address(&self) -> String {
        self.access.address()
    }

    /// Serves until the program ends. The `notice` stands at the top of the page.
    pub fn run(self, desk: Desk, trainer: Trainer, notice: Option<&str>) -> Result<()> {
        let routes = Router::new()
            .route("/", get(Html(page(notice)?)))
            .merge(bench::routes().with_state(desk.clone()))
            .merge(trainer::routes().with_state((desk, Arc::new(trainer))))
            .layer(middleware::from_fn_with_state(
                Arc::new(self.access),
                access::guard,
            ));
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            Ok(axum::serve(listener, routes).await?)
        })
    }
}

fn page(notice: Option<&str>) -> Result<String> {
    let context = context! {
        notice,
        version => env!("CARGO_PKG_VERSION"),
        style => [STYLE, include_str!("../assets/live.css")].concat(),
        script => [
            CHART_SCRIPT,
            include_str!("../assets/server.js"),
            include_str!("../assets/gauge.js"),
            include_str!("../assets/stethoscope.js"),
            include_str!("../assets/signals.js"),
            include_str!("../assets/bench.js"),
            include_str!("../assets/trainer.js"),
            include_str!("../assets/history.js"),
            include_str!("../assets/main.js"),
        ].concat(),
    };
    // The name's extension turns escaping on.
    let template = include_str!("../assets/live.html.jinja");
    Ok(Environment::new().render_named_str("live.html", template, context)?)
}

/// A request that could not be done. The page shows its text.
struct Failure(anyhow::Error);

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (StatusCode::BAD_REQUEST, format!("{:#}", self.0)).into_response()
    }
}

type Answer<T> = Result<T, Failure>;

/// Does slow `work` off the server's one thread, which must stay free to hear a stop.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Answer<T> {
    Ok(tokio::task::spawn_blocking(work).await??)
}

/// `bytes` as a file that the browser saves under `name`.
fn download(name: &str, bytes: Vec<u8>) -> Response {
    let disposition = format!("attachment; filename=\"{name}\"");
    ([(header::CONTENT_DISPOSITION, disposition)], bytes).into_response()
}
