//! Where each object lies within a store.

use object_store::path::Path;

use crate::model::{InstanceId, InstanceName};

pub(super) const MARKER_FILE_NAME: &str = "spanquote-store";

#[derive(Clone, Copy)]
pub(in crate::catalog) enum Folder {
    Instances,
    Names,
}

impl Folder {
    pub const ALL: [Self; 2] = [Self::Instances, Self::Names];

    pub fn name(self) -> &'static str {
        match self {
            Self::Instances => "instances",
            Self::Names => "names",
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::catalog) enum ObjectKey<'a> {
    Instance(InstanceId),
    Name(&'a InstanceName),
    /// The object whose presence shows that the store has not vanished.
    Marker,
}

impl ObjectKey<'_> {
    pub(super) fn path(self) -> Path {
        match self {
            Self::Instance(id) => Path::from_iter([Folder::Instances.name(), &id.hex()]),
            Self::Name(name) => Path::from_iter([Folder::Names.name(), name.as_str()]),
            Self::Marker => Path::from(MARKER_FILE_NAME),
        }
    }
}
