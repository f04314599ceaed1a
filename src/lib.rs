//! Finds signs of AI in git history and in text.
