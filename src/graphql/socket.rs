//! Runs the operations of one WebSocket, under the same rules as those over HTTP.

use std::sync::{Arc, OnceLock};

use async_graphql::{Data, Executor, Request, Response, parser::types::OperationType};
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use tokio::sync::Semaphore;

use super::{Api, Caller, errors, failed};
use crate::failure::Failure;

const MAX_OPERATIONS: usize = 32;

#[derive(Clone)]
pub struct SocketExecutor {
    api: Arc<Api>,
    /// Known once the client has said hello.
    pub caller: Arc<OnceLock<Caller>>,
    operations: Arc<Semaphore>,
}

impl SocketExecutor {
    pub fn new(api: Arc<Api>) -> Self {
        Self { api, caller: Arc::default(), operations: Arc::new(Semaphore::new(MAX_OPERATIONS)) }
    }

    fn start(&self, request: Request) -> Result<BoxStream<'static, Response>, Box<Response>> {
        let too_many = |_| {
            failed(Failure::limit("socket-operations", "the socket runs more operations", MAX_OPERATIONS))
        };
        let permit = self.operations.clone().try_acquire_owned().map_err(too_many)?;
        let caller =
            self.caller.get().ok_or_else(|| failed(Failure::bad_request("send connection_init first")))?;
        let (checked, api, caller) = (Api::check(request)?, self.api.clone(), caller.clone());
        let responses = if checked.kind == Some(OperationType::Subscription) {
            api.schema.execute_stream(api.prepare(&checked, &caller).0).map(errors::finished).boxed()
        } else {
            // In a task of its own, so that a client that stops reading holds no database connection.
            let task = tokio::spawn(async move { api.execute(&checked, &caller).await });
            stream::once(task)
                .map(|done| done.unwrap_or_else(|cause| *failed(Failure::internal(cause))))
                .boxed()
        };
        Ok(responses.inspect(move |_| _ = &permit).boxed())
    }
}

impl Executor for SocketExecutor {
    async fn execute(&self, request: Request) -> Response {
        self.execute_stream(request, None).next().await.unwrap_or_default()
    }

    fn execute_stream(&self, request: Request, _: Option<Arc<Data>>) -> BoxStream<'static, Response> {
        self.start(request).unwrap_or_else(|refusal| stream::iter([*refusal]).boxed())
    }
}
