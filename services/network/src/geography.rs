//! Distances on the globe.

const EARTH_RADIUS_KM: f64 = 6371.0088;

/// The great circle in km between two (latitude, longitude) positions.
pub(crate) fn distance(a: (f64, f64), b: (f64, f64)) -> f64 {
    let (p, q) = (a.0.to_radians(), b.0.to_radians());
    let haversine = ((q - p) / 2.0).sin().powi(2) + p.cos() * q.cos() * ((b.1 - a.1).to_radians() / 2.0).sin().powi(2);
    2.0 * EARTH_RADIUS_KM * haversine.sqrt().min(1.0).asin()
}

/// The cube that holds a position, in a grid through the globe where positions within `range` km of each other
/// lie in the same cube or in neighbouring ones.
pub(crate) fn cube(position: (f64, f64), range: f64) -> [i32; 3] {
    let (latitude, longitude) = (position.0.to_radians(), position.1.to_radians());
    let side = range.max(0.001) * 1.001;
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        .map(|coordinate| (coordinate * EARTH_RADIUS_KM / side).floor() as i32)
}

/// A cube and the 26 around it.
pub(crate) fn neighbourhood([x, y, z]: [i32; 3]) -> impl Iterator<Item = [i32; 3]> {
    (0..27).map(move |step| [x + step % 3 - 1, y + step / 3 % 3 - 1, z + step / 9 - 1])
}
