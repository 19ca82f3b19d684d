//! A relay between servers and the scratch cluster, which can lose messages and connections.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::thread;

use super::cluster::Database;
use crate::harness::wait_until;

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// Cuts the connection in place of passing on the next commit of a change.
    LoseCommit,
    /// Passes that commit on, and cuts the connection in place of its confirmation.
    LoseConfirmation,
    /// Cuts every connection that asks for notifications.
    Deafen,
}

pub struct Relay {
    pub url: String,
    state: Arc<Mutex<State>>,
}

struct State {
    /// Where new connections go.
    port: Option<u16>,
    fault: Option<Fault>,
    links: Vec<Weak<Link>>,
}

struct Link {
    /// The server's, and the cluster's.
    ends: [TcpStream; 2],
    is_silent: AtomicBool,
}

impl Relay {
    pub fn to(database: &Database, fault: Option<Fault>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = database.at(listener.local_addr().unwrap().port()).url + "?sslmode=disable";
        let state = Arc::new(Mutex::new(State {
            port: Some(database.port()),
            fault,
            links: Vec::new(),
        }));
        let shared = state.clone();
        thread::spawn(move || {
            for server in listener.incoming().flatten() {
                let port = shared.lock().unwrap().port;
                if let Some(port) = port
                    && let Ok(cluster) = TcpStream::connect((Ipv4Addr::LOCALHOST, port))
                {
                    connect([server, cluster], &shared);
                }
            }
        });
        Self { url, state }
    }

    pub fn arm(&self, fault: Fault) {
        self.state.lock().unwrap().fault = Some(fault);
    }

    /// Returns once a commit has met the fault.
    pub fn strike(&self, fault: Fault) {
        self.arm(fault);
        wait_until(|| self.has_struck());
    }

    pub fn has_struck(&self) -> bool {
        self.state.lock().unwrap().fault.is_none()
    }

    /// Drops the connections, and sends new ones to another port, or nowhere.
    pub fn switch_to(&self, port: Option<u16>) {
        self.state.lock().unwrap().port = port;
        self.drop_connections();
    }

    pub fn drop_connections(&self) {
        self.links().iter().for_each(|link| link.cut());
    }

    /// The connections that are open pass on nothing more, not even that one end has closed.
    pub fn silence_connections(&self) {
        for link in self.links() {
            link.is_silent.store(true, Ordering::Relaxed);
        }
    }

    fn links(&self) -> Vec<Arc<Link>> {
        let state = self.state.lock().unwrap();
        state.links.iter().filter_map(Weak::upgrade).collect()
    }
}

fn connect(ends: [TcpStream; 2], state: &Arc<Mutex<State>>) {
    let is_silent = AtomicBool::new(false);
    let link = Arc::new(Link { ends, is_silent });
    state.lock().unwrap().links.push(Arc::downgrade(&link));
    let strikes = |state: &Mutex<State>, kind| {
        let fault = &mut state.lock().unwrap().fault;
        fault.take_if(|it| *it == kind).is_some()
    };
    let (outward, inward, mut commit_is_next) = (state.clone(), state.clone(), false);
    link.clone().pump(0, move |text| {
        let is_commit = std::mem::replace(&mut commit_is_next, text.contains(r#"{\"revision\":"#));
        (is_commit && strikes(&outward, Fault::LoseCommit))
            || (text.contains("LISTEN") && outward.lock().unwrap().fault == Some(Fault::Deafen))
    });
    link.pump(1, move |text| {
        text.contains("COMMIT\0") && strikes(&inward, Fault::LoseConfirmation)
    });
}

impl Link {
    fn pump(self: Arc<Self>, from: usize, mut cuts: impl FnMut(&str) -> bool + Send + 'static) {
        thread::spawn(move || {
            let (mut to, mut from) = (&self.ends[1 - from], &self.ends[from]);
            to.set_nodelay(true).unwrap();
            let is_silent = || self.is_silent.load(Ordering::Relaxed);
            let mut buffer = vec![0; 1 << 16];
            while let Ok(size @ 1..) = from.read(&mut buffer)
                && (is_silent()
                    || (!cuts(&String::from_utf8_lossy(&buffer[..size]))
                        && to.write_all(&buffer[..size]).is_ok()))
            {}
            if !is_silent() {
                self.cut();
            }
        });
    }

    fn cut(&self) {
        for end in &self.ends {
            end.shutdown(Shutdown::Both).ok();
        }
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        // Sessions behind a silent connection would outlive the test.
        let links = self.links().into_iter();
        (links.filter(|link| link.is_silent.load(Ordering::Relaxed))).for_each(|link| link.cut());
    }
}
