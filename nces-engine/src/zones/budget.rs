//! What all searches of one checker have used of its limits.

use crate::{Limit, Limits};

pub(super) struct Budget {
    limits: Limits,
    pub zones: u64,
    /// The most zones to make, which a question of little importance may lower for a while.
    pub most_zones: u64,
    bytes: u64,
    most_bytes: u64,
    calls: u32,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            zones: 0,
            most_zones: limits.max_states.unwrap_or(u64::MAX),
            bytes: 0,
            most_bytes: limits.max_memory.unwrap_or_else(Limits::default_memory),
            calls: 0,
        }
    }

    /// Fails once the check is cancelled or its time is up. It is cheap enough for inner loops.
    pub fn poll(&mut self) -> Result<(), Limit> {
        const CALLS_A_LOOK: u32 = 32;
        if self.calls == 0 {
            self.limits.poll()?;
        }
        self.calls = (self.calls + 1) % CALLS_A_LOOK;
        Ok(())
    }

    /// Fails unless there is room for so many more bytes.
    pub fn afford(&mut self, bytes: usize) -> Result<(), Limit> {
        if self.bytes.saturating_add(bytes as u64) > self.most_bytes {
            return Err(Limit::Memory);
        }
        self.poll()
    }

    /// Fails if one zone has more branches than there may be zones, which uses them all up.
    pub fn afford_branches(&mut self, count: usize, bytes_each: usize) -> Result<(), Limit> {
        if count as u64 > self.most_zones {
            self.zones = self.most_zones;
            return Err(Limit::States);
        }
        self.afford(count.saturating_mul(bytes_each))
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Limit> {
        self.afford(bytes)?;
        self.bytes += bytes as u64;
        Ok(())
    }

    pub fn add_zone(&mut self, bytes: usize) -> Result<(), Limit> {
        if self.zones >= self.most_zones {
            return Err(Limit::States);
        }
        self.spend(bytes)?;
        self.zones += 1;
        self.limits.monitor.add_states(1);
        Ok(())
    }
}
