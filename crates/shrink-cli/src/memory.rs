//! The allocator, and its trade between speed and the memory in use.

/// It takes memory in huge pages, whereas faulting in small ones is a large part of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each thread has a heap of its own, so beyond this many, speed would take several times the memory that is needed.
const MOST_LAVISH_THREADS: usize = 4;

/// Call it before any other thread starts.
pub(crate) fn suit(threads: usize) {
    if threads <= MOST_LAVISH_THREADS {
        keep_freed_memory();
    } else {
        #[cfg(target_os = "linux")]
        let _ = rustix::thread::disable_transparent_huge_pages(true);
    }
}

/// By default it goes back to the system within one chunk's work, and has to be cleared again for the next.
#[expect(unsafe_code, reason = "the allocator has no safe way to set an option")]
fn keep_freed_memory() {
    /// `mi_option_purge_delay` in `mimalloc.h`, for which the bindings have no name.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    const MILLISECONDS: std::ffi::c_long = 1000;
    // SAFETY: The call stores a number. It must not race with another thread's use of the option, and there is none yet.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY, MILLISECONDS) };
}
