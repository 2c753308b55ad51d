//! What must hold for any file that is offered as a scan.

use bcf_scans::read::{ChannelChoice, Opened, Options, read, write_gsf};

/// Panics unless the file is refused in whole sentences, or gives a consistent scan for each channel that it offers.
pub fn check(file: &[u8]) {
    let mut options = Options::default();
    let mut result = read(file, &options);
    if result.as_ref().is_err_and(|error| error.needs.is_some()) {
        options = Options { width: Some(1e-6), unit: Some("nm".into()), ..options };
        result = read(file, &options);
        assert!(!result.as_ref().is_err_and(|error| error.needs.is_some()), "the options were not enough");
    }
    let opened = match result {
        Ok(opened) => opened,
        Err(error) => return assert!(error.message.ends_with('.'), "{error}"),
    };
    check_scan(&opened, file.len());
    for name in opened.channels.iter().take(4) {
        options.channel = Some(ChannelChoice::Name(name.clone()));
        if let Ok(other) = read(file, &options) {
            assert_eq!((&other.channel, &other.channels), (name, &opened.channels));
            check_scan(&other, file.len());
        }
    }
}

fn check_scan(opened: &Opened, file_length: usize) {
    let scan = &opened.scan;
    assert!(opened.channels.contains(&opened.channel));
    assert!(scan.nx >= 2 && scan.ny >= 2 && scan.z.len() == scan.nx * scan.ny);
    // No header can claim memory for pixels that the file does not hold.
    assert!(scan.z.len() <= file_length);
    assert!([scan.width, scan.height].iter().all(|&side| side > 0.0 && side.is_finite()));
    assert!(scan.z.iter().any(|z| z.is_finite()) && !scan.z.iter().any(|z| z.is_infinite()));
    // Rounding to 32 bits can make rows constant, and these are then cropped.
    match read(&write_gsf(scan, "Height"), &Options { width: Some(1e-6), ..Options::default() }) {
        Ok(again) => assert!(again.scan.nx == scan.nx && again.scan.ny <= scan.ny),
        Err(error) => assert!(error.message.contains("two complete lines"), "{error}"),
    }
}
