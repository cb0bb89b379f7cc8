//! How a connection hears that the gateway is stopping.

use futures_util::{FutureExt, StreamExt, future::BoxFuture, stream::FuturesUnordered};
use tokio::sync::watch;

pub struct Stop {
    /// Polled only when it is woken, since each poll takes a lock that all connections share.
    news: FuturesUnordered<BoxFuture<'static, ()>>,
}

impl Stop {
    pub fn new(is_stopping: &watch::Sender<bool>) -> Self {
        let mut receiver = is_stopping.subscribe();
        let news = async move { drop(receiver.wait_for(|is_stopping| *is_stopping).await) };
        Self { news: FuturesUnordered::from_iter([news.boxed()]) }
    }

    pub async fn request_headers(&mut self) {
        self.news.next().await;
    }
}
