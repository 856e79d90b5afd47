//! No file makes sniffing, unpacking or repair panic, or yields a triple that SPARQL cannot name.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| keysparq::fuzzing::read_file(bytes));
