//! Calls into C and C++: the bundled MINION's command line, its allocations under a memory cap,
//! and the hook that ties a child to this process. The only module with `unsafe`.
#![allow(unsafe_code)]

// Nothing in the crate's Rust API is used; naming it links MINION in.
extern crate minion_sys;

use std::ffi::{CString, OsString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::OnceLock;

use super::system::{self, memory_cap};

/// Tells the bundled solver which process it must not outlive.
const PARENT_VARIABLE: &str = "EQMUT_SOLVER_PARENT";

// Mangled C++ names are no stable interface, so `Cargo.toml` pins `minion-sys` exactly.
unsafe extern "C" {
    #[link_name = "_Z17minion_newContextv"]
    fn new_context() -> *mut c_void;
    #[link_name = "_ZN7GlobalsC1Ev"]
    fn construct_context(context: *mut c_void);
    #[link_name = "_Z22minion_activateContextP7Globals"]
    fn activate_context(context: *mut c_void);
    #[link_name = "_Z24minion_deactivateContextv"]
    fn deactivate_context();
    #[link_name = "_Z18minion_freeContextP7Globals"]
    fn free_context(context: *mut c_void);
    #[link_name = "_Z11minion_mainiPPc"]
    fn minion_main(argc: c_int, argv: *mut *mut c_char) -> c_int;
}

/// Call it first in a process that is to be MINION.
pub fn prepare_for_minion() {
    if let Some(parent) = std::env::var(PARENT_VARIABLE).ok().and_then(|id| id.parse().ok()) {
        die_with(parent);
    }
    if let Some(cap) = memory_cap() {
        SMALL_BLOCK.get_or_init(|| MINION_BLOCK.min(cap / BLOCKS_IN_CAP));
    }
}

/// Runs MINION's own `main` in this process, and gives its status. MINION may exit the process
/// itself. With `is_last`, it leaves its memory to the system.
pub fn run_minion(arguments: Vec<OsString>, is_last: bool) -> u8 {
    let arguments: Vec<CString> = std::iter::once(OsString::from("minion"))
        .chain(arguments)
        .filter_map(|argument| CString::new(argument.into_vec()).ok())
        .collect();
    let pointers = arguments.iter().map(|argument| argument.as_ptr().cast_mut());
    let mut argv: Vec<*mut c_char> = pointers.chain([std::ptr::null_mut()]).collect();
    // SAFETY: `argv` holds live C strings, which MINION only reads, and a final null. The context
    // comes from MINION's allocator, and holds all the state of one run. A new one has its output
    // switched off, and constructing it again points that at standard output.
    unsafe {
        let context = new_context();
        construct_context(context);
        activate_context(context);
        let status = minion_main(arguments.len() as c_int, argv.as_mut_ptr());
        libc::fflush(std::ptr::null_mut());
        if status == 0 && !is_last {
            free_context(context);
            deactivate_context();
        }
        status as u8
    }
}

/// MINION reserves up to five blocks of this size for its variables, and fills each from its start
/// with at most 16 bytes a variable. Under a memory cap the reservation alone would fail.
const MINION_BLOCK: usize = 512 << 20;
/// A variable takes far more memory outside its block, so the cap is reached before a block of
/// this share of it is full.
const BLOCKS_IN_CAP: usize = 32;
/// The size that those blocks get instead. Set only in a process that is MINION under a cap.
static SMALL_BLOCK: OnceLock<usize> = OnceLock::new();

/// `build.rs` has the linker send the `eqmut` program's calls of `calloc` here.
#[cfg(target_os = "linux")]
#[unsafe(no_mangle)]
extern "C" fn __wrap_calloc(count: usize, size: usize) -> *mut c_void {
    type Calloc = unsafe extern "C" fn(usize, usize) -> *mut c_void;
    // Looked up, since the linker's `__real_calloc` does not exist in other users of this library.
    static CALLOC: OnceLock<Calloc> = OnceLock::new();
    // SAFETY: a dynamically linked program has a `calloc`, of this type. The protected page lies
    // wholly inside the allocation, which has two pages to spare.
    unsafe {
        let calloc = CALLOC.get_or_init(|| {
            let address = libc::dlsym(libc::RTLD_DEFAULT, c"calloc".as_ptr());
            std::mem::transmute::<*mut c_void, Calloc>(address)
        });
        let Some(&small) = SMALL_BLOCK.get().filter(|_| (count, size) == (MINION_BLOCK, 1)) else {
            return calloc(count, size);
        };
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let block = calloc(small + 2 * page, 1);
        // Should MINION outgrow the block after all, it crashes here and gives no wrong answer.
        let guard = block.map_addr(|start| (start + small).next_multiple_of(page));
        let is_guarded = !block.is_null() && libc::mprotect(guard, page, libc::PROT_NONE) == 0;
        if is_guarded { block } else { std::ptr::null_mut() }
    }
}

/// Makes a child end with this process, even if that is by SIGKILL.
pub fn tie_to_this_process(command: &mut Command, is_bundled: bool) {
    let parent = std::process::id();
    if is_bundled {
        // A hook needs `fork`, which is slower than `posix_spawn`; this child can do it itself.
        command.env(PARENT_VARIABLE, parent.to_string());
        return;
    }
    // SAFETY: the hook makes only system calls that are safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            die_with(parent);
            Ok(())
        });
    }
}

fn die_with(parent: u32) {
    if !system::end_with_parent(parent) {
        // SAFETY: no pointers. Unlike `exit`, it runs no handlers, so it is safe after `fork`.
        unsafe { libc::_exit(1) }
    }
}
