//! No data file makes opening an index or reading its triples panic, even past the checksums.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| keysparq::fuzzing::read_index(bytes));
