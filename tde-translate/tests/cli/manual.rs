//! Help, completions, man pages and colour.

use std::process::Command;

use crate::saved_forms::project;

#[test]
fn each_command_has_an_example_a_man_page_and_a_completion() {
    let project = project();
    let help = project.run("--help").out;
    let script = project.run("completions bash").out;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(
        commands.len() >= 12 && project.run("man pages").status == 0,
        "{commands:?}"
    );
    for name in commands {
        assert!(
            project
                .run(&format!("{name} --help"))
                .out
                .contains(&format!("  tde {name} ")),
            "{name}"
        );
        assert!(
            script.contains(name) && project.path(&format!("pages/tde-{name}.1")).exists(),
            "{name}"
        );
    }
    assert_eq!(
        project.run("--version").out.trim(),
        concat!("tde ", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn no_color_wins() {
    let project = project();
    let is_coloured = |no_color: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tde"));
        command
            .args(["check", "d.tde"])
            .current_dir(project.path(""))
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color);
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert_eq!((is_coloured(""), is_coloured("1")), (true, false));
}
