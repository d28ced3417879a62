//! Chromium lays out the page of every problem, in a narrow window and in a wide one.

use crate::run;
use corec_prover::{Format, Options, prove};
use corec_tests::fixtures;
use corec_tests::folder::Folder;
use std::fs;

/// Writes each of `pages` into a frame, and leaves what is out of view as the text of the body.
const MEASURE: &str = "
const [frame, faults] = [document.querySelector('iframe'), []];
let roots = 0;
for (const [name, html] of pages) {
  const page = frame.contentDocument;
  page.open(); page.write(html); page.close();
  for (const width of [340, 700, 1280]) {
    frame.style.width = width + 'px';
    const room = page.documentElement.clientWidth;
    const check = (holds, what) => holds || faults.push(`${name} at ${width}: ${what}`);
    const fits = box => box.width > 0 && box.left >= 0 && box.right <= room;
    check(page.documentElement.scrollWidth <= room, 'the page overflows');
    check(page.querySelector('.verdict').getBoundingClientRect().bottom < 200, 'the verdict is low');
    for (const figure of page.querySelectorAll('figure')) {
      const forms = [figure.querySelector('svg text'), figure.querySelector('.goal')];
      check(forms.filter(root => root && fits(root.getBoundingClientRect())).length == 1, 'a root');
      check(figure.scrollWidth <= figure.clientWidth, 'a tree overflows');
      roots += 1;
    }
  }
}
document.body.textContent = `${roots} roots, faults: [${faults}]`;
";

#[test]
fn each_root_is_in_view_and_nothing_overflows() {
    let sets = ["paper", "reported", "kinded", "features"];
    let paths = sets.into_iter().flat_map(|set| fixtures(&format!("problems/{set}"), "asl"));
    let pages = Vec::from_iter(paths.map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let report = prove(&name, &fs::read(path).unwrap(), &Options::default()).unwrap();
        [name, report.explain(Format::Html).unwrap()]
    }));
    let folder = Folder::with(&[
        ("measure.js", &format!("const pages = {};{MEASURE}", serde_json::json!(pages))),
        ("index.html", "<meta charset=utf-8><iframe></iframe><script src=measure.js></script>"),
    ]);
    let quiet = "--disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile";
    let mut words = vec!["chromium", "--headless", "--dump-dom", "index.html"];
    words.extend(quiet.split_whitespace());
    // Chromium does not start as root with its sandbox.
    if run(folder.path(), &["id", "-u"]).stdout == "0\n" {
        words.push("--no-sandbox");
    }
    let shown = run(folder.path(), &words).stdout;
    let (roots, faults) = shown.split_once(" roots, faults: ").expect(&shown);
    assert!(faults.starts_with("[]"), "{faults}");
    assert!(roots.rsplit('>').next().unwrap().parse::<usize>().unwrap() > 3 * pages.len());
}
