//! No stored shape or quantity makes its reader panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| keysparq::fuzzing::read_value(text));
