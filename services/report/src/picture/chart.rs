//! Curves and scatter plots.

use super::axis::{Axis, Unit};
use super::style::{GREY, Look, stroke};
use super::{Figure, NARROW, canvas, px, rule, text};
use maud::{Markup, html};

const HEIGHT: f64 = 310.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 44.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = NARROW - 20.0;

pub(crate) struct Chart {
    pub title: &'static str,
    pub note: String,
    /// Each axis's title and unit.
    pub x: (&'static str, Unit),
    pub y: (&'static str, Unit),
    pub series: Vec<Series>,
}

pub(crate) struct Series {
    pub name: String,
    pub trace: Trace,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trace {
    Line,
    /// Not joined.
    Dots,
    /// Each value holds until the next.
    Steps,
    /// Small, faint and not joined.
    Cloud,
}

pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    pub tip: String,
    /// An unproven point is hollow.
    pub is_proven: bool,
}

impl Chart {
    /// Nothing if it has no points.
    pub(crate) fn draw(self) -> Option<Figure> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        points().next()?;
        let x = Axis::over(points().map(|point| point.x), &self.x.1, 6, (LEFT, RIGHT));
        let y = Axis::over(points().map(|point| point.y), &self.y.1, 6, (BOTTOM, TOP));
        let content = html! {
            @for (value, label) in &y.ticks {
                (rule((LEFT, y.at(*value)), (RIGHT, y.at(*value)), "grid"))
                (text(LEFT - 8.0, y.at(*value) + 4.0, "end", "tick", label))
            }
            @for (value, label) in &x.ticks {
                (rule((x.at(*value), BOTTOM), (x.at(*value), BOTTOM + 4.0), "axis"))
                (text(x.at(*value), BOTTOM + 18.0, "middle", "tick", label))
            }
            (rule((LEFT, BOTTOM), (RIGHT, BOTTOM), "axis"))
            (text((LEFT + RIGHT) / 2.0, HEIGHT - 6.0, "middle", "title", self.x.0))
            g transform="rotate(-90)" { (text(-(TOP + BOTTOM) / 2.0, 12.0, "middle", "title", self.y.0)) }
            @for (index, series) in self.series.iter().enumerate() { (series.draw(Look::of_series(index), &x, &y)) }
        };
        let mut legend: Vec<_> =
            self.series.iter().enumerate().map(|(index, series)| series.key(Look::of_series(index))).collect();
        if points().any(|point| !point.is_proven) {
            legend.push((Look { colour: GREY, ..Look::of_series(0) }.hollow(), "Not proven: see its gap".into()));
        }
        let drawing = canvas(self.title, NARROW, HEIGHT, content);
        Some(Figure { title: self.title.into(), note: self.note, legend, drawing, ..Figure::default() })
    }
}

impl Trace {
    fn is_joined(self) -> bool {
        matches!(self, Self::Line | Self::Steps)
    }
}

impl Series {
    fn draw(&self, look: Look, x: &Axis, y: &Axis) -> Markup {
        let steps = self.points.iter().enumerate().map(|(index, point)| {
            let (x, y) = (px(x.at(point.x)), px(y.at(point.y)));
            match (index, self.trace) {
                (0, _) => format!("M{x} {y}"),
                (_, Trace::Steps) => format!("H{x}V{y}"),
                _ => format!("L{x} {y}"),
            }
        });
        html! {
            @if self.trace.is_joined() { path.curve d=(steps.collect::<String>()) stroke=(look.colour) {} }
            @for point in &self.points {
                g transform={ "translate(" (px(x.at(point.x))) " " (px(y.at(point.y))) ")" } data-tip=(point.tip) {
                    @match self.trace {
                        Trace::Cloud => circle r="2.6" fill=(look.colour) opacity="0.35" {}
                        Trace::Steps => circle r="5" fill="transparent" {}
                        Trace::Line | Trace::Dots => (if point.is_proven { look.filled() } else { look.hollow() }),
                    }
                    @if self.trace == Trace::Steps && self.points.len() < 3 { circle r="3" fill=(look.colour) {} }
                }
            }
        }
    }

    fn key(&self, look: Look) -> (Markup, String) {
        let symbol = html! {
            @if self.trace.is_joined() { (stroke("curve", look.colour)) }
            @if self.trace == Trace::Cloud { circle r="3.5" fill=(look.colour) opacity="0.5" {} }
            @if matches!(self.trace, Trace::Line | Trace::Dots) { (look.filled()) }
        };
        (symbol, self.name.clone())
    }
}
