//! Measures runs of bytes quickly, such as the name at the start of `expr_list : expr`.

/// The length of the run of bytes that pass a test. If the test has no branches, the compiler makes
/// it for a whole block at once.
#[inline]
pub(crate) fn byte_run_length(text: &str, belongs: impl Fn(u8) -> bool) -> usize {
    const BLOCK: usize = size_of::<u128>();
    let (bytes, mut length) = (text.as_bytes(), 0);
    let Some(last) = bytes.last_chunk::<BLOCK>() else {
        return bytes.iter().take_while(|&&byte| belongs(byte)).count();
    };
    loop {
        // The last block may overlap the one before, all of which belongs.
        let block = bytes[length..].first_chunk().unwrap_or(last);
        let mut ends = [0; BLOCK];
        for (end, &byte) in ends.iter_mut().zip(block) {
            *end = if belongs(byte) { 0 } else { u8::MAX };
        }
        let run = u128::from_le_bytes(ends).trailing_zeros() as usize / 8;
        length = length.min(bytes.len() - BLOCK) + run;
        if run < BLOCK || length == bytes.len() {
            return length;
        }
    }
}

/// An ASCII letter or digit, or `_`, which is most of a large grammar.
#[inline]
fn is_simple(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte == b'_')
}

#[inline]
pub(crate) fn simple_length(text: &str) -> usize {
    byte_run_length(text, is_simple)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_simple_run_ends_at_any_other_character_in_any_place() {
        for c in ('\0'..='\u{ff}').filter(|&c| !c.is_ascii_alphanumeric() && c != '_') {
            for length in 0..40 {
                let run: String = "azAZ09_".chars().cycle().take(length).collect();
                assert_eq!(simple_length(&format!("{run}{c}{run}")), length);
                assert_eq!(simple_length(&run), length);
            }
        }
    }
}
