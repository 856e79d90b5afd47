//! No model file makes its check panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| keysparq::fuzzing::check_model(text));
