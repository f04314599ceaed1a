//! Scores a path against the letters that the user has typed.

/// Higher is better; `None` unless `path` holds each word of `query` as a subsequence.
/// Both must be in lower case.
pub(crate) fn score(query: &str, path: &str) -> Option<i64> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let word_score = |word| match subsequence(word, name) {
        Some(score) => Some(score + 100),
        None => subsequence(word, path),
    };
    let total: Option<i64> = query.split_whitespace().map(word_score).sum();
    Some(total? * 16 - path.len() as i64)
}

/// Rewards letters that follow each other or start a word.
fn subsequence(word: &str, text: &str) -> Option<i64> {
    let start = text.find(word).unwrap_or(0);
    let mut wanted = word.chars().peekable();
    let mut previous = text[..start].chars().next_back().unwrap_or('/');
    let (mut score, mut follows) = (0, false);
    for letter in text[start..].chars() {
        let is_match = wanted.next_if_eq(&letter).is_some();
        if is_match {
            score += 8 * i64::from(follows) + 6 * i64::from(!previous.is_alphanumeric());
        }
        (previous, follows) = (letter, is_match);
    }
    wanted.peek().is_none().then_some(score)
}

#[cfg(test)]
mod tests {
    use super::score;

    #[test]
    fn a_match_in_the_name_beats_one_strewn_over_the_path() {
        let mut paths = ["main/a/in.rs", "src/domain.rs", "src/main.rs"];
        paths.sort_by_key(|path| score("main", path));
        assert_eq!(paths, ["main/a/in.rs", "src/domain.rs", "src/main.rs"]);
        assert!(score("main", paths[0]).is_some());
    }

    #[test]
    fn every_word_must_match_in_order() {
        assert!(score("café 文", "文档/café.txt").is_some());
        assert_eq!(score("niam", "src/main.rs"), None);
        assert_eq!(score("main zz", "src/main.rs"), None);
    }
}
