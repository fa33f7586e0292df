//! Lets the tables of a search grow without passing the limit on memory, even for a moment.

use std::collections::TryReserveError;

/// Makes room for `more` items. The table doubles while that is cheap, and then takes a share of `spare_bytes`.
pub(super) fn make_room<T>(
    table: &mut Vec<T>,
    more: usize,
    spare_bytes: usize,
) -> Result<(), TryReserveError> {
    /// So many tables may grow at once.
    const TABLES: usize = 4;
    if table.capacity() - table.len() >= more {
        return Ok(());
    }

    let share = spare_bytes / TABLES / size_of::<T>();
    table.try_reserve_exact(table.len().min(share).max(more))
}

/// The bytes that exist twice while a table of `bytes` moves to a larger place.
pub(super) fn bytes_copied(bytes: usize) -> usize {
    /// Above this size the allocators of Linux move pages, and copy nothing.
    const LARGEST_COPY: usize = if cfg!(target_os = "linux") {
        32 << 20
    } else {
        usize::MAX
    };
    bytes.min(LARGEST_COPY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_doubles_only_while_there_is_memory_for_it() {
        let capacity_after = |more, spare_bytes| {
            let mut table = vec![0_u64; 1_000];
            make_room(&mut table, more, spare_bytes).map(|()| table.capacity())
        };

        assert_eq!(capacity_after(1, 1 << 20), Ok(2_000));
        assert_eq!(capacity_after(1, 3_200), Ok(1_100));
        assert_eq!(capacity_after(7, 0), Ok(1_007));
        assert!(capacity_after(usize::MAX / 2, 0).is_err());
    }
}
