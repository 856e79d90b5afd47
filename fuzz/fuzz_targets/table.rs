//! No table or value makes a reader panic, or yields a triple that SPARQL cannot name.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| keysparq::fuzzing::read_table(bytes));
