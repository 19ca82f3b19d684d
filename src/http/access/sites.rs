//! Keeping out the web pages of other sites.
//!
//! A server on loopback needs no token, yet any web page that its user opens can send it
//! requests. Those carry the page's `Origin`, or, after DNS rebinding, the page's `Host`.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, header};

use crate::http::problem::{ApiError, Code, Result};

pub struct Sites {
    /// Whether the server listens on loopback only, and so knows what it can be called.
    pub loopback: bool,
    /// The names that a proxy in front goes by.
    pub allowed_hosts: Vec<String>,
}

impl Sites {
    fn is_allowed(&self, authority: &Authority) -> bool {
        let matches =
            |name: &String| name.eq_ignore_ascii_case(authority.host()) || *authority == **name;
        self.allowed_hosts.iter().any(matches)
    }

    pub(in crate::http) fn check(&self, headers: &HeaderMap) -> Result<()> {
        let host = headers
            .get(header::HOST)
            .map(|host| Authority::try_from(host.as_bytes()).ok());
        let is_ours = |host: &Authority| is_loopback(host.host()) || self.is_allowed(host);
        if self.loopback
            && host
                .as_ref()
                .is_some_and(|host| !host.as_ref().is_some_and(is_ours))
        {
            let detail = "the Host header is not a name of this server; use localhost, or start it \
                          with --allow-host";
            return Err(ApiError::new(Code::ForeignHost, detail));
        }
        let host = host.flatten();
        let is_ours = |site: Authority| Some(&site) == host.as_ref() || self.is_allowed(&site);
        if headers
            .get(header::ORIGIN)
            .is_some_and(|origin| !site_of(origin).is_some_and(is_ours))
        {
            let detail = "pages of another origin may not call this server; if the origin is a proxy \
                          in front of it, start it with --allow-host";
            return Err(ApiError::new(Code::ForeignOrigin, detail));
        }
        Ok(())
    }
}

fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

fn site_of(origin: &HeaderValue) -> Option<Authority> {
    origin.to_str().ok()?.split_once("://")?.1.parse().ok()
}
