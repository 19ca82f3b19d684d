//! The dashboard: plain ES modules with no build step, embedded in the binary.
//!
//! It is a client of the HTTP API like any other, and `main.js` is where it starts.

use std::sync::LazyLock;

/// Each dialog's markup is kept beside its scripts.
pub static PAGE: LazyLock<String> = LazyLock::new(|| {
    let dialogs = concat!(
        include_str!("forms/dialogs.html"),
        include_str!("import/dialog.html"),
    );
    include_str!("index.html").replace("<!-- dialogs -->", dialogs)
});

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$(($name, include_str!($name))),*]
    };
}

/// Each file's name under `/assets/`, and its text.
pub const ASSETS: &[(&str, &str)] = embed![
    "api/amount.js",
    "api/feed.js",
    "api/http.js",
    "api/json.js",
    "api/knapsack.js",
    "charts/chart.js",
    "charts/scale.js",
    "dom.js",
    "errors.js",
    "forms/amounts.js",
    "forms/fields.js",
    "forms/form.js",
    "forms/improve.js",
    "forms/item.js",
    "forms/knapsack.js",
    "forms/meta.js",
    "forms/requires.js",
    "forms/settings.js",
    "forms/token.js",
    "forms/why.js",
    "forms/write.js",
    "icon.svg",
    "import/budget.js",
    "import/changes.js",
    "import/columns.js",
    "import/download.js",
    "import/drop.js",
    "import/flow.js",
    "import/preview.js",
    "import/result.js",
    "import/summary.js",
    "import/table.js",
    "main.js",
    "pace.js",
    "panels/changes.js",
    "panels/chooser.js",
    "panels/diff.js",
    "panels/items.js",
    "panels/limit.js",
    "panels/limits.js",
    "panels/order.js",
    "panels/scatter.js",
    "panels/timeline.js",
    "panels/totals.js",
    "place.js",
    "rules/list.js",
    "rules/rule.js",
    "sample/budget.js",
    "sample/player.js",
    "sample/resolver.js",
    "sample/run.js",
    "sample/stream.js",
    "styles/base.css",
    "styles/board.css",
    "styles/charts.css",
    "styles/forms.css",
    "styles/import.css",
    "styles/lists.css",
    "styles/sample.css",
    "toast.js",
    "vocabulary.js",
    "watch.js",
    "words.js",
];
