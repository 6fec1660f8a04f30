//! `audibility` with a microphone.
#![no_std]
#![no_main]

bp_bench_firmware::image!(bp_core::estimators::Audibility::DEFAULT, microphone: true);
