//! Axes with round ticks.

use crate::number::{fixed, magnitude};

#[derive(Clone, Default)]
pub(crate) enum Unit {
    #[default]
    Amount,
    Count,
    Percent,
    /// The values 0, 1, 2 and so on stand for these.
    Categories(Vec<String>),
}

pub(super) struct Axis {
    low: f64,
    high: f64,
    /// The pixels of `low` and of `high`.
    ends: (f64, f64),
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Covers `values` with about `ticks` intervals.
    pub(super) fn over(values: impl Iterator<Item = f64>, unit: &Unit, ticks: usize, ends: (f64, f64)) -> Self {
        if let Unit::Categories(names) = unit {
            let every = names.len().div_ceil(2 * ticks).max(1);
            let ticks = names.iter().zip(0..).step_by(every).map(|(name, at)| (f64::from(at), name.clone())).collect();
            return Self { low: -0.4, high: names.len() as f64 - 0.6, ends, ticks };
        }
        let extremes = values.filter(|value| value.is_finite()).map(|value| (value, value));
        let (mut low, mut high) =
            extremes.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))).unwrap_or_default();
        if high - low <= 1e-6 * high.abs() {
            let margin = if high == 0.0 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (if low >= 0.0 { (low - margin).max(0.0) } else { low - margin }, high + margin);
        }
        if matches!(unit, Unit::Percent) && low < 100.0 {
            high = high.min(100.0);
        }
        let step = round_step((high - low) / ticks as f64).max(if matches!(unit, Unit::Count) { 1.0 } else { 0.0 });
        let first = (low / step + 1e-6).floor();
        let intervals = ((high / step - 1e-6).ceil() - first).clamp(1.0, 2.0 * ticks as f64) as u32;
        let (low, high) = (first * step, (first + f64::from(intervals)) * step);
        let (size, suffix) = if matches!(unit, Unit::Percent) { (1.0, "%") } else { magnitude(high.max(-low)) };
        let decimals = (-(step / size).log10() - 1e-9).ceil().clamp(0.0, 15.0) as usize;
        let label = |value: f64| {
            format!("{}{}", fixed(value / size, decimals), if value == 0.0 && size > 1.0 { "" } else { suffix })
        };
        let ticks =
            (0..=intervals).map(|tick| (first + f64::from(tick)) * step).map(|value| (value, label(value))).collect();
        Self { low, high, ends, ticks }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        self.ends.0 + (value - self.low) / (self.high - self.low) * (self.ends.1 - self.ends.0)
    }
}

/// The least of 1, 2 or 5 times a power of ten that is no less than `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], unit: Unit) -> Vec<String> {
        Axis::over(values.iter().copied(), &unit, 5, (0.0, 1.0)).ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_distinct_and_cover_the_values() {
        assert_eq!(labels(&[0.0, 1.9e6], Unit::Amount), ["0", "0.5M", "1M", "1.5M", "2M"]);
        assert_eq!(labels(&[1_000_010.0, 1_000_031.0], Unit::Amount)[..2], ["1.00001M", "1.000015M"]);
        assert_eq!(labels(&[100.0, 100.0], Unit::Percent), ["90%", "92%", "94%", "96%", "98%", "100%"]);
        assert_eq!(labels(&[0.0, 2.0], Unit::Count), ["0", "1", "2"]);
        assert_eq!(labels(&[], Unit::Count), ["0", "1"]);
    }
}
