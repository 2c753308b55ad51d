//! Serves the release in `dist/` to this machine alone.

use std::fs::File;
use std::path::{Component, Path};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::{serve, site, tools};

pub fn run(port: Option<u16>) -> Result<()> {
    let listener = serve::listen(port)?;
    site::build(&tools::Wasm::prepare()?)?;
    serve::print_address(listener.local_addr()?.port());
    let server =
        Server::from_listener(listener, None).map_err(|error| anyhow!("could not serve: {error}"))?;
    for request in server.incoming_requests() {
        let path = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
        let path = Path::new(if path.is_empty() { "index.html" } else { path });
        let is_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
        let file = Some(Path::new("dist").join(path))
            .filter(|file| is_inside && file.is_file())
            .and_then(|file| File::open(file).ok());
        let kind = match path.extension().and_then(|extension| extension.to_str()) {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css",
            Some("js") => "text/javascript",
            Some("wasm") => "application/wasm",
            _ => "text/plain; charset=utf-8",
        };
        // As on GitHub Pages, any origin may read the site, which a sandboxed frame needs.
        let headers =
            [("Content-Type", kind), ("Access-Control-Allow-Origin", "*"), ("Cache-Control", "no-cache")];
        let headers = headers.into_iter().filter_map(|(name, value)| Header::from_bytes(name, value).ok());
        let sent = match file {
            Some(file) => request.respond(headers.fold(Response::from_file(file), Response::with_header)),
            None => request.respond(Response::from_string("Not found").with_status_code(404)),
        };
        if let Err(error) = sent {
            eprintln!("A reply was not delivered: {error}");
        }
    }
    Ok(())
}
