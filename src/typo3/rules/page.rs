//! A page as a visitor sees it: in a language, and perhaps through mount points.

use std::{borrow::Cow, sync::Arc};

use crate::{
    db::Value,
    typo3::data::{Projection, Row, Uid},
};

#[derive(Clone, Debug)]
pub struct Page {
    /// The row in the default language, which determines the page's position in the tree.
    pub row: Arc<Row>,
    pub translation: Option<Arc<Row>>,
    /// The innermost of the mounts that lead here.
    pub mount: Option<Arc<Mount>>,
}

impl Page {
    pub fn uid(&self) -> Uid {
        self.row.uid
    }

    /// The row whose values are shown.
    pub fn content_row(&self) -> &Row {
        self.translation.as_deref().unwrap_or(&self.row)
    }

    /// NULL for a column that the table lacks. `column` is in lower case.
    pub fn value(&self, projection: &Projection, column: &str) -> &Value {
        projection.value(self.content_row(), column)
    }

    pub fn text(&self, projection: &Projection, column: &str) -> Cow<'_, str> {
        self.value(projection, column).text()
    }

    /// The mount point that this page replaces, or else the page itself.
    pub fn menu_uid(&self) -> Uid {
        self.mount.as_ref().filter(|mount| mount.source == self.uid()).map_or(self.uid(), |mount| mount.point)
    }
}

#[derive(Debug)]
pub struct Mount {
    pub point: Uid,
    pub source: Uid,
    pub outer: Option<Arc<Mount>>,
}

impl Mount {
    pub fn enter(point: Uid, source: Uid, outer: Option<Arc<Mount>>) -> Option<Arc<Mount>> {
        Some(Arc::new(Self { point, source, outer }))
    }

    /// From the innermost mount to the outermost.
    pub fn chain(mount: &Option<Arc<Mount>>) -> impl Iterator<Item = &Mount> {
        std::iter::successors(mount.as_deref(), |mount| mount.outer.as_deref())
    }
}
