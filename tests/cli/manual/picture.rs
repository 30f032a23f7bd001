//! The README's picture is what the binary prints.

use crate::project::{Project, Run, assert_fixture};

const RULES: &str = "\
- Never call `legacyFetch()`; use `request()` instead.
- Functions must not exceed 50 lines.
- Never run `git push --force`.
- Never call `JSON.parse()` in hot paths.
- Keep components small and focused.
";

const CART: &str = "\
// Moved off legacyFetch() in March.
export const load = () => legacyFetch(\"/cart\");
";

#[test]
fn the_picture_is_up_to_date() {
    let project = Project::new();
    project
        .write("CLAUDE.md", RULES)
        .write("src/cart.ts", "")
        .commit();
    let prompt = |line: &str| format!("\x1b[92m$\x1b[0m \x1b[1m{line}\x1b[0m\n");
    let shown = |command: &str, code| {
        let run = Run::of(project.holdto(&[command]).env("CLICOLOR_FORCE", "1")).exits(code);
        prompt(&format!("holdto {command}")) + &run.stderr + &run.stdout
    };
    let mut screen = prompt("cat CLAUDE.md") + RULES + "\n" + &shown("refresh", 0);
    project.commit().write("src/cart.ts", CART);
    screen = screen + "\n" + &prompt("cat > src/cart.ts") + CART + "\n" + &shown("check", 1);
    let terminal = anstyle_svg::Term::new()
        .palette(anstyle_svg::WIN10_CONSOLE)
        .fg_color(anstyle::AnsiColor::BrightWhite.into());
    // As the library dims text, it can hardly be read.
    let picture = terminal
        .render_svg(screen.trim_end())
        .replace("opacity: 0.4", "opacity: 0.65");
    assert_fixture("docs/output.svg", &picture);
}
