//! Every kind of fault at once, in an order that a seed decides.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cluster::{Database, Standby, control};
use super::relay::{self, Relay};
use crate::harness::{Server, Storm, dice};

#[derive(Clone, Copy, Debug)]
enum Fault {
    KillServer,
    BadClients,
    DropConnections,
    SilenceConnections,
    LoseCommit,
    LoseConfirmation,
    RestartDatabase,
    Failover,
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_storm_of_faults_loses_no_write_and_misleads_no_mirror() {
    use Fault::*;

    let relay = Relay::to(&Database::new(), None);
    let mut servers = [(); 3].map(|()| Server::on(&relay.url, ""));
    let (standby, mut node) = (Standby::synchronous(), "primary");
    let common = [KillServer, DropConnections, LoseCommit, LoseConfirmation];
    let rare = [BadClients, SilenceConnections, RestartDatabase].repeat(2);
    let mut faults = [common.repeat(4), rare, vec![Failover]].concat();
    let mut dice = dice();
    faults.shuffle(&mut dice);

    let storm = Storm::over(servers.each_ref().map(Server::client), |storm| {
        let mut silent = Vec::new();
        for fault in faults {
            storm.make_progress();
            let victim = dice.random_range(0..servers.len());
            eprintln!("{fault:?}");
            match fault {
                KillServer => {
                    servers[victim] = Server::on(&relay.url, "");
                    storm.replace(victim, &servers[victim]);
                }
                BadClients => silent.extend(storm.misbehave(&servers[victim])),
                DropConnections => relay.drop_connections(),
                SilenceConnections => relay.silence_connections(),
                LoseCommit => relay.strike(relay::Fault::LoseCommit),
                LoseConfirmation => relay.strike(relay::Fault::LoseConfirmation),
                RestartDatabase => {
                    control(&format!("crash {node}"));
                    control(&format!("start {node}"));
                }
                Failover => {
                    control("crash primary");
                    control("promote standby");
                    node = "standby";
                    relay.switch_to(Some(standby.port));
                }
            }
        }
    });
    storm.audit();
}
