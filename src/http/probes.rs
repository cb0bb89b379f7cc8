//! `/healthz` and `/readyz`.

use std::sync::Arc;

use axum::{
    extract::State,
    response::{IntoResponse, Response},
};

use super::{App, menus::refuse};
use crate::{
    admission::{self, Class},
    failure::Failure,
};

pub async fn health() -> &'static str {
    "ok\n"
}

pub async fn readiness(State(app): State<Arc<App>>) -> Response {
    let check = async {
        let place = app.admission.admit(Class::Readiness)?;
        let (deadline, gateway) = (place.deadline, app.gateway.clone());
        let reached = place.run(async move { admission::until(deadline, gateway.check()).await }).await??;
        reached.into_iter().try_for_each(|reached| reached.map_err(Failure::unavailable))
    };
    check.await.map_or_else(refuse, |()| "ready\n".into_response())
}
