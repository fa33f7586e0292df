//! Pictures as SVG and PNG files.

use std::path::Path;
use std::sync::Once;

use nces_engine::files::xml::without_forbidden;
use nces_engine::{Error, Origin, Result};
use plotters::coord::Shift;
use plotters::prelude::{
    BitMapBackend, Circle, Color, DrawingArea, DrawingBackend, FontStyle, IntoDrawingArea,
    IntoFont, PathElement, Polygon, RGBColor, Rectangle, SVGBackend, Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font::line_in_ems;
use super::{BOLD_FONT, Palette, Picture, Point, REGULAR_FONT, Rgb, Shape};
use crate::base::has_extension;

/// Viewers that lack the embedded font fall back to one of about its width.
const FAMILIES: &str = "DejaVu Sans, Verdana, sans-serif";
const MAX_PIXELS: f32 = 100e6;

impl Picture {
    /// The content of a file for `path`, which must end in `.svg` or `.png`.
    pub fn to_file(&self, path: &Path, palette: Palette) -> Result<Vec<u8>> {
        let content = match () {
            () if has_extension(path, &["svg"]) => self.to_svg(palette).map(String::into_bytes),
            () if has_extension(path, &["png"]) => self.to_png(palette),
            () => Err(Error::new("a picture's file name must end in .svg or .png")),
        };
        content.map_err(|error| error.or_at(&Origin::file(path)))
    }

    /// The picture as an `<svg>` element.
    pub fn to_svg(&self, palette: Palette) -> Result<String> {
        // Plotters has whole coordinates only, so it draws on a finer grid.
        const FINE: f32 = 10.0;
        let width = self.width.ceil();
        let height = self.height.ceil();
        let mut svg = String::new();
        let size = ((width * FINE) as u32, (height * FINE) as u32);
        self.paint(
            &SVGBackend::with_string(&mut svg, size).into_drawing_area(),
            palette,
            FINE,
            1.24,
        )?;
        Ok(without_forbidden(&svg).replacen(
            &format!(r#"width="{}" height="{}""#, size.0, size.1),
            &format!(r#"width="{width}" height="{height}""#),
            1,
        ))
    }

    /// The picture as a PNG file: at twice its size, unless it is very large.
    pub fn to_png(&self, palette: Palette) -> Result<Vec<u8>> {
        // Plotters does not smooth thick lines, so each pixel is the mean of several.
        const SAMPLES: usize = 2;
        let area = self.width * self.height * (SAMPLES * SAMPLES) as f32;
        let zoom = [2.0, 1.0]
            .into_iter()
            .find(|zoom| area * zoom * zoom <= MAX_PIXELS);
        let zoom = zoom.ok_or_else(|| {
            Error::new("the picture is too large for PNG").with_help("write it as SVG")
        })?;
        let [width, height] =
            [self.width, self.height].map(|side| (side * zoom).ceil().max(1.0) as usize);
        let mut fine = vec![0; width * height * SAMPLES * SAMPLES * 3];
        let backend = BitMapBackend::with_buffer(
            &mut fine,
            ((width * SAMPLES) as u32, (height * SAMPLES) as u32),
        );
        self.paint(
            &backend.into_drawing_area(),
            palette,
            zoom * SAMPLES as f32,
            line_in_ems(),
        )?;
        let mean = |at: usize| {
            let x = at / 3 % width * SAMPLES;
            let y = at / 3 / width * SAMPLES;
            let channel = at % 3;
            let sample = |n: usize| {
                usize::from(
                    fine[((y + n / SAMPLES) * width * SAMPLES + x + n % SAMPLES) * 3 + channel],
                )
            };
            ((0..SAMPLES * SAMPLES).map(sample).sum::<usize>() / (SAMPLES * SAMPLES)) as u8
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let pixels: Vec<u8> = (0..width * height * 3).map(mean).collect();
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .map_err(failed)?;
        Ok(file)
    }

    /// `font_factor` turns a size in ems into the size that this backend expects.
    fn paint<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        palette: Palette,
        scale: f32,
        font_factor: f32,
    ) -> Result<()> {
        static FONTS: Once = Once::new();
        FONTS.call_once(|| {
            for (style, bytes) in [
                (FontStyle::Normal, *REGULAR_FONT),
                (FontStyle::Bold, *BOLD_FONT),
            ] {
                let _ = plotters::style::register_font(FAMILIES, style, bytes);
            }
        });
        let colour = |ink| {
            let Rgb(red, green, blue) = palette.rgb(ink);
            RGBColor(red, green, blue)
        };
        let at = |point: &Point| {
            (
                (point.x * scale).round() as i32,
                (point.y * scale).round() as i32,
            )
        };
        area.fill(&colour(super::Ink::Paper)).map_err(failed)?;
        for layer in [&self.body, &self.margin] {
            let is_text = |shape: &&Shape| matches!(shape, Shape::Text(_));
            for shape in layer
                .0
                .iter()
                .filter(|shape| !is_text(shape))
                .chain(layer.0.iter().filter(is_text))
            {
                match shape {
                    Shape::Block(rect, ink) => {
                        let corners = [
                            Point::new(rect.x, rect.y),
                            Point::new(rect.right(), rect.bottom()),
                        ];
                        area.draw(&Rectangle::new(
                            corners.each_ref().map(at),
                            colour(*ink).filled(),
                        ))
                    }
                    Shape::Area(points, ink) => area.draw(&Polygon::new(
                        points.iter().map(at).collect::<Vec<_>>(),
                        colour(*ink),
                    )),
                    Shape::Disc(centre, radius, ink) => area.draw(&Circle::new(
                        at(centre),
                        (radius * scale) as i32,
                        colour(*ink).filled(),
                    )),
                    Shape::Line(points, pen) => {
                        let style =
                            colour(pen.ink).stroke_width((pen.width * scale).round() as u32);
                        let pieces = if pen.dashed {
                            dashes(points)
                        } else {
                            vec![points.clone()]
                        };
                        pieces.iter().try_for_each(|piece| {
                            area.draw(&PathElement::new(
                                piece.iter().map(at).collect::<Vec<_>>(),
                                style,
                            ))
                        })
                    }
                    Shape::Text(label) => {
                        let style = if label.bold {
                            FontStyle::Bold
                        } else {
                            FontStyle::Normal
                        };
                        let font = (FAMILIES, f64::from(label.size * scale * font_factor), style)
                            .into_font();
                        let style = font
                            .color(&colour(label.ink))
                            .pos(Pos::new(HPos::Left, VPos::Center));
                        area.draw(&Text::new(
                            label.text.as_str(),
                            at(&Point::new(label.bounds.x, label.bounds.centre().y)),
                            style,
                        ))
                    }
                }
                .map_err(failed)?;
            }
        }
        area.present().map_err(failed)
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot draw the picture: {cause}"))
}

fn dashes(points: &[Point]) -> Vec<Vec<Point>> {
    const DASH: f32 = 5.0;
    const PITCH: f32 = 9.0;
    let mut pieces = Vec::new();
    let mut travelled = 0.0_f32;
    for ends in points.windows(2) {
        let direction = (ends[1] - ends[0]).unit();
        let length = (ends[1] - ends[0]).length();
        let phase = travelled % PITCH;
        for start in
            (0..=((length + phase) / PITCH) as usize).map(|dash| dash as f32 * PITCH - phase)
        {
            let from = start.max(0.0);
            let to = (start + DASH).min(length);
            pieces.extend(
                (from < to).then(|| vec![ends[0] + direction * from, ends[0] + direction * to]),
            );
        }
        travelled += length;
    }
    pieces
}
