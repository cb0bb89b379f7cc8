//! The limits that a request can exceed.

use std::fmt;

macro_rules! limits {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Limit { $($variant,)* }

        impl Limit {
            /// Clients rely on these. Where a flag sets the limit, this is the flag's name.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

limits! {
    Aliases = "aliases",
    Arguments = "arguments",
    Batch = "batch",
    ClientTimeout = "client-timeout",
    DatabaseValues = "database-values",
    Depth = "depth",
    DistinctAnswers = "distinct-answers",
    ExportSize = "export-size",
    First = "first",
    FormRate = "form-rate-limit",
    GraphqlText = "graphql-text",
    GraphqlValues = "graphql-values",
    Introspection = "introspection",
    JsonValues = "json-values",
    MaxBodyKib = "max-body-kib",
    MaxBufferMib = "max-buffer-mib",
    MaxDocumentMib = "max-document-mib",
    MaxGraphqlPages = "max-graphql-pages",
    MaxPages = "max-pages",
    MaxPdfMib = "max-pdf-mib",
    MaxPdfSeconds = "max-pdf-seconds",
    MaxPendingAnswersMib = "max-pending-answers-mib",
    MaxSubmissions = "maxSubmissions",
    MaxUploadMib = "max-upload-mib",
    MaxWaiting = "max-waiting",
    MaxWatched = "max-watched",
    NameLength = "name-length",
    Nesting = "nesting",
    Options = "options",
    PageVisits = "page-visits",
    PartHeaders = "part-headers",
    Parts = "parts",
    QueryString = "query-string",
    Rows = "rows",
    Search = "search",
    Selections = "selections",
    SocketOperations = "socket-operations",
    Tokens = "tokens",
    SessionSize = "visit-size",
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
