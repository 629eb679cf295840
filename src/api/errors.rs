//! Refusals as HTTP answers.

use axum::{
    http::{HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Error, ErrorCode, refusal};

/// The body of every refusal.
#[derive(Serialize, ToSchema)]
pub struct Refusal {
    error: Error,
}

impl ErrorCode {
    pub(crate) fn status(self) -> StatusCode {
        match self {
            Self::InvalidArgument => StatusCode::BAD_REQUEST,
            Self::Unauthenticated => StatusCode::UNAUTHORIZED,
            Self::InsufficientFunds | Self::AccountInArrears => StatusCode::PAYMENT_REQUIRED,
            Self::Forbidden => StatusCode::FORBIDDEN,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::AlreadyExists
            | Self::InvalidState
            | Self::NotAllowed
            | Self::RefundWindowClosed
            | Self::KeyConflict
            | Self::PriceChanged
            | Self::BatchAborted => StatusCode::CONFLICT,
            Self::Damaged => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let mut response = (self.code.status(), axum::Json(Refusal { error: self.clone() })).into_response();
        let advice = match self.code {
            ErrorCode::Unauthenticated => Some((header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
            ErrorCode::Unavailable => Some((header::RETRY_AFTER, HeaderValue::from_static("1"))),
            _ => None,
        };
        response.headers_mut().extend(advice);
        // For the log.
        response.extensions_mut().insert(self);
        response
    }
}

/// For a caller who has shown no valid token: a fault's cause goes to the log only.
pub fn for_a_stranger(error: Error) -> Error {
    if error.code == ErrorCode::Unauthenticated {
        return error;
    }
    tracing::error!(cause = %error, "the database cannot be read");
    refusal!(Unavailable, "the database cannot be read; try again, or see the server's log")
}

pub async fn no_route() -> Error {
    refusal!(NotFound, "there is no such route; /openapi.json lists them all")
}

pub async fn wrong_method(method: Method) -> (StatusCode, Error) {
    let refusal = refusal!(InvalidArgument, "this route does not take {method}; use a method of the Allow header");
    (StatusCode::METHOD_NOT_ALLOWED, refusal)
}
