//! Keeps a history within `max_history`.

use super::entry::Event;
use super::ledger::{self, Record};
use super::lines::Lines;

/// The lines to keep. Findings go whole and the oldest first, and those with a decision last.
///
/// A tenth is left free, so that the next finding does not call for this again.
pub fn trimmed(lines: &Lines<'_>, most: usize) -> Vec<u8> {
    let mut room = most - most / 10;
    let mut is_kept = vec![false; lines.entries.len()];
    let mut keep = |indices: &[usize], room: &mut usize| {
        let mut wanted: Vec<_> = indices.iter().filter(|it| !is_kept[**it]).collect();
        wanted.dedup();
        let left = room.checked_sub(wanted.len());
        if let Some(left) = left {
            *room = left;
            wanted.into_iter().for_each(|index| is_kept[*index] = true);
        }
    };
    let records = ledger::records(&lines.entries);
    let (reviewed, others): (Vec<&Record<'_>>, Vec<_>) =
        records.iter().rev().partition(|it| it.is_reviewed);
    for record in reviewed {
        keep(&record.entries, &mut room);
    }
    // These may be decisions too.
    let newer = &lines.newer;
    room -= newer.len().min(room / 2);
    let replays = lines.entries.iter().enumerate();
    let longest = replays
        .filter(|(_, entry)| entry.event == Event::Replayed)
        .max_by_key(|(_, entry)| entry.commits);
    keep(longest.map(|(index, _)| index).as_slice(), &mut room);
    for record in others {
        keep(&record.entries, &mut room);
    }
    let kept = lines.raw.iter().zip(is_kept).filter(|(_, kept)| *kept);
    let kept = newer.iter().chain(kept.map(|(line, _)| line));
    kept.flat_map(|line| [*line, b"\n"])
        .collect::<Vec<_>>()
        .concat()
}
