//! The `steadypack` command.

use std::thread;
use std::time::Duration;

// A write is allocated on one thread and freed on another. glibc's allocator is slow at that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Hands freed memory back to the system. Left alone, mimalloc does that only while it is in use,
/// so a server that fell idle after an import would stay at twice its size.
fn release_memory() {
    loop {
        thread::sleep(Duration::from_millis(500));
        #[expect(unsafe_code, reason = "there is no safe wrapper")]
        // SAFETY: they take no pointer, and any thread may call them, any number of times.
        unsafe {
            // A thread that has never allocated would collect nothing.
            libmimalloc_sys::mi_thread_init();
            libmimalloc_sys::mi_collect(true);
        }
    }
}

fn main() -> std::process::ExitCode {
    thread::spawn(release_memory);
    steadypack::cli::main()
}
