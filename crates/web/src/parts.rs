//! The parts of the wasm that are loaded when they are first needed. xtask moves into a part whatever is reached only
//! through the functions that [`apart`] puts there. The parts share the page's memory.

use std::cell::Cell;

use crate::{dom, host};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Fit,
    /// The other views, Share, the export dialog, and the plots that are not of one pair.
    More,
}

thread_local! {
    static LOADED: Cell<[bool; 2]> = const { Cell::new([false; 2]) };
}

impl Part {
    pub fn is_loaded(self) -> bool {
        LOADED.get()[self as usize]
    }

    /// Calls back with why it could not be loaded, or with nothing.
    pub fn load(self, done: impl FnOnce(Option<String>) + 'static) {
        let done = dom::once(move |cause| {
            let mut loaded = LOADED.get();
            loaded[self as usize] |= cause.is_undefined();
            LOADED.set(loaded);
            done(cause.as_string());
        });
        host::load_part(["fit", "more"][self as usize], &done);
    }
}

/// Puts a function into the part `"fit"` or `"more"`. It may be called only once that is loaded. `$door` is a
/// hexadecimal digit that no other has.
///
/// `wasm_split_cli_support` joins an import and an export with such names. Its own macro is not used, since that
/// makes each call asynchronous, and loads through an ES module, which a page in a file cannot.
macro_rules! apart {
    ($part:literal $door:literal $(#[$note:meta])* $reach:vis fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)? $body:block) => {
        $(#[$note])*
        #[cfg(not(target_arch = "wasm32"))]
        $reach fn $name($($argument: $kind),*) $(-> $result)? $body

        $(#[$note])*
        #[cfg(target_arch = "wasm32")]
        #[allow(unsafe_code, improper_ctypes, improper_ctypes_definitions)]
        $reach fn $name($($argument: $kind),*) $(-> $result)? {
            #[unsafe(export_name = concat!("__wasm_split_00", $part, "00_export_0000000000000000000000000000000", $door))]
            extern "C" fn inside($($argument: $kind),*) $(-> $result)? $body

            // SAFETY: the build makes this the function above, which has the same signature.
            #[link(wasm_import_module = "parts")]
            unsafe extern "C" {
                #[link_name = concat!("__wasm_split_00", $part, "00_import_0000000000000000000000000000000", $door)]
                safe fn door($($argument: $kind),*) $(-> $result)?;
            }
            door($($argument),*)
        }
    };
}
pub(crate) use apart;
