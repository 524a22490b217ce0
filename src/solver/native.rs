//! Calls into C and C++: the bundled MINION's command line. The only module with `unsafe`.
#![allow(unsafe_code)]

// Nothing in the crate's Rust API is used; naming it links MINION in.
extern crate minion_sys;

use std::ffi::{CString, OsString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStringExt;
use std::process::ExitCode;

// Mangled C++ names are no stable interface, so `Cargo.toml` pins `minion-sys` exactly.
unsafe extern "C" {
    #[link_name = "_Z17minion_newContextv"]
    fn new_context() -> *mut c_void;
    #[link_name = "_ZN7GlobalsC1Ev"]
    fn construct_context(context: *mut c_void);
    #[link_name = "_Z22minion_activateContextP7Globals"]
    fn activate_context(context: *mut c_void);
    #[link_name = "_Z11minion_mainiPPc"]
    fn minion_main(argc: c_int, argv: *mut *mut c_char) -> c_int;
}

/// Runs MINION's own `main` in this process. MINION may exit the process itself.
pub fn run_bundled_minion(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let mut argv: Vec<*mut c_char> = std::iter::once(OsString::from("minion"))
        .chain(arguments)
        .filter_map(|argument| CString::new(argument.into_vec()).ok())
        .map(CString::into_raw)
        .collect();
    let argc = argv.len() as c_int;
    argv.push(std::ptr::null_mut());
    // SAFETY: the context comes from MINION's allocator and is never freed; `argv` holds `argc`
    // live C strings and a final null. A new context has its output switched off, and
    // constructing it again points that at standard output.
    let status = unsafe {
        let context = new_context();
        construct_context(context);
        activate_context(context);
        minion_main(argc, argv.as_mut_ptr())
    };
    ExitCode::from(status as u8)
}
