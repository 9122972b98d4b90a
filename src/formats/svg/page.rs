//! The page that both pictures share: its frame, its type, and the one place that escapes text.

use std::fmt::{Display, Write};

use unicode_width::UnicodeWidthChar;

use crate::{formats::printable::printable, model::InstanceId};

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 32.0;
/// Where the drawing lies, leaving room for a title above and an axis to the left.
pub(super) const PLOT_LEFT: f64 = 96.0;
pub(super) const PLOT_RIGHT: f64 = 916.0;
pub(super) const PLOT_TOP: f64 = 104.0;
/// Where the figures and the legend lie.
pub(super) const SIDE_LEFT: f64 = 948.0;
pub(super) const SIDE_RIGHT: f64 = WIDTH - MARGIN;

// Blue, orange and green of different lightness stay apart in grey print and to colour-blind eyes.
pub(super) const INK: &str = "#1c2733";
pub(super) const MUTED: &str = "#5b6875";
pub(super) const RULE: &str = "#c9d0d7";
pub(super) const GRID: &str = "#edf0f3";
pub(super) const BLUE: &str = "#1f62a8";
pub(super) const ORANGE: &str = "#d9560b";

/// A rectangle on the page, where y grows downward.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn between([x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> Self {
        Self { left: x1.min(x2), top: y1.min(y2), right: x1.max(x2), bottom: y1.max(y2) }
    }

    pub fn around([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Self {
        Self::between([x - width / 2.0, y - height / 2.0], [x + width / 2.0, y + height / 2.0])
    }

    pub fn size(self) -> [f64; 2] {
        [self.right - self.left, self.bottom - self.top]
    }

    pub fn centre(self) -> [f64; 2] {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    pub fn touches(self, other: Self) -> bool {
        self.left <= other.right
            && other.left <= self.right
            && self.top <= other.bottom
            && other.top <= self.bottom
    }

    /// The part of this area that lies in `frame`.
    pub fn within(self, frame: Self) -> Option<Self> {
        self.touches(frame).then_some(Self {
            left: self.left.max(frame.left),
            top: self.top.max(frame.top),
            right: self.right.min(frame.right),
            bottom: self.bottom.min(frame.bottom),
        })
    }

    pub fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }
}

/// How a text is set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    pub size: f64,
    colour: &'static str,
    is_bold: bool,
    anchor: &'static str,
}

impl Font {
    pub const fn new(size: f64, colour: &'static str) -> Self {
        Self { size, colour, is_bold: false, anchor: "start" }
    }

    pub const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub const fn right_aligned(self) -> Self {
        Self { anchor: "end", ..self }
    }

    /// An estimate: the viewer chooses the typeface.
    pub fn width_of(self, text: &str) -> f64 {
        let ems = printable(text).chars().map(ems).sum::<f64>();
        ems * self.size * if self.is_bold { 1.08 } else { 1.0 }
    }

    /// `text` in lines no wider than `width`, unless a single word is.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width_of(&format!("{line} {word}")) <= width => {
                    line.extend([" ", word]);
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }

    /// `text`, cut short with an ellipsis if it is wider than `width`.
    pub fn fit(self, text: &str, width: f64) -> String {
        if self.width_of(text) <= width {
            return text.to_owned();
        }
        let starts = text.char_indices().map(|(end, _)| &text[..end]);
        let start = starts.take_while(|start| self.width_of(start) + self.size <= width).last();
        format!("{}…", start.unwrap_or_default().trim_end())
    }
}

fn ems(c: char) -> f64 {
    match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | ',' | '.' | '\'' => 0.31,
        'm' | 'w' | 'M' | 'W' => 0.86,
        _ if c.is_uppercase() => 0.72,
        _ => 0.56 * c.width().unwrap_or(0) as f64,
    }
}

/// An SVG document being written.
pub(super) struct Page(String);

impl Page {
    /// A page whose content ends at `bottom`.
    pub fn new(title: &str, subtitle: &str, instance: InstanceId, bottom: f64) -> Self {
        let height = (bottom + 52.0).ceil();
        let mut page = Self(String::new());
        page.markup(format_args!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
             font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">"
        ));
        page.markup(format_args!("<title>{}</title>", escape(title)));
        page.markup(format_args!("<desc>{}</desc>", escape(subtitle)));
        page.rect(Area::between([0.0, 0.0], [WIDTH, height]), "fill=\"#fff\"");
        let title_font = Font::new(26.0, INK).bold();
        page.text([MARGIN, 44.0], title_font, &title_font.fit(title, WIDTH - 2.0 * MARGIN));
        page.text([MARGIN, 74.0], Font::new(15.0, MUTED), subtitle);
        page.text([MARGIN, height - 26.0], Font::new(11.0, MUTED), &format!("Instance {instance}"));
        page
    }

    /// Appends markup of our own. Anything that a user wrote goes through `text`.
    pub fn markup(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    /// Sets one line of text whose middle is at the height `y`.
    pub fn text(&mut self, [x, y]: [f64; 2], font: Font, text: &str) {
        let Font { size, colour, is_bold, anchor } = font;
        let weight = if is_bold { " font-weight=\"bold\"" } else { "" };
        self.markup(format_args!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\" fill=\"{colour}\" \
             text-anchor=\"{anchor}\"{weight}>{}</text>",
            y + 0.35 * size,
            escape(text)
        ));
    }

    pub fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: &str, width: f64) {
        self.markup(format_args!(
            "<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"
        ));
    }

    pub fn rect(&mut self, area: Area, attributes: impl Display) {
        let (Area { left, top, .. }, [width, height]) = (area, area.size());
        self.markup(format_args!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {attributes}/>"
        ));
    }

    pub fn circle(&mut self, [x, y]: [f64; 2], radius: f64, fill: &str, outline: &str) {
        self.markup(format_args!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{outline}\" \
             stroke-width=\"1.5\"/>"
        ));
    }

    pub fn ring(&mut self, [x, y]: [f64; 2], radius: f64, colour: &str, width: f64) {
        self.markup(format_args!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"none\" stroke=\"{colour}\" \
             stroke-width=\"{width}\"/>"
        ));
    }

    /// In the side panel: a caption at `y`, a figure below it, and a remark below that. Returns
    /// where the next one goes.
    pub fn figure(&mut self, y: f64, caption: &str, figure: &str, remark: &str) -> f64 {
        let (small, large) = (Font::new(13.0, MUTED), Font::new(24.0, INK).bold());
        for (drop, font, text) in
            [(0.0, small, caption), (25.0, large, figure), (50.0, small, remark)]
        {
            // A number is never cut short, so a long one is set smaller.
            let shrink = ((SIDE_RIGHT - SIDE_LEFT) / font.width_of(text)).min(1.0);
            self.text(
                [SIDE_LEFT, y + drop],
                Font { size: (font.size * shrink).floor(), ..font },
                text,
            );
        }
        self.line([SIDE_LEFT, y + 72.0], [SIDE_RIGHT, y + 72.0], RULE, 1.0);
        y + 94.0
    }

    pub fn finish(mut self) -> String {
        self.markup("</svg>");
        self.0
    }
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// As in `-1,234,567`.
pub(super) fn grouped(number: impl Into<i128>) -> String {
    let number = number.into();
    let digits = number.unsigned_abs().to_string();
    let mut text = String::from(if number < 0 { "-" } else { "" });
    for (position, digit) in digits.char_indices() {
        if position > 0 && (digits.len() - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// As in `1 road` and `1,200 roads`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}
