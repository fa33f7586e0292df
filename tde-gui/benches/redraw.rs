//! The time for one edit and a redraw of the whole window by the software renderer, on a diagram of
//! 40 lanes and 400 changes, against a frame of 16 ms.

use std::time::{Duration, Instant};

use iced::advanced::graphics::{Viewport, text::font_system};
use iced::advanced::renderer::Style;
use iced::{Rectangle, Size, mouse};
use iced_test::runtime::user_interface::{Cache, UserInterface};
use tde_gui::app::{App, Message};
use tde_gui::editor;
use tde_translate::Diagram;
use tde_translate::diagram::{
    Change, ChangeId, ChangeRef, Column, Lane, Level, Operator, Order, Part, Target,
};

const FRAME: Duration = Duration::from_millis(16);

fn large_diagram() -> Diagram {
    let mut diagram = Diagram::default();
    for lane in 0..40 {
        let mut drawn = Lane::new(
            format!("Signal {lane}"),
            if lane % 4 == 3 {
                Level::NoEvent
            } else {
                Level::ZERO
            },
        );
        for index in 0..10 {
            let level =
                [Level::ONE, Level::ZERO, Level::ONE, Level::Any, Level::ZERO][index as usize % 5];
            let mut change = Change::new(
                format!("c{lane}_{index}"),
                if lane % 4 == 3 {
                    Target::Pulse(None)
                } else {
                    Target::Level(level)
                },
            );
            change.at = Some(Column(2 + 3 * index + lane % 2));
            drawn.changes.push(change);
        }
        diagram.lanes.push(drawn);
        let id = |lane: u32| ChangeId(format!("c{lane}_{}", (lane / 2) % 4));
        if lane > 0 {
            diagram
                .orders
                .push(Order::new(id(lane - 1), Operator::Before, id(lane)));
        }
    }
    diagram
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.tde");
    std::fs::write(&path, large_diagram().to_xml()).unwrap();
    let settings = tde_gui::theme::settings();
    for font in settings.fonts {
        font_system().write().unwrap().load_font(font);
    }
    for (width, height, fit) in [(1280, 800, false), (1280, 800, true), (1920, 1080, false)] {
        let (mut app, _) = App::new(Some(&path), folder.path());
        let size = Size::new(width as f32, height as f32);
        let theme = app.theme();
        let mut renderer = iced::Renderer::new(settings.default_font, settings.default_text_size);
        let mut pixels = tiny_skia::Pixmap::new(width, height).unwrap();
        let mut mask = tiny_skia::Mask::new(width, height).unwrap();
        let mut cache = Cache::default();
        let mut frame = |messages: Vec<editor::Message>| {
            let started = Instant::now();
            for message in messages {
                drop(app.update(Message::Editor(message)));
            }
            let mut ui =
                UserInterface::build(app.view(), size, std::mem::take(&mut cache), &mut renderer);
            let redraw = iced::Event::Window(iced::window::Event::RedrawRequested(started));
            let mut resizes = Vec::new();
            ui.update(
                &[redraw],
                mouse::Cursor::Unavailable,
                &mut renderer,
                &mut iced::advanced::clipboard::Null,
                &mut resizes,
            );
            let style = Style {
                text_color: theme.palette().text,
            };
            ui.draw(&mut renderer, &theme, &style, mouse::Cursor::Unavailable);
            cache = ui.into_cache();
            let viewport = Viewport::with_physical_size(Size::new(width, height), 1.0);
            renderer.draw(
                &mut pixels.as_mut(),
                &mut mask,
                &viewport,
                &[Rectangle::with_size(size)],
                theme.palette().background,
            );
            for message in resizes {
                drop(app.update(message));
            }
            started.elapsed()
        };
        let change = Part::Change(ChangeRef { lane: 0, index: 1 });
        frame(vec![editor::Message::Select(vec![change])]);
        frame(if fit {
            vec![editor::Message::Fit]
        } else {
            Vec::new()
        });

        let nudge = |edit: i64| vec![editor::Message::Nudge(1 - edit % 2 * 2)];
        let mut times: Vec<Duration> = (0..101).map(nudge).map(frame).collect();
        times.sort();

        let view = if fit { "all lanes in view" } else { "at 100 %" };
        println!(
            "{width}×{height}, {view}: median {:.1?}, {:.2} of a frame",
            times[50],
            times[50].div_duration_f32(FRAME)
        );
    }
}
