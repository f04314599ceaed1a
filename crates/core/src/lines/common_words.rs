//! The words that any code has, whoever wrote it.

use crate::words::{WordSet, word_set};

/// Keywords, and then everyday names.
static COMMON: WordSet = word_set!(
    "abstract and as assert async await begin bool boolean break byte case catch char class const \
     constructor continue def default defer define defined delete do done double elif else elseif \
     elsif end endfor endif ensure enum esac except export extends extern false fi final finally \
     float fn for fun func function go goto if ifdef ifndef impl in inline int interface is lambda \
     let local loop match mod module mut new next nil none not null nullptr of or override pass \
     pragma private protected pub public raise range rescue return self static str strict string \
     struct super switch then this throw throws true try type uint undefined unless until usize \
     val var void when where while with yield

     __init__ __main__ __name__ all any append arg args argv assert_eq body buf bytes cancel cfg \
     clone close context copy ctx data debug derive div empty eq equal err errno error errorf \
     errors ex exc exception exit expect exports fail fatal fatalf file fmt free get hash head \
     helper html id idx index init item items key len length li list lock log main map message \
     msg mu mutex name no noerror number obj object ok option out panic parallel partialeq path \
     print printf println promise property rc require res resp response result ret rv script set \
     size some span staticmethod std stderr stdout sys td template test testing tests todo tr ul \
     unlock unwrap value values vec yes",
);

static IMPORT_WORDS: WordSet = word_set!("from import include package require use using");

/// Whether a word says nothing of who wrote it.
pub(super) fn is_common(word: &[u8]) -> bool {
    word.len() < 2 || COMMON.has(word)
}

/// Whether a line that starts with this word, in lower case, names something that the file uses.
pub(super) fn starts_import(word: &[u8]) -> bool {
    word.first().is_some_and(u8::is_ascii_lowercase) && IMPORT_WORDS.has(word)
}
