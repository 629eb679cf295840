//! The OpenAPI document can be used to generate a client.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::START;
use crate::site::Site;

/// The value of each field of this name, at any depth.
fn all<'a>(name: &str, within: &'a Value) -> Vec<&'a str> {
    let inner: Vec<&Value> = match within {
        Value::Object(fields) => fields.values().collect(),
        Value::Array(items) => items.iter().collect(),
        _ => Vec::new(),
    };
    within[name].as_str().into_iter().chain(inner.into_iter().flat_map(|value| all(name, value))).collect()
}

#[tokio::test]
async fn the_document_is_whole_and_spells_words_as_answers_do() {
    let site = Site::sandbox(START, &[]);
    let server = site.serve("--no-worker");
    let document = server.client(None).get("/openapi.json").await.ok();
    let (references, names) = (all("$ref", &document), all("operationId", &document));
    let dangling: HashSet<_> = references.iter().filter(|target| document.pointer(&target[1..]).is_none()).collect();
    assert!(!references.is_empty() && dangling.is_empty(), "name these in src/api/openapi.rs: {dangling:?}");
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len(), "two handlers share a name: {names:?}");
    assert_eq!(document["components"]["schemas"]["Status"]["enum"], json!(["active", "grace", "frozen", "released"]));
}
