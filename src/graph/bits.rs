//! Sets of terms as one bit for each id, which is quicker than sorting or searching where the ids lie close together.

use super::TermId;

pub(crate) struct Bits {
    /// The id of the first bit.
    first: u32,
    words: Vec<u64>,
}

impl Bits {
    /// Of some terms in any order, of which these are the least and the greatest.
    pub fn new(terms: &[TermId], [least, greatest]: [TermId; 2]) -> Self {
        let mut words = vec![0; (greatest.index() - least.index()) / 64 + 1];
        terms.iter().map(|term| term.index() - least.index()).for_each(|at| words[at / 64] |= 1 << (at % 64));
        Self { first: least.0, words }
    }

    pub fn has(&self, term: TermId) -> bool {
        let at = term.0.wrapping_sub(self.first) as usize;
        self.words.get(at / 64).is_some_and(|word| word >> (at % 64) & 1 == 1)
    }

    /// Adds its terms to a list, in ascending order.
    pub(super) fn list(&self, terms: &mut Vec<TermId>) {
        for (place, &(mut word)) in self.words.iter().enumerate() {
            while word != 0 {
                terms.push(TermId(self.first + 64 * place as u32 + word.trailing_zeros()));
                word &= word - 1;
            }
        }
    }
}
