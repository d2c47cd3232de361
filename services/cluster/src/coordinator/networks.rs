//! The networks of unfinished jobs. Jobs on the same network share one copy.

use crate::compiled::{Encoded, NetworkHash, weight};
use dashmap::DashMap;
use oad_network::{Input, Network, Problem, Problems};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};

#[derive(Default)]
pub(super) struct Networks {
    by_hash: DashMap<NetworkHash, Weak<Loaded>>,
    bytes: AtomicUsize,
}

pub(super) struct Loaded {
    pub encoded: Encoded,
    pub compiled: Arc<Network>,
    pub warnings: Vec<Problem>,
    /// Roughly the memory that it holds.
    pub bytes: usize,
    owner: Arc<Networks>,
}

impl Networks {
    pub(super) fn load(self: &Arc<Self>, encoded: Encoded, max_links: usize) -> Result<Arc<Loaded>, Problems> {
        let known = self.by_hash.get(&encoded.hash).map(|entry| entry.clone());
        if let Some(loaded) = known.and_then(|known| known.upgrade()) {
            return Ok(loaded);
        }
        let Input { network, warnings, .. } = encoded.compile(max_links)?;
        let bytes = encoded.bytes.len() + weight(&network);
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        let loaded = Arc::new(Loaded { encoded, compiled: Arc::new(network), warnings, bytes, owner: self.clone() });
        self.by_hash.insert(loaded.encoded.hash, Arc::downgrade(&loaded));
        Ok(loaded)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        self.owner.bytes.fetch_sub(self.bytes, Ordering::Relaxed);
        self.owner.by_hash.remove_if(&self.encoded.hash, |_, entry| entry.strong_count() == 0);
    }
}
