//! Reads TOML that has mistakes in it. Each broken statement is named and blanked, and the rest is kept.

use std::ops::Range;

use toml_edit::{Document, TomlError};

/// In a file with mistakes, one value may run over this many lines.
const MAX_VALUE_LINES: usize = 100;
/// After this many mistakes every line stands alone, so that a file of rubbish is read quickly.
const MAX_MISTAKES: usize = 100;

/// A line's number, from 1, and what is wrong there.
pub type Mistake = (usize, String);

/// Parses what it can. Every line of the document keeps its number. A broken header of `table` still opens
/// that table, so that the lines beneath it apply.
pub fn parse(lines: &[String], table: &str, mistakes: &mut Vec<Mistake>) -> Document<String> {
    if let Ok(document) = Document::parse(joined(lines)) {
        return document;
    }
    let (mut kept, mut statements) = (lines.to_vec(), Vec::<Range<usize>>::new());
    let mut start = 0;
    while start < lines.len() {
        let reach = if mistakes.len() < MAX_MISTAKES { MAX_VALUE_LINES } else { 1 };
        let rest = &lines[start..lines.len().min(start + reach)];
        let length = sound_length(rest).unwrap_or_else(|| {
            let broken = &rest[..broken_length(rest)];
            mistakes.extend(mistake_in(broken).map(|(line, text)| (start + line, text)));
            kept[start..][..broken.len()].fill(String::new());
            if is_header_of(table, &broken[0]) {
                kept[start] = format!("[{table}]");
            }
            broken.len()
        });
        statements.push(start..start + length);
        start += length;
    }
    // What is still wrong lies between statements, such as a key that is given twice.
    loop {
        let text = joined(&kept);
        let error = match Document::parse(text.clone()) {
            Ok(document) => return document,
            Err(error) => error,
        };
        let index = line_of(&text, start_of(&error).min(text.trim_end().len())) - 1;
        mistakes.push((index + 1, format!("`{}`: {}", lines[index].trim(), error.message())));
        let at_fault = statements.iter().position(|statement| statement.contains(&index));
        // Each statement is blanked once at most, so this ends.
        let blanked = at_fault.map_or(0..kept.len(), |at_fault| statements.remove(at_fault));
        kept[blanked].fill(String::new());
    }
}

/// The number, from 1, of the line that holds a byte.
pub fn line_of(text: &str, byte: usize) -> usize {
    text.bytes().take(byte).filter(|&byte| byte == b'\n').count() + 1
}

fn joined(lines: &[String]) -> String {
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

fn start_of(error: &TomlError) -> usize {
    error.span().map_or(0, |span| span.start)
}

/// Whether a line starts a list, a table or a string that may go on below.
fn may_continue(line: &str) -> bool {
    line.split_once('=')
        .is_some_and(|(_, value)| ["[", "{", "\"\"\"", "'''"].iter().any(|opening| value.contains(opening)))
}

/// How many lines the first statement takes, if it is sound.
fn sound_length(lines: &[String]) -> Option<usize> {
    let longest = if may_continue(&lines[0]) { lines.len() } else { 1 };
    (1..=longest).find(|&length| Document::parse(joined(&lines[..length])).is_ok())
}

/// A broken statement reaches to the next line that looks like a setting or a header.
fn broken_length(lines: &[String]) -> usize {
    let is_table = lines[0].contains('{');
    let continues = |line: &&String| {
        let code = line.split('#').next().unwrap_or_default().trim();
        is_table && code.ends_with(',') || !(code.starts_with('[') || code.contains('='))
    };
    1 + if may_continue(&lines[0]) { lines[1..].iter().take_while(continues).count() } else { 0 }
}

/// What is never closed is blamed on the line that opens it.
fn mistake_in(statement: &[String]) -> Option<Mistake> {
    let text = joined(statement);
    let error = Document::parse(text.as_str()).err()?;
    let is_unclosed = error.message().contains("unclosed") || start_of(&error) >= text.trim_end().len();
    let line = if is_unclosed { 1 } else { line_of(&text, start_of(&error)) };
    Some((line, format!("`{}`: {}", statement[line - 1].trim(), error.message())))
}

fn is_header_of(table: &str, line: &str) -> bool {
    let code = line.split('#').next().unwrap_or_default();
    code.trim_matches(|character: char| !character.is_alphanumeric() && character != '=') == table
}
