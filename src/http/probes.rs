//! `/healthz` and `/readyz`.

use std::sync::Arc;

use axum::{
    extract::State,
    response::{IntoResponse, Response},
};

use super::{App, menus::refuse};
use crate::failure::Failure;

pub async fn health() -> &'static str {
    "ok\n"
}

pub async fn readiness(State(app): State<Arc<App>>) -> Response {
    let check = async {
        let _place = app.gateway.admit()?;
        app.gateway.check().await.into_iter().try_for_each(|reached| reached.map_err(Failure::unavailable))
    };
    app.gateway.within_deadline(check).await.map_or_else(refuse, |()| "ready\n".into_response())
}
