//! The SVG document that both pictures are drawn on. It is the one place that escapes text.
//!
//! A canvas has a title at the top, the plots on the left, a side panel on the right, and the
//! instance's id at the foot.

use std::fmt::{Display, Write};

use super::{
    font::Font,
    geometry::{Area, Position, at},
};
use crate::{formats::printable::printable, model::InstanceId};

const WIDTH: f64 = 1200.0;
pub(super) const MARGIN: f64 = 32.0;
/// The edges of the plots, which leave room for a title above and an axis to the left.
pub(super) const PLOT_LEFT: f64 = 96.0;
pub(super) const PLOT_RIGHT: f64 = 916.0;
pub(super) const PLOT_TOP: f64 = 104.0;
/// The edges of the side panel, which has the figures and the legend.
pub(super) const SIDE_LEFT: f64 = 948.0;
pub(super) const SIDE_RIGHT: f64 = WIDTH - MARGIN;
pub(super) const SIDE_WIDTH: f64 = SIDE_RIGHT - SIDE_LEFT;

// Blue, orange and green of different lightness stay apart in grey print and to colour-blind eyes.
pub(super) const WHITE: &str = "#fff";
pub(super) const INK: &str = "#1c2733";
pub(super) const MUTED: &str = "#5b6875";
pub(super) const RULE: &str = "#c9d0d7";
pub(super) const GRID: &str = "#edf0f3";
pub(super) const BLUE: &str = "#1f62a8";
pub(super) const ORANGE: &str = "#d9560b";

pub(super) const CAPTION_FONT: Font = Font::new(13.0, INK).bold();
pub(super) const BODY_FONT: Font = Font::new(13.0, INK);
pub(super) const NOTE_FONT: Font = Font::new(12.0, MUTED);
const TITLE_FONT: Font = Font::new(26.0, INK).bold();
const SUBTITLE_FONT: Font = Font::new(15.0, MUTED);
const FOOTER_FONT: Font = Font::new(11.0, MUTED);

/// An SVG document that is being written.
pub(super) struct Canvas {
    svg: String,
}

/// A large figure in the side panel, with a caption above it and a remark below it.
pub(super) struct KeyFigure {
    pub caption: String,
    pub figure: String,
    pub remark: String,
}

impl Canvas {
    /// Starts a document whose content ends at the height `bottom`.
    pub fn new(title: &str, subtitle: &str, instance: InstanceId, bottom: f64) -> Self {
        let height = (bottom + 52.0).ceil();
        let mut canvas = Self { svg: String::new() };
        canvas.markup(format_args!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
             font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">"
        ));
        canvas.markup(format_args!("<title>{}</title>", escape(title)));
        canvas.markup(format_args!("<desc>{}</desc>", escape(subtitle)));
        let background = Area::between(at(0.0, 0.0), at(WIDTH, height));
        canvas.rect(background, format_args!("fill=\"{WHITE}\""));

        let text_width = WIDTH - 2.0 * MARGIN;
        canvas.text(at(MARGIN, 44.0), TITLE_FONT, &TITLE_FONT.truncate(title, text_width));
        canvas.text(at(MARGIN, 74.0), SUBTITLE_FONT.shrunk_to_fit(subtitle, text_width), subtitle);
        canvas.text(at(MARGIN, height - 26.0), FOOTER_FONT, &format!("Instance {instance}"));
        canvas
    }

    /// Appends markup of our own. Anything that a user wrote must go through [`Self::text`].
    pub fn markup(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.svg, "{markup}");
    }

    /// Sets one line of text, with its middle at the height of `position`.
    pub fn text(&mut self, position: Position, font: Font, text: &str) {
        let Font { size, colour, is_bold, anchor } = font;
        let x = position.x;
        let baseline = position.y + 0.35 * size;
        let weight = if is_bold { " font-weight=\"bold\"" } else { "" };
        self.markup(format_args!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size}\" fill=\"{colour}\" \
             text-anchor=\"{anchor}\"{weight}>{}</text>",
            escape(text)
        ));
    }

    pub fn line(&mut self, from: Position, to: Position, colour: &str, width: f64) {
        self.markup(format_args!(
            "<path d=\"M{:.1} {:.1}L{:.1} {:.1}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>",
            from.x, from.y, to.x, to.y
        ));
    }

    pub fn rect(&mut self, area: Area, attributes: impl Display) {
        self.markup(format_args!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" {attributes}/>",
            area.left,
            area.top,
            area.width(),
            area.height()
        ));
    }

    /// Draws a thin border around `area`.
    pub fn border(&mut self, area: Area) {
        self.rect(area, format_args!("fill=\"none\" stroke=\"{RULE}\""));
    }

    pub fn circle(&mut self, centre: Position, radius: f64, fill: &str, outline: &str) {
        self.markup(format_args!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" fill=\"{fill}\" \
             stroke=\"{outline}\" stroke-width=\"1.5\"/>",
            centre.x, centre.y
        ));
    }

    /// Draws a circle that is not filled.
    pub fn ring(&mut self, centre: Position, radius: f64, colour: &str, width: f64) {
        self.markup(format_args!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" fill=\"none\" \
             stroke=\"{colour}\" stroke-width=\"{width}\"/>",
            centre.x, centre.y
        ));
    }

    /// Sets one line in the side panel, in a smaller font if it would not fit.
    pub fn side_text(&mut self, y: f64, font: Font, text: &str) {
        self.text(at(SIDE_LEFT, y), font.shrunk_to_fit(text, SIDE_WIDTH), text);
    }

    /// Sets a paragraph in the side panel, and returns the height of the line below it.
    pub fn side_note(&mut self, top: f64, note: &str) -> f64 {
        let mut y = top;
        for line in NOTE_FONT.wrap(note, SIDE_WIDTH) {
            self.side_text(y, NOTE_FONT, &line);
            y += 18.0;
        }
        y
    }

    /// Sets `key_figure` in the side panel, and returns the height at which the next one goes.
    pub fn key_figure(&mut self, top: f64, key_figure: &KeyFigure) -> f64 {
        let small = Font::new(13.0, MUTED);
        let large = Font::new(24.0, INK).bold();
        self.side_text(top, small, &key_figure.caption);
        self.side_text(top + 25.0, large, &key_figure.figure);
        self.side_text(top + 50.0, small, &key_figure.remark);
        self.line(at(SIDE_LEFT, top + 72.0), at(SIDE_RIGHT, top + 72.0), RULE, 1.0);
        top + 94.0
    }

    pub fn finish(mut self) -> String {
        self.markup("</svg>");
        self.svg
    }
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
