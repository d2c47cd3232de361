//! A worker's cache of compiled networks, by content hash.

use super::solvers::KEEP_WARM;
use crate::compiled::{NetworkHash, weight};
use crate::lock;
use oad_network::Network;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;
use tokio::sync::OnceCell;

/// Limits on the networks that no task or warm LP is using.
const MOST_IDLE: usize = 128;
const MOST_IDLE_BYTES: usize = 512 << 20;

#[derive(Default)]
pub(super) struct Networks(Mutex<HashMap<NetworkHash, Entry>>);

struct Entry {
    /// The network and its weight.
    cell: Arc<OnceCell<(Arc<Network>, usize)>>,
    used: Instant,
}

impl Entry {
    fn is_in_use(&self) -> bool {
        Arc::strong_count(&self.cell) > 1 || self.cell.get().is_some_and(|(network, _)| Arc::strong_count(network) > 1)
    }
}

impl Networks {
    /// Of the tasks that miss the same network at once, only one runs its `load`.
    pub(super) async fn get<E>(
        &self,
        hash: NetworkHash,
        load: impl Future<Output = Result<Network, E>>,
    ) -> Result<Arc<Network>, E> {
        let cell = {
            let mut entries = lock(&self.0);
            let entry = entries.entry(hash).or_insert_with(|| Entry { cell: Arc::default(), used: Instant::now() });
            entry.used = Instant::now();
            entry.cell.clone()
        };
        let load = async || {
            self.trim();
            let network = load.await?;
            let weight = weight(&network);
            Ok((Arc::new(network), weight))
        };
        cell.get_or_try_init(load).await.map(|(network, _)| network.clone())
    }

    /// Forgets the networks that have been idle longest.
    pub(super) fn trim(&self) {
        let mut entries = lock(&self.0);
        let mut idle: Vec<_> = entries.iter().filter(|(_, entry)| !entry.is_in_use()).collect();
        idle.sort_by_key(|(_, entry)| Reverse(entry.used));
        let mut bytes = 0;
        let stale = idle.into_iter().enumerate().filter_map(|(rank, (hash, entry))| {
            bytes += entry.cell.get().map_or(0, |(_, weight)| *weight);
            (rank >= MOST_IDLE || bytes > MOST_IDLE_BYTES || entry.used.elapsed() > KEEP_WARM).then_some(*hash)
        });
        for hash in stale.collect::<Vec<_>>() {
            entries.remove(&hash);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn idle_networks_are_bounded_and_one_in_use_keeps_its_identity() {
        let networks = Networks::default();
        let load = || async { Ok::<_, ()>(Network::default()) };
        let held = networks.get([0; 32], load()).await.unwrap();
        for byte in 1..=u8::MAX {
            networks.get([byte; 32], load()).await.unwrap();
        }
        networks.trim();
        assert_eq!(lock(&networks.0).len(), MOST_IDLE + 1);
        let unloadable = || async { Err(()) };
        assert!(Arc::ptr_eq(&held, &networks.get([0; 32], unloadable()).await.unwrap()));
        assert!(networks.get([u8::MAX; 32], unloadable()).await.is_ok());
        assert!(networks.get([1; 32], unloadable()).await.is_err());
    }
}
