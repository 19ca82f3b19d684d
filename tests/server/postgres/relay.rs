//! A relay between a server and the scratch cluster, which can lose chosen messages.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use super::cluster::Database;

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
    fault: Arc<Mutex<Option<Fault>>>,
}

impl Relay {
    pub fn to(database: &Database, fault: Option<Fault>) -> Self {
        let (_, rest) = database.url.split_once('@').unwrap();
        let cluster = rest.split_once('/').unwrap().0.to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = database
            .url
            .replace(&cluster, &listener.local_addr().unwrap().to_string());
        let fault = Arc::new(Mutex::new(fault));
        let shared = fault.clone();
        thread::spawn(move || {
            for server in listener.incoming().flatten() {
                connect(
                    server,
                    TcpStream::connect(&cluster).unwrap(),
                    shared.clone(),
                );
            }
        });
        let url = format!("{url}?sslmode=disable");
        Self { url, fault }
    }

    pub fn arm(&self, fault: Fault) {
        *self.fault.lock().unwrap() = Some(fault);
    }

    pub fn has_struck(&self) -> bool {
        self.fault.lock().unwrap().is_none()
    }
}

fn connect(server: TcpStream, cluster: TcpStream, fault: Arc<Mutex<Option<Fault>>>) {
    let strikes = |fault: &Mutex<Option<Fault>>, kind| {
        fault.lock().unwrap().take_if(|it| *it == kind).is_some()
    };
    let (armed, mut commit_is_next) = (fault.clone(), false);
    pump(&server, &cluster, move |text| {
        let is_commit = std::mem::replace(&mut commit_is_next, text.contains(r#"{\"revision\":"#));
        (is_commit && strikes(&armed, Fault::LoseCommit))
            || (text.contains("LISTEN") && *armed.lock().unwrap() == Some(Fault::Deafen))
    });
    pump(&cluster, &server, move |text| {
        text.contains("COMMIT\0") && strikes(&fault, Fault::LoseConfirmation)
    });
}

fn pump(from: &TcpStream, to: &TcpStream, mut cuts: impl FnMut(&str) -> bool + Send + 'static) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(size @ 1..) = from.read(&mut buffer)
            && !cuts(&String::from_utf8_lossy(&buffer[..size]))
            && to.write_all(&buffer[..size]).is_ok()
        {}
        from.shutdown(Shutdown::Both).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}
