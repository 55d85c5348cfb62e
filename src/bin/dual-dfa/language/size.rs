//! Sizes as people type them.

/// Reads `4096`, `512K`, `64M`, `1.5G` or `2GiB`. The units are powers of 1,024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let malformed = || "expected a size such as 4096, 512K, 64M or 1G".to_owned();
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number: f64 = text[..text.len() - unit.len()].parse().map_err(|_| malformed())?;
    let power = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(malformed()),
    };
    // The conversion saturates.
    Ok((number * 1024_f64.powi(power)) as usize)
}
