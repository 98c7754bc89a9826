//! Measures runs of bytes quickly, such as the 9 bytes of the name that begins `expr_list : expr`.
//!
//! The text is tested in blocks of 16 bytes, which the compiler turns into vector instructions.
//! Each byte that fails the test becomes `0xff` in a mask, so the mask's trailing zeros give the
//! length of the run.

/// The length of the longest prefix whose bytes all satisfy `belongs`. For speed, write `belongs`
/// without branches: use `|` and `&` instead of `||` and `&&`.
#[inline]
pub(crate) fn byte_run_length(text: &str, belongs: impl Fn(u8) -> bool) -> usize {
    const BLOCK: usize = size_of::<u128>();
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk::<BLOCK>() else {
        return bytes.iter().take_while(|&&byte| belongs(byte)).count();
    };
    let mut length = 0;
    loop {
        // The last block may overlap bytes that have already passed the test, which is harmless.
        let block = bytes[length..].first_chunk().unwrap_or(last);
        let block_start = length.min(bytes.len() - BLOCK);
        let mut mask = [0; BLOCK];
        for (flag, &byte) in mask.iter_mut().zip(block) {
            *flag = if belongs(byte) { 0 } else { u8::MAX };
        }
        let run = u128::from_le_bytes(mask).trailing_zeros() as usize / 8;
        length = block_start + run;
        if run < BLOCK || length == bytes.len() {
            return length;
        }
    }
}

/// Whether the byte is an ASCII letter, an ASCII digit or `_`.
#[inline]
fn is_simple(byte: u8) -> bool {
    // Setting the bit 0x20 turns an upper-case letter into lower case.
    let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
    let is_digit = byte.wrapping_sub(b'0') < 10;
    is_letter | is_digit | (byte == b'_')
}

/// The length of the leading run of "simple" characters: ASCII letters, ASCII digits and `_`. Most
/// names in a large grammar consist only of these.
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
