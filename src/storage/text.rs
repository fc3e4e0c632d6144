//! Reads text as people save it: with or without a byte-order mark, as UTF-8 or UTF-16, with any line ending.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

/// The longest line, in bytes.
pub const MAX_LINE: usize = 1 << 16;

/// The lines of a text, each as soon as it is complete.
pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    /// The last line ended in a carriage return, so a line feed that follows belongs to it.
    follows_return: bool,
}

impl Lines {
    /// Waits for the first bytes, to tell the encoding.
    pub fn new(source: impl Read + Send + 'static) -> io::Result<Self> {
        let mut source = BufReader::new(source);
        // UTF-16 with no mark gives itself away by the zero in its first character.
        let mark: &[u8] = match source.fill_buf()? {
            [0, 1..=0x7f, ..] => &[0xfe, 0xff],
            [1..=0x7f, 0, ..] => &[0xff, 0xfe],
            [0xfe, 0xff, ..] | [0xff, 0xfe, ..] | [0xef, ..] => &[],
            _ => return Ok(Self { reader: Box::new(source), follows_return: false }),
        };
        let decoded =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(mark.chain(source));
        Ok(Self { reader: Box::new(BufReader::new(decoded)), follows_return: false })
    }

    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        for byte in self.reader.by_ref().bytes() {
            let byte = byte?;
            match (byte, std::mem::replace(&mut self.follows_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => return Ok(Some(line)),
                // Control-Z, with which some old Windows programs end a file.
                (0x1a, _) => {}
                _ if line.len() == MAX_LINE => {
                    return Err(io::Error::other(format!("the line is longer than {MAX_LINE} bytes")));
                }
                _ => line.push(byte),
            }
        }
        Ok((!line.is_empty()).then_some(line))
    }
}

impl Iterator for Lines {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        let decode = |bytes| match String::from_utf8(bytes) {
            Ok(line) if !line.contains('\0') => Ok(line),
            // Nobody minds what a comment says.
            Err(error) if error.as_bytes().trim_ascii_start().starts_with(b"#") => Ok("#".to_owned()),
            _ => Err(io::Error::other("the line is not UTF-8 or UTF-16 text; save the file as UTF-8")),
        };
        self.read_line().transpose().map(|line| line.and_then(decode))
    }
}
