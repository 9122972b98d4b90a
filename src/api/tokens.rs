//! Token files, which the server and the commands read alike.

/// The message gives only the line's number, because the line may be a mistyped token.
#[derive(Debug, thiserror::Error)]
#[error("line {0} is no token: a token is printable ASCII without spaces")]
pub(crate) struct BadToken(usize);

/// One token to a line. Blank lines, and lines that start with `#`, are skipped.
pub(crate) fn tokens_in(file: &[u8]) -> Result<Vec<String>, BadToken> {
    // Decoding follows a byte-order mark, as PowerShell writes one.
    let (text, ..) = encoding_rs::UTF_8.decode(file);
    let mut tokens = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        if !line.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(BadToken(index + 1));
        }
        tokens.push(line.to_owned());
    }
    Ok(tokens)
}
