//! Counts and times the requests, by route.

use std::time::Duration;

use prometheus_client::{
    encoding::EncodeLabelSet,
    metrics::{counter::Counter, family::Family, histogram::Histogram},
    registry::Registry,
};

const SECONDS: [f64; 10] = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0];

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RequestLabels {
    route: &'static str,
    status: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RouteLabel {
    route: &'static str,
}

/// A fixed set, so that the number of metric labels is bounded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Xml,
    Json,
    Graphql,
    Forms,
    Admin,
    Probe,
    Other,
}

impl Route {
    pub fn of(path: &str) -> Self {
        match path.split('/').nth(1).unwrap_or_default() {
            "" | "xml" | "index.php" => Self::Xml,
            "json" => Self::Json,
            "graphql" => Self::Graphql,
            "forms" => Self::Forms,
            "admin" => Self::Admin,
            "healthz" | "readyz" | "metrics" => Self::Probe,
            _ => Self::Other,
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::Json => "json",
            Self::Graphql => "graphql",
            Self::Forms => "forms",
            Self::Admin => "admin",
            Self::Probe => "probe",
            Self::Other => "other",
        }
    }
}

pub struct RequestMetrics {
    requests: Family<RequestLabels, Counter>,
    durations: Family<RouteLabel, Histogram>,
    /// The metrics of a successful menu request, looked up once.
    menu_ok: (Counter, Histogram),
}

impl RequestMetrics {
    pub fn new() -> Self {
        let requests = Family::<RequestLabels, Counter>::default();
        let durations = Family::<RouteLabel, Histogram>::new_with_constructor(|| Histogram::new(SECONDS));
        let count = requests.get_or_create_owned(&RequestLabels { route: Route::Xml.label(), status: 200 });
        let menu_ok = (count, durations.get_or_create_owned(&RouteLabel { route: Route::Xml.label() }));
        Self { requests, durations, menu_ok }
    }

    pub fn register(&self, registry: &mut Registry) {
        registry.register("http_requests", "Answered requests", self.requests.clone());
        registry.register(
            "http_request_duration_seconds",
            "Time to the start of the response",
            self.durations.clone(),
        );
    }

    pub fn count(&self, route: Route, status: u16, elapsed: Duration) {
        if route == Route::Xml && status == 200 {
            self.menu_ok.0.inc();
            return self.menu_ok.1.observe(elapsed.as_secs_f64());
        }
        let route = route.label();
        self.requests.get_or_create(&RequestLabels { route, status }).inc();
        self.durations.get_or_create(&RouteLabel { route }).observe(elapsed.as_secs_f64());
    }
}
