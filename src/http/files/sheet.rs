//! A knapsack's `sheet`: how its last file was read, so that anybody can read the next one alike.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Layout;
use crate::formats::{ColumnNames, Contents, Given};
use crate::http::extract::invalid;
use crate::http::problem::Result;

/// Every read of the settings carries the sheet, so a very wide header is not kept whole.
const HEADER_BYTES: usize = 16 << 10;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LastImport {
    pub options: Given,
    pub header: Vec<String>,
    pub columns: ColumnNames,
}

impl LastImport {
    pub fn new(options: Given, contents: &Contents) -> Self {
        let mut bytes = 0;
        let fits = |name: &&String| {
            bytes += name.len();
            bytes <= HEADER_BYTES
        };
        Self {
            options,
            header: contents.header.iter().take_while(fits).cloned().collect(),
            columns: contents.columns.clone(),
        }
    }

    /// Before any import it is empty. `PATCH /config` can have put anything there.
    pub fn of(layout: &Layout) -> Result<Self> {
        let refuse = |error| {
            invalid(format_args!(
                "`as_before` cannot use the knapsack's `sheet` ({error}); give the options themselves"
            ))
        };
        let sheet = layout.sheet.as_deref();
        sheet.map_or(Ok(Self::default()), |json| {
            serde_json::from_str(json).map_err(refuse)
        })
    }

    pub fn to_json(&self) -> Arc<str> {
        serde_json::to_string(self)
            .expect("it is plain data")
            .into()
    }
}
