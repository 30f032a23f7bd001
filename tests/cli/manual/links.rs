//! Each relative link leads somewhere, and each page can be found.

use pulldown_cmark::{Event, Tag, TagEnd};

use super::{Page, root};

fn links(page: &Page) -> Vec<String> {
    let targets = page.events().filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => Some(dest_url),
        _ => None,
    });
    let relative = targets.filter(|it| !it.contains("://"));
    relative.map(|it| it.into_string()).collect()
}

/// As GitHub makes them of headings.
fn anchors(page: &Page) -> Vec<String> {
    let (mut anchors, mut text) = (Vec::new(), String::new());
    for event in page.events() {
        match event {
            Event::Start(Tag::Heading { .. }) => text.clear(),
            Event::Text(part) | Event::Code(part) => text.push_str(&part),
            Event::End(TagEnd::Heading(_)) => {
                text.retain(|it| it.is_alphanumeric() || " -_".contains(it));
                anchors.push(text.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

fn resolves(page: &Page, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = match file {
        "" => page.path.clone(),
        _ => page.path.with_file_name(file),
    };
    root().join(&target).exists()
        && (anchor.is_empty() || anchors(&Page::read(target)).iter().any(|it| it == anchor))
}

#[test]
fn every_relative_link_and_anchor_resolves() {
    let mut broken = Vec::new();
    for page in Page::all() {
        let dead = links(&page).into_iter().filter(|it| !resolves(&page, it));
        broken.extend(dead.map(|link| format!("{}: {link}", page.path.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");

    let readme = Page::read("README.md");
    assert!(!resolves(&readme, "docs/none.md") && !resolves(&readme, "docs/ci.md#none"));
}

#[test]
fn the_readme_links_to_every_page() {
    let linked = links(&Page::read("README.md"));
    for page in Page::all().iter().filter(|it| it.path.starts_with("docs")) {
        let is_listed = linked.iter().any(|link| page.path.as_os_str() == &**link);
        assert!(is_listed, "add {} to README.md", page.path.display());
    }
}
