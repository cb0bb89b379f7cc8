//! `/healthz` and `/readyz`.

use std::sync::Arc;

use axum::{
    extract::State,
    response::{IntoResponse, Response},
};

use super::{app::App, error::error_response};
use crate::{
    admission::{self, RequestClass},
    error::Error,
};

pub async fn health() -> &'static str {
    "ok\n"
}

pub async fn readiness(State(app): State<Arc<App>>) -> Response {
    let check = async {
        let permit = app.admission.admit(RequestClass::Readiness)?;
        let deadline = permit.deadline;
        let gateway = app.gateway.clone();
        let reached =
            permit.run(async move { admission::with_deadline(deadline, gateway.check()).await }).await??;
        reached.into_iter().try_for_each(|reached| reached.map_err(Error::unavailable))
    };
    check.await.map_or_else(error_response, |()| "ready\n".into_response())
}
