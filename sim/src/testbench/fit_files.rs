//! Made-up FIT files, since noise would seldom get a FIT codec past a file's header.

use fastrand::Rng;

/// Definitions and messages of a few slots, which change slowly and are often redefined.
fn records(random: &mut Rng, developer_fields: bool, bytes: usize) -> Vec<u8> {
    let (mut body, mut messages) = (Vec::new(), vec![Vec::new(); 16]);
    let slots: Vec<u8> =
        (0..random.u8(1..10)).map(|at| [at % 4, random.u8(..16)][usize::from(at % 2)]).collect();
    while body.len() < bytes {
        let slot = slots[random.usize(..slots.len())];
        let message = &mut messages[usize::from(slot)];
        if random.u8(..if message.is_empty() { 2 } else { 12 }) == 0 {
            let lists = 1 + random.u8(..=u8::from(developer_fields));
            body.extend([0x40 | (lists - 1) << 5 | slot, 0, 0, 20, 0]);
            message.clear();
            for _ in 0..lists {
                let fields = if random.u8(..30) == 0 { random.u8(..) } else { random.u8(..4) };
                body.push(fields);
                for field in 0..fields {
                    let size = match random.u8(..25) {
                        _ if fields > 3 => random.u8(..2),
                        0 => random.u8(250..),
                        1 => random.u8(..),
                        _ => random.u8(..6),
                    };
                    body.extend([field, size, 2]);
                    message.extend((0..size).map(|_| random.u8(..)));
                }
            }
            continue;
        }
        body.push(if slot < 4 && random.bool() {
            0x80 | slot << 5 | random.u8(..32)
        } else {
            slot
        });
        for (at, byte) in message.iter_mut().enumerate() {
            let step = [0, 0, 1, random.u8(..9)][at % 4];
            *byte = if random.u8(..40) == 0 { random.u8(..) } else { byte.wrapping_add(step) };
        }
        body.extend(message.iter());
    }
    body
}

/// One FIT file or a chain of two, some with a wrong length, cut off anywhere.
pub(super) fn made_up_file(random: &mut Rng, developer_fields: bool) -> Vec<i64> {
    let mut file = Vec::new();
    for _ in 0..random.u8(1..3) {
        let body = records(random, developer_fields, 700);
        let stated = [body.len(), body.len(), 0, 1, random.usize(..body.len())][random.usize(..5)];
        let header_length = [12, 14, 14, 3][random.usize(..4)];
        file.extend([header_length, 16, 0, 0].into_iter().chain((stated as u32).to_le_bytes()));
        file.extend(&b".FIT\x40\x40"[..if header_length == 14 { 6 } else { 4 }]);
        file.extend(body.into_iter().chain([0x41, 0x42]));
    }
    file.truncate(random.usize(1..2 * file.len()));
    file.into_iter().map(i64::from).collect()
}
