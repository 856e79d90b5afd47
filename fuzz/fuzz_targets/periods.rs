//! No periods, quantities or positions that are typed make their readers panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| keysparq::fuzzing::read_words(text));
