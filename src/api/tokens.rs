//! Token files, which the server and the commands read alike.

/// It never repeats the line, which may be a token with a slip in it.
#[derive(Debug, thiserror::Error)]
#[error("line {0} is no token: a token is printable ASCII without spaces")]
pub(crate) struct BadToken(usize);

/// One token to a line. Blank lines, and lines that start with `#`, are skipped.
pub(crate) fn tokens_in(file: &[u8]) -> Result<Vec<String>, BadToken> {
    // Decoding follows a byte-order mark, as PowerShell writes one.
    let (text, ..) = encoding_rs::UTF_8.decode(file);
    let lines = text.lines().map(str::trim).zip(1..);
    let tokens = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let check = |(token, line): (&str, usize)| {
        token
            .bytes()
            .all(|byte| byte.is_ascii_graphic())
            .then(|| token.to_owned())
            .ok_or(BadToken(line))
    };
    tokens.map(check).collect()
}
