//! Who may use the page. It can start a pump, so every request must pass all three checks.
//!
//! | Check | Keeps out |
//! |---|---|
//! | The token of the printed address | Other users and programs on this computer |
//! | `Host` is the loopback address | A site whose name was made to point to this computer |
//! | `Origin`, if there is one, is this page's | Any other site that is open in the browser |

use std::sync::Arc;

use anyhow::{Result, anyhow};
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use constant_time_eq::constant_time_eq;

/// The page and its reports hold their own script and style, and reach nothing but this server.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; \
    img-src data:; connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; form-action 'none'";

#[derive(Debug)]
pub struct Access {
    port: u16,
    /// 128 random bits in hexadecimal, new for each run.
    token: String,
}

impl Access {
    pub fn new(port: u16) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| anyhow!("cannot make a token: {error}"))?;
        let token = format!("{:032x}", u128::from_le_bytes(bytes));
        Ok(Self { port, token })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn check(&self, request: &Request) -> Result<(), &'static str> {
        let text = |name| request.headers().get(name).map(HeaderValue::as_bytes);
        let hosts = ["127.0.0.1", "localhost"].map(|name| format!("{name}:{}", self.port));
        let host = (hosts
            .iter()
            .find(|host| text(header::HOST) == Some(host.as_bytes())))
        .ok_or("this page is served to 127.0.0.1 and localhost only")?;
        if text(header::ORIGIN).is_some_and(|origin| origin != format!("http://{host}").as_bytes())
        {
            return Err("this request comes from another site");
        }
        let mut fields = request.uri().query().unwrap_or_default().split('&');
        let token = fields
            .find_map(|field| field.strip_prefix("token="))
            .unwrap_or_default();
        if !constant_time_eq(token.as_bytes(), self.token.as_bytes()) {
            return Err("open the whole address that bp live printed, with its token");
        }
        Ok(())
    }
}

/// Stands before every route.
pub async fn guard(State(access): State<Arc<Access>>, request: Request, next: Next) -> Response {
    let mut response = match access.check(&request) {
        Ok(()) => next.run(request).await,
        Err(why) => (StatusCode::FORBIDDEN, why).into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        // The token is in the address, so that must reach neither another site nor a cache.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
