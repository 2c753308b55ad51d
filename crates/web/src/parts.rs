//! The parts of the wasm that are loaded when they are first needed. A release build moves into a part whatever is
//! reached only through the functions that [`in_part`] puts there. The parts share the page's memory.
//! `MARKUP` in www/js/host.js lists the markup and the styles that come with each.

use std::cell::Cell;

use crate::{dom, host};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Fit,
    /// The other views, Share, the export dialog, and the plots that are not of one pair.
    More,
    Scan,
}

thread_local! {
    static LOADED: Cell<[bool; 3]> = const { Cell::new([false; 3]) };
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
        host::load_part(["fit", "more", "scan"][self as usize], &done);
    }
}

/// Puts a function into the part `"fit"`, `"more"` or `"scan"`. It may be called only once that is loaded.
///
/// `wasm_split_cli_support` joins an import and an export with such names, once `split-wasm` has turned the zeros into a
/// hash of the function's path. Its own macro is not used, since that makes each call asynchronous, and loads through
/// an ES module, which a page in a file cannot.
macro_rules! in_part {
    (@name $part:literal, $side:literal, $name:ident) => {
        concat!("__wasm_split_00", $part, "00_", $side, "_00000000000000000000000000000000_", module_path!(), "::", stringify!($name), ";")
    };
    ($part:literal, $(#[$note:meta])* $reach:vis fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)? $body:block) => {
        $(#[$note])*
        #[cfg(not(all(feature = "split", target_arch = "wasm32")))]
        $reach fn $name($($argument: $kind),*) $(-> $result)? $body

        $(#[$note])*
        #[cfg(all(feature = "split", target_arch = "wasm32"))]
        #[allow(unsafe_code, improper_ctypes, improper_ctypes_definitions)]
        $reach fn $name($($argument: $kind),*) $(-> $result)? {
            #[unsafe(export_name = in_part!(@name $part, "export", $name))]
            extern "C" fn exported($($argument: $kind),*) $(-> $result)? $body

            // SAFETY: the build makes this the function above, which has the same signature.
            #[link(wasm_import_module = "parts")]
            unsafe extern "C" {
                #[link_name = in_part!(@name $part, "import", $name)]
                safe fn imported($($argument: $kind),*) $(-> $result)?;
            }
            imported($($argument),*)
        }
    };
}
pub(crate) use in_part;
