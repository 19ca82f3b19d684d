//! Parsing JSON bodies, with errors that name the field.

use serde::de::DeserializeOwned;

use super::problem::{ApiError, Code, Result};
use crate::wire::{JsonMeta, Object};
use crate::{Edit, ItemId};

const MAX_META_BYTES: usize = 64 << 10;
pub const MAX_META_DEPTH: usize = 32;

/// Reads a JSON object, whatever the request calls its content.
pub fn object<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    match serde_json::from_slice(bytes) {
        Ok(Object(value)) => Ok(value),
        Err(error) if error.is_data() => Err(invalid_field::<T>(bytes, &error)),
        Err(error) => {
            let detail = format_args!("the body is not JSON: {error}; send one object, in UTF-8");
            Err(ApiError::new(Code::InvalidJson, detail))
        }
    }
}

/// Tracking the path is slow, so it is done only on a second pass over a body that failed.
fn invalid_field<T: DeserializeOwned>(bytes: &[u8], error: &serde_json::Error) -> ApiError {
    let mut reader = serde_json::Deserializer::from_slice(bytes);
    let tracked = serde_path_to_error::deserialize::<_, Object<T>>(&mut reader).err();
    let message = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    let cause = message.strip_suffix(&position).unwrap_or(&message);
    match tracked.filter(|tracked| tracked.path().iter().next().is_some()) {
        Some(tracked) => ApiError::new(
            Code::InvalidField,
            format_args!("{}: {cause}", tracked.path()),
        ),
        None => ApiError::new(Code::InvalidField, cause),
    }
}

pub fn check_edit(edit: &Edit) -> Result<()> {
    let meta = match edit {
        Edit::Put(item) => item.meta.as_deref(),
        Edit::Patch(_, patch, _) => patch.meta.as_ref().and_then(Option::as_deref),
        Edit::Delete(_) | Edit::DeleteIfPresent(_) => None,
    };
    check_meta(Some(edit.id()), meta)
}

pub fn check_meta(id: Option<&ItemId>, meta: Option<&str>) -> Result<()> {
    let excess = match meta {
        Some(meta) if meta.len() > MAX_META_BYTES => format!("is over {MAX_META_BYTES} bytes"),
        Some(meta) if JsonMeta::depth(meta) > MAX_META_DEPTH => {
            format!("nests over {MAX_META_DEPTH} deep")
        }
        _ => return Ok(()),
    };
    let owner = id.map(|id| format!(" of {id:?}")).unwrap_or_default();
    let detail = format_args!("the meta{owner} {excess}; keep it elsewhere, and put its key here");
    Err(ApiError::new(Code::MetaTooLarge, detail))
}
