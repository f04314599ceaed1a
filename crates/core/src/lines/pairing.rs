//! Pairs lines of the same substance between two sets of texts, each line at most once.
//!
//! The longest stretches of equal lines go first. So a line that occurs many times is paired with
//! the copy that has the same neighbours, and a brace goes with the code that it closes.

use foldhash::HashMap;

use super::key::LineKey;
use crate::sort;

/// How many copies of one line are tried as its partner.
const MOST_COPIES: usize = 256;

/// How many comparisons are made for each line at most, which keeps any input linear.
const EFFORT: usize = 64;

/// One text. Lines that are not open only help to place those that are.
#[derive(Debug)]
pub struct Lines<'a> {
    /// Its lines.
    pub keys: &'a [LineKey],
    /// Whether each can still be paired.
    pub open: &'a mut [bool],
}

/// One line of one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The index of the text.
    pub text: usize,
    /// The index of the line.
    pub line: usize,
}

/// Lines that follow each other, and are the same in an old text and in a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// Where they start in the old text.
    pub old: Place,
    /// Where they start in the new text.
    pub new: Place,
    /// How many they are.
    pub length: usize,
}

/// Old texts, new texts, and the pairs found so far.
#[derive(Debug, Default)]
pub struct Pairing<'a> {
    /// The old texts. Of two that fit equally well, the later is taken.
    pub old: Vec<Lines<'a>>,
    /// The new texts.
    pub new: Vec<Lines<'a>>,
    /// What has been paired.
    pub pairs: Vec<Stretch>,
}

impl Place {
    /// The place so many lines further on.
    #[must_use]
    pub fn plus(self, lines: usize) -> Self {
        Self { line: self.line + lines, ..self }
    }
}

impl Stretch {
    /// The indexes of its lines in the old text.
    pub fn old_lines(&self) -> std::ops::Range<usize> {
        self.old.line..self.old.line + self.length
    }

    /// The indexes of its lines in the new text.
    pub fn new_lines(&self) -> std::ops::Range<usize> {
        self.new.line..self.new.line + self.length
    }
}

impl Lines<'_> {
    pub(super) fn open_lines(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.keys.len()).filter(|line| self.open[*line])
    }

    /// What a line is looked up by. A common line is only worth finding beside the same neighbour.
    fn seeds(&self, line: usize) -> [Option<u64>; 2] {
        let own = self.keys[line];
        if own.kind() > super::LineKind::Common {
            return [Some(own.substance()), None];
        }
        let beside = |other: Option<&LineKey>, turn| {
            Some(own.substance() ^ other?.substance().rotate_left(turn) ^ u64::from(turn))
        };
        let before = line.checked_sub(1).and_then(|before| self.keys.get(before));
        [beside(before, 17), beside(self.keys.get(line + 1), 43)]
    }
}

impl Pairing<'_> {
    /// The keys of a stretch's lines.
    pub fn keys(&self, stretch: &Stretch) -> &[LineKey] {
        &self.new[stretch.new.text].keys[stretch.new_lines()]
    }

    /// Every stretch that holds an open pair and cannot be made longer, the longest first.
    pub fn stretches(&self) -> Vec<Stretch> {
        let index = SeedIndex::of(&self.old);
        let all_lines: usize = self.old.iter().chain(&self.new).map(|it| it.keys.len()).sum();
        let mut effort = (all_lines + 10_000) * EFFORT;
        let mut found = Vec::new();
        for (text, lines) in self.new.iter().enumerate().filter(|_| !index.places.is_empty()) {
            // For each old text and each shift between the two, where the last stretch ended.
            let mut reached: HashMap<(usize, usize), usize> = HashMap::default();
            for line in lines.open_lines() {
                for old in lines.seeds(line).into_iter().flatten().flat_map(|it| index.find(it)) {
                    let end = reached.entry((old.text, line.wrapping_sub(old.line))).or_default();
                    let mut steps = 1;
                    if line >= *end {
                        let stretch = self.extend(old, Place { text, line });
                        (*end, steps) = (stretch.new_lines().end, stretch.length + 1);
                        found.push(stretch);
                    }
                    effort = effort.saturating_sub(steps);
                }
                if effort == 0 {
                    break;
                }
            }
        }
        sort::by_key(&mut found, |it| std::cmp::Reverse((it.length, it.old.text)));
        found
    }

    fn extend(&self, old: Place, new: Place) -> Stretch {
        let (old_before, old_after) = self.old[old.text].keys.split_at(old.line);
        let (new_before, new_after) = self.new[new.text].keys.split_at(new.line);
        let is_same = |(old, new): &(&LineKey, &LineKey)| old == new;
        let back = old_before.iter().rev().zip(new_before.iter().rev()).take_while(is_same).count();
        let ahead = old_after.iter().zip(new_after).take_while(is_same).count();
        let start = |place: Place| Place { line: place.line - back, ..place };
        Stretch { old: start(old), new: start(new), length: back + ahead }
    }

    /// Pairs the open parts of each stretch in turn. `accepts` is given the stretch and the part.
    pub fn pair_stretches(
        &mut self,
        stretches: &[Stretch],
        mut accepts: impl FnMut(&Self, &Stretch, &Stretch) -> bool,
    ) {
        for stretch in stretches {
            let mut start = 0;
            while start < stretch.length {
                let (old, new) = (stretch.old.plus(start), stretch.new.plus(start));
                let is_open = |at: &usize| self.is_open(old.plus(*at), new.plus(*at));
                let length = (0..stretch.length - start).take_while(is_open).count();
                let part = Stretch { old, new, length };
                if length > 0 && accepts(self, stretch, &part) {
                    self.pair(part);
                }
                start += length + 1;
            }
        }
    }

    /// Whether both lines can still be paired.
    pub fn is_open(&self, old: Place, new: Place) -> bool {
        self.old[old.text].open[old.line] && self.new[new.text].open[new.line]
    }

    /// Pairs the lines of a stretch.
    pub fn pair(&mut self, stretch: Stretch) {
        self.old[stretch.old.text].open[stretch.old_lines()].fill(false);
        self.new[stretch.new.text].open[stretch.new_lines()].fill(false);
        self.pairs.push(stretch);
    }

    /// Pairs each open line with an equal one that `accepts` takes, wherever the two stand.
    pub fn pair_singly(&mut self, mut accepts: impl FnMut(LineKey, Place, Place) -> bool) {
        let mut waiting: HashMap<LineKey, Vec<Place>> = HashMap::default();
        for (text, lines) in self.old.iter().enumerate() {
            for line in lines.open_lines() {
                waiting.entry(lines.keys[line]).or_default().push(Place { text, line });
            }
        }
        for text in 0..if waiting.is_empty() { 0 } else { self.new.len() } {
            for line in Vec::from_iter(self.new[text].open_lines()) {
                let (key, new) = (self.new[text].keys[line], Place { text, line });
                let Some(copies) = waiting.get_mut(&key) else { continue };
                let mut tried = copies.iter().enumerate().rev().take(MOST_COPIES);
                if let Some((at, _)) = tried.find(|(_, old)| accepts(key, **old, new)) {
                    let old = copies.remove(at);
                    self.pair(Stretch { old, new, length: 1 });
                }
            }
        }
    }
}

/// The open lines of the old texts, by their seeds.
struct SeedIndex {
    /// For each seed, its first entry in `places`.
    first: HashMap<u64, u32>,
    /// A text, a line, and the next entry with the same seed.
    places: Vec<(u32, u32, Option<u32>)>,
}

impl SeedIndex {
    fn of(texts: &[Lines<'_>]) -> Self {
        let mut index = Self { first: HashMap::default(), places: Vec::new() };
        index.first.reserve(texts.iter().map(|lines| lines.keys.len()).sum());
        for (text, lines) in texts.iter().enumerate() {
            // Later entries are found first, so a text's lines go in from its end.
            for line in (0..lines.keys.len()).rev().filter(|line| lines.open[*line]) {
                for seed in lines.seeds(line).into_iter().flatten() {
                    let next = index.first.insert(seed, index.places.len() as u32);
                    index.places.push((text as u32, line as u32, next));
                }
            }
        }
        index
    }

    fn find(&self, seed: u64) -> impl Iterator<Item = Place> + '_ {
        let entry = |at: &u32| self.places[*at as usize];
        let first = self.first.get(&seed).map(entry);
        let copies = std::iter::successors(first, move |(_, _, next)| next.as_ref().map(entry));
        copies.take(MOST_COPIES).map(|(text, line, _)| Place { text: text as _, line: line as _ })
    }
}
