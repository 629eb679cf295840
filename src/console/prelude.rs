//! What every page and its template use.

pub use askama::Template;
pub use axum::extract::{Path, State};

pub(super) use super::{
    Answer,
    fields::{Fields, path_of},
    format::{Grouped, Listed, Moment, money},
    page,
    sections::Section,
    ui::{Done, Ui, say},
    visit::Visit,
    words::Word,
};
pub(super) use crate::{
    engine::{Engine, access::Permission},
    error::{Error, ErrorCode, Result},
    model::*,
};
