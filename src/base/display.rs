//! Numbers for people to read.

/// A number to `digits` significant digits, or a dash.
pub(crate) fn rounded(value: Option<f64>, digits: usize) -> String {
    let Some(value) = value else { return "-".into() };
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e13).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

pub(crate) fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| if share < 100.0 { format!("{:.2}%", 100.0 * share) } else { "large".into() })
}

/// The name of an enum's variant in snake case, which is how reports and JSON spell it.
pub(crate) fn word(variant: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        word.extend((letter.is_uppercase() && !word.is_empty()).then_some('_'));
        word.push(letter.to_ascii_lowercase());
    }
    word
}
