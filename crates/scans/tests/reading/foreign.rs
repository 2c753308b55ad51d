//! Files that are refused by name.

use crate::support::*;

#[test]
fn other_formats_are_named_with_the_way_through_gwyddion() {
    let files: [(&[u8], &str); 16] = [
        (b"\x01\xB0\x93\xFF", "NT-MDT"),
        (b"WSxM file copyright UAM\r\nSxM Image file\r\n", "WSxM"),
        (b"[DataSet]\r\nVersion=2\r\n", "Nanosurf"),
        (b"fileType      Image\n", "Keysight"),
        (b"ONTMATRX0101TLKB", "Omicron"),
        (b"\x38\0S\0T\0i\0M\0a\0g\0e\0 \0", "RHK"),
        (b"Mon Jan 04 10:27:26 2021\n", "Sensofar"),
        (b"\x88\x1B\x03\x6F", "Zygo"),
        (b"VK4_", "Keyence"),
        (b"\x89HDF\r\n\x1A\n", "ARIS"),
        (b"PK\x03\x04 header.properties", "JPK"),
        (b"PK\x03\x04 xl/workbook.xml", "workbook"),
        (b"\x89PNG\r\n\x1A\n", "PNG picture"),
        (b"\xFF\xD8\xFF\xE0", "JPEG picture"),
        (b"\"\\*File list\"\r\n", "NanoScope Analysis"),
        (b"\x03\x07\xC8\x01\x02", "not known"),
    ];
    for (start, name) in files {
        let file = [start, &[0; 200]].concat();
        assert_refused(&file, name);
        assert_refused(&file, "Gwyddion Simple Field (.gsf)");
    }
}
