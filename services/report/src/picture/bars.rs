//! Horizontal bars, stacked from parts.

use super::axis::{Axis, Unit};
use super::style::swatch;
use super::{Figure, NARROW, WIDE, canvas, px, rule, text};
use crate::words::clip;
use maud::html;

const LETTER: f64 = 6.6;

pub(crate) struct Bars {
    pub title: &'static str,
    pub note: String,
    pub axis: (&'static str, Unit),
    /// Each part's name and colour.
    pub parts: Vec<(&'static str, &'static str)>,
    pub bars: Vec<Bar>,
    pub is_wide: bool,
}

pub(crate) struct Bar {
    pub name: String,
    /// The length and the tooltip of each part.
    pub parts: Vec<(f64, String)>,
    /// Written at its end.
    pub total: String,
}

impl Bar {
    fn length(&self, parts: usize) -> f64 {
        self.parts.iter().take(parts).map(|(length, _)| length.max(0.0)).sum()
    }
}

impl Bars {
    /// Nothing if it has no bars.
    pub(crate) fn draw(self) -> Option<Figure> {
        let (width, most_letters) = if self.is_wide { (WIDE, 56) } else { (NARROW, 26) };
        let letters = |text: fn(&Bar) -> &String| self.bars.iter().map(|bar| text(bar).chars().count()).max();
        let left = 18.0 + LETTER * letters(|bar| &bar.name)?.min(most_letters) as f64;
        let right = width - 16.0 - LETTER * letters(|bar| &bar.total)? as f64;
        let pitch = (260.0 / self.bars.len() as f64).clamp(22.0, if self.is_wide { 36.0 } else { 64.0 });
        let (thickness, bottom) = ((pitch - 6.0).min(36.0), 6.0 + pitch * self.bars.len() as f64);
        let lengths = self.bars.iter().map(|bar| bar.length(usize::MAX)).chain([0.0]);
        let axis = Axis::over(lengths, &self.axis.1, if self.is_wide { 10 } else { 6 }, (left, right));
        let content = html! {
            @for (value, label) in &axis.ticks {
                (rule((axis.at(*value), 6.0), (axis.at(*value), bottom), "grid"))
                (text(axis.at(*value), bottom + 18.0, "middle", "tick", label))
            }
            (text((left + right) / 2.0, bottom + 38.0, "middle", "title", self.axis.0))
            @for (row, bar) in self.bars.iter().enumerate() {
                @let middle = 6.0 + pitch * (row as f64 + 0.5);
                g data-tip=(bar.name) {
                    (text(left - 8.0, middle + 4.0, "end", "name", &clip(&bar.name, most_letters)))
                }
                @for (part, (length, tip)) in bar.parts.iter().enumerate().filter(|(_, (length, _))| *length > 0.0) {
                    rect.part x=(px(axis.at(bar.length(part)))) y=(px(middle - thickness / 2.0))
                        width=(px(axis.at(*length) - left)) height=(px(thickness))
                        fill=(self.parts[part].1) data-tip=(tip) {}
                }
                (text(axis.at(bar.length(usize::MAX)) + 6.0, middle + 4.0, "start", "label", &bar.total))
            }
        };
        let is_used = |part: usize| self.bars.iter().any(|bar| bar.parts[part].0 > 0.0);
        let used = self.parts.iter().enumerate().filter(|&(part, _)| is_used(part));
        Some(Figure {
            title: self.title.into(),
            legend: used.map(|(_, &(name, colour))| (swatch(colour), name.into())).collect(),
            note: self.note,
            drawing: canvas(self.title, width, bottom + 44.0, content),
            is_wide: self.is_wide,
            ..Figure::default()
        })
    }
}
