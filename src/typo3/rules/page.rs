//! A page as a visitor sees it: in a language, and perhaps through mount points.

use std::{borrow::Cow, fmt, sync::Arc};

use crate::{
    db::Value,
    typo3::data::{MAX_TREE_DEPTH, Projection, Row, Uid, doktype},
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

    /// TYPO3 has no URL for a folder or a spacer.
    pub fn is_served(&self) -> bool {
        [&*self.row, self.content_row()]
            .iter()
            .all(|row| !matches!(row.doktype, doktype::FOLDER | doktype::SPACER))
    }

    /// Its place in the tree that a visitor sees: a uid, and the mounts that lead there. A page that
    /// replaces a mount point has that mount point's place.
    pub fn position(&self) -> (Uid, &Option<Arc<Mount>>) {
        match &self.mount {
            Some(mount) if mount.source == self.uid() => (mount.point, &mount.outer),
            mount => (self.uid(), mount),
        }
    }

    /// The pairs of the parameter `MP` that lead here.
    pub fn mount_path(&self) -> MountPath {
        let mut pairs: Vec<_> = Mount::chain(&self.mount).map(|mount| (mount.source, mount.point)).collect();
        pairs.reverse();
        MountPath(pairs)
    }
}

#[derive(Debug, PartialEq)]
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

/// The parameter `MP`: pairs of a mounted page and its mount point, the outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct MountPath(pub(super) Vec<(Uid, Uid)>);

impl MountPath {
    /// Empty if the text is malformed, since TYPO3 ignores it then.
    pub fn parse(text: &str) -> Self {
        let pair = |pair: &str| {
            let (source, point) = pair.split_once('-')?;
            source.parse().ok().zip(point.parse().ok())
        };
        Self(text.split(',').take(MAX_TREE_DEPTH).map(pair).collect::<Option<_>>().unwrap_or_default())
    }
}

impl fmt::Display for MountPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(source, point)| format!("{source}-{point}")).collect();
        f.write_str(&pairs.join(","))
    }
}
