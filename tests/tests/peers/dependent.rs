//! The Rust examples of the manual, in crates of their own that cargo builds.
#![cfg(unix)]

use crate::assert_says;
use corec_tests::folder::Folder;
use corec_tests::manual::{Tools, blocks, follow};
use corec_tests::root;
use std::fs;

const PACKAGE: &str = "[package]\nname = \"my-checker\"\nedition = \"2024\"\n\n\
                       [dependencies]\ncorec-kernel = { path = \"../corec/kernel\" }\n\n";

/// A checker that forgives the errors that have these words.
fn checker(forgiven: &str) -> String {
    format!(
        "pub fn accepts(bytes: &[u8]) -> bool {{
            let error = corec_kernel::check(bytes, corec_kernel::Limits::for_size(0)).err();
            error.is_none_or(|error| error.message.contains({forgiven:?}))
        }}"
    )
}

/// A folder with the checkout as `corec`, and a place for the crate `mine`.
fn beside_checkout() -> Folder {
    let configuration = "build.target-dir = \"corec/target/dependent\"\n";
    let folder = Folder::with(&[(".cargo/config.toml", configuration)]);
    std::os::unix::fs::symlink(root(), folder.path().join("corec")).unwrap();
    folder.write("mine/Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
    folder
}

#[test]
fn the_program_that_uses_the_libraries_prints_what_its_page_shows() {
    assert_eq!(follow("docs/library.md", &beside_checkout(), Tools::All), 2);
}

#[test]
fn the_properties_pass_a_sound_checker_and_show_the_fault_of_another() {
    let folder = beside_checkout();
    let page = fs::read_to_string(root().join("docs/fuzzing.md")).unwrap();
    for block in blocks(&page) {
        match (block.language, block.label) {
            ("toml", Some(name)) => {
                folder.write(format!("mine/{name}"), format!("{PACKAGE}{}", block.text))
            }
            ("rust", Some(name)) => folder.write(format!("mine/{name}"), block.text),
            _ => {}
        }
    }
    let test = "cd mine && cargo test";

    folder.write("mine/src/lib.rs", checker("no error says this"));
    let passed = ["the_kernel_finds_the_one_fault ... ok", "tells_the_twins_apart ... ok"];
    assert_says(folder.shell(test), 0, &passed);

    folder.write("mine/src/lib.rs", checker("joins no group"));
    let failed = ["NearMiss::from_seed(0x", "joins the group)  <-- error [bad-group]"];
    assert_says(folder.shell(test), 101, &failed);
}
