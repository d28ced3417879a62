//! Verifies the Metamath database named on the command line, on all cores.

use metamath_rs::database::{Database, DbOptions};
use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: metamath-peer FILE.mm");
        return ExitCode::from(2);
    };
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let mut database = Database::new(DbOptions { jobs, autosplit: true, ..DbOptions::default() });
    database.parse(path, Vec::new());
    database.verify_pass();
    let faults = database.diag_notations().len();
    // Freeing the database is no part of checking.
    std::mem::forget(database);
    if faults > 0 {
        println!("{faults} faults");
        return ExitCode::FAILURE;
    }
    println!("verified");
    ExitCode::SUCCESS
}
