//! The only `unsafe` code: two hints on the use of memory. Neither changes what the program computes.
#![allow(unsafe_code)]

/// Lets many cache misses overlap.
#[inline(always)]
pub(super) fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor writes, nor can it fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            std::ptr::from_ref(item).cast(),
            std::arch::x86_64::_MM_HINT_T0,
        );
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above; the instruction is part of the base set.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) std::ptr::from_ref(item), options(nostack, readonly, preserves_flags));
    }
    let _ = item;
}

/// Asks for large pages. With small ones, nearly every look-up in a large table misses the TLB too.
pub(super) fn prefer_huge_pages<T>(items: &[T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = items.as_ptr().cast::<u8>();
    let bytes = size_of_val(items);
    let skipped = start.align_offset(HUGE_PAGE);
    #[cfg(target_os = "linux")]
    if let Some(length) = bytes
        .checked_sub(skipped)
        .map(|rest| rest / HUGE_PAGE * HUGE_PAGE)
        .filter(|&length| length > 0)
    {
        // SAFETY: the range lies within `items`, and this advice leaves its content as it is. If it fails, nothing changes.
        unsafe {
            libc::madvise(
                start.add(skipped).cast_mut().cast(),
                length,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    let _ = (bytes, skipped);
}
