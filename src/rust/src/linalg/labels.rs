//! Counting and sorting rows by a small label.
//!
//! Many processors let no load pass a store whose address is still unknown. So these kernels read
//! a batch of labels before they write anything, which makes them several times as fast there.

use super::simd::vectorized;

const BATCH: usize = 8;

/// Calls `task` with each of `labels`, and its place in its batch.
#[inline(always)]
pub(super) fn for_each_label(labels: &[u32], mut task: impl FnMut(usize, usize)) {
    let batches = labels.chunks_exact(BATCH);
    let rest = batches.remainder();
    for batch in batches {
        let batch: [u32; BATCH] = batch.try_into().expect("the batch is whole");
        batch.into_iter().enumerate().for_each(|(place, label)| task(label as usize, place));
    }
    rest.iter().for_each(|&label| task(label as usize, 0));
}

/// How often each label below `count` occurs.
pub fn label_counts(labels: &[u32], count: usize) -> Vec<u32> {
    // Neighbouring rows often share a label, so they count into different copies of it.
    let mut counts = vec![[0_u32; 4]; count];
    for_each_label(labels, |label, place| counts[label][place % 4] += 1);
    counts.iter().map(|copies| copies.iter().sum()).collect()
}

/// The rows in the order of their `labels`. `next` has the place of each label's first row, and is
/// left with the place after its last.
pub fn sort_by_label(labels: &[u32], next: &mut [u32]) -> Vec<u32> {
    let mut rows = vec![0; labels.len()];
    let mut take = |label: u32| {
        next[label as usize] += 1;
        next[label as usize] as usize - 1
    };
    let batches = labels.chunks_exact(BATCH);
    let (rest, mut row) = (batches.remainder(), 0..);
    for batch in batches {
        let batch: [u32; BATCH] = batch.try_into().expect("the batch is whole");
        let mut places = [0; BATCH];
        places.iter_mut().zip(batch).for_each(|(place, label)| *place = take(label));
        places.into_iter().zip(&mut row).for_each(|(place, row)| rows[place] = row);
    }
    rest.iter().zip(row).for_each(|(&label, row)| rows[take(label)] = row);
    rows
}

/// Gives each of `numbers` one more digit, in base `base`.
pub fn append_digits(numbers: &mut [u32], digits: &[u32], base: u32) {
    vectorized!(|_| {
        for (number, digit) in numbers.iter_mut().zip(digits) {
            *number = *number * base + digit;
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_come_as_a_stable_sort_puts_them() {
        for length in [0, 7, 8, 61] {
            let labels = Vec::from_iter((0..length).map(|row| row * row % 3));
            let mut expected = Vec::from_iter(0..length);
            expected.sort_by_key(|&row| labels[row as usize]);
            let counts = label_counts(&labels, 3);
            assert_eq!(counts[1] as usize, labels.iter().filter(|&&label| label == 1).count());
            assert_eq!(sort_by_label(&labels, &mut [0, counts[0], length]), expected);
        }
    }
}
