//! Real cities, at positions rounded to a tenth of a degree.

use std::sync::LazyLock;

use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Region {
    Europe,
    NorthAmerica,
    LatinAmerica,
    AfricaMiddleEast,
    AsiaPacific,
}

#[derive(Clone, Deserialize)]
pub(super) struct City {
    pub name: String,
    pub region: Region,
    pub latitude: f64,
    pub longitude: f64,
    /// A rough weight for demand, of the order of its millions of people.
    pub size: f64,
}

/// Within a region, the larger markets come first.
pub(super) static CITIES: LazyLock<Vec<City>> = LazyLock::new(|| {
    let rows = csv::Reader::from_reader(include_str!("cities.csv").as_bytes()).into_deserialize();
    rows.collect::<Result<_, _>>().expect("cities.csv is well formed")
});

pub(super) fn city(name: &str) -> &'static City {
    CITIES.iter().find(|city| city.name == name).expect("the examples name only cities of cities.csv")
}

pub(super) fn cities_of(region: Region) -> impl Iterator<Item = &'static City> {
    CITIES.iter().filter(move |city| city.region == region)
}

impl City {
    /// Its name as part of an id.
    pub fn slug(&self) -> String {
        self.name.to_lowercase().replace(' ', "-")
    }
}
