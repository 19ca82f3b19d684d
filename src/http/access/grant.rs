//! One line of a file of tokens, such as `write team-a-* s3cret`.

use std::str::FromStr;

use crate::service::Name;

/// The right to write includes the right to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Right {
    Read,
    Write,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    Prefix(Name),
    Exact(Name),
}

/// What one token may do to some knapsacks.
#[derive(Clone)]
pub struct Grant {
    pub(super) right: Right,
    pub(super) scope: Scope,
    pub(super) token: String,
}

impl Scope {
    pub fn covers(&self, name: &str) -> bool {
        match self {
            Self::All => true,
            Self::Prefix(prefix) => name.starts_with(&**prefix),
            Self::Exact(exact) => name == &**exact,
        }
    }
}

impl Grant {
    pub fn to_all(right: Right, token: String) -> Self {
        let scope = Scope::All;
        Self {
            right,
            scope,
            token,
        }
    }

    /// Reads a whole file, in which blank lines and those that start with `#` do not count.
    pub fn parse_all(text: &str) -> Result<Vec<Self>, String> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut grants = Vec::new();
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            if !line.is_empty() && !line.starts_with('#') {
                grants.push(
                    line.parse()
                        .map_err(|cause| format!("line {number}: {cause}"))?,
                );
            }
        }
        Ok(grants)
    }
}

impl FromStr for Grant {
    /// It quotes nothing, because any word of a wrong line may be a token.
    type Err = &'static str;

    fn from_str(line: &str) -> Result<Self, Self::Err> {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        let [right, scope, token] = words[..] else {
            return Err(
                "a line has three words: read or write, a knapsack's name or a prefix with *, and a token",
            );
        };
        let right = match right {
            "read" => Right::Read,
            "write" => Right::Write,
            _ => return Err("the first word must be read or write"),
        };
        let scope = match scope.strip_suffix('*') {
            Some("") => Ok(Scope::All),
            Some(prefix) => prefix.parse().map(Scope::Prefix),
            None => scope.parse().map(Scope::Exact),
        };
        let Ok(scope) = scope else {
            return Err(
                "the second word must be a knapsack's name, or the start of one and then *",
            );
        };
        if !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err("a token must be printable ASCII, to fit in a header");
        }
        let token = token.to_owned();
        Ok(Self {
            right,
            scope,
            token,
        })
    }
}
